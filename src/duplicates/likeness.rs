//! Is a stored message the same as one of an app's export, whose names and fields may have changed?

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::fingerprint::{has_mail_id, has_text_id};
use super::holdings::Holding;
use super::provenance::Reread;
use crate::message::{CHAT_ID, Message};

/// The field in which an SMS has the other side's number, which names both its chat and its sender.
const ADDRESS: &str = "address";
/// The field in which a reader keeps the app's own id of the sender.
const SENDER_ID: &str = "from_id";

/// The hash of a name, or of its absence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NameHash(u64);

impl NameHash {
    fn of(name: Option<&str>, seed: u64) -> NameHash {
        NameHash(name.map_or(seed, |name| xxh3_64_with_seed(name.as_bytes(), seed)))
    }

    pub(super) fn of_sender(message: &Message) -> NameHash {
        NameHash::of(message.sender(), 0)
    }

    /// Two chats of one name differ in this if their ids do.
    pub(super) fn of_chat(message: &Message) -> NameHash {
        NameHash::of(message.field(CHAT_ID), NameHash::of(message.chat(), 0).0)
    }
}

/// A name as it is stored, and as the input has it. The two may be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Renaming {
    pub(super) old: NameHash,
    pub(super) new: NameHash,
}

/// Two messages of one date and text, which are the same if their chats and their senders are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Doubt {
    pub(super) chat: Renaming,
    pub(super) is_same_chat: bool,
    /// Absent if the sender is known to be the same.
    pub(super) sender: Option<Renaming>,
    /// Whether they have one id, which a text sent to two chats would hardly have.
    pub(super) has_same_id: bool,
    /// Whether so little speaks for two messages that this pair needs no other to back it.
    pub(super) is_slight: bool,
}

pub(super) enum Likeness {
    Different,
    Doubtful(Doubt),
    Same,
}

/// Whether two values are equal, if both are there.
fn agree(old: Option<&str>, new: Option<&str>) -> Option<bool> {
    Some(old? == new?)
}

pub(super) fn compare(holding: &Holding, new: &Message, reread: Reread) -> Likeness {
    let Holding { message: old, is_early } = holding;
    let is_same_date = match (old.date, new.date) {
        // An earlier reader may have had whole seconds where today's has more, or the reverse.
        (Some(old), Some(new)) if *is_early && old.nanoseconds().min(new.nanoseconds()) == 0 => {
            old.unix_seconds() == new.unix_seconds()
        }
        (old, new) => old == new,
    };
    let is_same_text = old.text == new.text || *is_early && reread(&old.text) == new.text;
    let ids = agree(old.id(), new.id());
    let has_same_id = ids == Some(true);
    // A mail is never edited, so a difference in its text or its date comes from the reader.
    let is_same_mail = has_same_id && has_mail_id(new) && old.sender == new.sender;
    if *is_early && is_same_mail && (is_same_date || is_same_text) {
        return Likeness::Same;
    }
    // An export that was taken for plain records may have been stored with neither date nor chat.
    let lacks_date = old.date.is_none() && (old.chat.is_none() || old.chat == new.chat);
    if *is_early && lacks_date && has_same_id && has_text_id(new) && is_same_text {
        return Likeness::Same;
    }
    let [chat_ids, addresses, sender_ids] =
        [CHAT_ID, ADDRESS, SENDER_ID].map(|name| agree(old.field(name), new.field(name)));
    let is_told_apart = [ids, chat_ids, addresses, sender_ids].contains(&Some(false));
    if is_told_apart || !is_same_text || !is_same_date || new.date.is_none() && !has_same_id {
        return Likeness::Different;
    }
    let is_same_chat = old.chat == new.chat || chat_ids.or(addresses).is_some();
    let is_same_sender =
        old.sender == new.sender || has_same_id || sender_ids.or(addresses).is_some();
    let agrees = |(name, json)| agree(old.field(name), Some(json)) != Some(false);
    // Comparing every field with every other would be slow for thousands of them.
    let has_same_fields =
        || new.fields.len().min(old.fields.len()) <= 64 && new.fields().all(agrees);
    // An earlier reader may have misread a field. Without a chat, only fields tell two chats apart.
    let is_reread = *is_early && old.chat.is_some();
    if is_same_chat && is_same_sender && (has_same_id || is_reread || has_same_fields()) {
        return Likeness::Same;
    }
    let sender = Renaming { old: NameHash::of_sender(old), new: NameHash::of_sender(new) };
    Likeness::Doubtful(Doubt {
        chat: Renaming { old: NameHash::of_chat(old), new: NameHash::of_chat(new) },
        is_same_chat,
        sender: (!is_same_sender).then_some(sender),
        has_same_id,
        // Earlier readers knew fewer chats' names, and took some apps' exports for plain records.
        is_slight: chat_ids.is_some() || *is_early && old.chat.is_none() && new.chat.is_some(),
    })
}
