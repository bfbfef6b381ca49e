//! Which units can hold the first or the last letter of a given word, under any split of a text.
//!
//! A word's codes depend on its neighbours, so there is no one sequence to look for. But a word
//! begins and ends with a *run*: letters of one script, or digits, or one other character.
//! So each entry of the table is cut into its runs once, and those are kept by their hash. The unit
//! that holds a word's first letter then has the word's first run, or ends with a beginning of that
//! run. The same goes for the last letter. That takes a look-up for each letter of the word, where
//! lifting a pattern onto the table takes a pass over all its entries.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use crate::codec::b16::{END, unit_of};
use crate::lang::{CharClass, is_plain_letter, script};
use crate::table::{Table, is_private_use};

/// No entry of a table is longer.
const MAX_ENTRY_CHARACTERS: usize = u8::MAX as usize;

/// A bit for every unit.
#[derive(Clone)]
pub(crate) struct UnitBits(Box<[u64; 1024]>);

impl Default for UnitBits {
    fn default() -> UnitBits {
        UnitBits(bytemuck::zeroed_box())
    }
}

impl UnitBits {
    #[inline]
    pub(crate) fn contains(&self, unit: u16) -> bool {
        self.0[usize::from(unit / 64)] >> (unit % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn insert(&mut self, unit: u16) {
        self.0[usize::from(unit / 64)] |= 1 << (unit % 64);
    }

    fn remove(&mut self, unit: u16) {
        self.0[usize::from(unit / 64)] &= !(1 << (unit % 64));
    }
}

/// One run of one entry. They sort by hash.
#[derive(Clone, Copy)]
struct EntryRun {
    hash: u32,
    unit: u16,
    starts_entry: bool,
    ends_entry: bool,
    /// Whether a letter or an ideograph comes before it in the entry.
    follows_word: bool,
}

/// A unit that can hold the first letter of a word.
pub(crate) struct WordStart {
    pub(crate) unit: u16,
    /// Whether that letter is then the unit's first.
    pub(crate) starts_entry: bool,
    /// Whether the word before then surely ends in the same unit.
    pub(crate) follows_word: bool,
}

pub(crate) struct WordEdges {
    runs: Vec<EntryRun>,
    /// The units that may be [gaps](WordEdges::is_gap). Rarer literal letters are among them.
    pub(crate) likely_gaps: UnitBits,
}

fn hash(run: &str) -> u32 {
    FxBuildHasher.hash_one(run.as_bytes()) as u32
}

/// Whether `c` is always in some word.
fn is_in_a_word(c: char) -> bool {
    CharClass::of(c).is_in_a_word()
}

/// The bytes of each run of `text`.
fn runs(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = &text[start..];
        let first = rest.chars().next()?;
        let length = match script(first) {
            None => first.len_utf8(),
            own => rest.find(|c| script(c) != own).unwrap_or(rest.len()),
        };
        start += length;
        Some(start - length..start)
    })
}

impl WordEdges {
    pub(super) fn new(table: &Table) -> WordEdges {
        let mut edges =
            WordEdges { runs: Vec::new(), likely_gaps: UnitBits(Box::new([u64::MAX; 1024])) };
        edges.likely_gaps.remove(END);
        for c in ('\0'..'\u{700}').filter(|&c| is_plain_letter(c)).chain(CharClass::IDEOGRAPHS) {
            edges.likely_gaps.remove(c as u16);
        }
        for (code, text) in table.entries() {
            edges.add_entry(unit_of(code), text);
        }
        edges.runs.sort_unstable_by_key(|run| run.hash);
        edges
    }

    fn add_entry(&mut self, unit: u16, text: &str) {
        let first_letter = text.find(is_in_a_word);
        if first_letter.is_some() {
            self.likely_gaps.remove(unit);
        }
        let mut add = |run: Range<usize>| {
            self.runs.push(EntryRun {
                hash: hash(&text[run.clone()]),
                unit,
                starts_entry: run.start == 0,
                ends_entry: run.end == text.len(),
                follows_word: first_letter.is_some_and(|first| first < run.start),
            });
        };
        for run in runs(text).filter(|run| !text[run.clone()].starts_with(char::is_whitespace)) {
            // A keycap such as 5️⃣ takes its digit off the end of a run, and is a word of its own.
            let may_be_keycap = text[run.clone()].starts_with(|c: char| c.is_ascii_digit())
                && !text[run.end..].starts_with(|c: char| c.is_ascii());
            if may_be_keycap && run.len() > 1 {
                add(run.start..run.end - 1);
                add(run.end - 1..run.end);
            }
            add(run);
        }
    }

    /// Whether a unit has no letter or ideograph. Only such units can lie between two words in a row.
    #[inline]
    pub(crate) fn is_gap(&self, unit: u16) -> bool {
        self.likely_gaps.contains(unit)
            && (is_private_use(unit) || !char::from_u32(unit.into()).is_some_and(is_in_a_word))
    }

    /// The entries that have this run, and perhaps a few others.
    fn with_run(&self, run: &str) -> impl Iterator<Item = &EntryRun> {
        let hash = hash(run);
        let later = &self.runs[self.runs.partition_point(|other| other.hash < hash)..];
        later.iter().take_while(move |other| other.hash == hash)
    }

    /// Visits each unit that can hold the first character of a word that is written so.
    pub(crate) fn starts(&self, word: &str, mut visit: impl FnMut(WordStart)) {
        let (Some(run), Some(unit)) = (runs(word).next(), word.encode_utf16().next()) else {
            return;
        };
        visit(WordStart { unit, starts_entry: true, follows_word: false });
        for (at, c) in word[run.clone()].char_indices().take(MAX_ENTRY_CHARACTERS) {
            let end = at + c.len_utf8();
            for found in self.with_run(&word[..end]).filter(|it| it.ends_entry || end == run.end) {
                let EntryRun { unit, starts_entry, follows_word, .. } = *found;
                visit(WordStart { unit, starts_entry, follows_word });
            }
        }
    }

    /// The same for its last character.
    pub(crate) fn ends(&self, word: &str, mut visit: impl FnMut(u16)) {
        let (Some(run), Some(unit)) = (runs(word).last(), word.encode_utf16().last()) else {
            return;
        };
        visit(unit);
        let run = &word[run];
        for (at, _) in run.char_indices().rev().take(MAX_ENTRY_CHARACTERS) {
            let found = self.with_run(&run[at..]).filter(|it| it.starts_entry || at == 0);
            found.for_each(|found| visit(found.unit));
        }
    }
}
