//! Discord's data package: what one person wrote, in a folder for each channel.
//!
//! ```text
//! Account/user.json                 the owner, who sent every message
//! Messages/index.json               the name of each channel, by its id
//! Messages/c<id>/channel.json
//! Messages/c<id>/messages.json      in older packages messages.csv, and no `c` before the id
//! ```
//!
//! The outer folders are named in the owner's language, so any name will do for them.

use super::{App, ExportLayout, Head, NameList, Shape};
use crate::import::dates::{Number, Written};
use crate::import::shapes::described::{Fields, Record};
use crate::import::shapes::json::{self, JsonExport};
use crate::import::shapes::raw_json;
use crate::import::source::{NamesById, Owner, Source};
use crate::import::{DateOrder, Format};
use crate::message::{CHAT_ID, Message, Timestamp};

pub(super) static JSON: App = App {
    format: Format::Discord,
    title: "a channel of Discord's data package",
    recognises: |head| match json::peek(head.text, "0") {
        Some(first) => has_columns(head, json::outer_members(first).map(|(name, _)| name)),
        None => head.text.trim() == "[]" && is_in_channel(&head.source),
    },
    shape: Shape::Json(JsonExport { fields: FIELDS, ..JsonExport::ONE_CHAT }),
    bundles: &layouts(&["*/c#/messages.json", "*/#/messages.json"], &["messages.json"]),
};

pub(super) static CSV: App = App {
    format: Format::Discord,
    title: "a channel of Discord's data package, as CSV",
    recognises: |head| {
        // A spreadsheet may have put a title above the header, and empty columns after it.
        let mut top = head.text.split(['\n', '\r']).filter(|line| !line.is_empty()).take(10);
        top.any(|line| {
            let cells = line.split([',', ';', '\t', '|']).map(|cell| cell.trim().trim_matches('"'));
            has_columns(head, cells.filter(|cell| !cell.is_empty()))
        })
    },
    shape: Shape::Table(FIELDS),
    bundles: &layouts(&["*/c#/messages.csv", "*/#/messages.csv"], &["messages.csv"]),
};

// The addresses under `Attachments` are signed anew for each package, so they are not kept.
const FIELDS: Fields = Fields { id: &["ID"], text: &["Contents"], finish, ..Fields::NONE };

/// Discord's own names are far shorter.
const MAX_NAME_BYTES: usize = 1024;

/// The layouts for a channel's file that lies `in_package`, or `alone` in a folder of any name.
const fn layouts(
    in_package: &'static [&'static str],
    alone: &'static [&'static str],
) -> [ExportLayout; 3] {
    [
        ExportLayout {
            marks: in_package,
            unread: &["*/*/channel.json", "*/*/events-*.json"],
            doubtful: &["*/index.json", "*/user.json"],
            names: Some(NameList {
                files: &["*/user.json", "*/index.json", "*/*/channel.json"],
                add: add_names,
            }),
            ..ExportLayout::BARE
        },
        // A whole package, and not just its channels among the user's own files.
        ExportLayout {
            marks: in_package,
            needs: &["README.txt", "*/user.json", "*/*/events-*.json", "servers/index.json"],
            unread: &[
                "README.txt",
                "account/**",
                "activities*/**",
                "activity/**",
                "ads/**",
                "programs/**",
                "servers/**",
                "support_tickets/**",
            ],
            doubtful: &["README*", "*/**/*.json", "*/**/*.csv"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: alone,
            unread: &["channel.json"],
            names: Some(NameList { files: &["channel.json"], add: add_names }),
            ..ExportLayout::BARE
        },
    ]
}

/// Whether a record with fields of these `names` is one of the package's.
fn has_columns<'n>(head: &Head, names: impl Iterator<Item = &'n str>) -> bool {
    let mut needed = 0;
    let mut has_attachments = false;
    let mut has_others = false;
    for name in names {
        match name {
            "ID" | "Timestamp" | "Contents" => needed += 1,
            "Attachments" => has_attachments = true,
            _ => has_others = true,
        }
    }
    // Other fields, such as an author, suggest a table of the user's own, which would lose them.
    let is_exact = has_attachments && !has_others;
    needed == 3 && (is_exact || head.is_named || is_in_channel(&head.source))
}

fn is_in_channel(source: &Source) -> bool {
    // An id counts from 2015 in steps so small that the earliest have 17 digits.
    source.stem() == Some("messages") && id_in_folder(source).is_some_and(|id| id.len() >= 17)
}

fn id_in_folder<'s>(source: &Source<'s>) -> Option<&'s str> {
    let folder = source.folder()?;
    let id = folder.strip_prefix('c').unwrap_or(folder);
    is_id(id).then_some(id)
}

fn is_id(text: &str) -> bool {
    (1..=20).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Notes what `user.json`, a `channel.json` or `index.json` says.
fn add_names(record: &Record, names: &mut NamesById) {
    let name_at = |paths: &[&str]| record.first(paths).filter(|it| it.len() <= MAX_NAME_BYTES);
    match record.text("id").filter(|id| is_id(id)) {
        Some(id) if record.json("username").is_some() => {
            names.owner = name_at(&["global_name", "username"]).map(|name| Owner { id, name });
        }
        Some(id) => {
            names.chats.insert(id, name_at(&["name"]));
        }
        None => add_index(record, names),
    }
}

fn add_index(index: &Record, names: &mut NamesById) {
    let Record::Object(members) = index else { return };
    for (id, raw) in &members.0 {
        let name = raw_json::scalar(raw).unwrap_or_default();
        let is_name = !matches!(name.trim(), "" | "None" | "Unknown channel");
        if is_id(id) && is_name && name.len() <= MAX_NAME_BYTES {
            // The servers have an index too, and an old server shares its id with a channel.
            names.by_id.entry(id.to_string()).or_insert_with(|| name.into_owned());
        }
    }
}

/// Adds the sender and the chat, which no record names, and the date.
fn finish(record: &Record, source: &Source, message: &mut Message) -> Result<(), String> {
    if message.id().is_some_and(|id| id.contains(['e', 'E']) && id.parse::<f64>().is_ok()) {
        return Err("a spreadsheet or another program has rounded the id of this message; \
            import the file as Discord gave it"
            .to_owned());
    }
    message.date = record.text("Timestamp").map(|text| moment(&text)).transpose()?;
    if let Some(owner) = source.names.and_then(|names| names.owner.as_ref()) {
        message.sender = Some(owner.name.clone());
        message.fields.push(("from_id".to_owned(), raw_json::quote(&owner.id)));
    }
    if let Some(id) = id_in_folder(source).or_else(|| source.names?.only_chat()) {
        let own_name = || source.names?.chats.get(id)?.as_deref();
        message.chat = Some(source.name_of(id).or_else(own_name).unwrap_or(id).to_owned());
        message.fields.push((CHAT_ID.to_owned(), raw_json::quote(id)));
    }
    Ok(())
}

/// A time without a zone is in UTC, whatever zone the user has named for other files.
fn moment(text: &str) -> Result<Timestamp, String> {
    let written = Written::parse(text, Number::Cell).filter(|date| !date.has_order());
    let moment = written.and_then(|date| date.resolve(DateOrder::Ymd, &jiff::tz::TimeZone::UTC));
    moment.ok_or_else(|| {
        let text: String = text.chars().take(60).collect();
        format!("the date {text:?} is not as Discord writes it, which is 2024-03-01 09:30:00")
    })
}
