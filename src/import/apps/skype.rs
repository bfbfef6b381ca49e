//! The export of Skype and of Teams Free: one file with every conversation.

use super::{App, ExportLayout, Shape};
use crate::import::Format;
use crate::import::shapes::described::{Chat, Fields, Types};
use crate::import::shapes::html;
use crate::import::shapes::json::JsonExport;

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
            types: TYPES,
            finish: |record, _, message| {
                let kind = record.text("messagetype").unwrap_or_default();
                message.text = without_markup(kind.trim(), std::mem::take(&mut message.text));
                message.sender = message.sender.take().or_else(|| record.text("from").map(account));
                Ok(())
            },
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["messages.json"],
        unread: &["media/**", "endpoints.json", "invites.json"],
        ..ExportLayout::BARE
    }],
};

const TYPES: Types = Types {
    at: "messagetype",
    messages: &["Text", "RichText", "RichText/Html"],
    notices: &[
        "Control/*",
        "EndToEndEncryption/*",
        "Event/*",
        "InviteFreeRelationshipChanged",
        "Notice",
        "Poll",
        "PopCard",
        "Signal/*",
        "ThreadActivity/*",
    ],
    attachments: &[
        "RichText/Contacts",
        "RichText/Files",
        "RichText/Location",
        "RichText/Media_Album",
        "RichText/Media_AudioMsg",
        "RichText/Media_CallRecording",
        "RichText/Media_CallTranscript",
        "RichText/Media_Card",
        "RichText/Media_FlikMsg",
        "RichText/Media_GenericFile",
        "RichText/Media_Video",
        "RichText/ScheduledCallInvite",
        "RichText/UriObject",
    ],
};

/// The Skype name in an id such as `8:live:aygul`.
fn account(id: String) -> String {
    id.strip_prefix("8:").map(str::to_owned).unwrap_or(id)
}

/// The text that a message of the type `kind` shows.
fn without_markup(kind: &str, content: String) -> String {
    let kind = kind.to_ascii_lowercase();
    if kind == "richtext/html" {
        html::page_text(&without_teams_marks(&content))
    } else if kind.starts_with("richtext") || (kind.contains('/') && content.starts_with('<')) {
        // A quote repeats its author and time for older programs.
        html::inline_text(&content, "legacyquote")
    } else {
        content
    }
}

/// The HTML of Teams without the quotes of the messages that it answers, and with its emoji, which
/// are pictures, as text.
fn without_teams_marks(markup: &str) -> String {
    let mut pieces = markup.split('<');
    let mut shown = pieces.next().unwrap_or_default().to_owned();
    let mut open_quotes = 0_usize;
    for piece in pieces {
        let tag = piece.split('>').next().unwrap_or_default();
        let is_in_reply = open_quotes > 0 || tag.contains("schema.skype.com/Reply");
        if is_in_reply && tag.starts_with("blockquote") {
            open_quotes += 1;
        } else if is_in_reply && tag.starts_with("/blockquote") {
            open_quotes = open_quotes.saturating_sub(1);
        }
        if open_quotes == 0 {
            shown.extend([emoji_in(tag).unwrap_or_default(), "<", piece]);
        }
    }
    // If a quote is not closed, nothing tells where the reply begins.
    if open_quotes == 0 { shown } else { markup.to_owned() }
}

fn emoji_in(tag: &str) -> Option<&str> {
    let is_picture = tag.starts_with("img ") && tag.contains("schema.skype.com/Emoji");
    if !is_picture && !tag.starts_with("emoji ") {
        return None;
    }
    tag.split_once(" alt=\"")?.1.split('"').next()
}
