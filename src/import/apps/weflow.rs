//! WeChat's chats as WeFlow exports them, in JSON or as text.

use super::{App, ExportLayout, Head, Proof, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::{Directory, JsonExport, Links, Named, NamesPlace, Resolved};
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage, Transcript};
use crate::import::source::Source;
use crate::import::{Format, Skip, wildcard};
use crate::message::Message;

pub(super) static JSON: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeFlow",
    recognises: |head| {
        let has_sender = head.has("messages.0.senderDisplayName")
            || (head.has("messages.0.senderID") && head.has("messages.0.localType"));
        head.has("weflow")
            || (has_sender && head.has("messages.0.createTime"))
            || (head.has("senders.0.senderID") && head.has("senders.0.wxid"))
    },
    shape: Shape::Json(JsonExport {
        about_chat: &["session"],
        chat: |about, _| Chat {
            name: about.first(&["session.displayName", "session.remark", "session.nickname"]),
            id: about.text("session.wxid"),
        },
        // The compact form, `arkme-json`, gives each sender a number.
        links: Some(Links {
            place: NamesPlace::List { key: "senders", needed_by: "senderID" },
            add: add_sender,
            resolve: resolve_sender,
        }),
        fields: Fields {
            text: &["content"],
            sender: &["senderDisplayName", "senderUsername"],
            sender_id: &["senderUsername"],
            date: &["createTime"],
            skip: skip_record,
            finish: drop_quote,
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[media_beside(&["*.json"]), media_above(&["texts/*.json"])],
};

pub(super) static TEXT: App = App {
    format: Format::Wechat,
    title: "a WeChat chat from WeFlow, as text",
    recognises: is_transcript,
    shape: Shape::Transcript(Transcript { chat: chat_of_file, classify, tidy }),
    bundles: &[media_beside(&["*.txt"]), media_above(&["texts/*.txt"])],
};

/// Attachments are under `media/`, where each chat may have a folder.
const fn media_beside(marks: &'static [&'static str]) -> ExportLayout {
    let unread = &[
        "media/emojis/**",
        "media/file/**",
        "media/images/**",
        "media/videos/**",
        "media/voices/**",
        "media/*/emojis/**",
        "media/*/file/**",
        "media/*/images/**",
        "media/*/videos/**",
        "media/*/voices/**",
    ];
    ExportLayout { marks, proof: Proof::OwnContent, unread, ..ExportLayout::BARE }
}

/// The chats are in `texts/`, and attachments in folders beside that.
const fn media_above(marks: &'static [&'static str]) -> ExportLayout {
    let unread = &["emojis/**", "file/**", "images/**", "videos/**", "voices/**"];
    ExportLayout { marks, proof: Proof::OwnContent, unread, ..ExportLayout::BARE }
}

/// What WeFlow writes in place of a message that has no text.
const PLACEHOLDERS: [&str; 20] = [
    "[图片]",
    "[视频]",
    "[视频]#s",
    "[语音]",
    "[语音消息]",
    "[语音消息 - 转文字失败*]",
    "[动画表情]",
    "[表情包]",
    "[表情包：*]",
    "[文件]",
    "[文件]*.*",
    "[名片]",
    "[位置]",
    "[链接]",
    "[音乐]",
    "[小程序]",
    "[群公告]",
    "[引用消息]",
    "[其他消息]",
    "[消息]",
];

/// Calls, and messages that were taken back. The text export has these under a sender's name.
const NOTICES: [&str; 8] = [
    "[通话]",
    "[通话] *",
    "[语音通话]",
    "[语音通话] *",
    "[视频通话]",
    "[视频通话] *",
    "你撤回了一条消息",
    "\"*\" 撤回了一条消息",
];

/// What opens the quote at the end of a reply: `[引用 NAME：QUOTE]`.
const QUOTE: &str = "[引用 ";

/// What a file's name begins with, to say which kind of chat it holds.
const CHAT_KINDS: [&str; 4] = ["私聊_", "群聊_", "公众号_", "曾经的好友_"];

fn add_sender(sender: &Record, directory: &mut Directory) {
    if let Some(id) = sender.text("senderID") {
        let name = sender.first(&["displayName", "remark", "nickname"]);
        directory.insert("sender", id, Named { name, lasting_id: sender.text("wxid") });
    }
}

fn resolve_sender(record: &Record, directory: &Directory) -> Resolved {
    let mut resolved = Resolved::default();
    let Some(id) = record.text("senderID") else { return resolved };
    if let Some(sender) = directory.get("sender", &id) {
        resolved.members.push(("senderDisplayName", sender.name.clone()));
        resolved.members.push(("senderUsername", sender.lasting_id.clone()));
    } else {
        resolved.flaws.push("this message's senderID is not in the list of senders".into());
    }
    resolved
}

fn skip_record(record: &Record) -> Option<Skip> {
    if record.is("type", &["文本消息", "引用消息"]) {
        return None;
    }
    if record.is("type", &["系统消息", "通话消息"]) {
        return Some(Skip::Notice);
    }
    if record.is("type", &["图片消息", "视频消息", "动画表情", "文件消息"]) {
        return Some(Skip::NoText);
    }
    // Links, transcribed speech and types that are not known may have words of their own.
    let content = record.text("content")?;
    let is_xml = ["<?xml", "<msg", "<sysmsg"].iter().any(|tag| content.starts_with(tag));
    let is_tag = content.starts_with('[') && content.find(']') == Some(content.len() - 1);
    let is_known = record.is("type", &["语音消息", "链接消息", "转账消息", "聊天记录"]);
    let is_recording =
        record.is("type", &["语音消息"]) && wildcard::matches_any(&["*.wav", "*.mp3"], &content);
    (is_xml || (is_known && is_tag) || is_placeholder(&content) || is_recording)
        .then_some(Skip::NoText)
}

