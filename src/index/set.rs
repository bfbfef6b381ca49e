//! Some of a segment's messages, kept in the form that suits their number.

use std::borrow::Cow;
use std::ops::Range;

use crate::bits::ones;
use crate::store::BitSet;

/// A bit for every message costs about as much to clear and read as sorting one in this many does.
pub(super) const SPARSE: u32 = 512;

#[derive(Clone, Debug)]
pub(crate) enum Set {
    /// Ordinals in order.
    Listed(Vec<u32>),
    Marked {
        bits: BitSet,
        count: usize,
    },
}

impl Default for Set {
    fn default() -> Set {
        Set::Listed(Vec::new())
    }
}

impl Set {
    /// An empty set with a bit for each of the first `messages`.
    pub(super) fn unmarked(messages: u32) -> Set {
        Set::Marked { bits: BitSet::with_room(messages), count: 0 }
    }

    /// An empty set that so many ordinals will be [added](Set::add) to, as sorted lists in any
    /// order, in a segment of `messages`. It must not be read before it is [gathered](Set::gathered).
    pub(super) fn gathering(ordinals: usize, messages: u32) -> Set {
        if ordinals > (messages / SPARSE) as usize {
            Set::unmarked(messages)
        } else {
            Set::default()
        }
    }

    pub(super) fn gathered(self) -> Set {
        if let Set::Listed(runs) = self { Set::of_runs(runs) } else { self }
    }

    /// All the messages in `ranges`, which are in order and apart.
    pub(crate) fn of_ranges(ranges: &[Range<u32>]) -> Set {
        let count = ranges.iter().map(Range::len).sum();
        let end = ranges.last().map_or(0, |last| last.end);
        if count <= end as usize / 32 {
            return Set::Listed(ranges.iter().cloned().flatten().collect());
        }
        let mut bits = BitSet::with_room(end);
        for range in ranges {
            let words = range.start as usize / 64..range.end.div_ceil(64) as usize;
            for (word, index) in bits.words_mut()[words.clone()].iter_mut().zip(words) {
                *word |= mask(index, range);
            }
        }
        Set::Marked { bits, count }
    }

    /// The messages that are in any of `sets`, of a segment with this many.
    pub(crate) fn union(mut sets: Vec<Set>, messages: u32) -> Set {
        sets.retain(|set| !set.is_empty());
        if sets.len() <= 1 {
            return sets.pop().unwrap_or_default();
        }
        if sets.iter().map(Set::len).sum::<usize>() <= (messages / SPARSE) as usize {
            return Set::of_runs(sets.into_iter().flat_map(Set::into_list).collect());
        }
        let (marked, listed): (Vec<Set>, Vec<Set>) =
            sets.into_iter().partition(|set| matches!(set, Set::Marked { .. }));
        let mut bits = BitSet::with_room(messages);
        let count = if marked.is_empty() { Some(0) } else { None };
        marked.into_iter().for_each(|set| bits.unite(&set.into_bits()));
        let mut all = Set::Marked { count: count.unwrap_or_else(|| bits.count() as usize), bits };
        listed.iter().for_each(|set| all.add(&set.list()));
        all
    }

    /// The set of these ordinals, which are sorted lists end to end.
    pub(crate) fn of_runs(mut ordinals: Vec<u32>) -> Set {
        ordinals.sort();
        ordinals.dedup();
        Set::Listed(ordinals)
    }

