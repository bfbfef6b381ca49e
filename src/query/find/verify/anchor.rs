//! The word of a reading that is looked for first, and the units in which it can begin.

use crate::error::Result;
use crate::index::{Term, UnitBits, WordEdges, WordStart};
use crate::query::find::Scope;
use crate::query::plan::Reading;

/// A gap between two words is followed for this many units. Past that the word before may be any.
const MAX_GAP: usize = 8;

pub(super) struct Anchor<'a> {
    pub(super) slot: usize,
    /// The units in which its word can begin, as a list and as a set.
    pub(super) units: Vec<u16>,
    starts: UnitBits,
    /// Those of them that need no certain unit before them: the word before can end in them too, or
    /// the reading has no word before.
    sufficient: UnitBits,
    /// The units in which the word before can end.
    ends: UnitBits,
    edges: &'a WordEdges,
}

/// A spelling, and if it ends in a keycap also that alone. The index keeps a keycap together with
/// the letters before it, which a grep needs.
fn word_texts(spelling: &str) -> impl Iterator<Item = &str> {
    let is_in_keycap = |c| matches!(c, '\u{FE0F}' | '\u{20E3}');
    let before_marks = spelling.trim_end_matches(is_in_keycap);
    let has_keycap =
        before_marks.len() < spelling.len() && before_marks.ends_with(|c: char| c.is_ascii_digit());
    [spelling].into_iter().chain(has_keycap.then(|| &spelling[before_marks.len() - 1..]))
}

impl<'a> Anchor<'a> {
    /// Takes the rarest word of a row that has one before it, or the first group of a number.
    pub(super) fn choose(
        scope: Scope<'a>,
        reading: &Reading,
        slots: &[Vec<Term>],
    ) -> Result<Anchor<'a>> {
        let postings = |slot: usize| slots[slot].iter().map(|term| term.list.len()).sum::<usize>();
        let slot = match reading {
            Reading::Row(_) => (1..slots.len()).min_by_key(|&slot| postings(slot)).unwrap_or(0),
            Reading::Number(_) => 0,
        };
        let words = &scope.index()?.words;
        let edges = scope.shard.edges(scope.segment());
        let mut anchor = Anchor {
            slot,
            units: Vec::new(),
            starts: UnitBits::default(),
            sufficient: UnitBits::default(),
            ends: UnitBits::default(),
            edges,
        };
        if slot > 0 {
            words.spellings_of(&slots[slot - 1], |_, spelling| {
                edges.ends(spelling, |unit| anchor.ends.insert(unit));
            })?;
        }
        words.spellings_of(&slots[slot], |_, spelling| {
            for word in word_texts(spelling) {
                edges.starts(word, |start| anchor.add_start(start));
            }
        })?;
        Ok(anchor)
    }

    fn add_start(&mut self, start: WordStart) {
        let unit = start.unit;
        if self.slot == 0 || self.ends.contains(unit) && !start.starts_entry {
            self.sufficient.insert(unit);
        } else if start.follows_word {
            return;
        }
        if !self.starts.contains(unit) {
            self.starts.insert(unit);
            self.units.push(unit);
        }
    }

    /// Whether the word can begin in the unit at `at`, by that unit and the one before. It takes no
    /// branch that depends on them.
    #[inline]
    pub(super) fn may_begin_at(&self, units: &[u16], at: usize) -> bool {
        let unit = units[at];
        let before = units[at.saturating_sub(1)];
        let follows = self.ends.contains(before) | self.edges.likely_gaps.contains(before);
        self.starts.contains(unit) & (self.sufficient.contains(unit) | follows)
    }

    /// Whether the word before can end in the unit at `at`, or in one that only a gap parts from it.
    #[inline]
    pub(super) fn may_follow_its_neighbour(&self, units: &[u16], at: usize) -> bool {
        if self.sufficient.contains(units[at]) {
            return true;
        }
        for &unit in units[..at].iter().rev().take(MAX_GAP) {
            if self.ends.contains(unit) {
                return true;
            }
            if !self.edges.is_gap(unit) {
                return false;
            }
        }
        true
    }
}
