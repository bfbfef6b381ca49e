//! A hash of all of a message's fields. Archives store these, so the recipe never changes.

use std::ops::Range;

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

    /// The places in `keys`, which are sorted, whose upper half is its short form.
    pub(super) fn places(self, keys: &[[u8; 8]]) -> Range<usize> {
        let short = |key: &[u8; 8]| (u64::from_le_bytes(*key) >> 32) as i64;
        let (wanted, length) = (i64::from(self.short()), keys.len() as i64);
        // Hashes lie evenly, so a few guesses come closer than a binary search's twenty reads.
        let guess = |at: usize, _| {
            let step = keys.get(at).map_or(0, |key| ((wanted - short(key)) * length) >> 32);
            (at as i64 + step).min(length - 1).max(0) as usize
        };
        let near = (0..3).fold(0, guess);
        let mut reach = 4;
        loop {
            let (start, end) = (near.saturating_sub(reach), keys.len().min(near + reach));
            let window = &keys[start..end];
            if (start == 0 || short(&window[0]) < wanted)
                && keys.get(end).is_none_or(|key| short(key) > wanted)
            {
                let place = |limit: i64| start + window.partition_point(|key| short(key) < limit);
                return place(wanted)..place(wanted + 1);
            }
            reach *= 4;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Fingerprint;

    #[test]
    fn guessing_finds_what_a_binary_search_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (length, limit) = (rng.usize(..600), [3, 1 << 20, u32::MAX][rng.usize(..3)]);
            let mut shorts: Vec<u32> = (0..length).map(|_| rng.u32(..=limit)).collect();
            shorts.sort_unstable();
            let key = |&short: &u32| (u64::from(short) << 32 | 7).to_le_bytes();
            let keys: Vec<[u8; 8]> = shorts.iter().map(key).collect();
            for wanted in shorts.iter().copied().chain([0, rng.u32(..), u32::MAX]) {
                let plain = shorts.partition_point(|&s| s < wanted)
                    ..shorts.partition_point(|&s| s <= wanted);
                assert_eq!(Fingerprint(wanted.into()).places(&keys), plain);
            }
        }
    }
}
