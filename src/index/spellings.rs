//! The words of a segment in codes, laid out for the matcher.
//!
//! A string of letters can occur only inside a word. So scanning these words, which are a small
//! fraction of the text, tells exactly which lists hold its hits. Each word is followed by a space
//! and ESD. There is one for each list of the words, in their order, so its place is that number.

use std::sync::Arc;

use super::bundle::{Bundle, BundlePart, BundleWriter};
use super::key::{self, Spelling};
use crate::codec::b16::{END, Encoder};
use crate::error::Result;
use crate::matcher::Matcher;

/// The words as they are written, with an empty one for each list that has no such word.
const WRITTEN: &str = "written";
/// The folded words that the text never has as they are.
const FOLDED: &str = "folded";
/// The matcher is given this many words at a time, so that they and its marks stay in the cache.
const STRETCH: usize = 2048;

#[derive(Default)]
struct WordListBuilder {
    units: Vec<u16>,
    /// The unit at which each stretch begins.
    starts: Vec<u32>,
    words: usize,
}

impl WordListBuilder {
    fn push(&mut self, word: Option<&str>, encoder: &Encoder) {
        if self.words.is_multiple_of(STRETCH) {
            self.starts.push(self.units.len() as u32);
        }
        if let Some(word) = word {
            encoder.encode_once(&[word, " "].concat(), &mut self.units);
        }
        self.units.push(END);
        self.words += 1;
    }

    fn write(mut self, name: &str, bundle: &mut BundleWriter) -> Result<()> {
        self.starts.push(self.units.len() as u32);
        bundle.part(name, bytemuck::cast_slice(&self.units))?;
        bundle.part(format!("{name} starts"), bytemuck::cast_slice(&self.starts))
    }
}

pub(super) struct SpellingsBuilder<'a> {
    encoder: &'a Encoder,
    /// The most bytes that are worth keeping. Past them the builder gives up.
    room: usize,
    written: WordListBuilder,
    folded: WordListBuilder,
    last_word: String,
}

impl<'a> SpellingsBuilder<'a> {
    pub(super) fn new(encoder: &'a Encoder, room: usize) -> SpellingsBuilder<'a> {
        let (written, folded, last_word) = Default::default();
        SpellingsBuilder { encoder, room, written, folded, last_word }
    }

    fn has_room(&self) -> bool {
        2 * (self.written.units.len() + self.folded.units.len()) <= self.room
    }

    /// Adds the term with the next key, whose lists are the next one or two.
    pub(super) fn push(&mut self, key: &[u8], has_repeats: bool) {
        if !self.has_room() {
            return;
        }
        let key::SplitKey { word, suffix } = key::split(key);
        let written = match Spelling::of_suffix(suffix) {
            Spelling::AsFolded => Some(word),
            Spelling::Written(text) => Some(text),
            Spelling::Unwritten | Spelling::Part => None,
        };
        self.written.push(written, self.encoder);
        if has_repeats {
            self.written.push(None, self.encoder);
        }
        if word != self.last_word {
            // The key without a suffix is a word's first, if it has one.
            if suffix.is_some() {
                self.folded.push(Some(word), self.encoder);
            }
            word.clone_into(&mut self.last_word);
        }
    }

    pub(super) fn write(self, bundle: &mut BundleWriter) -> Result<()> {
        if self.has_room() {
            self.written.write(WRITTEN, bundle)?;
            self.folded.write(FOLDED, bundle)?;
        }
        Ok(())
    }
}

pub(super) struct ListedWord<'a> {
    pub(super) place: u32,
    pub(super) units: &'a [u16],
}

pub(super) struct WordList {
    units: Arc<BundlePart>,
    starts: Arc<BundlePart>,
}

impl WordList {
    fn open(bundle: &Bundle, name: &str) -> Option<WordList> {
        Some(WordList {
            units: bundle.find(name)?,
            starts: bundle.find(&format!("{name} starts"))?,
        })
    }

    /// Each word in which `matcher` finds its pattern, unless there are
    /// more than `most`.
    pub(super) fn scan(
        &self,
        matcher: &mut Matcher,
        most: usize,
    ) -> Result<Option<Vec<ListedWord<'_>>>> {
        let all: &[u16] =
            bytemuck::try_cast_slice(self.units.unchecked()).map_err(|_| self.units.damage())?;
        let mut found = Vec::new();
        for (number, ends) in self.starts.whole::<u32>()?.windows(2).enumerate() {
            let (start, end) = (ends[0] as usize, ends[1] as usize);
            self.units.check(2 * start..2 * end)?;
            let (units, first) = (&all[start..end], number * STRETCH);
            let hits = matcher.scan(units);
            found.extend(
                hits.iter().map(|(at, word)| ListedWord {
                    place: (first + at) as u32,
                    units: &units[word],
                }),
            );
            if found.len() > most {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }
}

pub(super) struct Spellings {
    pub(super) written: WordList,
    pub(super) folded: WordList,
}

impl Spellings {
    /// A segment has none if scanning its text takes hardly longer.
    pub(super) fn open(bundle: &Bundle) -> Option<Spellings> {
        let (written, folded) = (WordList::open(bundle, WRITTEN)?, WordList::open(bundle, FOLDED)?);
        Some(Spellings { written, folded })
    }
}
