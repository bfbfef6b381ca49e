//! One pass over a message that gives both its units and its terms.
//!
//! The encoder already looks each word up in its cache. The word's terms are kept there as its
//! notes, so a word that has been met before is never folded or hashed again.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tantivy::fieldnorm::FieldNormReader;

use super::column::quarter_value;
use super::key;
use super::names::{Dated, NumberedNames, OldestAndNewest};
use crate::codec::b16::{Encoder, WordCache};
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
    bytes: usize,
    /// Its analyzer has started another.
    pub(super) is_given_up: bool,
}

impl Lexicon {
    /// Every batch copies the list of pieces, so a lexicon is given up when it has this many.
    const MAX_PIECES: usize = 4096;

    fn new() -> Lexicon {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Lexicon {
            id: NEXT.fetch_add(1, Ordering::Relaxed),
            pieces: Vec::new(),
            terms: 0,
            bytes: 0,
            is_given_up: false,
        }
    }

    /// The memory that its keys take.
    pub(super) fn memory(&self) -> usize {
        self.bytes + self.terms * size_of::<usize>()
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
        // A name often comes many times in a row, and a comparison is quicker than a look-up.
        let last = self.rows.last().copied().unwrap_or(0);
        let last_name = self.names.in_order.get((last as usize).wrapping_sub(1));
        let number = match name {
            Some(name) if last_name.is_some_and(|last_name| **last_name == *name) => last,
            Some(name) => self.names.number(name),
            None => 0,
        };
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
    /// The number of each key. One that it has dropped, or that is too long for it, gets another
    /// number when it comes again, and inverting brings the two together.
    numbers: WordCache,
    lexicon: Lexicon,
    fresh: Keys,
}

impl Numbering {
    /// Appends the terms of `text`, with [`PART`] added to those that are parts of words.
    fn add(&mut self, text: &str, is_subject: bool, terms: &mut Vec<u32>) {
        let Numbering { splitter, numbers, lexicon, fresh } = self;
        splitter.words(text, |word, standing| {
            let mark = if standing == WordStanding::Part { PART } else { 0 };
            let start = fresh.bytes.len();
            key::append(&word, standing, text, is_subject, &mut fresh.bytes);
            let next = (lexicon.terms + fresh.ends.len()) as u32;
            let known = numbers.number(&mut fresh.bytes, start, next);
            match known {
                Some(_) => fresh.bytes.truncate(start),
                None => fresh.ends.push(fresh.bytes.len()),
            }
            terms.push(known.unwrap_or(next) | mark);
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
    /// An analyzer for the table of `encoder` that keeps about `memory` bytes of words: 7/16 in
    /// the encoder's cache, 5/16 for finding the terms' numbers, and a quarter in the lexicon.
    pub(crate) fn new(encoder: &Encoder, language: Language, memory: usize) -> Analyzer {
        let numbering = Numbering {
            splitter: PartSplitter::new(language),
            numbers: WordCache::new(memory / 16 * 5),
            lexicon: Lexicon::new(),
            fresh: Keys::default(),
        };
        Analyzer {
            encoder: encoder.fork(memory / 16 * 7),
            language,
            numbering,
            rows: TermRows { terms: Vec::new(), counts: Vec::new() },
            facts: Facts::default(),
            memory,
        }
    }

    /// Makes adding these messages quicker, if they come next. A few dozen at a time are best.
    pub(crate) fn warm<'m>(&mut self, messages: impl Iterator<Item = &'m Message> + Clone) {
        // Another thread has written the messages. Reading a byte of each part, with nothing in
        // between, fetches them all together.
        let mut first_bytes = 0;
        for message in messages.clone() {
            for part in [Some(message.text()), message.id(), message.sender(), message.chat()] {
                first_bytes ^= part.and_then(|part| part.bytes().next()).unwrap_or(0);
            }
        }
        std::hint::black_box(first_bytes);
        self.encoder.warm(messages.map(Message::text));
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
            fresh.bytes.shrink_to_fit();
            fresh.ends.shrink_to_fit();
            lexicon.pieces.push(Arc::new(std::mem::take(fresh)));
        }
        lexicon.is_given_up =
            lexicon.memory() > self.memory / 4 || lexicon.pieces.len() == Lexicon::MAX_PIECES;
        // The rows are kept for long, so they get no more room than they fill.
        let TermRows { terms, counts } = &mut self.rows;
        let rows = TermRows { terms: terms.split_off(0), counts: counts.split_off(0) };
        let tokens =
            Tokens { rows, lexicon: lexicon.clone(), facts: std::mem::take(&mut self.facts) };
        if lexicon.is_given_up {
            *self = Analyzer::new(&self.encoder, self.language, self.memory);
        }
        tokens
    }
}
