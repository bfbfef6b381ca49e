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
    /// The key's first bytes, which settle most comparisons without a look at it.
    head: u64,
    key: &'a [u8],
    number: u32,
}

/// Batches in order, and the lexicons that their numbers refer to.
#[derive(Default)]
pub(super) struct Uninverted {
    batches: Vec<TermBatch>,
    lexicons: BTreeMap<u64, Lexicon>,
    row_bytes: usize,
}

impl Uninverted {
    pub(super) fn push(&mut self, rows: TermRows, lexicon: Lexicon, first_ordinal: u32) {
        self.row_bytes += 4 * (rows.terms.len() + rows.counts.len());
        self.batches.push(TermBatch { rows, lexicon: lexicon.id, first_ordinal });
        self.lexicons.insert(lexicon.id, lexicon);
    }

    pub(super) fn bytes(&self) -> usize {
        let lexicon = |lexicon: &Lexicon| lexicon.bytes + lexicon.terms * 20;
        self.row_bytes + self.lexicons.values().map(lexicon).sum::<usize>()
    }

    /// Visits each term's key in order, with its messages. A message stands there once for each time
    /// that it holds the term.
    pub(super) fn invert(self, mut visit: impl FnMut(&[u8], &[u32]) -> Result<()>) -> Result<()> {
        // The lexicons are laid end to end, so that a term has one number per lexicon that holds it.
        let mut total = 0;
        let place = |(&id, lexicon): (&u64, &Lexicon)| {
            total += lexicon.terms;
            (id, total - lexicon.terms)
        };
        let bases: BTreeMap<u64, usize> = self.lexicons.iter().map(place).collect();
        let mut counts = vec![0u32; total];
        for batch in &self.batches {
            let counts = &mut counts[bases[&batch.lexicon]..];
            batch.rows.terms.iter().for_each(|&term| counts[term as usize] += 1);
        }

        let head = |key: &[u8]| {
            u64::from_be_bytes(std::array::from_fn(|at| key.get(at).copied().unwrap_or(0)))
        };
        let all = self.lexicons.values().flat_map(Lexicon::keys).zip(0u32..);
        let used = all.filter(|&(_, number)| counts[number as usize] > 0);
        let mut sorted: Vec<_> =
            used.map(|(key, number)| NumberedKey { head: head(key), key, number }).collect();
        sorted.sort_unstable();

        // From here `counts` holds each number's rank, and `ends` where its next message goes.
        let (mut keys, mut ends, mut length) = (Vec::new(), Vec::new(), 0);
        for same in sorted.chunk_by(|a, b| a.head == b.head && a.key == b.key) {
            ends.push(length);
            for &NumberedKey { number, .. } in same {
                length += std::mem::replace(&mut counts[number as usize], keys.len() as u32);
            }
            keys.push(same[0].key);
        }
        drop(sorted);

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
        let mut start = 0;
        keys.into_iter().zip(ends).try_for_each(|(key, end)| {
            visit(key, &messages[std::mem::replace(&mut start, end as usize)..end as usize])
        })
    }
}
