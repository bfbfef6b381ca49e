//! What a message is looked up by: its fingerprint, and the date or id that anchors it.

use xxhash_rust::xxh3::{xxh3_64, xxh3_128, xxh3_128_with_seed};

use crate::message::Message;
use crate::store::Id;

/// A hash of all of a message's fields. The record of inputs stores these, so the recipe never changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Fingerprint(pub(super) u128);

/// Whether a message has an id or a date, without which an equal one may well be another message.
pub(super) fn is_identified(message: &Message) -> bool {
    message.id.is_some() || message.date.is_some()
}

impl Fingerprint {
    pub(super) fn of(message: &Message) -> Fingerprint {
        let part = |tag: u64, bytes: &[u8]| xxh3_128_with_seed(bytes, tag);
        let named = |tag, value: Option<&str>| value.map_or(0, |value| part(tag, value.as_bytes()));
        let date = message.date.map_or(0, |date| {
            let moment = i128::from(date.unix_seconds()) << 32 | i128::from(date.nanoseconds());
            part(4, &moment.to_le_bytes())
        });
        let own = xxh3_128(message.text.as_bytes())
            .wrapping_add(named(1, message.id()))
            .wrapping_add(named(2, message.sender()))
            .wrapping_add(named(3, message.chat()))
            .wrapping_add(date);
        let fields = message
            .fields()
            .map(|(name, json)| part(part(5, name.as_bytes()) as u64, json.as_bytes()));
        // A sum, because the order of a record's fields means nothing.
        Fingerprint(fields.fold(own, u128::wrapping_add))
    }

    /// The fingerprint of a run of messages, given that of the run before its last.
    pub(super) fn then(self, next: Fingerprint) -> Fingerprint {
        Fingerprint(xxh3_128([self.0.to_le_bytes(), next.0.to_le_bytes()].as_flattened()))
    }
}

/// What a message has in common with itself in every export, and can be found by in the store's
/// columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Anchor {
    Second(i64),
    /// An id that is a number, or the hash of one that is a text.
    Id(i64),
}

impl Anchor {
    /// The message's date, or else its id.
    pub(super) fn of(message: &Message) -> Option<Anchor> {
        let second = message.date.map(|date| Anchor::Second(date.unix_seconds()));
        second.or_else(|| Anchor::of_id(Id::of(message.id())))
    }

    /// What stays the same even if the message was read differently before: a mail's id, since its
    /// date may have been misread.
    pub(super) fn lasting(message: &Message) -> Option<Anchor> {
        if has_mail_id(message) { Anchor::of_id(Id::of(message.id())) } else { Anchor::of(message) }
    }

    /// The anchor that the message has if it was stored without its date, by a reader that took its
    /// export for plain records. A number says too little for that, since each chat may have it.
    pub(super) fn undated(message: &Message) -> Option<Anchor> {
        Anchor::of_id(Id::of(message.id())).filter(|_| has_text_id(message))
    }

    pub(super) fn of_id(id: Id) -> Option<Anchor> {
        match id {
            Id::None => None,
            Id::Number(number) => Some(Anchor::Id(number)),
            Id::Text(text) => Some(Anchor::Id(xxh3_64(text.as_bytes()) as i64)),
        }
    }

    pub(super) fn hash(self) -> u32 {
        let (Anchor::Second(value) | Anchor::Id(value)) = self;
        xxh3_64(&value.to_le_bytes()) as u32
    }
}

pub(super) fn has_text_id(message: &Message) -> bool {
    matches!(Id::of(message.id()), Id::Text(_))
}

/// Whether its id is a Message-ID, which no other mail should have.
pub(super) fn has_mail_id(message: &Message) -> bool {
    message.id().is_some_and(|id| id.contains('@'))
}
