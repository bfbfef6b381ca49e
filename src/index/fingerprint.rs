//! A hash of all of a message's fields. Archives store these, so the recipe never changes.

use xxhash_rust::xxh3::{xxh3_128, xxh3_128_with_seed};

use crate::message::Message;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Fingerprint(pub(crate) u128);

/// Whether a message has an id or a date, without which an equal one may well be another message.
pub(crate) fn is_identified(message: &Message) -> bool {
    message.id.is_some() || message.date.is_some()
}

impl Fingerprint {
    pub(crate) fn of(message: &Message) -> Fingerprint {
        let part = |tag: u64, bytes: &[u8]| xxh3_128_with_seed(bytes, tag);
        let named = [&message.id, &message.sender, &message.chat].into_iter().zip(1..);
        let named = named.filter_map(|(value, tag)| Some(part(tag, value.as_ref()?.as_bytes())));
        let date = message.date.map(|date| {
            let nanoseconds =
                i128::from(date.unix_seconds()) << 32 | i128::from(date.nanoseconds());
            part(4, &nanoseconds.to_le_bytes())
        });
        let fields = message
            .fields()
            .map(|(name, json)| part(part(5, name.as_bytes()) as u64, json.as_bytes()));
        // A sum, because the order of a record's fields means nothing.
        Fingerprint(
            named
                .chain(date)
                .chain(fields)
                .fold(xxh3_128(message.text.as_bytes()), u128::wrapping_add),
        )
    }

    /// The fingerprint of a run of messages, given that of the run before its last.
    pub(crate) fn then(self, next: Fingerprint) -> Fingerprint {
        Fingerprint(xxh3_128([self.0.to_le_bytes(), next.0.to_le_bytes()].as_flattened()))
    }

    /// The part that the index keeps. It only finds candidates, which are then compared in full.
    pub(super) fn short(self) -> u32 {
        self.0 as u32
    }
}
