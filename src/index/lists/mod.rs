//! Lists of messages, each message with how often it holds the list's word.
//!
//! A list has one of three forms, by its length:
//!
//! - One message that holds the word once, as for half of all words, is only its ordinal.
//! - A `short` list is a stream of gaps. It has no skip data, and is decoded whole.
//! - A `long` list is one of tantivy's postings, in blocks that can be skipped. Most words stand
//!   once in a message, so it holds no counts. Its *repeats*, the messages that hold the word more
//!   often, are a second list. Its `champions` are the few messages that rank highest for it.
//!
//! Every list but a single message has a *body* in the part [`RECORDS`]. That begins with the list's
//! length. A short list follows. For a long one, its number in tantivy follows, the size of its
//! champions, the champions, and the length and the body of its repeats. `write` makes all these.

mod champions;
mod long;
mod short;
mod write;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

pub(crate) use self::champions::{Champions, RunnerUp};
use self::long::LongLists;
pub(super) use self::short::Postings;
pub(super) use self::write::{ListWriter, write};
use super::bundle::{Bundle, BundlePart};
use super::golomb::BitReader;
use super::set::{SPARSE, Set, keep, meet};
use crate::error::Result;

/// The part with the dictionaries' records, and with the bodies of all lists.
pub(super) const RECORDS: &str = "records";

/// The least length of a long list, in a segment of this many messages. A shorter list would take a
/// third more room in tantivy's blocks, and is decoded in less time than showing ten hits takes.
fn long_length(messages: u32) -> usize {
    let least = if cfg!(test) { 200 } else { 512 };
    (messages as usize / 2048).clamp(least, 4096)
}

/// Where a list lies.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct List {
    /// The bytes of its body. A single message has none, and both of these are its ordinal.
    start: u32,
    end: u32,
    len: u32,
}

impl List {
    pub(super) fn single(ordinal: u32) -> List {
        List { start: ordinal, end: ordinal, len: 1 }
    }

    /// The list whose body is these bytes of `records`.
    #[inline]
    pub(super) fn with_body(records: &BundlePart, body: Range<usize>) -> Result<List> {
        // A length takes eight bytes at most, and the rest may never be needed.
        let len =
            BitReader::new(records.checked(body.start..body.end.min(body.start + 8))?).number();
        Ok(List { start: body.start as u32, end: body.end as u32, len: len.saturating_add(1) })
    }

    /// How many messages it has.
    pub(crate) fn len(&self) -> usize {
        self.len as usize
    }
}

/// What the body of a long list holds.
struct LongBody<'a> {
    number: u32,
    champions: Option<BitReader<'a>>,
    repeats: BitReader<'a>,
}

pub(crate) struct Lists {
    long: LongLists,
    records: Arc<BundlePart>,
    messages: u32,
}

impl Lists {
    pub(super) fn open(bundle: &Bundle, messages: u32) -> Result<Lists> {
        let long = LongLists::open(bundle, messages)?;
        Ok(Lists { long, records: bundle.part(RECORDS)?, messages })
    }

    #[inline]
    pub(crate) fn is_long(&self, list: &List) -> bool {
        list.len() >= long_length(self.messages)
    }

