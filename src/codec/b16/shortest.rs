//! The shortest split of a text, found quickly. [`Splitter`](crate::table::Splitter) is its oracle.
//!
//! The text is first written out in literals, one place for each unit. Then the places are gone
//! through from the last to the first. From each, a walk down the [`Trie`] finds the entries that
//! begin there, and the best is the one that ends where the rest of the text takes the fewest
//! units. Following those choices from the first place gives the split.

use std::hint::select_unpredictable;

use super::push_literal;
use super::trie::{NO_ENTRY, NO_LETTER, Trie};
use crate::table::{Table, is_private_use};

/// A text of fewer units than this is split without allocating.
const SHORT: usize = 44;
/// Every walk takes this many steps, needed or not. Most end within them, and the walks of
/// neighbouring places then overlap in the processor, with no branch between them to mispredict.
const SURE_STEPS: usize = 4;

/// A place in the text, and the best split of the text from there on.
#[derive(Clone, Copy)]
struct Place {
    /// The units that the split takes.
    cost: u32,
    letter: u16,
    /// Its first unit.
    unit: u16,
    /// How many places that unit covers.
    length: u8,
    /// How many more units the best split takes that begins with another unit.
    saving: u8,
}

const END_OF_TEXT: Place = Place { cost: 0, letter: NO_LETTER, unit: 0, length: 0, saving: 0 };

pub(super) struct Shortest {
    trie: Trie,
}

impl Shortest {
    pub(super) fn new(table: &Table) -> Shortest {
        Shortest { trie: Trie::new(table) }
    }

    /// The one unit that spells `text`, if there is one: an entry, or else a literal.
    #[cfg(feature = "archive")]
    pub(super) fn single_unit(&self, text: &str) -> Option<u16> {
        let step = |walk, unit| self.trie.step(walk, self.trie.letter(unit));
        let entry = text.encode_utf16().fold(self.trie.root(), step).unit;
        if entry != NO_ENTRY {
            return Some(entry);
        }
        let mut literals = text.encode_utf16();
        let first = literals.next();
        if literals.next().is_none() { first } else { None }
    }

    /// Appends the fewest units that spell `text`. On a tie the longer entry leads.
    pub(super) fn split(&self, text: &str, units: &mut Vec<u16>) {
        self.split_reporting::<false>(text, units, |_| {});
    }

    /// The same, and tells for each unit how many more the text would take if the split could not
    /// go on with that one.
    #[cfg(feature = "archive")]
    pub(super) fn split_with_savings(
        &self,
        text: &str,
        units: &mut Vec<u16>,
        savings: &mut Vec<u8>,
    ) {
        self.split_reporting::<true>(text, units, |saving| savings.push(saving));
    }

    #[inline]
    fn split_reporting<const SAVINGS: bool>(
        &self,
        text: &str,
        units: &mut Vec<u16>,
        mut report_saving: impl FnMut(u8),
    ) {
        let start = units.len();
        units.reserve(text.len());
        for c in text.chars() {
            if c.len_utf16() == 1 && !is_private_use(c) {
                units.push(c as u16);
            } else {
                push_literal(c, units);
            }
        }
        let length = units.len() - start;
        let mut on_stack = [END_OF_TEXT; SHORT + SURE_STEPS];
        let mut on_heap;
        let places = if length < SHORT {
            &mut on_stack[..=length + SURE_STEPS]
        } else {
            on_heap = vec![END_OF_TEXT; length + 1 + SURE_STEPS];
            &mut on_heap[..]
        };
        for (at, &literal) in units[start..].iter().enumerate().rev() {
            places[at] = self.best_from::<SAVINGS>(literal, &places[at + 1..]);
        }
        units.truncate(start);
        let mut at = 0;
        while at < length {
            units.push(places[at].unit);
            report_saving(places[at].saving);
            at += usize::from(places[at].length);
        }
    }

    /// The place that holds `literal`, given the `later` ones, which go on past the end of the text.
    #[inline]
    fn best_from<const SAVINGS: bool>(&self, literal: u16, later: &[Place]) -> Place {
        // A choice is one number, of which the least is the best, so choosing takes no branch:
        // the cost of the rest, then 255 less the entry's length, then the unit.
        let choice = |rest: &Place, length: u64, unit: u16| {
            u64::from(rest.cost) << 32 | (255 - length) << 16 | u64::from(unit)
        };
        let letter = self.trie.letter(literal);
        let mut best = choice(&later[0], 0, literal);
        let mut second = u64::MAX;
        let mut consider = |unit: u16, length: usize| {
            let next = choice(&later[length - 1], length as u64, unit);
            let next = select_unpredictable(unit == NO_ENTRY, u64::MAX, next);
            second = second.min(best.max(next));
            best = best.min(next);
        };
        let mut walk = self.trie.step(self.trie.root(), letter);
        for length in 1..SURE_STEPS {
            consider(walk.unit, length);
            walk = self.trie.step(walk, later[length - 1].letter);
        }
        let mut length = SURE_STEPS;
        while walk.is_on_path() {
            consider(walk.unit, length);
            walk = self.trie.step(walk, later[length - 1].letter);
            length += 1;
        }
        Place {
            cost: ((best >> 32) as u32).saturating_add(1),
            letter,
            unit: best as u16,
            length: (255 - (best >> 16) as u8).max(1),
            saving: if SAVINGS { ((second >> 32) - (best >> 32)).min(255) as u8 } else { 0 },
        }
    }
}
