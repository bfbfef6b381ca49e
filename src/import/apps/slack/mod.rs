//! A Slack workspace's export: a folder for each channel, and in it a file for each day.

mod text;

use super::{App, ExportLayout, NameList, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::JsonExport;
use crate::import::source::{NamesById, Source};
use crate::import::{Format, Skip, wildcard};
use crate::message::Message;

/// The subtypes of message whose text Slack writes itself.
const NOTICES: [&str; 9] = [
    "channel_*",
    "group_*",
    "*pinned_item",
    "bot_add",
    "bot_remove",
    "bot_*able",
    "reminder_add",
    "joiner_notification*",
    "tombstone",
];

pub(super) static JSON: App = App {
    format: Format::Slack,
    title: "a day of a Slack channel",
    recognises: |head| {
        let is_daily = wildcard::matches("#-#-#.json", head.source.file());
        let has_any = |paths: &[&str]| paths.iter().any(|path| head.has(path));
        let is_marked = has_any(&["0.subtype", "0.client_msg_id", "0.user_profile", "0.blocks"]);
        head.has("0.ts")
            && if is_daily {
                has_any(&["0.type", "0.user"])
            } else {
                is_marked && head.has("0.type")
            }
    },
    shape: Shape::Json(JsonExport { chat: chat_of_day, fields: FIELDS, ..JsonExport::ONE_CHAT }),
    bundles: &[ExportLayout {
        marks: &["*/#-#-#.json"],
        unread: &["__uploads/**", "*/attachments/**", "*/canvas_in_the_conversation.json"],
        doubtful: &["*.json"],
        names: Some(NAMES),
        ..ExportLayout::BARE
    }],
};

/// A message in Slack's form, which slackdump writes too.
pub(super) const FIELDS: Fields = Fields {
    id: &["ts"],
    text: &["text", "attachments.0.text", "attachments.0.fallback", "attachments.0.title"],
    sender: &[
        "user_profile.real_name",
        "user_profile.name",
        "username",
        "bot_profile.name",
        "comment.user",
        "user",
        "message.user",
    ],
    sender_id: &["comment.user", "user", "message.user", "bot_id"],
    date: &["ts"],
    reply_to: &["thread_ts"],
    skip: |record| {
        wildcard::matches_any(&NOTICES, &record.text("subtype")?).then_some(Skip::Notice)
    },
    finish,
    ..Fields::NONE
};

pub(super) const NAMES: NameList = NameList {
    files: &["users.json", "org_users.json", "channels.json", "groups.json"],
    add: add_name,
};

/// The channel whose folder a day's file lies in.
pub(super) fn chat_of_day(_: &Record, source: &Source) -> Chat {
    if !wildcard::matches("#-#-#.json", source.file()) {
        return Chat::default();
    }
    Chat { name: source.folder().map(|id| source.name_of(id).unwrap_or(id).to_owned()), id: None }
}

fn finish(record: &Record, source: &Source, message: &mut Message) -> Result<(), String> {
    message.text = text::of_message(record, source);
    let user = record.first(&["comment.user", "user", "message.user"]);
    if let Some(name) = user.and_then(|id| source.name_of(&id)) {
        message.sender = Some(name.to_owned());
    }
    Ok(())
}

/// Notes the name of a person or a channel.
fn add_name(record: &Record, names: &mut NamesById) {
    let name = record.first(&["real_name", "profile.real_name", "profile.display_name", "name"]);
    names.by_id.extend(record.text("id").zip(name));
}