    /// A list's body, from just after its length.
    #[inline]
    fn body(&self, list: &List) -> Result<BitReader<'_>> {
        self.records.check(list.start as usize..list.end as usize)?;
        // The reader is quicker with bytes to spare at the end. Their values do not matter.
        let mut body = BitReader::new(&self.records.unchecked()[list.start as usize..]);
        body.number();
        Ok(body)
    }

    fn long_body(&self, list: &List) -> Result<LongBody<'_>> {
        let mut body = self.body(list)?;
        let number = body.number();
        let champion_bytes = body.number() as usize;
        body.skip_bytes(0);
        let champions = (champion_bytes > 0).then(|| body.clone());
        body.skip_bytes(champion_bytes);
        Ok(LongBody { number, champions, repeats: body })
    }

    fn check_ordinals(&self, ordinals: &[u32]) -> Result<()> {
        if ordinals.last().is_some_and(|&last| last >= self.messages) {
            return Err(self.records.damage());
        }
        Ok(())
    }

    /// Replaces `ordinals` with those of a list that is not long.
    #[inline]
    fn read_short(&self, list: &List, ordinals: &mut Vec<u32>) -> Result<()> {
        ordinals.clear();
        if list.start == list.end {
            ordinals.push(list.start);
        } else {
            self.body(list)?.rising(list.len(), self.messages, ordinals);
        }
        self.check_ordinals(ordinals)
    }

    /// The same with their counts.
    fn read_short_counted(&self, list: &List) -> Result<Postings> {
        if list.start == list.end {
            self.check_ordinals(&[list.start])?;
            return Ok(Postings::each_once(vec![list.start]));
        }
        self.read_postings(self.body(list)?, list.len())
    }

    fn read_postings(&self, mut bits: BitReader, length: usize) -> Result<Postings> {
        let postings = Postings::read(&mut bits, length, self.messages);
        self.check_ordinals(&postings.ordinals).map(|()| postings)
    }

    /// Visits the messages of `lists` that lie `within` these ranges: list after list, each in
    /// order and some at a time.
    #[inline]
    pub(super) fn read<'l>(
        &self,
        lists: impl IntoIterator<Item = &'l List>,
        within: &[Range<u32>],
        mut visit: impl FnMut(&[u32]),
    ) -> Result<()> {
        let mut ordinals = Vec::new();
        for list in lists {
            if self.is_long(list) {
                self.long.read(self.long_body(list)?.number, within, &mut visit)?;
            } else {
                self.read_short(list, &mut ordinals)?;
                short::visit_within(&ordinals, within, &mut visit);
            }
        }
        Ok(())
    }

    /// The range of all the segment's messages.
    pub(crate) fn everywhere(&self) -> [Range<u32>; 1] {
        [Range { start: 0, end: self.messages }]
    }

    /// The messages of any of `lists` that lie `within` these ranges.
    pub(crate) fn union(&self, lists: &[&List], within: &[Range<u32>]) -> Result<Set> {
        let Some(&longest) = lists.iter().max_by_key(|list| list.len()) else {
            return Ok(Set::default());
        };
        let covered: u64 = within.iter().map(|range| range.len() as u64).sum();
        let expected = |length: usize| length as u64 * covered / u64::from(self.messages);
        let others = lists.iter().copied().filter(|&list| !std::ptr::eq(list, longest));
        if expected(others.clone().map(List::len).sum()) > (self.messages / SPARSE).into() {
            let mut all = Set::unmarked(within.last().map_or(0, |last| last.end));
            self.read(lists.iter().copied(), within, |found| all.add(found))?;
            return Ok(all);
        }
        // The few messages of the other lists are slipped into the longest as it is read.
        let mut few = Vec::new();
        self.read(others, within, |found| few.extend_from_slice(found))?;
        let few = Set::of_runs(few).into_list();
        let mut all = Vec::with_capacity(expected(longest.len()) as usize + few.len());
        let mut few = &few[..];
        self.read([longest], within, |mut found| {
            while let Some(&extra) = few.first().filter(|&extra| Some(extra) <= found.last()) {
                let (before, after) = found.split_at(found.partition_point(|&at| at < extra));
                all.extend_from_slice(before);
                all.extend((after[0] != extra).then_some(extra));
                (few, found) = (&few[1..], after);
            }
            all.extend_from_slice(found);
        })?;
        all.extend_from_slice(few);
        Ok(Set::Listed(all))
    }

    /// Keeps those of `asked`, which are in order, that are in any of `lists`.
    pub(crate) fn select(&self, lists: &[&List], asked: &mut Vec<u32>) -> Result<()> {
        let (Some(&first), Some(&last)) = (asked.first(), asked.last()) else { return Ok(()) };
        let lookups: usize = lists.iter().map(|list| list.len().min(asked.len())).sum();
        if lists.len() > 2 && lookups > (self.messages / SPARSE) as usize && lookups > asked.len() {
            let postings: usize = lists.iter().map(|list| list.len()).sum();
            // Marking a message is several times as quick as looking one up.
            if postings < 4 * lookups {
                self.union(lists, std::slice::from_ref(&(first..last + 1)))?.select(asked, true);
                return Ok(());
            }
        }
        let mut marks = vec![false; asked.len()];
        for list in lists {
            let marks = &mut marks[..];
            self.meet(list, asked, move |place, is_in| marks[place] |= is_in)?;
        }
        keep(asked, |place, _| marks[place]);
        Ok(())
    }

    /// Visits each place in `asked` whose message is in the list, with true, and some others with
    /// false. Blocks that cannot hold any are skipped.
    #[inline]
    pub(crate) fn meet(
        &self,
        list: &List,
        asked: &[u32],
        mut visit: impl FnMut(usize, bool),
    ) -> Result<()> {
        if asked.is_empty() {
            return Ok(());
        }
        if self.is_long(list) {
            return self.long.meet(self.long_body(list)?.number, asked, visit);
        }
        let mut ordinals = Vec::with_capacity(list.len());
        self.read_short(list, &mut ordinals)?;
        meet(&ordinals, asked, |place, _, is_in| visit(place, is_in));
        Ok(())
    }

    /// Visits places in `asked` with numbers that add up to how often each message holds the word.
    #[inline]
    pub(crate) fn count(
        &self,
        list: &List,
        asked: &[u32],
        mut add: impl FnMut(usize, u32),
    ) -> Result<()> {
        if self.is_long(list) {
            self.meet(list, asked, |place, is_in| add(place, is_in.into()))?;
            return self.count_repeats(list, asked, add);
        }
        self.read_short_counted(list)?.count(asked, add);
        Ok(())
    }

    /// The same without each message's first time, for a long list.
    #[inline]
    pub(crate) fn count_repeats(
        &self,
        list: &List,
        asked: &[u32],
        mut add: impl FnMut(usize, u32),
    ) -> Result<()> {
        let mut repeats = self.long_body(list)?.repeats;
        let length = repeats.number() as usize;
        if length >= long_length(self.messages) {
            return self.long.count(repeats.number(), asked, &mut add);
        }
        self.read_postings(repeats, length)?.count(asked, add);
        Ok(())
    }

    /// Visits the list's messages with numbers that add up to how often each holds the word.
    #[inline]
    pub(crate) fn count_all(&self, list: &List, mut add: impl FnMut(u32, u32)) -> Result<()> {
        if self.is_long(list) {
            self.read([list], &self.everywhere(), |found| found.iter().for_each(|&at| add(at, 1)))?;
            return self.count_all_repeats(list, add);
        }
        self.read_short_counted(list)?.iter().for_each(|(at, count)| add(at, count.into()));
        Ok(())
    }

    /// The same without each message's first time, for a long list.
    #[inline]
    pub(crate) fn count_all_repeats(
        &self,
        list: &List,
        mut add: impl FnMut(u32, u32),
    ) -> Result<()> {
        let mut repeats = self.long_body(list)?.repeats;
        let length = repeats.number() as usize;
        if length >= long_length(self.messages) {
            return self.long.read_counted(repeats.number(), add);
        }
        self.read_postings(repeats, length)?.iter().for_each(|(at, count)| add(at, count.into()));
        Ok(())
    }

    /// The messages that rank highest for a word. In a list that is not long, all are champions.
    pub(crate) fn champions(&self, list: &List) -> Result<Champions> {
        if !self.is_long(list) {
            return self.read_short_counted(list).map(Champions::all);
        }
        let mut bits = self.long_body(list)?.champions.ok_or_else(|| self.records.damage())?;
        let champions = Champions::read(&mut bits, self.messages);
        self.check_ordinals(champions.ordinals())?;
        Ok(champions)
    }
}
