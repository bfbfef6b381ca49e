//! The dictionary file: a trie of n-grams, laid out a level at a time.
//!
//! An n-gram is only its last token and where its children start, and its index is its place in
//! its level. `docs/internals/formats.md` has the layout.

use std::fmt;
use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::ORDERS;
use crate::error::{Error, ErrorKind, Result};
use crate::mapping;

pub(in crate::codec) const MAGIC: [u8; 4] = *b"\x89BGN";
const VERSION: u32 = 1;

/// The arrays of a file, in order: hash slots, bounds of the tokens' text, then for each order but
/// the last where the children start, then for each order but the first the last tokens.
const SLOTS: usize = 0;
const BOUNDS: usize = 1;
const CHILDREN: usize = 2;
const LAST_TOKENS: usize = CHILDREN + ORDERS - 1;
const ARRAYS: usize = LAST_TOKENS + ORDERS - 1;
/// The magic number, the version, the number of slots, and the number of n-grams of each order.
const HEADER_WORDS: usize = 3 + ORDERS;

type StoredNumber = [u8; 4];

fn value(word: &StoredNumber) -> usize {
    u32::from_le_bytes(*word) as usize
}

/// The dictionaries of 1- to 5-grams, as one file. Cloning is cheap.
///
/// None is built in: make one with a [`DictionaryTrainer`](crate::DictionaryTrainer).
#[derive(Clone)]
pub struct Dictionary(Arc<DictionaryFile>);

struct DictionaryFile {
    file: Box<dyn AsRef<[u8]> + Send + Sync>,
    /// Byte ranges in `file`.
    arrays: [Range<usize>; ARRAYS],
    text: Range<usize>,
    fingerprint: u64,
}

/// The n-grams of two or more tokens, sorted by their tokens' numbers.
#[derive(Default)]
pub(super) struct Levels {
    /// For each n-gram of order 1 to 4, the place of its first child in the next level.
    pub(super) children: [Vec<u32>; ORDERS - 1],
    /// For each n-gram of order 2 to 5, its last token.
    pub(super) last_tokens: [Vec<u32>; ORDERS - 1],
}

impl Dictionary {
    /// Maps a dictionary file into memory and checks its checksum. The file must not be changed
    /// in place while it is open.
    pub fn open(path: impl AsRef<Path>) -> Result<Dictionary> {
        let place = path.as_ref().display();
        let file = File::open(&path).map_err(|cause| Error::io(&place, cause))?;
        #[allow(unsafe_code)]
        // SAFETY: the map is only read, with bounds checks, and boghum replaces a dictionary by
        // renaming a new file over it, never by writing into it.
        let map = unsafe { mapping::map(&file) }.map_err(|cause| Error::io(&place, cause))?;
        Dictionary::parse(Box::new(map)).map_err(|error| error.at(place))
    }

    /// The contents of its file.
    pub fn as_bytes(&self) -> &[u8] {
        (*self.0.file).as_ref()
    }

    /// How many distinct n-grams it holds, single tokens included.
    pub fn ngram_count(&self) -> u64 {
        let longer = (LAST_TOKENS..ARRAYS).map(|array| self.array(array).len());
        (self.array(BOUNDS).len() - 1 + longer.sum::<usize>()) as u64
    }

    /// A hash of its contents.
    pub fn fingerprint(&self) -> u64 {
        self.0.fingerprint
    }

    /// Lays out the file of these tokens, which are numbered by their places.
    pub(super) fn build(tokens: &[&str], levels: Levels) -> Result<Dictionary> {
        let mut slots = vec![0; (tokens.len() * 3 / 2 + 1).next_power_of_two()];
        let (mut bounds, mask) = (vec![0], slots.len() - 1);
        for (number, token) in (1..).zip(tokens) {
            let mut slot = xxh3_64(token.as_bytes()) as usize & mask;
            while slots[slot] != 0 {
                slot = (slot + 1) & mask;
            }
            slots[slot] = number;
            bounds.push(bounds[bounds.len() - 1] + token.len() as u32);
        }
        let Levels { mut children, last_tokens } = levels;
        let counts = last_tokens.each_ref().map(|level| level.len() as u32);
        children.iter_mut().zip(counts).for_each(|(level, end)| level.push(end));

        let mut header = vec![VERSION, slots.len() as u32, tokens.len() as u32];
        header.extend(counts);
        let mut file = MAGIC.to_vec();
        for array in [header, slots, bounds].into_iter().chain(children).chain(last_tokens) {
            file.extend(array.into_iter().flat_map(u32::to_le_bytes));
        }
        tokens.iter().for_each(|token| file.extend(token.as_bytes()));
        file.extend(xxh3_64(&file).to_le_bytes());
        Dictionary::parse(Box::new(file))
    }

