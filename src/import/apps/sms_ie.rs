//! The Android app SMS Import / Export, which writes each SMS and MMS as a line of JSON.
//!
//! Before version 2 it wrote one array, and the keys that it adds had no `__` in front.

use std::collections::BTreeMap;

use super::sms::message::{BETWEEN_NUMBERS, Body, Envelope, REPORTS, is_outgoing};
use super::{App, ExportLayout, Head, Shape};
use crate::import::shapes::described::{Fields, Record};
use crate::import::shapes::json::{JsonExport, peek};
use crate::import::{Format, Skip};
use crate::message::Message;

pub(super) static JSON: App = App {
    format: Format::Sms,
    title: "SMS and MMS from SMS Import / Export",
    recognises,
    shape: Shape::Json(JsonExport {
        messages: "",
        // `_id` and `thread_id` are left out, since another phone gives the same message others.
        fields: Fields {
            text: &["body"],
            // Milliseconds in an SMS and seconds in an MMS, which their size tells apart.
            date: &["date"],
            skip: |row| {
                let is_report = row.is("m_type", &REPORTS) && row.words().is_none();
                is_report.then_some(Skip::Notice)
            },
            finish: |row, _, message| finish(row, message),
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout { marks: &[FILE], unread: &["data/**"], ..ExportLayout::BARE }],
};

const FILE: &str = "messages.ndjson";

/// What Android writes in an MMS in place of the phone's own number.
const OWN_NUMBER: &str = "insert-address-token";

const MAX_RECIPIENTS: usize = 10_000;

fn recognises(head: &Head) -> bool {
    let row = peek(head.text, "0").unwrap_or(head.text);
    let has = |key: &str| peek(row, key).is_some();
    let is_number = |key: &str| {
        let value = peek(row, key).unwrap_or_default().trim_start_matches('"');
        value.starts_with(|it: char| it.is_ascii_digit())
    };
    // With `text` it is boghum's own export of such rows, once stored as plain records.
    if !has("date") || has("text") {
        return false;
    }
    if has("msg_box") {
        return ["m_type", "__parts", "__sender_address", "thread_id"].into_iter().any(has);
    }
    let is_marked = head.is_named
        || head.source.file() == FILE
        || has("__display_name")
        || (has("thread_id") && (has("address") || has("date_sent")));
    is_marked && is_number("type") && (has("address") || has("body"))
}

fn finish(row: &Record, message: &mut Message) -> Result<(), String> {
    let mut body = Body::new(std::mem::take(&mut message.text));
    row.each(&["__parts", "parts"], |part| {
        if let Some(text) = part.text("text") {
            body.add_part(&part.text("ct").unwrap_or_default(), &text);
        }
    });
    let folder = row.first(&["msg_box", "type"]);
    let sender = Party {
        address: row.first(&["__sender_address.address", "sender_address.address"]),
        name: row.first(&["__sender_address.__display_name", "sender_address.display_name"]),
    };
    let other = match row.text("address") {
        Some(address) => Party { address: Some(address), name: name_in(row) },
        None => other_party(row, &sender, is_outgoing(folder.as_deref()))?,
    };
    let sms_subject = row.text("subject");
    let mms_subject = row.text("sub");
    let envelope = Envelope {
        address: other.address.as_deref(),
        contact_name: other.name.as_deref(),
        folder: folder.as_deref(),
        from: sender.address.as_deref(),
        sms_subject: sms_subject.as_deref(),
        mms_subject: mms_subject.as_deref(),
    };
    *message = envelope.message(body.into_text());
    Ok(())
}

/// A person or a group.
#[derive(Clone)]
struct Party {
    address: Option<String>,
    /// The name in the phone's contacts.
    name: Option<String>,
}

fn name_in(record: &Record) -> Option<String> {
    record.first(&["__display_name", "display_name"])
}

/// Whom an MMS was exchanged with. A group has its numbers in order, whoever wrote.
fn other_party(row: &Record, sender: &Party, is_outgoing: bool) -> Result<Party, String> {
    let mut names_by_number = BTreeMap::new();
    row.each(&["__recipient_addresses", "recipient_addresses"], |recipient| {
        if let Some(number) = recipient.text("address")
            && Some(&number) != sender.address.as_ref()
            && names_by_number.len() <= MAX_RECIPIENTS
        {
            names_by_number.insert(number, name_in(recipient));
        }
    });
    if names_by_number.len() > MAX_RECIPIENTS {
        return Err(format!("this MMS has more recipients than the limit of {MAX_RECIPIENTS}"));
    }
    if names_by_number.len() <= 1 {
        // The one recipient of a received MMS is the phone itself.
        return Ok(match names_by_number.pop_first() {
            Some((number, name)) if is_outgoing => Party { address: Some(number), name },
            _ => sender.clone(),
        });
    }
    if let Some(number) = &sender.address {
        names_by_number.insert(number.clone(), sender.name.clone());
    }
    names_by_number.remove(OWN_NUMBER);
    let numbers: Vec<&str> = names_by_number.keys().map(String::as_str).collect();
    let names: Vec<&str> =
        names_by_number.iter().map(|(number, name)| name.as_deref().unwrap_or(number)).collect();
    Ok(Party {
        address: Some(numbers.join(BETWEEN_NUMBERS)),
        name: (names != numbers).then(|| names.join(", ")),
    })
}
