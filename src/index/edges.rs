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

/// Runs are found by this many of their hash's top bits.
const BUCKET_BITS: u32 = 13;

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

/// One way in which a unit can hold the first or the last letter of a word.
pub(crate) struct WordEdge {
    pub(crate) unit: u16,
    /// Whether that letter is also at the unit's own edge.
    pub(crate) is_at_edge: bool,
    /// Whether the unit has all of the word's first or last run, so that no neighbour has to go on with it.
    pub(crate) has_whole_run: bool,
    /// Whether another word surely ends earlier in the unit.
    pub(crate) follows_word: bool,
}

pub(crate) struct WordEdges {
    runs: Vec<EntryRun>,
    /// Where the runs of each bucket begin, and then their number.
    buckets: Vec<u32>,
    /// For each unit, 1 if it may be a [gap](WordEdges::is_gap) and else 0. The rarer literal letters may.
    pub(crate) likely_gaps: Box<[u8; 1 << 16]>,
}

fn bucket(hash: u32) -> usize {
    (hash >> (u32::BITS - BUCKET_BITS)) as usize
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
        let mut edges = WordEdges {
            runs: Vec::new(),
            buckets: Vec::new(),
            likely_gaps: bytemuck::zeroed_box(),
        };
        edges.likely_gaps.fill(1);
        edges.likely_gaps[usize::from(END)] = 0;
        for c in ('\0'..'\u{700}').filter(|&c| is_plain_letter(c)).chain(CharClass::IDEOGRAPHS) {
            edges.likely_gaps[c as usize] = 0;
        }
        for (code, text) in table.entries() {
            edges.add_entry(unit_of(code), text);
        }
        edges.runs.sort_unstable_by_key(|run| run.hash);
        for (place, run) in (0..).zip(&edges.runs) {
            edges.buckets.resize(bucket(run.hash) + 1, place);
        }
        edges.buckets.resize((1 << BUCKET_BITS) + 1, edges.runs.len() as u32);
        edges
    }

    fn add_entry(&mut self, unit: u16, text: &str) {
        let first_letter = text.find(is_in_a_word);
        if first_letter.is_some() {
            self.likely_gaps[usize::from(unit)] = 0;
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
        self.likely_gaps[usize::from(unit)] != 0
            && (is_private_use(unit) || !char::from_u32(unit.into()).is_some_and(is_in_a_word))
    }

    /// The entries that have this run, and perhaps a few others.
    fn with_run(&self, run: &str) -> impl Iterator<Item = &EntryRun> {
        let hash = hash(run);
        let own = self.buckets[bucket(hash)] as usize..self.buckets[bucket(hash) + 1] as usize;
        self.runs[own].iter().filter(move |other| other.hash == hash)
    }

    /// The first run of a word that is written so.
    pub(crate) fn first_run(word: &str) -> &str {
        runs(word).next().map_or("", |run| &word[run])
    }

    pub(crate) fn last_run(word: &str) -> &str {
        runs(word).last().map_or("", |run| &word[run])
    }

    /// Visits each unit that can hold the first character of a `run`.
    pub(crate) fn starts(&self, run: &str, mut visit: impl FnMut(WordEdge)) {
        let (Some(first), Some(unit)) = (run.chars().next(), run.encode_utf16().next()) else {
            return;
        };
        visit(WordEdge::literal(unit, first, run));
        for (at, c) in run.char_indices().take(MAX_ENTRY_CHARACTERS) {
            let beginning = &run[..at + c.len_utf8()];
            let has_whole_run = beginning.len() == run.len();
            for found in self.with_run(beginning).filter(|it| it.ends_entry || has_whole_run) {
                visit(found.edge(found.starts_entry, has_whole_run));
            }
        }
    }

    /// The same for its last character.
    pub(crate) fn ends(&self, run: &str, mut visit: impl FnMut(WordEdge)) {
        let Some(last) = run.chars().next_back() else { return };
        let unit = last.encode_utf16(&mut [0; 2])[last.len_utf16() - 1];
        visit(WordEdge::literal(unit, last, run));
        for (at, _) in run.char_indices().rev().take(MAX_ENTRY_CHARACTERS) {
            for found in self.with_run(&run[at..]).filter(|it| it.starts_entry || at == 0) {
                visit(found.edge(found.ends_entry, at == 0));
            }
        }
    }
}

impl EntryRun {
    fn edge(&self, is_at_edge: bool, has_whole_run: bool) -> WordEdge {
        WordEdge { unit: self.unit, is_at_edge, has_whole_run, follows_word: self.follows_word }
    }
}

impl WordEdge {
    /// The `unit` that is the character `c` of `run`, or half of it.
    fn literal(unit: u16, c: char, run: &str) -> WordEdge {
        // The neighbour of half a character is its other half, about which nothing is asked.
        let has_whole_run = c.len_utf8() == run.len() || c.len_utf16() == 2;
        WordEdge { unit, is_at_edge: true, has_whole_run, follows_word: false }
    }
}
