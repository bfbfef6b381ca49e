//! The JSON that Facebook and Instagram give for a chat, and Messenger for an encrypted one.

use super::{App, ExportLayout, Head, Proof, Shape};
use crate::import::bytes::undo_latin1;
use crate::import::shapes::described::{Chat, Fields, Record, Types};
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip};

pub(super) static JSON: App = App {
    format: Format::Facebook,
    title: "a Facebook or Instagram chat",
    recognises,
    shape: Shape::Json(JsonExport {
        about_chat: &["title", "threadName", "thread_path"],
        chat: |about, _| Chat {
            name: about.first(&["title", "threadName"]).map(|name| undo_latin1(&name).into_owned()),
            // The path is a folder, the chat's name, and a number that outlasts both.
            id: about
                .text("thread_path")
                .and_then(|path| Some(path.rsplit(['_', '/']).next()?.to_owned())),
        },
        fields: Fields {
            text: &["content", "text"],
            sender: &["sender_name", "senderName"],
            date: &["timestamp_ms", "timestamp"],
            types: Types {
                at: "type",
                messages: &["Generic", "Share", "link", "media", "text"],
                notices: &["Call", "Subscribe", "Unsubscribe", "placeholder"],
                attachments: &[],
            },
            skip,
            // Each byte of UTF-8 is written as a letter of its own.
            clean: undo_latin1,
            finish: |_, _, message| {
                message.sender = message.sender.take().map(|name| undo_latin1(&name).into_owned());
                Ok(())
            },
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[
        ExportLayout {
            marks: &["message_#.json"],
            unread: &["audio/**", "files/**", "gifs/**", "photos/**", "videos/**"],
            doubtful: &["message_#.html"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &[
                "your_*/messages/*/*/message_#.json",
                "messages/*/*/message_#.json",
                "inbox/*/message_#.json",
            ],
            doubtful: &["**/*.json", "**/*.html", "**/no-data.txt", "*/**/*.txt"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["*_#.json"],
            proof: Proof::OwnContent,
            unread: &["media/**"],
            ..ExportLayout::BARE
        },
    ],
};

fn recognises(head: &Head) -> bool {
    let is_usual = head.has("messages.0.timestamp_ms") && head.has("messages.0.sender_name");
    let is_thread =
        || ["threadName", "thread_path", "messages.0.sender_name"].iter().any(|it| head.has(it));
    (is_usual && !head.has("messages.0.text")) || (head.has("participants") && is_thread())
}

fn skip(record: &Record) -> Option<Skip> {
    let is_unsent = ["is_unsent", "isUnsent"].iter().any(|flag| record.is(flag, &["true"]));
    if is_unsent || record.text("call_duration").is_some() {
        return Some(Skip::Notice);
    }
    let content = plain(&record.text("content")?);
    if content.trim_end().eq_ignore_ascii_case("Liked a message") || is_reaction(record, &content) {
        return Some(Skip::Notice);
    }
    let name = content.trim_end().strip_suffix(" sent an attachment.")?;
    // The phrase may have a nickname or a user name, which only the attachment itself gives away.
    let has_attachment = ["share", "photos", "videos", "audio_files", "files", "gifs"]
        .iter()
        .any(|key| record.json(key).is_some_and(|json| !matches!(json, "null" | "[]")));
    let is_stock = names_sender(record, name) || (has_attachment && !name.contains(' '));
    is_stock.then_some(Skip::NoText)
}

/// A text or a name as it reads, for comparing it with a stock phrase.
fn plain(garbled: &str) -> String {
    undo_latin1(garbled).replace(['\u{A0}', '\u{202F}'], " ")
}

/// Whether `content` is `Reacted 👍 to your message`, perhaps after the sender's name.
fn is_reaction(record: &Record, content: &str) -> bool {
    let Some(start) = content.trim_end().strip_suffix(" to your message") else { return false };
    let Some((start, reaction)) = start.rsplit_once(' ') else { return false };
    if reaction.chars().all(char::is_alphabetic) {
        return false;
    }
    match start.strip_suffix(" reacted") {
        // The app ends the phrase with a space, which it trims from a typed message.
        Some(name) => names_sender(record, name) || content.ends_with(' '),
        None => start.eq_ignore_ascii_case("Reacted"),
    }
}

/// Whether a stock phrase could call the record's sender so: in full, by a first name, or "You".
fn names_sender(record: &Record, name: &str) -> bool {
    let sender = plain(&record.first(&["sender_name", "senderName"]).unwrap_or_default());
    let sender = sender.to_lowercase();
    let rest = sender.trim().strip_prefix(&name.trim().to_lowercase());
    name == "You" || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
}
