//! Skype's export: one file with every conversation.

use super::{App, ExportLayout, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::html;
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip};

pub(super) static JSON: App = App {
    format: Format::Skype,
    title: "a Skype export",
    recognises: |head| {
        head.has("conversations.0.MessageList") || (head.has("userId") && head.has("exportDate"))
    },
    shape: Shape::Json(JsonExport {
        chats: &["conversations"],
        messages: "MessageList",
        about_chat: &["displayName", "id", "threadProperties"],
        chat: |about, _| Chat {
            name: about
                .first(&["displayName", "threadProperties.topic"])
                .or(about.text("id").map(account)),
            id: about.text("id"),
        },
        fields: Fields {
            id: &["id"],
            text: &["content"],
            sender: &["displayName"],
            sender_id: &["from"],
            date: &["originalarrivaltime"],
            skip,
            finish: |record, _, message| {
                if record.is("messagetype", &["RichText"]) {
                    // A quote repeats its author and time for older programs.
                    message.text = html::inline_text(&message.text, "legacyquote");
                }
                message.sender = message.sender.take().or_else(|| record.text("from").map(account));
                Ok(())
            },
            ..Fields::NONE
        },
    }),
    bundles: &[ExportLayout {
        marks: &["messages.json"],
        unread: &["media/**", "endpoints.json", "invites.json"],
        ..ExportLayout::BARE
    }],
};

/// The Skype name in an id such as `8:live:aygul`.
fn account(id: String) -> String {
    id.strip_prefix("8:").map(str::to_owned).unwrap_or(id)
}

fn skip(record: &Record) -> Option<Skip> {
    match record.text("messagetype")?.as_str() {
        kind if kind.starts_with("RichText/") => Some(Skip::NoText),
        kind if kind.contains('/') => Some(Skip::Notice),
        "InviteFreeRelationshipChanged" | "Notice" | "Poll" | "PopCard" => Some(Skip::Notice),
        _ => None,
    }
}
