//! From each message's terms to each term's messages.
//!
//! Terms arrive already numbered, so one counting sort inverts them. That replaces the hash table
//! of tantivy's own writer.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::index::analyzer::{Lexicon, TermRows};

struct TermBatch {
    rows: TermRows,
    lexicon: u64,
    first_ordinal: u32,
}

/// A term of one of the lexicons. They sort by key.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct NumberedKey<'a> {
    /// The key's first bytes and then zeros, as numbers that sort as the bytes do. Most keys are
    /// compared and written from here, without a look at the lexicon.
    head: [u64; 2],
    head_length: u8,
    tail: &'a [u8],
    number: u32,
}

const HEAD_BYTES: usize = 16;

impl<'a> NumberedKey<'a> {
    fn new(key: &'a [u8], number: u32) -> NumberedKey<'a> {
        let (start, tail) = key.split_at(key.len().min(HEAD_BYTES));
        let mut bytes = [0; HEAD_BYTES];
        bytes[..start.len()].copy_from_slice(start);
        let head = u128::from_be_bytes(bytes);
        let head = [(head >> 64) as u64, head as u64];
        NumberedKey { head, head_length: start.len() as u8, tail, number }
    }

    fn has_same_key(&self, other: &NumberedKey) -> bool {
        self.head == other.head && self.head_length == other.head_length && self.tail == other.tail
    }

    fn write_key(&self, key: &mut Vec<u8>) {
        key.clear();
        key.extend_from_slice(self.head.map(u64::to_be_bytes).as_flattened());
        key.truncate(self.head_length.into());
        key.extend_from_slice(self.tail);
    }
}

/// A lexicon as far as the batches have brought it, and a bit for each term that they use.
struct UsedLexicon {
    lexicon: Lexicon,
    used: Vec<u64>,
}

impl UsedLexicon {
    fn used_terms(&self) -> usize {
        self.used.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// Its part in [`Uninverted::bytes`]. The keys count only once their analyzer has let go of them.
    fn bytes(&self) -> usize {
        let keys = if self.lexicon.is_given_up { self.lexicon.memory() } else { 0 };
        keys + 2 * self.lexicon.terms + 24 * self.used_terms()
    }
}

/// Batches in order, and the lexicons that their numbers refer to.
#[derive(Default)]
pub(super) struct Uninverted {
    batches: Vec<TermBatch>,
    lexicons: BTreeMap<u64, UsedLexicon>,
    row_bytes: usize,
}

impl Uninverted {
    pub(super) fn push(&mut self, rows: TermRows, lexicon: Lexicon, first_ordinal: u32) {
        self.row_bytes += 4 * (rows.terms.len() + rows.counts.len());
        let earlier = self.lexicons.remove(&lexicon.id);
        let mut used = earlier.map_or_else(Vec::new, |earlier| earlier.used);
        used.resize(lexicon.terms.div_ceil(64), 0);
        rows.terms.iter().for_each(|&term| used[term as usize / 64] |= 1 << (term % 64));
        self.batches.push(TermBatch { rows, lexicon: lexicon.id, first_ordinal });
        self.lexicons.insert(lexicon.id, UsedLexicon { lexicon, used });
    }

    /// About a third of the memory that inverting takes at its peak.
    pub(super) fn bytes(&self) -> usize {
        self.row_bytes + self.lexicons.values().map(UsedLexicon::bytes).sum::<usize>()
    }

    /// Visits each term's key in order, with its messages. A message stands there once for each time
    /// that it holds the term.
    pub(super) fn invert(self, mut visit: impl FnMut(&[u8], &[u32]) -> Result<()>) -> Result<()> {
        // The lexicons are laid end to end, so that a term has one number per lexicon that holds it.
        let mut total = 0;
        let place = |(&id, UsedLexicon { lexicon, .. }): (&u64, &UsedLexicon)| {
            total += lexicon.terms;
            (id, total - lexicon.terms)
        };
        let bases: BTreeMap<u64, usize> = self.lexicons.iter().map(place).collect();
        let mut counts = vec![0u32; total];
        for batch in &self.batches {
            let counts = &mut counts[bases[&batch.lexicon]..];
            batch.rows.terms.iter().for_each(|&term| counts[term as usize] += 1);
        }

        let all = self.lexicons.values().flat_map(|own| own.lexicon.keys()).zip(0u32..);
        let used = all.filter(|&(_, number)| counts[number as usize] > 0);
        let used_terms = self.lexicons.values().map(UsedLexicon::used_terms).sum();
        let mut sorted = Vec::with_capacity(used_terms);
        sorted.extend(used.map(|(key, number)| NumberedKey::new(key, number)));
        sorted.sort_unstable();

        // From here `counts` holds each number's rank, and `ends` where its next message goes.
        let mut ends = Vec::with_capacity(sorted.len());
        let mut length = 0;
        for same in sorted.chunk_by(NumberedKey::has_same_key) {
            let rank = ends.len() as u32;
            ends.push(length);
            for term in same {
                length += std::mem::replace(&mut counts[term.number as usize], rank);
            }
        }

        let mut messages = vec![0; length as usize];
        for TermBatch { rows, lexicon, first_ordinal } in self.batches {
            let (ranks, mut rest) = (&counts[bases[&lexicon]..], &rows.terms[..]);
            for (ordinal, &count) in (first_ordinal..).zip(&rows.counts) {
                for &term in rest.split_off(..count as usize).unwrap_or_default() {
                    let end = &mut ends[ranks[term as usize] as usize];
                    messages[*end as usize] = ordinal;
                    *end += 1;
                }
            }
        }
        let mut key = Vec::new();
        let mut start = 0;
        for (same, end) in sorted.chunk_by(NumberedKey::has_same_key).zip(ends) {
            same[0].write_key(&mut key);
            visit(&key, &messages[start..end as usize])?;
            start = end as usize;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    #[test]
    fn keys_sort_and_come_back_as_their_bytes() {
        let mut rng = Rng::with_seed(1);
        let mut random_key = || {
            let odds = rng.u8(1..40);
            Vec::from_iter((0..rng.usize(..20)).map(|_| if rng.u8(..odds) == 0 { 200 } else { 0 }))
        };
        let mut written = Vec::new();
        for _ in 0..20_000 {
            let keys = [random_key(), random_key()];
            let [a, b] = keys.each_ref().map(|key| NumberedKey::new(key, 0));
            assert_eq!(a.cmp(&b), keys[0].cmp(&keys[1]));
            assert_eq!(a.has_same_key(&b), keys[0] == keys[1]);
            a.write_key(&mut written);
            assert_eq!(written, keys[0]);
        }
    }
}
