//! Counting the distinct words of the training text.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::table::is_private_use;

/// A longer run without a space counts as several words, which keeps the work on each word small.
pub(super) const MAX_WORD_BYTES: usize = 96;
/// When the counts take more memory than this, the rarer half is forgotten.
const MAX_BYTES: usize = 96 << 20;
/// What a word takes in the map beside its text.
const BYTES_PER_WORD: usize = 56;

/// A word, a piece or a syllable, and how often it occurs.
pub(super) struct Counted<Text> {
    pub(super) text: Text,
    pub(super) count: u64,
}

/// A distinct word and how much it matters.
#[derive(Clone, Copy)]
pub(super) struct WeightedWord<'a> {
    pub(super) text: &'a str,
    pub(super) weight: u64,
}

impl<'a> WeightedWord<'a> {
    /// The weight of a word that is seen once.
    pub(super) const ONCE: u64 = 16;

    /// The weight is the count to the power 3/4: other text has other favourite words, and shares
    /// the parts of the rare ones. Square roots, unlike `powf`, are the same on every machine.
    pub(super) fn new(text: &'a str, count: u64) -> WeightedWord<'a> {
        let root = (count as f64).sqrt();
        WeightedWord { text, weight: (root * root.sqrt() * WeightedWord::ONCE as f64) as u64 }
    }
}

/// How often each word occurs. A word includes the space after it, and holds no line break and no
/// private-use character.
#[derive(Debug, Default)]
pub(super) struct WordCounts {
    counts: FxHashMap<Box<str>, u64>,
    bytes: usize,
}

impl WordCounts {
    pub(super) fn add(&mut self, text: &str) {
        let mut start = 0;
        for (at, byte) in text.bytes().enumerate() {
            let (end, next) = match byte {
                b' ' => (at + 1, at + 1),
                b'\n' | b'\r' => (at, at + 1),
                0xEE | 0xEF if text[at..].starts_with(|c: char| is_private_use(c)) => (at, at + 3),
                _ => continue,
            };
            self.add_run(&text[start..end]);
            start = next;
        }
        self.add_run(&text[start..]);
    }

    fn add_run(&mut self, mut run: &str) {
        while !run.is_empty() {
            let mut end = run.len().min(MAX_WORD_BYTES);
            while !run.is_char_boundary(end) {
                end -= 1;
            }
            let word;
            (word, run) = run.split_at(end);
            if let Some(count) = self.counts.get_mut(word) {
                *count += 1;
                continue;
            }
            self.counts.insert(word.into(), 1);
            self.bytes += word.len() + BYTES_PER_WORD;
            if self.bytes > MAX_BYTES {
                self.forget_rarer_half();
            }
        }
    }

    fn forget_rarer_half(&mut self) {
        let mut ranks: Vec<_> =
            self.counts.iter().map(|(word, &count)| rank(word, count)).collect();
        let middle = *ranks.select_nth_unstable(self.counts.len() / 2).1;
        self.counts.retain(|word, count| rank(word, *count) < middle);
        self.bytes = self.counts.keys().map(|word| word.len() + BYTES_PER_WORD).sum();
    }

    /// The words with their counts, the most frequent first.
    pub(super) fn ranked(&self) -> Vec<Counted<&str>> {
        let mut words: Vec<_> =
            self.counts.iter().map(|(word, &count)| (rank(word, count), &**word)).collect();
        words.sort_unstable();
        words.into_iter().map(|(rank, text)| Counted { text, count: rank.count.0 }).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct WordRank {
    count: Reverse<u64>,
    /// Orders words of equal count, so that any cut through them leaves a fair sample.
    hash: u64,
}

fn rank(word: &str, count: u64) -> WordRank {
    WordRank { count: Reverse(count), hash: xxh3_64(word.as_bytes()) }
}
