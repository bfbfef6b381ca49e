//! WeChat, which exports nothing itself: the CSV and the text of WeChatMsg.

use super::{App, ExportLayout, Head, Proof, Shape};
use crate::import::shapes::described::Fields;
use crate::import::shapes::raw_json;
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage, Transcript, is_name};
use crate::import::{Format, Skip};
use crate::message::CHAT_ID;

/// WeChatMsg puts a chat's attachments beside it.
const BUNDLE: ExportLayout = ExportLayout {
    marks: &["*.csv", "*.txt"],
    proof: Proof::OwnContent,
    unread: &["avatar/**", "emoji/**", "file/**", "image/**", "music/**", "video/**", "voice/**"],
    ..ExportLayout::BARE
};

const PLACEHOLDERS: [&str; 9] = [
    "[图片]",
    "[语音]",
    "[视频]",
    "[表情包]",
    "[文件]",
    "[音乐分享]",
    "[动画表情]",
    "[语音消息]",
    "[名片]",
];

pub(super) static CSV: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeChatMsg, as CSV",
    recognises: |head| {
        let is_header = |line: &str| {
            let line = line.to_ascii_lowercase();
            ["strcontent", "createtime", "issender"].iter().all(|it| line.contains(it))
        };
        head.lines().take(8).any(|line| is_header(line) && !line.starts_with(['{', '[']))
    },
    shape: Shape::Table(Fields {
        text: &["StrContent"],
        sender: &["Remark", "NickName", "Sender"],
        sender_id: &["Sender"],
        date: &["CreateTime", "StrTime"],
        // A row whose type is no number may be text, and so is kept.
        skip: |row| match row
            .text("Type")?
            .trim()
            .parse::<f64>()
            .ok()
            .filter(|it| it.is_finite())? as i64
        {
            1 => None,
            10_000 | 10_002 => Some(Skip::Notice),
            _ => Some(Skip::NoText),
        },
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

pub(super) static TEXT: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeChatMsg, as text",
    recognises: is_transcript,
    shape: Shape::Transcript(Transcript {
        chat: |source| source.stem().map(str::to_owned),
        classify,
        tidy,
    }),
    bundles: &[BUNDLE],
};

/// The name in a heading such as `2024-03-17 17:30:00 Aygül`.
fn name_in(line: &str) -> Option<&str> {
    transcript::after_form("0000-00-00 00:00:00 ", line)
}

/// Whether this has a few names that each head some lines, unlike a log or a diary.
fn is_transcript(head: &Head) -> bool {
    if head.lines().next().and_then(name_in).is_none() {
        return false;
    }
    let lines: Vec<&str> = head.lines().collect();
    let blocks = lines
        .split(|line| line.is_empty())
        .filter(|block| block.first().is_some_and(|it| name_in(it).is_some()));
    let headings = lines.iter().filter_map(|line| name_in(line)).count();
    let mut names: Vec<&str> = blocks
        .filter(|block| block.len() > 1 && name_in(block[1]).is_none())
        .filter_map(|block| name_in(block[0]).filter(|name| is_name(name) && !name.contains(": ")))
        .collect();
    let sent = names.len();
    names.sort_unstable();
    names.dedup();
    let is_talk =
        names.len() < sent || (sent <= 3 && names.iter().all(|it| it.split(' ').count() <= 3));
    head.is_named || (sent > 0 && sent * 2 >= headings && is_talk)
}

fn classify<'l>(line: &Line<'l>) -> LineKind<'l> {
    let heading = name_in(line.text)
        .filter(|_| line.is_after_blank)
        .and_then(|_| transcript::heading_with_name(line.text));
    heading.unwrap_or(LineKind::Text)
}

fn tidy(draft: &mut OpenMessage) -> Option<Skip> {
    // A notice stands where the name would, and has no body.
    if draft.text.is_empty() {
        return Some(Skip::Notice);
    }
    if let Some(at) = draft.text.find("\n引用:") {
        draft.text.truncate(at);
    }
    if draft.text.trim_start().starts_with("[链接]:") {
        draft.text = draft.text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    }
    PLACEHOLDERS.contains(&draft.text.trim_end()).then_some(Skip::NoText)
}

pub(super) static MORE: &[&App] = &[];
