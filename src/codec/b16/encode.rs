//! Text to units, word by word.

use std::sync::Arc;

use super::cache::{GROUP, PaddedWord, WordCache};
#[cfg(feature = "archive")]
use super::joins::Joins;
use super::shortest::Shortest;
use super::words::{Stretch, first_word_length, spans_words};
use crate::table::Table;

/// What an encoder's cache may grow to, unless it is told otherwise.
const CACHE_BYTES: usize = 24 << 20;

/// What all the encoders of one table share.
struct Prepared {
    shortest: Shortest,
    /// Whether an entry goes on past the end of a word.
    spans_words: bool,
    #[cfg(feature = "archive")]
    joins: Joins,
}

/// Encodes text with a table.
pub(crate) struct Encoder {
    table: Arc<Prepared>,
    cache: WordCache,
    stretch: Stretch,
}

impl Encoder {
    pub(crate) fn new(table: &Table) -> Encoder {
        let shortest = Shortest::new(table);
        let prepared = Prepared {
            spans_words: table.entries().any(|(_, text)| spans_words(text)),
            #[cfg(feature = "archive")]
            joins: Joins::new(table, &shortest),
            shortest,
        };
        Encoder::with(Arc::new(prepared), CACHE_BYTES)
    }

    /// Another encoder for the same table, with an empty cache of at most `cache_bytes`.
    #[cfg(any(test, feature = "archive"))]
    pub(crate) fn fork(&self, cache_bytes: usize) -> Encoder {
        Encoder::with(Arc::clone(&self.table), cache_bytes)
    }

    fn with(table: Arc<Prepared>, cache_bytes: usize) -> Encoder {
        Encoder { table, cache: WordCache::new(cache_bytes), stretch: Stretch::new() }
    }

    /// Appends the fewest units that spell `text`, without SDB or ESD.
    pub(crate) fn encode(&mut self, text: &str, units: &mut Vec<u16>) {
        if self.table.spans_words {
            self.encode_once(text, units);
        } else {
            self.split_words(text, units, &mut Vec::new(), |_, _| {});
        }
    }

    /// The same for a text that will not come again, which is not worth a place in the cache.
    pub(crate) fn encode_once(&self, text: &str, units: &mut Vec<u16>) {
        self.table.shortest.split(text, units);
    }

    /// Appends the units of `text` as an archive stores it: each word's shortest split, and then
    /// the [`Joins`]. That is much quicker than the shortest split of the whole, and nearly as short.
    ///
    /// It also appends each word's `notes`. `annotate` makes them when a word is new, and they are
    /// then kept with the word, so every call on one encoder must annotate in the same way.
    #[cfg(feature = "archive")]
    #[inline]
    pub(crate) fn encode_words(
        &mut self,
        text: &str,
        units: &mut Vec<u16>,
        notes: &mut Vec<u32>,
        annotate: impl FnMut(&str, &mut Vec<u32>),
    ) {
        let start = units.len();
        self.split_words(text, units, notes, annotate);
        self.table.joins.apply(units, start, |_| {});
    }

    /// Brings the cached words of these texts near, for encoding them soon. A short text has too
    /// few words of its own to keep the memory busy, and would wait for it twice.
    #[cfg(feature = "archive")]
    pub(crate) fn warm<'t>(&mut self, texts: impl Iterator<Item = &'t str>) {
        const SHORT_BYTES: usize = 256;
        let mut hashes = [0; GROUP + SHORT_BYTES];
        let mut count = 0;
        for text in texts.filter(|text| (1..=SHORT_BYTES).contains(&text.len())) {
            self.stretch.fill(text.as_bytes());
            let mut start = 0;
            for &end in self.stretch.ends() {
                let bytes = &self.stretch.bytes()[start..];
                hashes[count] = PaddedWord { bytes, length: usize::from(end) - start }.hash();
                count += 1;
                start = end.into();
            }
            if count >= GROUP {
                hashes[..count].chunks(GROUP).for_each(|group| self.cache.warm(group));
                count = 0;
            }
        }
        self.cache.warm(&hashes[..count]);
    }

    #[inline]
    fn split_words(
        &mut self,
        mut text: &str,
        units: &mut Vec<u16>,
        notes: &mut Vec<u32>,
        mut annotate: impl FnMut(&str, &mut Vec<u32>),
    ) {
        let Encoder { table, cache, stretch } = self;
        while !text.is_empty() {
            stretch.fill(text.as_bytes());
            let word_at = |start: usize, end: u16| PaddedWord {
                bytes: &stretch.bytes()[start..],
                length: usize::from(end) - start,
            };
            let mut start = 0;
            for ends in stretch.ends().chunks(GROUP) {
                let mut hashes = [0; GROUP];
                let mut from = start;
                for (hash, &end) in hashes.iter_mut().zip(ends) {
                    *hash = word_at(from, end).hash();
                    from = end.into();
                }
                cache.warm(&hashes[..ends.len()]);
                for (&hash, &end) in hashes.iter().zip(ends) {
                    if let Some(record) = cache.find(word_at(start, end), hash) {
                        record.append(units, notes);
                    } else {
                        let word = &text[start..end.into()];
                        let first_unit = units.len();
                        let first_note = notes.len();
                        table.shortest.split(word, units);
                        annotate(word, notes);
                        cache.insert(
                            word.as_bytes(),
                            hash,
                            &units[first_unit..],
                            &notes[first_note..],
                        );
                    }
                    start = end.into();
                }
            }
            if start == 0 {
                start = first_word_length(text.as_bytes());
                table.shortest.split(&text[..start], units);
                annotate(&text[..start], notes);
            }
            text = &text[start..];
        }
    }
}
