//! What a segment's directory says about a block's details, so that most blocks need not be read.

use std::ops::RangeInclusive;

use super::{Id, IdKey};

/// A chat's bit in a block's summary of its chats.
pub(crate) fn chat_bit(chat: Option<&str>) -> u64 {
    chat.map_or(1, |chat| 2 << (xxhash_rust::xxh3::xxh3_64(chat.as_bytes()) % 63))
}

/// [`Bounds`] as they are stored, and read in place.
pub(super) type StoredBounds = [[u8; 8]; 5];

const HAS_UNDATED: i64 = 1;
const HAS_TEXT_ID: i64 = 2;
const HAS_SUBJECT: i64 = 4;

/// The least and the greatest date and id of a block. Where it has none, the least is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    first_second: i64,
    last_second: i64,
    /// Of the ids that are numbers, and the running numbers of messages without an id.
    least_id: i64,
    greatest_id: i64,
    flags: i64,
}

impl Default for Bounds {
    fn default() -> Bounds {
        let (least, greatest) = (i64::MAX, i64::MIN);
        Bounds {
            first_second: least,
            last_second: greatest,
            least_id: least,
            greatest_id: greatest,
            flags: 0,
        }
    }
}

impl Bounds {
    /// Bounds that rule nothing out.
    pub(super) const WIDEST: Bounds = Bounds {
        first_second: i64::MIN,
        last_second: i64::MAX,
        least_id: i64::MIN,
        greatest_id: i64::MAX,
        flags: HAS_UNDATED | HAS_TEXT_ID | HAS_SUBJECT,
    };

    #[inline]
    pub(super) fn read(stored: &StoredBounds) -> Bounds {
        let field = |place: usize| i64::from_le_bytes(stored[place]);
        Bounds {
            first_second: field(0),
            last_second: field(1),
            least_id: field(2),
            greatest_id: field(3),
            flags: field(4),
        }
    }

    pub(super) fn stored(&self) -> StoredBounds {
        [self.first_second, self.last_second, self.least_id, self.greatest_id, self.flags]
            .map(i64::to_le_bytes)
    }

    /// Widens them for the message with this running number, date and id.
    pub(super) fn include(&mut self, number: u64, seconds: Option<i64>, id: Id) {
        match seconds {
            Some(seconds) => {
                self.first_second = self.first_second.min(seconds);
                self.last_second = self.last_second.max(seconds);
            }
            None => self.flags |= HAS_UNDATED,
        }
        let shown = match id {
            Id::None => number as i64,
            Id::Number(id) => id,
            Id::Text(_) => return self.flags |= HAS_TEXT_ID,
        };
        self.least_id = self.least_id.min(shown);
        self.greatest_id = self.greatest_id.max(shown);
    }

    pub(super) fn include_subject(&mut self) {
        self.flags |= HAS_SUBJECT;
    }

    /// The first and the last Unix second, unless no message has a date.
    #[inline]
    pub(crate) fn dates(&self) -> Option<RangeInclusive<i64>> {
        (self.first_second <= self.last_second).then_some(self.first_second..=self.last_second)
    }

    #[inline]
    pub(crate) fn all_dated(&self) -> bool {
        self.flags & HAS_UNDATED == 0
    }

    /// The range of the numbers that messages show as their ids.
    #[inline]
    pub(crate) fn numeric_ids(&self) -> RangeInclusive<i64> {
        self.least_id..=self.greatest_id
    }

    #[inline]
    pub(crate) fn may_have_text_id(&self) -> bool {
        self.flags & HAS_TEXT_ID != 0
    }

    #[inline]
    pub(crate) fn may_have_id(&self, key: &IdKey) -> bool {
        match key {
            IdKey::Number(number) => self.numeric_ids().contains(number),
            IdKey::Text { .. } => self.may_have_text_id(),
        }
    }
}