    /// Adds ordinals that a marked set has room for, or that follow all of a list's.
    #[inline]
    pub(super) fn add(&mut self, ordinals: &[u32]) {
        match self {
            Set::Listed(list) => list.extend_from_slice(ordinals),
            Set::Marked { bits, count } => {
                let (words, mut known) = (bits.words_mut(), 0);
                for &ordinal in ordinals {
                    let word = &mut words[ordinal as usize / 64];
                    known += *word >> (ordinal % 64) & 1;
                    *word |= 1 << (ordinal % 64);
                }
                *count += ordinals.len() - known as usize;
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Set::Listed(list) => list.len(),
            Set::Marked { count, .. } => *count,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn contains(&self, ordinal: u32) -> bool {
        match self {
            Set::Listed(list) => list.binary_search(&ordinal).is_ok(),
            Set::Marked { bits, .. } => bits.contains(ordinal),
        }
    }

    /// Its ordinals in order.
    pub(crate) fn list(&self) -> Cow<'_, [u32]> {
        match self {
            Set::Listed(list) => list.into(),
            Set::Marked { bits, .. } => bits.to_vec().into(),
        }
    }

    pub(crate) fn into_list(self) -> Vec<u32> {
        match self {
            Set::Listed(list) => list,
            Set::Marked { bits, .. } => bits.to_vec(),
        }
    }

    pub(crate) fn into_bits(self) -> BitSet {
        match self {
            Set::Listed(list) => {
                let mut bits = BitSet::default();
                list.into_iter().for_each(|ordinal| bits.insert(ordinal));
                bits
            }
            Set::Marked { bits, .. } => bits,
        }
    }

    /// Its ordinals in `range`, in order.
    pub(crate) fn within(&self, range: Range<u32>) -> impl Iterator<Item = u32> {
        let (listed, marked) = match self {
            Set::Listed(list) => {
                let place = |limit: u32| list.partition_point(|&ordinal| ordinal < limit);
                (&list[place(range.start)..place(range.end)], &[][..])
            }
            Set::Marked { bits, .. } => (&[][..], bits.words()),
        };
        let words = range.start as usize / 64..marked.len().min(range.end.div_ceil(64) as usize);
        let marked = words.flat_map(move |index| {
            ones(marked[index] & mask(index, &range)).map(move |bit| index as u32 * 64 + bit)
        });
        listed.iter().copied().chain(marked)
    }

    /// Takes out the messages of `other`.
    pub(crate) fn subtract(&mut self, other: &BitSet) {
        match self {
            _ if other.words().is_empty() => {}
            Set::Listed(list) => list.retain(|&ordinal| !other.contains(ordinal)),
            Set::Marked { bits, count } => {
                bits.subtract(other);
                *count = bits.count() as usize;
            }
        }
    }

    /// Keeps those of `ordinals` that are members, or with `wanted` false those that are not.
    pub(crate) fn select(&self, ordinals: &mut Vec<u32>, wanted: bool) {
        match self {
            Set::Listed(list) => {
                let mut marks = vec![false; ordinals.len()];
                meet(list, ordinals, |place, _, is_in| marks[place] |= is_in);
                keep(ordinals, |place, _| marks[place] == wanted);
            }
            Set::Marked { bits, .. } => keep(ordinals, |_, at| bits.contains(at) == wanted),
        }
    }
}

/// The bits of the word at `index` that stand for ordinals in `range`, which must touch that word.
#[inline]
fn mask(index: usize, range: &Range<u32>) -> u64 {
    let below = |limit: u32| match (limit as usize).saturating_sub(index * 64) {
        64.. => u64::MAX,
        bits => (1 << bits) - 1,
    };
    below(range.end) & !below(range.start)
}

/// Keeps the ordinals that `is_kept` wants, given their place and value, without a branch on it.
#[inline]
pub(super) fn keep(ordinals: &mut Vec<u32>, mut is_kept: impl FnMut(usize, u32) -> bool) {
    let mut kept = 0;
    let all = &mut ordinals[..];
    for place in 0..all.len() {
        let ordinal = all[place];
        all[kept] = ordinal;
        kept += usize::from(is_kept(place, ordinal));
    }
    ordinals.truncate(kept);
}

/// The length of a block of tantivy's postings.
const BLOCK: usize = 128;

/// The messages that a block may span and still have its places in a table.
const SPAN: usize = 1 << 14;
/// Filling that table takes as long as this many binary searches.
const WORTH_A_TABLE: usize = 16;

/// For the lowest bits of an ordinal, its place in the last block that had such an ordinal.
#[derive(Default)]
pub(super) struct BlockPlaces(Option<Box<[u8; SPAN]>>);

/// Finds the ordinals that two sorted lists share.
///
/// `visit` gets a place in `asked`, one in `list`, and whether they hold the same. It is called once
/// for each shared ordinal, and at will for others, so that it can do its work without a branch.
#[inline]
pub(crate) fn meet(list: &[u32], asked: &[u32], mut visit: impl FnMut(usize, usize, bool)) {
    let mut done = 0;
    let mut places = BlockPlaces::default();
    for (number, block) in list.chunks(BLOCK).enumerate() {
        done = meet_block(block, asked, done, &mut places, |place, at, is_in| {
            visit(place, number * BLOCK + at, is_in)
        });
    }
}

/// The same for one block, and for `asked` from place `done` on. Gives the first place past the block.
///
/// The shorter side is looked up in the longer. The lookups do not depend on each other, so the
/// processor runs several at once, which beats a merge and its unpredictable branches. Where many
/// are asked for, a table replaces the search. It is never cleared, since each answer is checked.
#[inline]
pub(super) fn meet_block(
    block: &[u32],
    asked: &[u32],
    done: usize,
    places: &mut BlockPlaces,
    mut visit: impl FnMut(usize, usize, bool),
) -> usize {
    let (Some(&last), rest) = (block.last(), &asked[done..]) else { return done };
    let mut reach = 4;
    while rest.get(reach).is_some_and(|&ordinal| ordinal <= last) {
        reach *= 4;
    }
    let near = &rest[..rest[..reach.min(rest.len())].partition_point(|&at| at <= last)];
    let place_in = |sorted: &[u32], ordinal: u32| {
        sorted.partition_point(|&other| other < ordinal).min(sorted.len() - 1)
    };
    if near.len() > 6 * block.len() {
        for (at, &ordinal) in block.iter().enumerate() {
            let place = place_in(near, ordinal);
            visit(done + place, at, near[place] == ordinal);
        }
    } else if near.len() >= WORTH_A_TABLE && ((last - block[0]) as usize) < SPAN {
        let places = &mut **places.0.get_or_insert_with(bytemuck::zeroed_box);
        for (at, &ordinal) in block.iter().enumerate() {
            places[ordinal as usize % SPAN] = at as u8;
        }
        for (place, &ordinal) in (done..).zip(near) {
            let at = usize::from(places[ordinal as usize % SPAN]).min(block.len() - 1);
            visit(place, at, block[at] == ordinal);
        }
    } else if let Ok(full) = <&[u32; BLOCK]>::try_from(block) {
        for (place, &ordinal) in (done..).zip(near) {
            let halve =
                |at: usize, step: usize| at + step * usize::from(full[at + step - 1] < ordinal);
            let at = [64, 32, 16, 8, 4, 2, 1].into_iter().fold(0, halve);
            visit(place, at, full[at] == ordinal);
        }
    } else {
        for (place, &ordinal) in (done..).zip(near) {
            let at = place_in(block, ordinal);
            visit(place, at, block[at] == ordinal);
        }
    }
    done + near.len()
}
