//! Hashes of a message, which are all that is needed to compare it with another.

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128, xxh3_128_with_seed};

use crate::message::{CHAT_ID, Message};
use crate::store::Id;

/// The field in which a reader keeps the app's own id of the sender.
const SENDER_ID: &str = "from_id";
/// The field in which an SMS has the other side's number, which stands for both its chat and its sender.
const ADDRESS: &str = "address";

/// A hash of all of a message's fields. The record of inputs stores these, so the recipe never changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint(pub(super) u128);

impl Fingerprint {
    /// The fingerprint of a run of messages, given that of the run before its last.
    pub(super) fn then(self, next: Fingerprint) -> Fingerprint {
        Fingerprint(xxh3_128([self.0.to_le_bytes(), next.0.to_le_bytes()].as_flattened()))
    }
}

/// Whether a message has neither an id nor a date, so that an equal one may well be another message.
pub(super) fn is_bare(message: &Message) -> bool {
    message.id.is_none() && message.date.is_none()
}

/// Whether its id is a Message-ID, which no other mail should have.
pub(super) fn has_mail_id(message: &Message) -> bool {
    message.id().is_some_and(|id| id.contains('@'))
}

/// The hash of a name or an id, or [`NO_NAME`].
pub(super) type NameHash = u32;
pub(super) const NO_NAME: NameHash = 0;

/// Two chats of one name differ in this if their ids do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(super) struct ChatKey {
    pub(super) name: NameHash,
    /// The app's id of the chat. A held chat that is [`NAMELESS`] has the id that the archive gave it.
    pub(super) id: NameHash,
}

// The flags of a digest.
pub(super) const DATED: u32 = 1;
pub(super) const NUMERIC_ID: u32 = 1 << 1;
pub(super) const TEXT_ID: u32 = 1 << 2;
/// Nothing in the message says which chat it is from.
pub(super) const NAMELESS: u32 = 1 << 3;
/// It is the first that was stored of a nameless chat.
pub(super) const STARTS_CHAT: u32 = 1 << 4;
/// It was stored by the readers of an earlier release.
pub(super) const EARLIER: u32 = 1 << 5;
/// It is deleted, or lies in a damaged block. Nothing else of its digest means anything.
pub(super) const GONE: u32 = 1 << 6;

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Digest {
    /// Its date in Unix seconds, or without one the same as `id`.
    pub(super) time: i64,
    /// Its id if that is a number, or else the id's hash. A held message without an id has its
    /// running number here, since `export` shows that as its id.
    pub(super) id: i64,
    pub(super) text: u64,
    /// The hash of every field but the id.
    pub(super) content: u64,
    pub(super) chat: ChatKey,
    pub(super) sender: NameHash,
    pub(super) sender_id: NameHash,
    pub(super) nanoseconds: u32,
    pub(super) flags: u32,
}

impl Digest {
    /// Both come from the same hashes of the message's parts.
    pub(super) fn with_fingerprint(message: &Message) -> (Digest, Fingerprint) {
        let part = |tag: u64, bytes: &[u8]| xxh3_128_with_seed(bytes, tag);
        let optional = |tag, value: Option<&str>| value.map_or(0, |it| part(tag, it.as_bytes()));
        let short = |hash: u128| if hash == 0 { NO_NAME } else { (hash as NameHash).max(1) };
        let text = xxh3_128(message.text.as_bytes());
        let sender = optional(2, message.sender());
        let chat = optional(3, message.chat());
        let mut digest = Digest { text: text as u64, sender: short(sender), ..Digest::default() };
        digest.chat.name = short(chat);

        // A sum, because the order of a record's fields means nothing.
        let mut content = text.wrapping_add(sender).wrapping_add(chat);
        let mut is_nameless = message.chat.is_none() && message.id.is_none();
        for (name, json) in message.fields() {
            let field = part(part(5, name.as_bytes()) as u64, json.as_bytes());
            content = content.wrapping_add(field);
            is_nameless &= name == SENDER_ID;
            if name == CHAT_ID || name == ADDRESS && digest.chat.id == NO_NAME {
                digest.chat.id = short(field);
            }
            if name == SENDER_ID || name == ADDRESS && digest.sender_id == NO_NAME {
                digest.sender_id = short(field);
            }
        }
        (digest.id, digest.flags) = match Id::of(message.id()) {
            Id::None => (0, if is_nameless { NAMELESS } else { 0 }),
            Id::Number(number) => (number, NUMERIC_ID),
            Id::Text(id) => (xxh3_64(id.as_bytes()) as i64, TEXT_ID),
        };
        digest.time = digest.id;
        if let Some(date) = message.date {
            digest.time = date.unix_seconds();
            digest.nanoseconds = date.nanoseconds();
            digest.flags |= DATED;
            let moment = i128::from(digest.time) << 32 | i128::from(digest.nanoseconds);
            content = content.wrapping_add(part(4, &moment.to_le_bytes()));
        }
        digest.content = content as u64;
        (digest, Fingerprint(content.wrapping_add(optional(1, message.id()))))
    }

    pub(super) fn of(message: &Message) -> Digest {
        Digest::with_fingerprint(message).0
    }

    /// The digest of a message that the archive holds under this running number.
    pub(super) fn numbered(mut self, number: u64) -> Digest {
        if !self.has_id() {
            self.id = number as i64;
            if !self.is(DATED) {
                self.time = self.id;
            }
        }
        self
    }

    /// Whether it has any of these flags.
    #[inline]
    pub(super) fn is(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    #[inline]
    pub(super) fn has_id(&self) -> bool {
        self.is(NUMERIC_ID | TEXT_ID)
    }

    #[inline]
    pub(super) fn is_bare(&self) -> bool {
        !self.is(DATED) && !self.has_id()
    }

    /// The hash of every field, the id included.
    #[inline]
    pub(super) fn whole(&self) -> u64 {
        if !self.has_id() {
            return self.content;
        }
        self.content.wrapping_add(xxh3_64(&self.id.to_le_bytes()))
    }
}
