//! Telegram Desktop's JSON export, of one chat or of a whole account.

use serde_json::Value;

use super::{App, ExportLayout, Head, Shape};
use crate::import::Format;
use crate::import::shapes::described::{Chat, Fields, Record, Types};
use crate::import::shapes::json::{JsonExport, outer_members, peek};
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::raw_json::{count_values, mend, scalar};

/// The folders of attachments beside a chat's messages.
pub(super) const ATTACHMENTS: [&str; 9] = [
    "contacts/**",
    "files/**",
    "photos/**",
    "profile_pictures/**",
    "round_video_messages/**",
    "stickers/**",
    "stories/**",
    "video_files/**",
    "voice_messages/**",
];

pub(super) static JSON: App = App {
    format: Format::Telegram,
    title: "a Telegram export, as JSON",
    recognises,
    shape: Shape::Json(JsonExport {
        chats: &["chats.list", "left_chats.list"],
        about_chat: &["name", "type", "id"],
        chat: |about, _| Chat {
            name: about
                .is("type", &["saved_messages"])
                .then(|| "Saved Messages".to_owned())
                .or(about.text("name")),
            id: about.text("id"),
        },
        fields: Fields {
            id: &["id"],
            sender: &["from"],

            // `date` is in the zone of the computer that made the export, and does not say which.
            date: &["date_unixtime", "date"],
            // Reactions, the time of the last edit and the paths of files change between exports.
            // `from_id` is kept as it is written, which in old exports is as a number.
            kept: &[
                "from_id",
                "author",
                "reply_to_message_id",
                "forwarded_from",
                "saved_from",
                "via_bot",
            ],
            types: Types {
                at: "type",
                messages: &["message"],
                notices: &["service"],
                attachments: &[],
            },
            finish: |record, _, message| {
                message.text = text(record)?;
                message.fields.extend(links(record).map(|links| ("links".to_owned(), links)));
                Ok(())
            },
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[
        ExportLayout { marks: &["result.json"], unread: &ATTACHMENTS, ..ExportLayout::BARE },
        ExportLayout {
            marks: &["result.json"],
            unread: &["chats/**", "lists/**", "messages#.html"],
            ..ExportLayout::BARE
        },
        // An account's export as HTML has JSON among its lists too.
        ExportLayout {
            marks: &["export_results.html"],
            proof: super::Proof::Path,
            unread: &["lists/**", "profile_pictures/**", "stories/**"],
            ..ExportLayout::BARE
        },
    ],
};

/// The keys of a rich block or a poll that lead to text, in reading order.
const BLOCK_PARTS: [&str; 16] = [
    "question",
    "title",
    "subtitle",
    "text",
    "formula",
    "description",
    "block",
    "blocks",
    "items",
    "rows",
    "cells",
    "answers",
    "buttons",
    "articles",
    "caption",
    "credit",
];

/// Formatted text is parsed into a tree many times its size. Telegram's own limit is far lower.
const MAX_FORMATTED_BYTES: usize = 8 << 20;
const MAX_FORMATTED_VALUES: usize = 100_000;

/// Whether `head` begins Telegram's export of a chat or of an account.
fn recognises(Head { text: head, source, .. }: &Head) -> bool {
    const MESSAGE_MARKS: [&str; 6] = [
        "\"type\": \"service\"",
        "\"type\":\"service\"",
        "\"date_unixtime\"",
        "\"from_id\"",
        "\"actor_id\"",
        "\"text_entities\"",
    ];
    const CHAT_KINDS: [&str; 5] =
        ["_chat\"", "_group\"", "_supergroup\"", "_channel\"", "saved_messages\""];
    let (mut has_messages, mut is_chat, mut is_account) = (false, false, false);
    for (name, value) in outer_members(head) {
        let first_line = || value.split([',', '\n', '}']).next().unwrap_or_default().trim_end();
        match name {
            "text" => return false,
            "messages" => has_messages = value.starts_with('['),
            "type" => is_chat = CHAT_KINDS.iter().any(|kind| first_line().ends_with(kind)),
            "chats" | "left_chats" | "contacts" | "frequent_contacts" => {
                is_account |=
                    value.starts_with('{') && outer_members(value).any(|(name, _)| name == "list");
            }
            "personal_information" => is_account = true,
            // Stories and pictures come before the chats, at any length.
            "profile_pictures" | "stories" => {
                is_account |= peek(head, "about").is_some() || source.file() == "result.json";
            }
            _ => {}
        }
    }
    let is_marked =
        || MESSAGE_MARKS.iter().any(|mark| head.contains(mark)) && head.contains("\"text\"");
    is_account || (has_messages && (is_chat || is_marked()))
}

/// The message's own text or that of its rich blocks, and then its poll or its checklist.
fn text(record: &Record) -> Result<String, String> {
    let mut text = String::new();
    for name in ["rich_message", "text", "text_entities", "poll", "todo_list"] {
        let is_wanted = is_blank(&text) || matches!(name, "poll" | "todo_list");
        let Some(raw) = record.json(name).filter(|_| is_wanted) else { continue };
        if is_blank(&text) {
            text.clear();
        }
        if let Some(plain) = scalar(raw) {
            text.push_str(&plain);
        } else {
            let tree = formatted(raw)?;
            if name.starts_with("text") {
                push_inline(&tree, &mut text)
            } else {
                push_blocks(&tree, &mut text)
            }
        }
    }
    if is_blank(&text) && record.json("rich_message").is_some_and(|json| json != "null") {
        // A new type of block may keep its text under a key that is not among `BLOCK_PARTS`.
        return Ok(record.words().unwrap_or_default());
    }
    Ok(text)
}

/// The tree of a formatted text, or else the limit that it is past.
fn formatted(raw: &str) -> Result<Value, String> {
    let past = "this formatted text is past the limit of";
    if raw.len() > MAX_FORMATTED_BYTES {
        return Err(format!("{past} {} MiB", MAX_FORMATTED_BYTES >> 20));
    }
    if raw.len() > MAX_FORMATTED_VALUES && count_values(raw) > MAX_FORMATTED_VALUES {
        return Err(format!("{past} {MAX_FORMATTED_VALUES} values"));
    }
    serde_json::from_str(&mend(raw)).map_err(|fault| fault.to_string())
}

/// The addresses behind the text's links, which the text does not show, as a JSON array.
fn links(record: &Record) -> Option<String> {
    let raw = record.json("text").filter(|raw| raw.contains("\"href\""))?;
    let Ok(Value::Array(pieces)) = formatted(raw) else { return None };
    let links: Vec<Value> = pieces.iter().filter_map(|piece| piece.get("href").cloned()).collect();
    (!links.is_empty()).then(|| Value::from(links).to_string())
}

/// Strings and entities, joined with nothing.
fn push_inline(tree: &Value, text: &mut String) {
    match tree {
        Value::String(piece) => text.push_str(piece),
        Value::Array(pieces) => pieces.iter().for_each(|piece| push_inline(piece, text)),
        Value::Object(entity) if entity.get("type").is_some_and(|kind| kind == "math") => {
            entity.get("source").into_iter().for_each(|source| push_inline(source, text));
        }
        Value::Object(entity) => {
            entity.get("text").into_iter().for_each(|inner| push_inline(inner, text))
        }
        _ => {}
    }
}

/// Blocks, each on a line of its own.
fn push_blocks(tree: &Value, text: &mut String) {
    match tree {
        Value::Array(blocks) => blocks.iter().for_each(|block| push_blocks(block, text)),
        Value::Object(block) => {
            for name in BLOCK_PARTS {
                match block.get(name) {
                    Some(part) if matches!(name, "text" | "question") => push_line(part, text),
                    Some(part) => push_blocks(part, text),
                    None => {}
                }
            }
        }
        _ => push_line(tree, text),
    }
}

fn push_line(tree: &Value, text: &mut String) {
    let mut line = String::new();
    push_inline(tree, &mut line);
    if !text.is_empty() && !line.is_empty() {
        text.push('\n');
    }
    text.push_str(&line);
}
