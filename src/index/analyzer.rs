//! One pass over a message that gives both its units and its terms.
//!
//! The encoder already looks each space-delimited word up in its cache. The terms are kept under
//! the same place, so a word that has been met before is never folded or hashed again.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;
use tantivy::fieldnorm::FieldNormReader;

use super::{Field, Fingerprint, is_identified};
use crate::codec::b16::{Cached, Encoder};
use crate::lang::{Language, Tokenizer};
use crate::message::Message;

/// Terms in the order of their numbers, each in the form that [`TermParts`] reads.
#[derive(Default)]
pub(super) struct Terms {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

/// A term's bytes are its field, its key, its spelling unless that is the key again, and last how
/// many bytes the spelling takes. No key begins another, so terms sort by field and key.
pub(super) struct TermParts<'a> {
    pub(super) key: &'a [u8],
    /// The units of the word as written and a space; only the space if it is not in the text.
    pub(super) spelling: &'a [u8],
}

impl TermParts<'_> {
    pub(super) fn of(term: &[u8]) -> TermParts<'_> {
        if term[0] != Field::Text as u8 {
            return TermParts { key: &term[1..], spelling: &[] };
        }
        let (body, length) = term[1..].split_at(term.len() - 5);
        let length = u32::from_le_bytes(bytemuck::pod_read_unaligned(length)) as usize;
        let (key, spelling) = body.split_at(body.len() - length);
        TermParts { key, spelling: if length == 0 { key } else { spelling } }
    }
}

/// The terms that one analyzer has numbered, in parts that are shared with the segments being built.
#[derive(Clone)]
pub(super) struct Lexicon {
    /// Lexicons with one id differ only in how far they go.
    pub(super) id: u64,
    parts: Vec<Arc<Terms>>,
    pub(super) terms: usize,
    pub(super) bytes: usize,
}

impl Lexicon {
    /// Every batch copies the list of parts, so a lexicon is given up when it has this many.
    const MAX_PARTS: usize = 1024;

    fn new() -> Lexicon {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Lexicon { id: NEXT.fetch_add(1, Ordering::Relaxed), parts: Vec::new(), terms: 0, bytes: 0 }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.parts.iter().flat_map(|part| {
            let starts = [0].into_iter().chain(part.ends.iter().copied());
            starts.zip(&part.ends).map(|(start, &end)| &part.bytes[start..end])
        })
    }
}

/// The terms of a batch of messages.
#[derive(Default)]
pub(super) struct Batch {
    /// Every message's terms by number, one message after another.
    pub(super) terms: Vec<u32>,
    pub(super) counts: Vec<u32>,
    /// Each message's number of words, in tantivy's one-byte scale.
    pub(super) lengths: Vec<u8>,
    pub(super) words: u64,
    /// The short fingerprint and the row of each message that has an id or a date.
    pub(super) fingerprints: Vec<(u32, u32)>,
}

/// A batch, and the lexicon that its numbers refer to.
pub(crate) struct Tokens(pub(super) Batch, pub(super) Lexicon);

/// Gives terms their numbers.
struct Numbering {
    encoder: Encoder,
    numbers: FxHashMap<Box<str>, u32>,
    lexicon: Lexicon,
    fresh: Terms,
    spelled: String,
    units: Vec<u16>,
}

impl Numbering {
    /// A name's number, or a folded word's. A word's `spelling` is empty if it is not in the text.
    fn number(&mut self, field: Field, text: &str, spelling: &str) -> u32 {
        // A word holds no space, so what follows the first space tells the kinds apart.
        self.spelled.clear();
        match field {
            Field::Text if spelling == text => self.spelled.extend([text, " "]),
            Field::Text => self.spelled.extend([text, " ", spelling, " "]),
            Field::Sender => self.spelled.extend([" s", text]),
            Field::Chat => self.spelled.extend([" c", text]),
        }
        if let Some(&number) = self.numbers.get(self.spelled.as_str()) {
            return number;
        }
        let bytes = &mut self.fresh.bytes;
        bytes.push(field as u8);
        if field == Field::Text {
            let (key, spelling) = self.spelled.split_at(text.len() + 1);
            self.units.clear();
            self.encoder.encode_once(key, &mut self.units);
            let key_units = self.units.len();
            if !spelling.is_empty() {
                self.encoder.encode_once(spelling, &mut self.units);
            }
            bytes.extend(self.units.iter().flat_map(|unit| unit.to_be_bytes()));
            bytes.extend((size_of_val(&self.units[key_units..]) as u32).to_le_bytes());
        } else {
            bytes.extend_from_slice(text.as_bytes());
        }
        self.fresh.ends.push(bytes.len());
        let number = self.numbers.len() as u32;
        self.numbers.insert(self.spelled.as_str().into(), number);
        number
    }
}

