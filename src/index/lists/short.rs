//! A list in memory, and its form as a stream of gaps.

use std::ops::Range;

use crate::index::golomb::{BitReader, BitWriter};
use crate::index::set::meet;

/// Messages in order, each with how often it holds a word.
#[derive(Default)]
pub(in crate::index) struct Postings {
    pub(in crate::index) ordinals: Vec<u32>,
    pub(in crate::index) counts: Vec<u8>,
}

impl Postings {
    /// Counts stop here. BM25 has long levelled off by then.
    pub(in crate::index) const MAX_COUNT: u8 = 63;

    pub(in crate::index) fn each_once(ordinals: Vec<u32>) -> Postings {
        Postings { counts: vec![1; ordinals.len()], ordinals }
    }

    pub(in crate::index) fn len(&self) -> usize {
        self.ordinals.len()
    }

    pub(in crate::index) fn clear(&mut self) {
        self.ordinals.clear();
        self.counts.clear();
    }

    #[inline]
    pub(in crate::index) fn push(&mut self, ordinal: u32, count: u8) {
        self.ordinals.push(ordinal);
        self.counts.push(count);
    }

    /// Adds to the count of the last message, if it is this one, and else adds this one.
    #[inline]
    pub(in crate::index) fn add(&mut self, ordinal: u32, count: u8) {
        match self.counts.last_mut() {
            Some(last) if self.ordinals.last() == Some(&ordinal) => {
                *last = (*last + count).min(Postings::MAX_COUNT);
            }
            _ => self.push(ordinal, count),
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u32, u8)> {
        self.ordinals.iter().copied().zip(self.counts.iter().copied())
    }

    /// The messages that hold the word more than once, each with how much more often.
    pub(super) fn repeats(&self) -> Postings {
        let mut repeats = Postings::default();
        for (ordinal, count) in self.iter().filter(|&(_, count)| count > 1) {
            repeats.push(ordinal, count - 1);
        }
        repeats
    }

    /// Writes the ordinals, a bit that says whether any count is above one, and if so the counts.
    pub(super) fn write(&self, messages: u32, bits: &mut BitWriter) {
        bits.rising(&self.ordinals, messages);
        let has_repeats = self.counts.iter().any(|&count| count > 1);
        bits.bits(has_repeats.into(), 1);
        if has_repeats {
            self.counts.iter().for_each(|&count| bits.number(u32::from(count) - 1));
        }
    }

    pub(super) fn read(bits: &mut BitReader, length: usize, messages: u32) -> Postings {
        let mut ordinals = Vec::with_capacity(length);
        bits.rising(length, messages, &mut ordinals);
        let mut postings = Postings::each_once(ordinals);
        if bits.bits(1) == 1 {
            bits.counts(&mut postings.counts);
        }
        postings
    }

    /// Visits each place in `asked` whose message is among these, with its count, and some others
    /// with 0.
    #[inline]
    pub(super) fn count(&self, asked: &[u32], mut add: impl FnMut(usize, u32)) {
        meet(&self.ordinals, asked, |place, at, is_in| {
            add(place, u32::from(self.counts[at]) * u32::from(is_in));
        });
    }
}

/// Visits the runs of `ordinals` that lie `within` these ranges.
#[inline]
pub(super) fn visit_within(
    mut ordinals: &[u32],
    mut within: &[Range<u32>],
    mut visit: impl FnMut(&[u32]),
) {
    while let Some(&first) = ordinals.first() {
        within = &within[within.partition_point(|range| range.end <= first)..];
        let Some(range) = within.first() else { return };
        let start = ordinals.partition_point(|&ordinal| ordinal < range.start);
        let end = ordinals.partition_point(|&ordinal| ordinal < range.end);
        if start < end {
            visit(&ordinals[start..end]);
        }
        ordinals = &ordinals[end..];
        within = &within[1..];
    }
}
