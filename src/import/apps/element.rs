//! Element's export of a Matrix room, which lists the room's events as its server has them.

use super::{App, ExportLayout, Proof, Shape};
use crate::import::shapes::described::{Chat, Fields, Record, Types};
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip};

pub(super) static JSON: App = App {
    format: Format::Element,
    title: "an Element chat",
    recognises: |head| {
        head.has("messages.0.origin_server_ts")
            || (head.has("room_name") && head.has("exported_by"))
    },
    shape: Shape::Json(JsonExport {
        about_chat: &["room_name"],
        chat: |about, _| Chat { name: about.text("room_name"), id: None },
        fields: Fields {
            id: &["event_id"],
            text: &[
                "content.m.new_content.body",
                "content.body",
                "content.org.matrix.msc1767.text",
                "content.m.text",
                "content.m.text.0.body",
            ],
            sender: &["sender"],
            date: &["origin_server_ts"],
            chat_id: &["room_id"],
            reply_to: &["content.m.relates_to.m.in_reply_to.event_id"],
            types: TYPES,
            skip,
            clean: without_quote,
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["*.json"],
        proof: Proof::OwnContent,
        unread: &["audio/**", "files/**", "images/**", "videos/**"],
        ..ExportLayout::BARE
    }],
};

const TYPES: Types = Types {
    at: "type",
    messages: &["m.room.message"],
    notices: &[
        "*.poll.end",
        "*.poll.response",
        "m.call.*",
        "m.key.verification.*",
        "m.reaction",
        "m.room.redaction",
        "m.room.tombstone",
        "m.room.topic",
    ],
    attachments: &["m.room.encrypted", "m.sticker"],
};

fn skip(event: &Record) -> Option<Skip> {
    if !event.is("type", TYPES.messages) {
        // Anybody may invent a type of event. Most set the room's state, or have no words.
        let is_state = event.json("state_key").is_some() && event.text("content.body").is_none();
        if is_state || event.words().is_none() {
            return Some(Skip::Notice);
        }
    }
    // The body of a file is its name, unless that is given apart and the body is a caption.
    let is_file = event.is("content.msgtype", &["m.audio", "m.file", "m.image", "m.video"]);
    let has_caption = || {
        event.text("content.filename").is_some_and(|name| Some(name) != event.text("content.body"))
    };
    ((is_file && !has_caption()) || event.is("content.msgtype", &["m.bad.encrypted"]))
        .then_some(Skip::NoText)
}

/// A reply without the copy of the message that it answers, which older clients put first.
fn without_quote(body: &str) -> std::borrow::Cow<'_, str> {
    let reply =
        body.split_once("\n\n").filter(|_| body.starts_with("> <@") || body.starts_with("> * <@"));
    reply.map_or(body, |(_, reply)| reply).into()
}