/// Whether `text` only stands for an attachment, by a stock phrase or by the path of its file.
fn is_placeholder(text: &str) -> bool {
    let folders = ["emojis", "file", "images", "videos", "voices"];
    let is_path = (text.starts_with("media/") || text.starts_with("../"))
        && text.split('/').skip(1).take(2).any(|folder| folders.contains(&folder));
    !text.contains('\n') && (is_path || wildcard::matches_any(&PLACEHOLDERS, text))
}

fn drop_quote(record: &Record, _: &Source, message: &mut Message) -> Result<(), String> {
    let quoted = record.text("quotedContent");
    if quoted.is_none() && !record.is("type", &["引用消息"]) {
        return Ok(());
    }
    let name = record.text("quotedSender").map(|name| name + "：").unwrap_or_default();
    let ending = format!("{QUOTE}{name}{}]", quoted.unwrap_or_default());
    // `quotedContent` may be missing, or be fuller than the quote in the text.
    let start = message.text.strip_suffix(&ending).map(str::len);
    if let Some(start) = start.or_else(|| quote_start(&message.text)) {
        message.text.truncate(start);
    }
    Ok(())
}

/// Where the quote begins, if `text` ends in one.
fn quote_start(text: &str) -> Option<usize> {
    let inside = text.trim_end().strip_suffix(']')?;
    let after_opening = |at: usize| transcript::after_form(QUOTE, &inside[at..]);
    // A quote may hold brackets and other quotes, so look for the bracket that pairs with the last.
    let mut open = 1;
    let paired = inside.rmatch_indices(['[', ']']).find(|(_, bracket)| {
        open += if *bracket == "]" { 1 } else { -1 };
        open == 0
    });
    match paired {
        Some((at, _)) if after_opening(at).is_some() => Some(at),
        // The brackets in the quote do not pair, unless it was closed before the end.
        _ => {
            let mut brackets = inside.rmatch_indices('[');
            let (at, rest) = brackets.find_map(|(at, _)| Some((at, after_opening(at)?)))?;
            let is_closed = rest.find(']').is_some_and(|end| !rest[..end].contains('['));
            (!is_closed || paired.is_none()).then_some(at)
        }
    }
}

fn chat_of_file(source: &Source) -> Option<String> {
    let stem = source.stem()?;
    let name = CHAT_KINDS.iter().find_map(|kind| stem.strip_prefix(kind));
    Some(name.filter(|name| !name.is_empty()).unwrap_or(stem).to_owned())
}

/// What follows the date and the time with which `line` begins.
fn after_time(line: &str) -> Option<&str> {
    transcript::after_form("0000-00-00 00:00:00 ", line)
}

/// The name in a heading such as `2024-03-17 17:30:00 'Aygül'`.
fn name_in(line: &str) -> Option<&str> {
    after_time(line)?.trim_end().strip_prefix('\'')?.strip_suffix('\'')
}

/// Whether the headings have their names in quotes. WeChatMsg's are the same without them.
fn is_transcript(head: &Head) -> bool {
    let Some(first_name) = head.lines().next().and_then(name_in) else { return false };
    let lines: Vec<&str> = head.lines().collect();
    let blocks: Vec<&[&str]> = lines
        .split(|line| line.trim().is_empty())
        .filter(|block| block.first().is_some_and(|line| after_time(line).is_some()))
        .collect();
    // In a log, the next line has a time too.
    let has_text =
        blocks.iter().any(|block| block.get(1).is_some_and(|line| after_time(line).is_none()));
    // One name in quotes could be a nickname in WeChatMsg's text, and one heading without them
    // could be a line that was pasted into a message.
    let mut names = blocks.iter().map(|block| name_in(block[0]));
    let is_quoted = names.clone().all(|name| name.is_some())
        || names.any(|name| name.is_some_and(|name| name != first_name))
        || CHAT_KINDS.iter().any(|kind| head.source.file().starts_with(kind));
    has_text && is_quoted
}

fn classify<'l>(line: &Line<'l>) -> LineKind<'l> {
    let Some(name) = name_in(line.text) else { return LineKind::Text };
    match transcript::heading_with_name(line.text) {
        Some(LineKind::Heading { date, .. }) if line.is_after_blank => {
            let sender = if name.is_empty() { None } else { Some(name) };
            LineKind::Heading { date, sender, text: None }
        }
        _ => LineKind::Text,
    }
}

fn tidy(message: &mut OpenMessage) -> Option<Skip> {
    let text = message.text.trim_end();
    // Nothing else marks a reply here, so a quote without a name is taken to be typed.
    if let Some(start) = quote_start(text)
        && text[start..].contains('：')
    {
        message.text.truncate(start);
        return None;
    }
    if !text.contains('\n') && wildcard::matches_any(&NOTICES, text) {
        return Some(Skip::Notice);
    }
    is_placeholder(text).then_some(Skip::NoText)
}
