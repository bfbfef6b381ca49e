//! Signal's own export: `main.jsonl`, with a record on each line, and attachments under `files/`.
//!
//! The names of the fields are those of `backup.proto` in libsignal. A `chatItem` is a message. It
//! refers by number to a `chat` and a `recipient`, which come before it and are read by `people`.

mod people;
mod text;

use super::{App, ExportLayout, Shape};
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::json::{Directory, JsonExport, Links, Named, NamesPlace, Resolved};
use crate::import::shapes::raw_json::Members;
use crate::import::{Format, Skip};

/// The keys of the records that are no messages. The first two are those of the file's first line.
const OTHER_RECORDS: [&str; 9] = [
    "version",
    "backupTimeMs",
    "account",
    "recipient",
    "chat",
    "stickerPack",
    "adHocCall",
    "notificationProfile",
    "chatFolder",
];

const NOTICES: [&str; 3] =
    ["chatItem.updateMessage", "chatItem.remoteDeletedMessage", "chatItem.adminDeletedMessage"];

pub(super) static EXPORT: App = App {
    format: Format::Signal,
    title: "Signal's own export",
    recognises: |head| {
        let marks = ["backupTimeMs", "0.backupTimeMs", "chatItem.chatId", "recipient.self"];
        marks.iter().any(|path| head.has(path))
            || (head.has("account.givenName") && head.source.file() == "main.jsonl")
    },
    shape: Shape::Json(JsonExport {
        messages: "",
        links: Some(Links {
            place: NamesPlace::EarlierRecords(&OTHER_RECORDS),
            add: people::add,
            resolve,
        }),
        fields: Fields {
            // Signal itself knows a message by the time at which it was sent.
            id: &["firstSent"],
            text: &["words"],
            sender: &["authorName"],
            sender_id: &["authorLastingId"],
            date: &["firstSent", "chatItem.dateSent"],
            reply_to: &["chatItem.standardMessage.quote.targetSentTimestamp"],
            skip: |record| {
                let is_notice = record.json("words").is_none()
                    && NOTICES.iter().any(|path| record.json(path).is_some());
                is_notice.then_some(Skip::Notice)
            },
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["main.jsonl"],
        unread: &["files/**", "metadata.json"],
        ..ExportLayout::BARE
    }],
};

fn resolve(record: &Record, directory: &Directory) -> Resolved {
    let mut flaws = Vec::new();
    let Some(members) = record.json("chatItem").and_then(Members::of) else {
        flaws.push("passed over a record of a kind that is not known in Signal's export".into());
        return Resolved { flaws, ..Resolved::default() };
    };
    let Some(words) = text::of_item(&members, directory, &mut flaws) else {
        return Resolved { flaws, ..Resolved::default() };
    };
    let item = Record::Object(&members);
    let mut look_up = |kind, key| {
        let found = item.text(key).and_then(|id| directory.get(kind, &id));
        found.cloned().unwrap_or_else(|| {
            flaws.push(format!("no earlier {kind} has this message's {key}, so a name is missing"));
            Named::default()
        })
    };
    let author = look_up(people::RECIPIENT, "authorId");
    let chat = look_up(people::CHAT, "chatId");
    Resolved {
        members: vec![
            ("words", Some(words)),
            // An edited message has the time of its last edit, and its earlier forms oldest first.
            ("firstSent", item.first(&["revisions.0.dateSent", "dateSent"])),
            ("authorName", author.name),
            ("authorLastingId", author.lasting_id),
        ],
        chat: Some(Chat { name: chat.name, id: chat.lasting_id }),
        flaws,
    }
}
