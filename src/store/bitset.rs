//! A set of the messages of one segment.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::bits::ones;

/// A set of small numbers. Words past its end count as empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct BitSet(Vec<u64>);

impl BitSet {
    /// An empty set with room for `0..limit`.
    pub(crate) fn with_room(limit: u32) -> BitSet {
        BitSet(vec![0; limit.div_ceil(64) as usize])
    }

    #[inline]
    pub(crate) fn insert(&mut self, member: u32) {
        let word = (member / 64) as usize;
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (member % 64);
    }

    #[inline]
    pub(crate) fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.0
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline]
    pub(crate) fn contains(&self, member: u32) -> bool {
        self.word((member / 64) as usize) >> (member % 64) & 1 == 1
    }

    /// Whether every member is less than `limit`.
    pub(super) fn is_below(&self, limit: u32) -> bool {
        let last = self.0.iter().rposition(|&word| word != 0);
        last.is_none_or(|last| last as u64 * 64 + u64::from(self.0[last].ilog2()) < limit.into())
    }

    pub(crate) fn count(&self) -> u64 {
        self.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// How many members lie in `range`.
    pub(super) fn count_in(&self, range: Range<u32>) -> u64 {
        let below = |limit: u32, index: u32| {
            u64::MAX.checked_shl(limit.saturating_sub(index * 64)).map_or(u64::MAX, |above| !above)
        };
        let count = |index: u32| {
            let inside = below(range.end, index) & !below(range.start, index);
            u64::from((self.word(index as usize) & inside).count_ones())
        };
        (range.start / 64..range.end.div_ceil(64)).map(count).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        let (mut words, mut word, mut base) = (self.0.iter(), 0u64, 0u32.wrapping_sub(64));
        std::iter::from_fn(move || {
            while word == 0 {
                (word, base) = (*words.next()?, base.wrapping_add(64));
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(base + bit)
        })
    }

    /// The members in order. For a sparse set this is several times as fast as [`BitSet::iter`].
    pub(crate) fn to_vec(&self) -> Vec<u32> {
        let mut members = Vec::new();
        for (index, group) in self.0.chunks(64).enumerate() {
            let busy = group.iter().rev().fold(0, |busy, &word| busy * 2 + u64::from(word != 0));
            for word in ones(busy) {
                let base = (index as u32 * 64 + word) * 64;
                members.extend(ones(group[word as usize]).map(|bit| base + bit));
            }
        }
        members
    }

    pub(crate) fn unite(&mut self, other: &BitSet) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    pub(crate) fn subtract(&mut self, other: &BitSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= !other);
    }
}

impl FromIterator<u32> for BitSet {
    fn from_iter<Members: IntoIterator<Item = u32>>(members: Members) -> BitSet {
        let mut set = BitSet::default();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}
