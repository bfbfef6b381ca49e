//! Text to units, word by word.

use std::ops::Range;
use std::sync::Arc;

use super::cache::{BYTES_PER_WORD, GROUP, KEY_BYTES, WordCache, WordKey};
use super::shortest::Shortest;
use crate::table::Table;

/// What an encoder's cache may grow to, unless it is told otherwise.
const CACHE_BYTES: usize = 24 << 20;
/// Spaces are looked for in this many bytes at a time.
const STRETCH: usize = 1024;

/// Where an encoder keeps a word, which lets a caller keep more about it under the same number.
#[derive(Clone, Copy)]
pub(crate) enum Cached {
    /// The word has had this place since it was reported as [`Cached::New`].
    Known(usize),
    /// The word has just taken this place.
    New(usize),
    No,
}

/// Encodes text in the fewest units that its table allows.
pub(crate) struct Encoder {
    shortest: Arc<Shortest>,
    /// Whether an entry goes on after a space, so that words cannot be split one by one.
    joins_words: bool,
    cache: WordCache,
    /// A stretch of the text with room after it, so that every word can be read at a fixed width.
    padded: Box<[u8; STRETCH + 64]>,
    word_ends: Box<[u16; STRETCH + 8]>,
}

impl Encoder {
    pub(crate) fn new(table: &Table) -> Encoder {
        let joins = |(_, text): (_, &str)| text.strip_suffix(' ').unwrap_or(text).contains(' ');
        Encoder::with(Arc::new(Shortest::new(table)), table.entries().any(joins), CACHE_BYTES)
    }

    /// Another encoder for the same table, with an empty cache of at most `cache_bytes`.
    pub(crate) fn fork(&self, cache_bytes: usize) -> Encoder {
        Encoder::with(Arc::clone(&self.shortest), self.joins_words, cache_bytes)
    }

    fn with(shortest: Arc<Shortest>, joins_words: bool, cache_bytes: usize) -> Encoder {
        let cache = WordCache::new(cache_bytes / BYTES_PER_WORD);
        let (padded, word_ends) = (bytemuck::zeroed_box(), bytemuck::zeroed_box());
        Encoder { shortest, joins_words, cache, padded, word_ends }
    }

    /// Appends the units of `text`, without SDB or ESD.
    pub(crate) fn encode(&mut self, text: &str, units: &mut Vec<u16>) {
        self.encode_words(text, units, |_, _| {});
    }

    /// The same for a text that will not come again, which is not worth a place in the cache.
    #[cfg(feature = "archive")]
    pub(crate) fn encode_once(&self, text: &str, units: &mut Vec<u16>) {
        self.shortest.split(text, units);
    }

    /// Encodes `text`, and reports it in consecutive parts that each end at a space or at its end.
    #[inline]
    pub(crate) fn encode_words(
        &mut self,
        text: &str,
        units: &mut Vec<u16>,
        mut report: impl FnMut(Range<usize>, Cached),
    ) {
        if self.joins_words {
            self.shortest.split(text, units);
            return report(0..text.len(), Cached::No);
        }
        let mut base = 0;
        while base < text.len() {
            let rest = &text.as_bytes()[base..];
            let words = self.find_words(rest);
            if words == 0 {
                let end = base + memchr::memchr(b' ', rest).map_or(rest.len(), |at| at + 1);
                self.shortest.split(&text[base..end], units);
                report(base..end, Cached::No);
                base = end;
            }
            let mut start = 0;
            for first in (0..words).step_by(GROUP) {
                let count = GROUP.min(words - first);
                let (mut hashes, mut from) = ([0; GROUP], start);
                for (hash, &end) in hashes.iter_mut().zip(&self.word_ends[first..first + count]) {
                    *hash = self.key(from, usize::from(end)).map_or(0, |key| key.hash());
                    from = usize::from(end);
                }
                self.cache.warm(&hashes[..count]);
                for (word, &hash) in (first..).zip(&hashes[..count]) {
                    let end = usize::from(self.word_ends[word]);
                    let (key, range) = (self.key(start, end), base + start..base + end);
                    let cached =
                        match key.as_ref().and_then(|key| self.cache.append(key, hash, units)) {
                            Some(place) => Cached::Known(place),
                            None => self.encode_new(&text[range.clone()], key, units),
                        };
                    report(range, cached);
                    start = end;
                }
            }
            base += start;
        }
    }

    #[inline]
    fn key(&self, start: usize, end: usize) -> Option<WordKey> {
        WordKey::new(self.padded[start..].first_chunk::<KEY_BYTES>()?, end - start)
    }

    #[inline(never)]
    fn encode_new(&mut self, word: &str, key: Option<WordKey>, units: &mut Vec<u16>) -> Cached {
        let start = units.len();
        self.shortest.split(word, units);
        key.and_then(|key| self.cache.insert(key, &units[start..])).map_or(Cached::No, Cached::New)
    }

    /// Copies the first stretch of `text`, and lists where the words that lie wholly in it end.
    fn find_words(&mut self, text: &[u8]) -> usize {
        let length = text.len().min(STRETCH);
        self.padded[..length].copy_from_slice(&text[..length]);
        self.padded[length..length + 64].fill(0);
        if length == text.len() {
            // The text's end closes a word as a space does.
            self.padded[length - 1] = b' ';
        }
        let mut count = 0;
        for (index, group) in
            self.padded.as_chunks::<64>().0[..length.div_ceil(64)].iter().enumerate()
        {
            let mut spaces = spaces_in(group);
            // Writing eight whether or not they exist spares a branch that cannot be predicted.
            while spaces != 0 {
                for end in &mut self.word_ends[count..count + 8] {
                    *end = (index * 64 + 1) as u16 + spaces.trailing_zeros() as u16;
                    count += usize::from(spaces != 0);
                    spaces &= spaces.wrapping_sub(1);
                }
            }
        }
        self.padded[length - 1] = text[length - 1];
        count
    }
}

/// One bit for each byte that is a space.
#[inline]
fn spaces_in(bytes: &[u8; 64]) -> u64 {
    let flags = bytes.map(|byte| u8::from(byte == b' '));
    // The product gathers the lowest bit of each of eight bytes in its top byte.
    let gather =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |all, eight| all << 8 | gather(eight))
}