/// In `Analyzer::by_place`, marks an offset into `lists` where otherwise a term's number stands.
const LISTED: u32 = 1 << 31;

pub(crate) struct Analyzer {
    encoder: Encoder,
    tokenizer: Tokenizer,
    numbering: Numbering,
    /// The terms of the word at each place of the encoder's cache.
    by_place: Vec<u32>,
    /// For words with no term or several: their count, then their numbers.
    lists: Vec<u32>,
    batch: Batch,
    memory: usize,
}

impl Analyzer {
    /// An analyzer for the table of `encoder` that keeps about `memory` bytes of words.
    pub(crate) fn new(encoder: &Encoder, language: Language, memory: usize) -> Analyzer {
        Analyzer::with(encoder, Tokenizer::new(language), memory)
    }

    fn with(encoder: &Encoder, tokenizer: Tokenizer, memory: usize) -> Analyzer {
        let numbering = Numbering {
            encoder: encoder.fork(0),
            numbers: FxHashMap::default(),
            lexicon: Lexicon::new(),
            fresh: Terms::default(),
            spelled: String::new(),
            units: Vec::new(),
        };
        let (by_place, lists, batch) = Default::default();
        Analyzer {
            encoder: encoder.fork(memory / 2),
            tokenizer,
            numbering,
            by_place,
            lists,
            batch,
            memory,
        }
    }

    /// Adds a message to the batch, and appends the units of its text.
    pub(crate) fn add(&mut self, message: &Message, units: &mut Vec<u16>) {
        let Analyzer { encoder, tokenizer, numbering, by_place, lists, batch, .. } = self;
        let (text, first) = (message.text(), batch.terms.len());
        let terms = &mut batch.terms;
        let mut fold = |text: &str, terms: &mut Vec<u32>| {
            tokenizer.words(text, |word| {
                terms.push(numbering.number(Field::Text, word.folded, word.spelling(text)))
            });
        };
        encoder.encode_words(text, units, |range, cached| match cached {
            Cached::Known(place) if by_place[place] < LISTED => terms.push(by_place[place]),
            Cached::Known(place) => {
                let list = &lists[(by_place[place] - LISTED) as usize..];
                terms.extend_from_slice(&list[1..=list[0] as usize]);
            }
            Cached::New(place) => {
                let before = terms.len();
                fold(&text[range], terms);
                by_place.resize(by_place.len().max(place + 1), 0);
                by_place[place] = remember(&terms[before..], lists);
            }
            Cached::No => fold(&text[range], terms),
        });
        if let Some(subject) = message.subject() {
            tokenizer
                .words(&subject, |word| terms.push(numbering.number(Field::Text, word.folded, "")));
        }
        let words = terms.len() - first;
        for (field, name) in [(Field::Sender, message.sender()), (Field::Chat, message.chat())] {
            terms.extend(name.map(|name| numbering.number(field, name, "")));
        }
        if is_identified(message) {
            batch.fingerprints.push((Fingerprint::of(message).short(), batch.counts.len() as u32));
        }
        batch.counts.push((terms.len() - first) as u32);
        batch.lengths.push(FieldNormReader::fieldnorm_to_id(words as u32));
        batch.words += words as u64;
    }

    /// Ends the batch.
    pub(crate) fn take(&mut self) -> Tokens {
        let Numbering { lexicon, fresh, .. } = &mut self.numbering;
        if !fresh.ends.is_empty() {
            lexicon.terms += fresh.ends.len();
            lexicon.bytes += fresh.bytes.len();
            lexicon.parts.push(Arc::new(std::mem::take(fresh)));
        }
        // A segment keeps its batches, so they get no more room than they fill.
        let Batch { terms, counts, lengths, words, fingerprints } = &mut self.batch;
        let batch = Batch {
            terms: terms.split_off(0),
            counts: counts.split_off(0),
            lengths: lengths.split_off(0),
            words: std::mem::take(words),
            fingerprints: fingerprints.split_off(0),
        };
        let tokens = Tokens(batch, lexicon.clone());
        let held = lexicon.terms * 80 + lexicon.bytes * 3 + size_of_val(&self.lists[..]);
        if held > self.memory / 2 || lexicon.parts.len() == Lexicon::MAX_PARTS {
            *self = Analyzer::with(&self.encoder, self.tokenizer.clone(), self.memory);
        }
        tokens
    }
}

fn remember(terms: &[u32], lists: &mut Vec<u32>) -> u32 {
    if let &[only] = terms {
        return only;
    }
    let offset = lists.len() as u32;
    lists.push(terms.len() as u32);
    lists.extend_from_slice(terms);
    LISTED + offset
}
