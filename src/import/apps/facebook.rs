//! The JSON that Facebook and Instagram give for a chat, and Messenger for an encrypted one.

use super::{App, ExportLayout, Head, Proof, Shape};
use crate::import::bytes::undo_latin1;
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip, wildcard};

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
    const NOTICES: [&str; 3] =
        ["Reacted * to your message", "@ reacted * to your message", "Liked a message"];
    let says = |patterns: &[&str]| {
        record.text("content").is_some_and(|text| wildcard::matches_any(patterns, text.trim_end()))
    };
    let is_notice = record.is("type", &["Call", "Subscribe", "Unsubscribe", "placeholder"])
        || record.text("call_duration").is_some()
        || ["is_unsent", "isUnsent"].iter().any(|flag| record.is(flag, &["true"]))
        || says(&NOTICES);
    if is_notice {
        Some(Skip::Notice)
    } else {
        says(&["@ sent an attachment."]).then_some(Skip::NoText)
    }
}