    fn parse(file: Box<dyn AsRef<[u8]> + Send + Sync>) -> Result<Dictionary> {
        let bytes = (*file).as_ref();
        if !bytes.starts_with(&MAGIC) {
            return Err(Error::new(ErrorKind::Table, "not an n-gram dictionary"));
        }
        let (body, &checksum) = bytes.split_last_chunk().ok_or_else(broken)?;
        let header: &[StoredNumber; HEADER_WORDS] =
            body.as_chunks().0.first_chunk().ok_or_else(broken)?;
        let [_, version, slots, counts @ ..] = header.each_ref().map(value);
        if version > VERSION as usize {
            let why = format!(
                "the dictionary is in format version {version}, and this boghum reads version \
                 {VERSION}: use a newer boghum"
            );
            return Err(Error::new(ErrorKind::Version, why));
        }
        let fingerprint = u64::from_le_bytes(checksum);
        if fingerprint != xxh3_64(body) || !slots.is_power_of_two() {
            return Err(broken());
        }
        let mut end = size_of_val(header);
        let arrays = std::array::from_fn(|array| {
            let words = match array {
                SLOTS => slots,
                BOUNDS => counts[0].saturating_add(1),
                CHILDREN..LAST_TOKENS => counts[array - CHILDREN].saturating_add(1),
                _ => counts[array - LAST_TOKENS + 1],
            };
            let start = end;
            end = start.saturating_add(words.saturating_mul(size_of::<StoredNumber>()));
            start..end
        });
        if end > body.len() {
            return Err(broken());
        }
        let text = end..body.len();
        Ok(Dictionary(Arc::new(DictionaryFile { file, arrays, text, fingerprint })))
    }

    fn array(&self, array: usize) -> &[StoredNumber] {
        self.as_bytes()[self.0.arrays[array].clone()].as_chunks().0
    }

    /// The range that begins at place `at` of an array of starts.
    fn span(&self, array: usize, at: usize) -> Option<Range<usize>> {
        let [start, end] = self.array(array).get(at..)?.first_chunk()?;
        Some(value(start)..value(end))
    }

    /// The bytes of the token with this number.
    pub(super) fn token(&self, number: usize) -> Option<&[u8]> {
        self.as_bytes()[self.0.text.clone()].get(self.span(BOUNDS, number)?)
    }

    /// The number of `token`, which is also its place among the n-grams of order 1.
    pub(super) fn number(&self, token: &str) -> Option<usize> {
        let slots = self.array(SLOTS);
        let (before, after) =
            slots.split_at(xxh3_64(token.as_bytes()) as usize & (slots.len() - 1));
        let mut numbers = after.iter().chain(before).map_while(|slot| value(slot).checked_sub(1));
        numbers.find(|&number| self.token(number) == Some(token.as_bytes()))
    }

    /// The place of the n-gram that is `token` after the one of this order at `place`.
    pub(super) fn child(&self, order: usize, place: usize, token: usize) -> Option<usize> {
        let span = self.span(CHILDREN + order - 1, place)?;
        let children = self.array(LAST_TOKENS + order - 1).get(span.clone())?;
        Some(span.start + children.binary_search_by_key(&token, value).ok()?)
    }

    /// Takes the last token off the n-gram of this order at `place`.
    pub(super) fn split_last(&self, order: usize, place: usize) -> Option<SplitNgram> {
        let last_token = value(self.array(LAST_TOKENS + order - 2).get(place)?);
        let after = self.array(CHILDREN + order - 2).partition_point(|start| value(start) <= place);
        Some(SplitNgram { parent: after.checked_sub(1)?, last_token })
    }
}

pub(super) struct SplitNgram {
    /// The place of all but the last token, among the n-grams of the order below.
    pub(super) parent: usize,
    pub(super) last_token: usize,
}

fn broken() -> Error {
    Error::new(ErrorKind::Damaged, "the n-gram dictionary is cut short or damaged")
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary").field("ngrams", &self.ngram_count()).finish_non_exhaustive()
    }
}
