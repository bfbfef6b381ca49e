//! The JSON of DiscordChatExporter.

use super::{App, ExportLayout, Proof, Shape};
use crate::import::shapes::described::{Chat, Fields, Record, Types, push_line};
use crate::import::shapes::json::JsonExport;
use crate::import::{Format, Skip};

/// The types of message whose content Discord or the exporter writes itself.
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
            types: Types {
                at: "type",
                messages: &["Default", "Reply"],
                notices: &NOTICES,
                attachments: &[],
            },
            skip: |record| is_numbered_notice(record).then_some(Skip::Notice),
            finish: |record, _, message| {
                if message.text.is_empty() {
                    message.text = embedded_text(record);
                }
                Ok(())
            },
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

/// The exporter writes a type that it has no name for as Discord's number.
fn is_numbered_notice(record: &Record) -> bool {
    const POLL_RESULT: u32 = 46;
    let number = record.text("type").and_then(|it| it.trim().parse::<u32>().ok());
    matches!(number, Some(1..=18 | POLL_RESULT))
}

/// All the words of a message's embeds, and of those of the message that it forwards.
fn embedded_text(record: &Record) -> String {
    let mut text = String::new();
    for path in ["embeds", "forwardedMessage.embeds"] {
        record.each(&[path], |embed| {
            for part in ["author.name", "title", "description"] {
                push_line(&mut text, &embed.text(part).unwrap_or_default());
            }
            embed.each(&["fields"], |field| {
                for part in ["name", "value"] {
                    push_line(&mut text, &field.text(part).unwrap_or_default());
                }
            });
            push_line(&mut text, &embed.text("footer.text").unwrap_or_default());
        });
    }
    text
}
