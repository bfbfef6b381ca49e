//! WeChatMsg's CSV, in its two layouts.

use super::{BUNDLE, QUOTE, is_placeholder, quote_start};
use crate::import::apps::{App, Head, Shape};
use crate::import::shapes::described::{Fields, Record};
use crate::import::shapes::raw_json;
use crate::import::{Format, Skip};
use crate::message::CHAT_ID;

/// The earlier layout, which has the columns of WeChat's database.
pub(in crate::import::apps) static CSV: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeChatMsg, as CSV",
    recognises: |head| has_columns(head, &["strcontent", "createtime", "issender"]),
    shape: Shape::Table(Fields {
        text: &["StrContent"],
        sender: &["Remark", "NickName", "Sender"],
        sender_id: &["Sender"],
        date: &["CreateTime", "StrTime"],
        skip: skip_by_number,
        finish: |row, source, message| {
            // The table of all chats has only a number for each.
            match source.stem().map(|stem| stem.trim_end_matches("_utf8")) {
                Some("messages") | None => {
                    message.fields.extend(
                        row.text("TalkerId").map(|id| (CHAT_ID.into(), raw_json::quote(&id))),
                    );
                }
                name => message.chat = name.map(str::to_owned),
            }
            Ok(())
        },
        ..Fields::NONE
    }),
    bundles: &[BUNDLE],
};

/// The layout of the last generation, whose columns and types have Chinese names.
pub(in crate::import::apps) static LAST_CSV: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeChatMsg, as CSV",
    recognises: |head| has_columns(head, &["消息id", "类型", "发送人", "时间", "内容", "昵称"]),
    shape: Shape::Table(Fields {
        id: &["消息ID"],
        text: &["内容"],
        sender: &["发送人", "备注", "昵称"],
        date: &["时间"],
        skip: skip_by_type,
        finish: |row, source, message| {
            message.chat = source.stem().map(str::to_owned);
            // What never reached the server has the id 0, and a spreadsheet rounds ids to `7.1E+18`.
            message.id.take_if(|id| id == "0" || !id.bytes().all(|it| it.is_ascii_digit()));
            let text = &mut message.text;
            if row.is("类型", &["引用消息"]) {
                text.truncate(quote_start(text).or(text.rfind(QUOTE)).unwrap_or(text.len()));
            }
            // Links and cards end in a line break, and a quote may have followed a CRLF.
            if !row.is("类型", &["文本"]) {
                text.truncate(text.trim_end_matches(['\r', '\n']).len());
            }
            Ok(())
        },
        ..Fields::NONE
    }),
    bundles: &[BUNDLE],
};

/// Whether one of the first lines has all these `names`, which are given in lower case.
fn has_columns(head: &Head, names: &[&str]) -> bool {
    head.lines().take(8).any(|line| {
        let line = line.to_ascii_lowercase();
        names.iter().all(|name| line.contains(name)) && !line.starts_with(['{', '['])
    })
}

/// A row of an unknown type is kept, unless it holds WeChat's XML in place of words.
fn skip_by_number(row: &Record) -> Option<Skip> {
    // Pictures, recordings, cards, videos, stickers, places and calls.
    const ATTACHMENTS: [i64; 7] = [3, 34, 42, 43, 47, 48, 50];
    let number = row.text("Type")?.trim().parse::<f64>().ok().filter(|it| it.is_finite())? as i64;
    let is_xml = row.text("StrContent").is_some_and(|text| text.trim_start().starts_with('<'));
    match number {
        1 => None,
        10_000 | 10_002 => Some(Skip::Notice),
        _ => (is_xml || ATTACHMENTS.contains(&number)).then_some(Skip::NoText),
    }
}

/// A row of any other type is kept: it may be a link, a transcribed recording or an unknown text.
fn skip_by_type(row: &Record) -> Option<Skip> {
    match row.text("类型")?.trim() {
        "系统消息" | "拍一拍" | "音视频通话" => Some(Skip::Notice),
        "图片" | "视频" | "表情包" | "文件" => Some(Skip::NoText),
        "语音" if is_placeholder(&row.text("内容")?) => Some(Skip::NoText),
        _ => None,
    }
}
