//! The names and the lasting ids of the people and the chats in Signal's export.

use mail_parser::decoders::base64::base64_decode;
use xxhash_rust::xxh3::xxh3_64;

use crate::import::shapes::described::Record;
use crate::import::shapes::json::{Directory, Named};
use crate::import::shapes::raw_json::Members;

/// A person or a group, by its number in this export.
pub(super) const RECIPIENT: &str = "recipient";

/// A chat, by its number in this export.
pub(super) const CHAT: &str = "chat";

/// A person by the id of their account, which Signal calls an ACI. Mentions use it.
pub(super) const ACI: &str = "aci";

/// The owner of the export, under the id `name`, and their chat with themselves, under the number
/// that they have as a recipient.
const OWNER: &str = "owner";

pub(super) fn add(record: &Record, directory: &mut Directory) {
    if record.json("backupTimeMs").is_some() {
        // Another export begins, which numbers everything anew.
        *directory = Directory::default();
    } else if record.json("account").is_some() {
        let name = full_name(record, "account.givenName", "account.familyName");
        directory.insert(OWNER, "name".into(), Named { name, lasting_id: None });
    } else if let Some(recipient) = record.json("recipient").and_then(Members::of) {
        add_recipient(&Record::Object(&recipient), directory);
    } else if let Some(id) = record.text("chat.id")
        && let Some(with) = record.text("chat.recipientId")
        && let Some(named) =
            directory.get(OWNER, &with).or(directory.get(RECIPIENT, &with)).cloned()
    {
        directory.insert(CHAT, id, named);
    }
}

fn add_recipient(recipient: &Record, directory: &mut Directory) {
    let Some(id) = recipient.text("id") else { return };
    let called = |name: &str| Named { name: Some(name.to_owned()), lasting_id: None };
    let named = if let Some(members) = recipient.json("contact").and_then(Members::of) {
        let named = contact(&Record::Object(&members));
        if let Some(aci) = members.text("aci") {
            directory.insert(ACI, aci, named.clone());
        }
        named
    } else if recipient.json("group").is_some() {
        // The export has no id for a group, only its secret key. A hash of 64 bits tells groups
        // apart, and leaves 192 bits of the key unknown.
        let key = recipient.text("group.masterKey");
        let lasting_id = key.map(|key| format!("group-{:016x}", xxh3_64(key.as_bytes())));
        let name = recipient.text("group.snapshot.title.title").or(lasting_id.clone());
        Named { name, lasting_id }
    } else if recipient.json("self").is_some() {
        directory.insert(OWNER, id.clone(), called("Note to Self"));
        let name = directory.get(OWNER, "name").and_then(|owner| owner.name.as_deref());
        called(name.unwrap_or("Me"))
    } else if recipient.json("releaseNotes").is_some() {
        called("Signal")
    } else {
        Named::default()
    };
    directory.insert(RECIPIENT, id, named);
}

/// A name that the owner has given comes before the one that the person has chosen.
fn contact(contact: &Record) -> Named {
    let number = contact.text("e164").map(|number| format!("+{}", number.trim_start_matches('+')));
    let lasting_id = number.clone().or_else(|| uuid(&contact.text("aci")?));
    let name = full_name(contact, "nickname.given", "nickname.family")
        .or_else(|| full_name(contact, "systemGivenName", "systemFamilyName"))
        .or_else(|| contact.text("systemNickname"))
        .or_else(|| full_name(contact, "profileGivenName", "profileFamilyName"))
        .or(number)
        .or_else(|| contact.text("username"))
        .or_else(|| lasting_id.clone());
    Named { name, lasting_id }
}

fn full_name(record: &Record, given: &str, family: &str) -> Option<String> {
    match (record.text(given), record.text(family)) {
        (Some(given), Some(family)) => Some(format!("{given} {family}")),
        (given, family) => given.or(family),
    }
}

/// An ACI as Signal writes it everywhere else, from the Base64 that the export has.
fn uuid(base64: &str) -> Option<String> {
    let bytes: [u8; 16] = base64_decode(base64.as_bytes())?.try_into().ok()?;
    let hex = format!("{:032x}", u128::from_be_bytes(bytes));
    Some([&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-"))
}
