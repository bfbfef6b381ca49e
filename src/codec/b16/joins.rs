//! Using the entries that span several words, such as "of the " or ".\n> ".
//!
//! The encoder splits each word by itself, so that it can keep the result. Afterwards two
//! neighbouring units are replaced by one wherever an entry spells the same as the two together.
//! This goes from left to right, and a new unit may in turn join the one before or after it.

use rustc_hash::FxHashMap;

use super::shortest::Shortest;
use super::words::spans_words;
use super::{ESCAPE, unit_of};
use crate::table::Table;

pub(super) struct Joins {
    /// The unit that stands for each [`pair`].
    joined: FxHashMap<u32, u16>,
    /// A bit for the hash of each pair. Most neighbours do not join, and this says so quickly.
    filter: Box<[u64; FILTER_BITS / 64]>,
}

const FILTER_BITS: usize = 1 << 17;

#[inline]
fn pair(left: u16, right: u16) -> u32 {
    u32::from(left) << 16 | u32::from(right)
}

#[inline]
fn filter_bit(pair: u32) -> usize {
    (pair.wrapping_mul(0x9E37_79B1) >> (32 - FILTER_BITS.ilog2())) as usize
}

impl Joins {
    pub(super) fn new(table: &Table, shortest: &Shortest) -> Joins {
        let mut joins = Joins { joined: FxHashMap::default(), filter: bytemuck::zeroed_box() };
        for (code, text) in table.entries().filter(|(_, text)| spans_words(text)) {
            for (middle, _) in text.char_indices().skip(1) {
                if let Some(left) = shortest.single_unit(&text[..middle])
                    && let Some(right) = shortest.single_unit(&text[middle..])
                {
                    joins.joined.entry(pair(left, right)).or_insert(unit_of(code));
                    let bit = filter_bit(pair(left, right));
                    joins.filter[bit / 64] |= 1 << (bit % 64);
                }
            }
        }
        joins
    }

    #[inline]
    fn get(&self, left: u16, right: u16) -> Option<u16> {
        let bit = filter_bit(pair(left, right));
        if self.filter[bit / 64] >> (bit % 64) & 1 == 0 {
            return None;
        }
        self.joined.get(&pair(left, right)).copied()
    }

    /// Joins what it can of the units from `start` on, and reports each unit that it makes.
    #[inline]
    pub(super) fn apply(&self, units: &mut Vec<u16>, start: usize, mut report: impl FnMut(u16)) {
        if self.joined.is_empty() {
            return;
        }
        let text = &mut units[start..];
        let mut read = 0;
        let mut written = 0;
        // An escaped unit only looks like a code, so nothing before this place may join.
        let mut first_open = 0;
        while let Some(&next) = text.get(read) {
            let mut unit = next;
            read += 1;
            if unit == ESCAPE {
                text.copy_within(read - 1..=read, written);
                read += 1;
                written += 2;
                first_open = written;
                continue;
            }
            while written > first_open
                && let Some(joined) = self.get(text[written - 1], unit)
            {
                report(joined);
                unit = joined;
                written -= 1;
            }
            text[written] = unit;
            written += 1;
        }
        units.truncate(start + written);
    }
}
