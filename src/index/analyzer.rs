//! One pass over a message that gives both its units and its terms.
//!
//! The encoder already looks each word up in its cache. The word's terms are kept there as its
//! notes, so a word that has been met before is never folded or hashed again.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use tantivy::fieldnorm::FieldNormReader;

use super::column::quarter_value;
use super::key;
use super::names::{Dated, NumberedNames, OldestAndNewest};
use crate::codec::b16::Encoder;
use crate::lang::{Language, PartSplitter, WordStanding};
use crate::message::{Message, Timestamp};

/// Keys in the order of their numbers.
#[derive(Default)]
struct Keys {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// The terms that one analyzer has numbered, in pieces that are shared with the index being built.
#[derive(Clone)]
pub(super) struct Lexicon {
    /// Lexicons with one id differ only in how far they go.
    pub(super) id: u64,
    pieces: Vec<Arc<Keys>>,
    pub(super) terms: usize,
    pub(super) bytes: usize,
}

impl Lexicon {
    /// Every batch copies the list of pieces, so a lexicon is given up when it has this many.
    const MAX_PIECES: usize = 4096;

    fn new() -> Lexicon {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Lexicon { id: NEXT.fetch_add(1, Ordering::Relaxed), pieces: Vec::new(), terms: 0, bytes: 0 }
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &[u8]> {
        self.pieces.iter().flat_map(|piece| {
            let starts = [0].into_iter().chain(piece.ends.iter().copied());
            starts.zip(&piece.ends).map(|(start, &end)| &piece.bytes[start..end])
        })
    }
}

/// The terms of some messages, by their numbers in a lexicon.
pub(super) struct TermRows {
    /// Every message's terms, one message after another.
    pub(super) terms: Vec<u32>,
    /// How many of them each message has.
    pub(super) counts: Vec<u32>,
}

/// All that the index needs of a batch of messages.
pub(crate) struct Tokens {
    pub(super) rows: TermRows,
    pub(super) lexicon: Lexicon,
    pub(super) facts: Facts,
}

/// What is known of a batch's messages besides their terms.
#[derive(Default)]
pub(super) struct Facts {
    /// Each message's number of words, in tantivy's one-byte scale.
    pub(super) lengths: Vec<u8>,
    pub(super) words: u64,
    pub(super) quarter_hours: Vec<u32>,
    pub(super) senders: BatchNames,
    pub(super) chats: BatchNames,
}

/// Each message's sender or chat, by a number that holds within the batch.
#[derive(Default)]
pub(super) struct BatchNames {
    pub(super) names: NumberedNames,
    pub(super) rows: Vec<u32>,
    /// For each name in order, by rows of the batch.
    pub(super) ends: Vec<OldestAndNewest>,
}

impl BatchNames {
    fn push(&mut self, name: Option<&str>, date: Option<Timestamp>) {
        let number = name.map_or(0, |name| self.names.number(name));
        if let Some(place) = number.checked_sub(1) {
            let message = Dated { date, ordinal: self.rows.len() as u32 };
            OldestAndNewest { oldest: message, newest: message }
                .add_to(&mut self.ends, place as usize);
        }
        self.rows.push(number);
    }
}

/// Splits text into terms, and gives them their numbers.
struct Numbering {
    splitter: PartSplitter,
    numbers: FxHashMap<Box<[u8]>, u32>,
    lexicon: Lexicon,
    fresh: Keys,
}

impl Numbering {
    /// Appends the terms of `text`, with [`PART`] added to those that are parts of words.
    fn add(&mut self, text: &str, is_subject: bool, terms: &mut Vec<u32>) {
        let Numbering { splitter, numbers, fresh, .. } = self;
        splitter.words(text, |word, standing| {
            let mark = if standing == WordStanding::Part { PART } else { 0 };
            let start = fresh.bytes.len();
            key::append(&word, standing, text, is_subject, &mut fresh.bytes);
            if let Some(&number) = numbers.get(&fresh.bytes[start..]) {
                fresh.bytes.truncate(start);
                return terms.push(number | mark);
            }
            terms.push(numbers.len() as u32 | mark);
            numbers.insert(fresh.bytes[start..].into(), numbers.len() as u32);
            fresh.ends.push(fresh.bytes.len());
        });
    }
}

/// Marks a term that is a part of a word, and so does not count towards its message's length.
const PART: u32 = 1 << 31;

pub(crate) struct Analyzer {
    encoder: Encoder,
    language: Language,
    numbering: Numbering,
    rows: TermRows,
    facts: Facts,
    memory: usize,
}

impl Analyzer {
    /// An analyzer for the table of `encoder` that keeps about `memory` bytes of words.
    pub(crate) fn new(encoder: &Encoder, language: Language, memory: usize) -> Analyzer {
        let numbering = Numbering {
            splitter: PartSplitter::new(language),
            numbers: FxHashMap::default(),
            lexicon: Lexicon::new(),
            fresh: Keys::default(),
        };
        Analyzer {
            encoder: encoder.fork(memory / 2),
            language,
            numbering,
            rows: TermRows { terms: Vec::new(), counts: Vec::new() },
            facts: Facts::default(),
            memory,
        }
    }

    /// Adds a message to the batch, and appends the units of its text.
    pub(crate) fn add(&mut self, message: &Message, units: &mut Vec<u16>) {
        let Analyzer { encoder, numbering, rows, facts, .. } = self;
        let terms = &mut rows.terms;
        let first = terms.len();
        let number_terms = |word: &str, terms: &mut Vec<u32>| numbering.add(word, false, terms);
        encoder.encode_words(message.text(), units, terms, number_terms);
        if let Some(subject) = message.subject() {
            numbering.add(&subject, true, terms);
        }
        let mut parts = 0;
        for term in &mut terms[first..] {
            parts += usize::from(*term >= PART);
            *term &= !PART;
        }
        let words = terms.len() - first - parts;
        rows.counts.push((terms.len() - first) as u32);
        facts.lengths.push(FieldNormReader::fieldnorm_to_id(words as u32));
        facts.words += words as u64;
        facts.quarter_hours.push(quarter_value(message.date));
        facts.senders.push(message.sender(), message.date);
        facts.chats.push(message.chat(), message.date);
    }

    /// Ends the batch.
    pub(crate) fn take(&mut self) -> Tokens {
        let Numbering { lexicon, fresh, .. } = &mut self.numbering;
        if !fresh.ends.is_empty() {
            lexicon.terms += fresh.ends.len();
            lexicon.bytes += fresh.bytes.len();
            lexicon.pieces.push(Arc::new(std::mem::take(fresh)));
        }
        // The rows are kept for long, so they get no more room than they fill.
        let TermRows { terms, counts } = &mut self.rows;
        let rows = TermRows { terms: terms.split_off(0), counts: counts.split_off(0) };
        let tokens =
            Tokens { rows, lexicon: lexicon.clone(), facts: std::mem::take(&mut self.facts) };
        let held = lexicon.terms * 80 + lexicon.bytes * 3;
        if held > self.memory / 2 || lexicon.pieces.len() == Lexicon::MAX_PIECES {
            *self = Analyzer::new(&self.encoder, self.language, self.memory);
        }
        tokens
    }
}
