//! The word of a reading that is looked for first, and the units in which it can begin.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::index::{Term, WordEdges};
use crate::query::find::Scope;
use crate::query::plan::Reading;

/// A gap between two words is followed for this many units. Past that the word before may be any.
const MAX_GAP: usize = 8;

/// With more letters than this in a word's different runs, the units inside it are not worked out.
const MAX_INNER_LETTERS: usize = 256;

// What a unit can be to an occurrence. The "word before" is the one before the anchor.
/// As in [`WordEdges::likely_gaps`].
const GAP: u8 = 1;
/// The word before can end in it.
const ENDS: u8 = 1 << 1;
/// It can end there whatever unit comes before.
const ENDS_ALONE: u8 = 1 << 2;
/// It can come just before a unit that has only the end of that word.
const LEADS_TO_END: u8 = 1 << 3;
/// The anchor can begin in it.
const STARTS: u8 = 1 << 4;
/// It can begin there whatever unit comes next.
const STARTS_ALONE: u8 = 1 << 5;
/// It can come just after a unit that has only the anchor's beginning.
const FOLLOWS_START: u8 = 1 << 6;
/// The anchor can begin in it whatever unit comes before: the word before can end in it too, or the
/// reading has no word before.
const NEEDS_NOTHING_BEFORE: u8 = 1 << 7;

pub(super) struct Anchor<'a> {
    pub(super) slot: usize,
    /// The units in which its word can begin.
    pub(super) units: Vec<u16>,
    /// The flags above, for each unit.
    roles: Box<[u8; 1 << 16]>,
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
        let roles = edges.likely_gaps.clone();
        let mut anchor = Anchor { slot, units: Vec::new(), roles, edges };
        if slot > 0 {
            let mut runs = BTreeSet::new();
            words.spellings_of(&slots[slot - 1], |_, spelling| {
                runs.insert(WordEdges::last_run(spelling).to_owned());
            })?;
            anchor.add_ends(&runs);
        }
        let mut runs = BTreeSet::new();
        words.spellings_of(&slots[slot], |_, spelling| {
            runs.extend(word_texts(spelling).map(|word| WordEdges::first_run(word).to_owned()));
        })?;
        anchor.add_starts(&runs);
        Ok(anchor)
    }

    /// Notes the units for the last runs of the word before.
    fn add_ends(&mut self, runs: &BTreeSet<String>) {
        let knows_inside = has_few_letters(runs);
        for run in runs {
            self.edges.ends(run, |end| {
                let is_alone = end.has_whole_run || !knows_inside;
                self.roles[usize::from(end.unit)] |=
                    if is_alone { ENDS | ENDS_ALONE } else { ENDS };
            });
            for (cut, _) in run.char_indices().skip(1).take_while(|_| knows_inside) {
                self.edges.ends(&run[..cut], |end| {
                    if end.is_at_edge {
                        self.roles[usize::from(end.unit)] |= LEADS_TO_END;
                    }
                });
            }
        }
    }

    /// Notes the units for the first runs of the anchor, once those of the word before are known.
    fn add_starts(&mut self, runs: &BTreeSet<String>) {
        let knows_inside = has_few_letters(runs);
        for run in runs {
            self.edges.starts(run, |start| {
                let role = &mut self.roles[usize::from(start.unit)];
                if self.slot == 0 || *role & ENDS != 0 && !start.is_at_edge {
                    *role |= NEEDS_NOTHING_BEFORE;
                } else if start.follows_word {
                    return;
                }
                if *role & STARTS == 0 {
                    self.units.push(start.unit);
                }
                let is_alone = start.has_whole_run || !knows_inside;
                *role |= if is_alone { STARTS | STARTS_ALONE } else { STARTS };
            });
            for (cut, _) in run.char_indices().skip(1).take_while(|_| knows_inside) {
                self.edges.starts(&run[cut..], |start| {
                    if start.is_at_edge {
                        self.roles[usize::from(start.unit)] |= FOLLOWS_START;
                    }
                });
            }
        }
    }

    /// Whether the unit at `at` has any of these roles. One outside `units` has none.
    #[inline]
    fn has(&self, units: &[u16], at: usize, roles: u8) -> bool {
        units.get(at).is_some_and(|&unit| self.roles[usize::from(unit)] & roles != 0)
    }

    /// Whether the word can begin in the unit at `at`, by that unit and its two neighbours. It takes
    /// no branch that depends on them.
    #[inline]
    pub(super) fn may_begin_at(&self, units: &[u16], at: usize) -> bool {
        let has = |at: usize, roles: u8| self.has(units, at, roles);
        let goes_on = has(at, STARTS_ALONE) | has(at, STARTS) & has(at + 1, FOLLOWS_START);
        goes_on & (has(at, NEEDS_NOTHING_BEFORE) | has(at.wrapping_sub(1), ENDS | GAP))
    }

    /// Whether the word before can end in the unit in which the anchor begins.
    #[inline]
    pub(super) fn may_share_unit(&self, units: &[u16], at: usize) -> bool {
        self.has(units, at, NEEDS_NOTHING_BEFORE)
    }

    /// Whether the word before can end in the unit at `at`, or in one that only a gap parts from it.
    #[inline]
    pub(super) fn may_follow_its_neighbour(&self, units: &[u16], at: usize) -> bool {
        let has = |at: usize, roles: u8| self.has(units, at, roles);
        if has(at, NEEDS_NOTHING_BEFORE) {
            return true;
        }
        for earlier in (at.saturating_sub(MAX_GAP)..at).rev() {
            let is_led_to = has(earlier.wrapping_sub(1), LEADS_TO_END);
            if has(earlier, ENDS_ALONE) | has(earlier, ENDS) & is_led_to {
                return true;
            }
            if !self.edges.is_gap(units[earlier]) {
                return false;
            }
        }
        true
    }
}

fn has_few_letters(runs: &BTreeSet<String>) -> bool {
    runs.iter().map(|run| run.chars().count()).sum::<usize>() <= MAX_INNER_LETTERS
}
