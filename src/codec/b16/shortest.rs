//! The shortest split of one word, found quickly. [`Splitter`] is its oracle and its fallback.
//!
//! An Aho-Corasick automaton of the reversed entries reads the word backwards, and gives for each
//! position the set of positions that one code can reach. The rest is arithmetic on those sets.
//! The automaton is kept sparse: a full table of transitions would not stay in the cache.

use rustc_hash::FxHashMap;

use super::{push_literal, unit_of};
use crate::table::{SplitStep, Splitter, Table, is_private_use};

/// The most characters in a word that the automaton splits.
const MAX_WORD: usize = 48;
/// The most characters in an entry that the automaton knows.
const MAX_ENTRY: usize = 15;

#[derive(Clone, Copy)]
struct TrieState {
    /// The state of its longest proper suffix.
    suffix: u16,
    /// The lengths that one unit can cover from here. A literal always covers one character.
    lengths: u16,
    /// The entry that it spells, or 0.
    unit: u16,
    depth: u8,
}

pub(super) struct Shortest {
    splitter: Splitter,
    /// Keyed by a state and a UTF-16 unit.
    edges: FxHashMap<u32, u16>,
    /// The root is first. There are none if the table's entries are too long or too many.
    states: Vec<TrieState>,
}

fn edge(state: u16, c: char) -> u32 {
    u32::from(state) << 16 | u32::from(c)
}

/// Whether `c` as a literal is one unit.
fn is_simple(c: char) -> bool {
    c.len_utf16() == 1 && !is_private_use(c)
}

impl Shortest {
    pub(super) fn new(table: &Table) -> Shortest {
        let mut shortest = Shortest {
            splitter: Splitter::new(table),
            edges: FxHashMap::default(),
            states: Vec::new(),
        };
        if shortest.build(table).is_none() {
            shortest.states.clear();
        }
        shortest
    }

    fn build(&mut self, table: &Table) -> Option<()> {
        let root = TrieState { suffix: 0, lengths: 1 << 1, unit: 0, depth: 0 };
        self.states.push(root);
        // Each state but the root: its depth, its number, its parent and the character between.
        let mut links = Vec::new();
        for (code, text) in table.entries().filter(|(_, text)| text.chars().all(is_simple)) {
            let mut state = 0;
            for (c, depth) in text.chars().rev().zip(1u8..) {
                let new = u16::try_from(self.states.len())
                    .ok()
                    .filter(|_| usize::from(depth) <= MAX_ENTRY)?;
                let child = *self.edges.entry(edge(state, c)).or_insert(new);
                if child == new {
                    self.states.push(TrieState { depth, ..root });
                    links.push((depth, child, state, c));
                }
                state = child;
            }
            let state = &mut self.states[usize::from(state)];
            if state.unit == 0 {
                (state.unit, state.lengths) = (unit_of(code), state.lengths | 1 << state.depth);
            }
        }
        links.sort_unstable();
        for (_, state, parent, c) in links.into_iter().filter(|link| link.0 > 1) {
            let suffix = self.next(self.state(parent).suffix, c);
            let lengths = self.state(state).lengths | self.state(suffix).lengths;
            self.states[usize::from(state)] = TrieState { suffix, lengths, ..self.state(state) };
        }
        Some(())
    }

    #[inline]
    fn state(&self, state: u16) -> TrieState {
        self.states[usize::from(state)]
    }

    #[inline]
    fn next(&self, mut state: u16, c: char) -> u16 {
        loop {
            match self.edges.get(&edge(state, c)) {
                Some(&next) => return next,
                None if state == 0 => return 0,
                None => state = self.state(state).suffix,
            }
        }
    }

    /// Appends the fewest units that spell `text`.
    pub(super) fn split(&self, text: &str, units: &mut Vec<u16>) {
        if self.states.is_empty() || self.split_word(text, units).is_none() {
            self.splitter.split(text, |part| match part {
                SplitStep::Entry(code) => units.push(unit_of(code)),
                SplitStep::Literal(c) => push_literal(c, units),
            });
        }
    }

    /// Positions count from the word's end, so that one pass backwards is enough.
    fn split_word(&self, word: &str, units: &mut Vec<u16>) -> Option<()> {
        let mut steps = [(0u16, 0u16); MAX_WORD];
        // Bit `MAX_WORD - n` of a set stands for the position with `n` characters after it.
        let mut reaches = [0u64; MAX_WORD];
        let (mut length, mut state) = (0, 0);
        for c in word.chars().rev() {
            (length < MAX_WORD && is_simple(c)).then_some(())?;
            state = self.next(state, c);
            steps[length] = (state, c as u16);
            reaches[length] = u64::from(self.state(state).lengths) << (MAX_WORD - 1 - length);
            length += 1;
        }
        // `within[n]` holds the positions from which `n` units reach the end.
        let mut within = [0u64; MAX_WORD + 1];
        within[0] = 1 << MAX_WORD;
        let mut count = 0;
        while within[count] >> (MAX_WORD - length) & 1 == 0 {
            let add = |set: u64, reach: &u64| set * 2 + u64::from(reach & within[count] != 0);
            within[count + 1] = reaches[..length].iter().fold(1, add) << (MAX_WORD - length);
            count += 1;
        }
        let mut left = length;
        units.extend(within[..count].iter().rev().map(|goals| {
            let (state, literal) = steps[left - 1];
            let after = MAX_WORD - (reaches[left - 1] & goals).ilog2() as usize;
            let mut state = self.state(state);
            while usize::from(state.depth) > left - after {
                state = self.state(state.suffix);
            }
            left = after;
            if state.unit == 0 { literal } else { state.unit }
        }));
        Some(())
    }
}
