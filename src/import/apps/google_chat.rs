//! Google Chat, as Google Takeout gives it: a folder for each space or direct chat.

use super::{App, ExportLayout, NameList, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::JsonExport;
use crate::import::source::{NamesById, Source};
use crate::import::{Format, Skip};

/// The id under which a folder's `group_info.json` names its chat.
const THIS_CHAT: &str = "";

pub(super) static JSON: App = App {
    format: Format::GoogleChat,
    title: "a Google Chat conversation",
    recognises: |head| {
        let has = |name: &&str| head.has(&format!("messages.0.{name}"));
        let is_usual =
            has(&"creator") && ["created_date", "updated_date", "topic_id"].iter().any(has);
        // A deleted message has no creator.
        let is_deleted = has(&"message_state")
            && ["deleted_date", "deletion_metadata", "topic_id"].iter().any(has);
        is_usual || is_deleted
    },
    shape: Shape::Json(JsonExport {
        chat,
        fields: Fields {
            id: &["message_id"],
            text: &["text"],
            sender: &["creator.name", "creator.email"],
            sender_id: &["creator.email"],
            date: &["created_date", "updated_date", "deleted_date"],
            skip: |record| {
                let is_deleted = record.is("message_state", &["DELETED"]);
                (is_deleted && record.text("text").is_none()).then_some(Skip::Notice)
            },
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[
        ExportLayout {
            marks: &["messages.json"],
            unread: &["group_info.json", "File-*"],
            names: Some(NameList { files: &["group_info.json"], add: name_chat }),
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["Groups/*/messages.json"],
            doubtful: &["Groups/**", "Users/**"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["Takeout/*/*/*/messages.json"],
            doubtful: &["Takeout/**"],
            ..ExportLayout::BARE
        },
    ],
};

/// A space has a name, and a direct chat only its members.
fn name_chat(info: &Record, names: &mut NamesById) {
    let members = || (0..8).filter_map(|at| info.text(&format!("members.{at}.name")));
    let name = info.text("name").unwrap_or_else(|| members().collect::<Vec<_>>().join(", "));
    names.by_id.extend((!name.is_empty()).then(|| (THIS_CHAT.to_owned(), name)));
}

fn chat(_: &Record, source: &Source) -> Chat {
    let folder =
        source.folder().filter(|name| name.starts_with("DM ") || name.starts_with("Space "));
    Chat {
        name: source.name_of(THIS_CHAT).or(folder).map(str::to_owned),
        id: folder.map(str::to_owned),
    }
}
