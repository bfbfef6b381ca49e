//! The shortest split of one word, found quickly. [`Splitter`] is its oracle and its fallback.
//!
//! An automaton of the reversed entries reads the word backwards, and gives for each position the
//! set of positions that one code can reach. The rest is arithmetic on those sets.

use std::cmp::Reverse;
use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::{push_literal, unit_of};
use crate::table::{Part, Splitter, Table, is_private_use};

/// The most characters in a word that the automaton splits.
const MAX_WORD: usize = 48;
/// The most characters in an entry that the automaton knows.
const MAX_ENTRY: usize = 15;
/// The most letters that the automaton tells apart.
const MAX_LETTERS: usize = 160;
/// The letter of every character that no entry holds.
const FOREIGN: u8 = 0;
/// The letter of every character that only the fallback handles.
const RARE: u8 = u8::MAX;

pub(super) struct Shortest {
    splitter: Splitter,
    /// For each UTF-16 unit, its letter.
    letters: Box<[u8; 1 << 16]>,
    /// The transitions, a row of `width` for each state.
    next: Vec<u16>,
    width: usize,
    /// For each state, the unit of the entry of each length that begins here, or 0. In place of
    /// length 0 stands the set of lengths that one unit can cover.
    entries: Vec<[u16; MAX_ENTRY + 1]>,
}

impl Shortest {
    pub(super) fn new(table: &Table) -> Shortest {
        let (letters, width) = alphabet(table);
        let mut start = [0; MAX_ENTRY + 1];
        // A literal always covers one character.
        start[0] = 1 << 1;
        let (mut next, mut entries) = (vec![0u16; width], vec![start]);
        let letter = |c: char| letters.get(c as usize).copied().unwrap_or(RARE);
        for (code, text) in
            table.entries().filter(|(_, text)| text.chars().all(|c| letter(c) != RARE))
        {
            let (mut state, mut length) = (0, 0);
            for c in text.chars().rev() {
                let edge = state * width + usize::from(letter(c));
                if next[edge] == 0 {
                    next[edge] = entries.len() as u16;
                    entries.push(start);
                    next.resize(next.len() + width, 0);
                }
                (state, length) = (usize::from(next[edge]), length + 1);
            }
            if entries[state][length] == 0 {
                entries[state][0] |= 1 << length;
                entries[state][length] = unit_of(code);
            }
        }
        // Each state takes over what its longest proper suffix knows.
        let mut queue: VecDeque<_> =
            next[..width].iter().filter(|&&s| s != 0).map(|&s| (s, 0)).collect();
        while let Some((state, suffix)) = queue.pop_front() {
            let (state, suffix) = (usize::from(state), usize::from(suffix));
            entries[state] = std::array::from_fn(|at| entries[state][at] | entries[suffix][at]);
            for letter in 0..width {
                let inherited = next[suffix * width + letter];
                match next[state * width + letter] {
                    0 => next[state * width + letter] = inherited,
                    child => queue.push_back((child, inherited)),
                }
            }
        }
        Shortest { splitter: Splitter::new(table), letters, next, width, entries }
    }

    /// Appends the fewest units that spell `text`.
    pub(super) fn split(&self, text: &str, units: &mut Vec<u16>) {
        if self.split_word(text, units).is_none() {
            self.splitter.split(text, |part| match part {
                Part::Entry(code) => units.push(unit_of(code)),
                Part::Literal(c) => push_literal(c, units),
            });
        }
    }

    /// Positions count from the word's end, so that one pass backwards is enough.
    fn split_word(&self, word: &str, units: &mut Vec<u16>) -> Option<()> {
        let mut steps = [(0u16, 0u16); MAX_WORD];
        let (mut length, mut state) = (0, 0);
        for c in word.chars().rev() {
            let letter = *self.letters.get(c as usize).filter(|&&letter| letter != RARE)?;
            state = self.next[usize::from(state) * self.width + usize::from(letter)];
            *steps.get_mut(length)? = (state, c as u16);
            length += 1;
        }
        let steps = &steps[..length];
        // Bit `MAX_WORD - n` of a set stands for the position with `n` characters after it.
        let mut reaches = [0u64; MAX_WORD];
        for (at, (reach, &(state, _))) in reaches.iter_mut().zip(steps).enumerate() {
            *reach = u64::from(self.entries[usize::from(state)][0]) << (MAX_WORD - 1 - at);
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
            let unit = self.entries[usize::from(state)][left - after];
            left = after;
            if unit == 0 { literal } else { unit }
        }));
        Some(())
    }
}

/// Numbers the table's characters, commonest first, and says how many letters that makes.
fn alphabet(table: &Table) -> (Box<[u8; 1 << 16]>, usize) {
    let mut uses = FxHashMap::<char, u64>::default();
    let mut size = 0;
    let mut letters: Box<[u8; 1 << 16]> = bytemuck::zeroed_box();
    for (code, text) in table.entries() {
        for c in text.chars() {
            *uses.entry(c).or_default() += table.count(code).min(1 << 40) + 1;
        }
        size += text.chars().count();
    }
    let mut chars: Vec<char> = uses.keys().copied().filter(|c| c.len_utf16() == 1).collect();
    chars.sort_unstable_by_key(|c| (Reverse(uses[c]), *c));
    let fits = |(_, text): (_, &str)| text.chars().count() <= MAX_ENTRY;
    let usable = size < usize::from(u16::MAX) && table.entries().all(fits);
    let known = if usable { chars.len().min(MAX_LETTERS) } else { 0 };
    for (rank, &c) in chars.iter().enumerate() {
        letters[c as usize] = if rank < known { FOREIGN + 1 + rank as u8 } else { RARE };
    }
    (0..=u16::MAX)
        .filter(|&unit| is_private_use(unit))
        .for_each(|unit| letters[usize::from(unit)] = RARE);
    (letters, known + 1)
}
