//! The JSON of qq-chat-exporter: one file, or a manifest and chunks of JSON Lines.
//!
//! A message is a list of elements. Its `content.text` joins them, with a placeholder such as
//! `[图片:a.jpg]` for each one that is not text. Version 4 has other keys, and no list of elements.

use super::{App, ExportLayout, Head, NameList, Proof, Shape};
use crate::import::shapes::described::{Chat, Fields, Record, Types, push_line};
use crate::import::shapes::json::{JsonExport, peek};
use crate::import::shapes::raw_json;
use crate::import::source::NamesById;
use crate::import::{Format, Skip};
use crate::message::Message;

pub(super) static JSON: App = App {
    format: Format::Qq,
    title: "a QQ chat from qq-chat-exporter",
    recognises,
    shape: Shape::Json(JsonExport {
        about_chat: &["chatInfo"],
        chat: |about, _| chat(about),
        fields: FIELDS,
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["*.json"],
        proof: Proof::OwnContent,
        unread: &[
            "resources/audios/**",
            "resources/files/**",
            "resources/images/**",
            "resources/videos/**",
        ],
        ..ExportLayout::BARE
    }],
};

pub(super) static CHUNK: App = App {
    format: Format::Qq,
    title: "a chunk of a QQ chat from qq-chat-exporter",
    recognises: |head| is_message(head.text),
    shape: Shape::Json(JsonExport {
        messages: "",
        chat: |_, source| Chat {
            name: source.name_of(CHAT_NAME).map(str::to_owned),
            id: source.name_of(CHAT_ID).map(str::to_owned),
        },
        fields: FIELDS,
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["chunks/*.jsonl"],
        unread: &["manifest.json", "avatars.json", "resources/**"],
        names: Some(NameList { files: &["manifest.json"], add: read_manifest }),
        ..ExportLayout::BARE
    }],
};

const FIELDS: Fields = Fields {
    id: &["id", "messageId"],
    text: &["content.text"],
    sender: &["sender.name", "sender.groupCard", "sender.remark", "sender.nickname", "sender.uin"],
    date: &["timestamp", "time"],
    reply_to: &["content.reply.referencedMessageId"],
    types: Types {
        at: "type",
        messages: &["audio", "file", "forward", "json", "reply", "text", "video"],
        notices: &["system"],
        attachments: &[],
    },
    skip: |record| is_notice(record).then_some(Skip::Notice),
    finish: |record, _, message| {
        finish(record, message);
        Ok(())
    },
    ..Fields::NONE
};

const ELEMENTS: [&str; 1] = ["content.elements"];

/// The keys under which the manifest's facts are handed to the chunks.
const CHAT_NAME: &str = "name";
const CHAT_ID: &str = "id";

/// Each type of element that has a placeholder, and the word in that placeholder's brackets.
const PLACEHOLDERS: [(&str, &str); 10] = [
    ("audio", "语音"),
    ("file", "文件"),
    ("giphy", "Giphy动图"),
    ("image", "图片"),
    ("inline_keyboard", "内联键盘"),
    ("json", "JSON消息"),
    ("location", "位置消息"),
    ("markdown", "Markdown消息"),
    ("reply", "回复消息"),
    ("video", "视频"),
];

fn recognises(head: &Head) -> bool {
    // A large group's statistics may push the messages out of sight.
    let is_signed =
        peek(head.text, "metadata.name").is_some_and(|name| name.starts_with("\"QQChatExporter"));
    let is_chat = head.has("chatInfo") && (is_signed || head.has("messages.0.sender.uid"));
    (is_chat && !head.has("chunked")) || peek(head.text, "messages.0").is_some_and(is_message)
}

fn is_message(json: &str) -> bool {
    let has = |path| peek(json, path).is_some();
    let is_marked = has("sender.uin") || (has("sender.uid") && has("recalled"));
    // With `text` it is boghum's own export of such messages, once stored as plain records.
    is_marked && has("content.text") && !has("text")
}

fn chat(about: &Record) -> Chat {
    Chat {
        name: about.text("chatInfo.name"),
        id: about.first(&["chatInfo.peerUid", "chatInfo.peerUin"]),
    }
}

fn read_manifest(manifest: &Record, names: &mut NamesById) {
    let Chat { name, id } = chat(manifest);
    names.by_id.extend(name.map(|name| (CHAT_NAME.to_owned(), name)));
    names.by_id.extend(id.map(|id| (CHAT_ID.to_owned(), id)));
}

fn is_notice(record: &Record) -> bool {
    let has_flag = |names: [&str; 2]| names.iter().any(|name| record.is(name, &["true"]));
    if has_flag(["system", "isSystemMessage"]) {
        // The exporter calls an element that it does not know a system element, and so flags the
        // whole message, even if somebody typed the rest of it.
        return !(has_element(record, "system") && has_element(record, "text"));
    }
    // A recalled message may still have its own text, and not a line that says it was recalled.
    has_flag(["recalled", "isRecalled"])
        && record.text("content.text").is_none_or(|text| text.contains("撤回"))
}

