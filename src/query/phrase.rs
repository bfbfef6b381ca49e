//! Words in a row, found in plain text or on stored codes.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::codec::b16::{Symbol, is_escaped, symbols};
use crate::error::Result;
use crate::lang::{Tokenizer, WordAutomaton};
use crate::store::Coding;

/// One place in a phrase.
#[derive(Clone)]
pub(super) struct Slot {
    pub(super) words: WordAutomaton,
    /// Whether nothing at all may stand between its word and the one before, as inside 北京.
    pub(super) joined: bool,
}

/// A word of a text, as far as a phrase cares.
struct Reading {
    /// The slots that it can fill, last first.
    fills: Vec<u32>,
    joined: bool,
}

#[derive(Clone)]
pub(super) struct Phrase {
    pub(super) slots: Vec<Slot>,
    /// For each slot, the last word that filled it with all the slots before it filled too.
    filled: Vec<u64>,
    /// The number of the last word read. It skips one between texts.
    word: u64,
}

impl Phrase {
    pub(super) fn new(slots: Vec<Slot>) -> Phrase {
        Phrase { filled: vec![0; slots.len()], slots, word: 0 }
    }

    fn read(&mut self, folded: &str, joined: bool) -> Reading {
        let slots = self.slots.iter_mut().enumerate().rev();
        Reading {
            fills: slots
                .filter_map(|(at, slot)| slot.words.matches(folded).then_some(at as u32))
                .collect(),
            joined,
        }
    }

    /// Takes the next word, and says whether the phrase ends with it.
    #[inline]
    fn advance(&mut self, reading: &Reading) -> bool {
        self.word += 1;
        for slot in reading.fills.iter().map(|&slot| slot as usize) {
            let follows = |before: usize| {
                self.filled[before] == self.word - 1 && reading.joined >= self.slots[slot].joined
            };
            if slot.checked_sub(1).is_none_or(follows) {
                self.filled[slot] = self.word;
            }
        }
        self.filled.last() == Some(&self.word)
    }

    /// The bytes of each occurrence in a text, given its words.
    pub(super) fn ranges(&mut self, words: &[FoldedWord]) -> Vec<Range<usize>> {
        self.word += 1;
        let mut ranges = Vec::new();
        for (at, word) in words.iter().enumerate() {
            let reading = self.read(&word.folded, word.joined);
            if self.advance(&reading) {
                ranges.push(words[at + 1 - self.slots.len()].range.start..word.range.end);
            }
        }
        ranges
    }
}

pub(super) struct FoldedWord {
    range: Range<usize>,
    folded: String,
    joined: bool,
}

pub(super) fn folded_words(tokenizer: &mut Tokenizer, text: &str) -> Vec<FoldedWord> {
    let mut words = Vec::new();
    tokenizer.words(text, |word| {
        words.push(FoldedWord {
            folded: word.folded.into(),
            range: word.range,
            joined: word.joined,
        })
    });
    words
}

/// The most runs of codes that a [`CodeReader`] remembers.
const MAX_RUNS: usize = 1 << 17;

/// Counts a phrase in stored messages. It takes their codes in runs that end at a space, and works
/// out what a run means to the phrase only the first time that it meets those codes.
pub(super) struct CodeReader<'a> {
    coding: &'a Coding,
    runs: FxHashMap<&'a [u16], Vec<Reading>>,
}

impl<'a> CodeReader<'a> {
    pub(super) fn new(coding: &'a Coding) -> CodeReader<'a> {
        CodeReader { coding, runs: FxHashMap::default() }
    }

    pub(super) fn count(
        &mut self,
        phrase: &mut Phrase,
        tokenizer: &mut Tokenizer,
        units: &'a [u16],
    ) -> Result<u32> {
        let table = &self.coding.table;
        let ends_run = |&at: &usize| match symbols(&units[at..=at]).next() {
            Some(Symbol::Entry(code)) => {
                table.entry(code).is_some_and(|text| text.ends_with(' ')) && !is_escaped(units, at)
            }
            symbol => symbol == Some(Symbol::Literal(0x20)),
        };
        if self.runs.len() > MAX_RUNS {
            self.runs.clear();
        }
        phrase.word += 1;
        let (mut start, mut count) = (0, 0);
        for end in (0..units.len()).filter(ends_run).map(|at| at + 1).chain([units.len()]) {
            let run = &units[std::mem::replace(&mut start, end)..end];
            let readings = match self.runs.entry(run) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let (mut text, mut readings) = (String::new(), Vec::new());
                    self.coding.decoder().decode(run, &mut text)?;
                    tokenizer
                        .words(&text, |word| readings.push(phrase.read(word.folded, word.joined)));
                    new.insert(readings)
                }
            };
            count += readings.iter().filter(|reading| phrase.advance(reading)).count() as u32;
        }
        Ok(count)
    }
}
