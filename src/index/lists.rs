//! Numbered lists of messages, kept by tantivy as postings whose terms are the numbers.
//!
//! Most words stand once in a message, so a word's list holds no counts. If it stands more often in
//! some, the next list has those messages with their counts.

use std::ops::Range;
use std::sync::Arc;

use tantivy::postings::{BlockSegmentPostings, TermInfo};
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{InvertedIndexReader, SegmentReader};

use super::bundle::{Bundle, BundlePart};
use super::files::Files;
use super::set::{SPARSE, Set, keep, meet_block};
use crate::error::{Error, Result};

pub(super) const FIELD: Field = Field::from_field_id(0);
/// The part with a bit for each list, set if it has the repeats of the list before it.
pub(super) const REPEATS: &str = "repeats";

/// Where a list lies.
#[derive(Clone, Debug)]
pub(crate) struct List {
    number: u32,
    info: TermInfo,
}

impl List {
    /// How many messages it has.
    pub(crate) fn len(&self) -> usize {
        self.info.doc_freq as usize
    }
}

pub(crate) struct Lists {
    postings: Arc<InvertedIndexReader>,
    repeats: Arc<BundlePart>,
    messages: u32,
}

impl Lists {
    pub(super) fn open(bundle: &Bundle, messages: u32) -> Result<Lists> {
        let open = || {
            let index = tantivy::Index::open(Files::Stored(bundle.clone()))?;
            SegmentReader::open(&index.new_segment().with_max_doc(messages))?.inverted_index(FIELD)
        };
        // All that tantivy reads is mapped already, so only its bytes can be at fault.
        let postings = open().map_err(|_| bundle.damage())?;
        Ok(Lists { postings, repeats: bundle.part(REPEATS)?, messages })
    }

    fn damage(&self) -> Error {
        self.repeats.damage()
    }

    pub(super) fn get(&self, number: u32) -> Result<List> {
        let info = self.postings.terms().get(number.to_be_bytes())?;
        Ok(List { number, info: info.ok_or_else(|| self.damage())? })
    }

    #[inline]
    fn cursor(&self, list: &List, record: IndexRecordOption) -> Result<BlockSegmentPostings> {
        Ok(self.postings.read_block_postings_from_terminfo(&list.info, record)?)
    }

    /// Visits the list's messages that lie `within` these ranges, in order and some at a time.
    #[inline]
    fn read(
        &self,
        list: &List,
        mut within: &[Range<u32>],
        mut visit: impl FnMut(&[u32]),
    ) -> Result<()> {
        let (mut cursor, mut from) = (self.cursor(list, IndexRecordOption::Basic)?, 0);
        while let Some(range) = within.first() {
            let skipped = cursor.seek(from.max(range.start));
            let mut found = cursor.docs().get(skipped..).unwrap_or_default();
            let (Some(&first), Some(&last)) = (found.first(), found.last()) else { break };
            if last >= self.messages {
                return Err(self.damage());
            }
            if first >= range.end {
                within = &within[within.partition_point(|range| range.end <= first)..];
                continue;
            }
            if last >= range.end {
                found = &found[..found.partition_point(|&ordinal| ordinal < range.end)];
            }
            visit(found);
            from = range.end.min(last + 1);
        }
        Ok(())
    }

    /// The messages of any of `lists` that lie `within` these ranges.
    pub(crate) fn union(&self, lists: &[&List], within: &[Range<u32>]) -> Result<Set> {
        let Some(&longest) = lists.iter().max_by_key(|list| list.len()) else {
            return Ok(Set::default());
        };
        let covered: u64 = within.iter().map(|range| range.len() as u64).sum();
        let expected = |length: usize| length as u64 * covered / u64::from(self.messages);
        let others = lists.iter().filter(|&&list| !std::ptr::eq(list, longest));
        if expected(others.clone().map(|list| list.len()).sum()) > (self.messages / SPARSE).into() {
            let mut all = Set::unmarked(within.last().map_or(0, |last| last.end));
            for list in lists {
                self.read(list, within, |found| all.add(found))?;
            }
            return Ok(all);
        }
        // The few messages of the other lists are slipped into the longest as it is read.
        let mut few = Vec::new();
        for list in others {
            self.read(list, within, |found| few.extend_from_slice(found))?;
        }
        let few = Set::of_runs(few).into_list();
        let mut all = Vec::with_capacity(expected(longest.len()) as usize + few.len());
        let mut few = &few[..];
        self.read(longest, within, |mut found| {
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
            self.meet(list, asked, |place, is_in| marks[place] |= is_in)?;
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
        let mut cursor = self.cursor(list, IndexRecordOption::Basic)?;
        skip_along(&mut cursor, asked, |_, place, _, is_in| visit(place, is_in));
        Ok(())
    }

    /// The same for the messages that hold a list's word more than once, each with how much more
    /// often. The others come with 0.
    #[inline]
    pub(crate) fn meet_repeats(
        &self,
        list: &List,
        asked: &[u32],
        mut visit: impl FnMut(usize, u32),
    ) -> Result<()> {
        let next = list.number as usize + 1;
        let bits = self.repeats.whole::<u64>()?;
        if bits.get(next / 64).is_some_and(|word| word >> (next % 64) & 1 == 1) {
            let mut cursor = self.cursor(&self.get(next as u32)?, IndexRecordOption::WithFreqs)?;
            skip_along(&mut cursor, asked, |cursor, place, at, is_in| {
                visit(place, cursor.freq(at) * u32::from(is_in))
            });
        }
        Ok(())
    }
}

/// Meets `asked` with each block of `cursor` that may hold one of them.
#[inline]
fn skip_along(
    cursor: &mut BlockSegmentPostings,
    asked: &[u32],
    mut visit: impl FnMut(&BlockSegmentPostings, usize, usize, bool),
) {
    let mut done = 0;
    while let Some(&next) = asked.get(done) {
        if cursor.seek(next) >= cursor.docs().len() {
            break;
        }
        done = meet_block(cursor.docs(), asked, done, |place, at, is_in| {
            visit(cursor, place, at, is_in)
        });
    }
}