fn has_element(record: &Record, kind: &str) -> bool {
    let mut is_found = false;
    record.each(&ELEMENTS, |element| is_found |= element.is("type", &[kind]));
    is_found
}

fn finish(record: &Record, message: &mut Message) {
    message.text = text(record);
    // The QQ number comes first, since QQ's own export has no other id.
    let mut ids = ["sender.uin", "sender.uid"].into_iter().filter_map(|path| record.text(path));
    if let Some(id) = ids.find(|id| !matches!(id.as_str(), "0" | "未知")) {
        message.fields.push(("from_id".to_owned(), raw_json::quote(&id)));
    }
    let mut answered = None;
    record.each(&ELEMENTS, |element| {
        if answered.is_none() && element.is("type", &["reply"]) {
            answered = element.text("data.referencedMessageId");
        }
    });
    if let Some(id) = answered
        && record.first(FIELDS.reply_to).is_none()
    {
        message.fields.push(("reply_to_message_id".to_owned(), raw_json::quote(&id)));
    }
}

/// What was typed, and then the words of cards and forwarded chats, which `content.text` lacks.
fn text(record: &Record) -> String {
    let mut joined = record.text("content.text").unwrap_or_default();
    let is_missing = joined.is_empty();
    let mut carried = String::new();
    record.each(&ELEMENTS, |element| match element.text("type").unwrap_or_default().as_str() {
        "text" if is_missing => joined.extend(element.text("data.text")),
        "market_face" => {
            let sticker = element.text("data.name").unwrap_or_else(|| "表情".to_owned());
            if joined.strip_prefix('[').and_then(|it| it.strip_suffix(']')) == Some(&sticker) {
                joined.clear();
            }
        }
        "markdown" => push_line(&mut carried, &element.text("data.content").unwrap_or_default()),
        "json" => {
            for path in ["data.title", "data.description", "data.url"] {
                if let Some(line) = element.text(path).filter(|line| line != "JSON消息") {
                    push_line(&mut carried, &line);
                }
            }
        }
        "forward" => {
            element.each(&["data.messages"], |inner| push_line(&mut carried, &text(inner)));
            // This preview has only the beginnings of the first three messages.
            if !carried.is_empty() && joined.starts_with("[转发消息") {
                joined.clear();
            }
        }
        _ => {}
    });
    let mut text = without_placeholders(without_quote(&joined, record), record);
    push_line(&mut text, &carried);
    text
}

/// A reply of version 4 without the copy of the message that it answers.
fn without_quote<'t>(text: &'t str, record: &Record) -> &'t str {
    let name = record.text("content.reply.senderName").unwrap_or_default();
    let quoted = record.text("content.reply.content").unwrap_or_default();
    text.strip_prefix(&format!("[回复 {name}: {quoted}]")).map_or(text, str::trim_start)
}

/// How many of each of [`PLACEHOLDERS`] the exporter has put into the record's text.
fn count_placeholders(record: &Record) -> [usize; PLACEHOLDERS.len()] {
    PLACEHOLDERS.map(|(kind, _)| {
        let count = |list| {
            let mut count = 0;
            record.each(&[list], |item| count += usize::from(item.is("type", &[kind])));
            count
        };
        let own_type = usize::from(record.is("type", &[kind]));
        count("content.elements").max(count("content.resources")).max(own_type)
    })
}

/// People type `[图片]` too, so no more placeholders are taken out than the record accounts for.
fn without_placeholders(text: &str, record: &Record) -> String {
    if !text.contains('[') {
        return text.to_owned();
    }
    let mut counts = count_placeholders(record);
    let mut kept = String::new();
    let mut rest = text;
    while let Some((before, inside)) = rest.split_once('[') {
        let opens = |word| inside.strip_prefix(word).is_some_and(|it| it.starts_with([':', ']']));
        let kind = PLACEHOLDERS.iter().position(|(_, word)| opens(*word));
        let Some(kind) = kind.filter(|&kind| counts[kind] > 0) else {
            kept.extend([before, "["]);
            rest = inside;
            continue;
        };
        let Some(after) = after_closing_bracket(inside) else { break };
        counts[kind] -= 1;
        // A picture between two words still parts them.
        if !before.trim().is_empty() && !after.trim_start().is_empty() {
            kept.extend([before.trim_end(), " "]);
            rest = after.trim_start();
        } else {
            kept.push_str(before);
            rest = after;
        }
    }
    kept.push_str(rest);
    kept.trim().to_owned()
}

/// What follows the `]` that closes a placeholder. A file's name may have brackets of its own.
fn after_closing_bracket(inside: &str) -> Option<&str> {
    let mut depth = 1_usize;
    for (at, bracket) in inside.match_indices(['[', ']']) {
        depth = if bracket == "[" { depth + 1 } else { depth - 1 };
        if depth == 0 {
            return Some(&inside[at + 1..]);
        }
    }
    None
}
