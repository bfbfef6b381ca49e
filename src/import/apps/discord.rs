//! The JSON of DiscordChatExporter.

use super::{App, ExportLayout, Proof, Shape};
use crate::import::shapes::described::{Chat, Fields};
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip};

/// The types of message whose content the exporter writes itself.
const NOTICES: [&str; 9] = [
    "Call",
    "ChannelIconChange",
    "ChannelNameChange",
    "ChannelPinnedMessage",
    "GuildMemberJoin",
    "PollResult",
    "RecipientAdd",
    "RecipientRemove",
    "ThreadCreated",
];

pub(super) static JSON: App = App {
    format: Format::Discord,
    title: "a Discord chat",
    recognises: |head| head.has("guild.id") && head.has("channel.name") && head.has("messages"),
    shape: Shape::Json(JsonExport {
        about_chat: &["channel"],
        chat: |about, _| Chat { name: about.text("channel.name"), id: about.text("channel.id") },
        fields: Fields {
            id: &["id"],
            text: &[
                "content",
                "forwardedMessage.content",
                "embeds.0.description",
                "embeds.0.title",
            ],
            sender: &["author.nickname", "author.name"],
            sender_id: &["author.id"],
            date: &["timestamp"],
            reply_to: &["reference.messageId"],
            skip: |record| record.is("type", &NOTICES).then_some(Skip::Notice),
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["*.json"],
        proof: Proof::OwnContent,
        unread: &["*_Files/**"],
        ..ExportLayout::BARE
    }],
};
