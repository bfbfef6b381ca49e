//! Ids. One that is a number in its plain spelling is stored as that number.

use xxhash_rust::xxh3::xxh3_64;

/// A message's id as it is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Id<'a> {
    /// The message shows its running number.
    None,
    Number(i64),
    Text(&'a str),
}

/// The values in the column of the ids' kinds.
pub(super) const NO_ID: i64 = 0;
pub(super) const NUMBER_ID: i64 = 1;
pub(super) const TEXT_ID: i64 = 2;

impl<'a> Id<'a> {
    pub(crate) fn of(id: Option<&'a str>) -> Id<'a> {
        let Some(id) = id else { return Id::None };
        let digits = id.strip_prefix('-').unwrap_or(id);
        let is_plain = id == "0" || matches!(digits.as_bytes(), [b'1'..=b'9', ..]);
        id.parse().ok().filter(|_| is_plain).map_or(Id::Text(id), Id::Number)
    }

    /// What the column of ids knows of it: the number, or a short hash of the text.
    pub(crate) fn digest(self) -> Option<i64> {
        match self {
            Id::None => None,
            Id::Number(number) => Some(number),
            Id::Text(text) => Some(short_hash(text)),
        }
    }
}

/// What the column of ids holds for a text, so that few blocks are unpacked in search of it.
pub(super) fn short_hash(text: &str) -> i64 {
    (xxh3_64(text.as_bytes()) & 0xFFFF) as i64
}

/// An id to look for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum IdKey {
    Number(i64),
    Text { text: String, hash: i64 },
}

impl IdKey {
    pub(crate) fn new(id: &str) -> IdKey {
        match Id::of(Some(id)) {
            Id::Number(number) => IdKey::Number(number),
            _ => IdKey::Text { text: id.into(), hash: short_hash(id) },
        }
    }
}
