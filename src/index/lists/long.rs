//! Long lists, kept by tantivy as postings whose terms are their numbers.

use std::ops::Range;
use std::sync::Arc;

use tantivy::postings::BlockSegmentPostings;
use tantivy::schema::{Field, IndexRecordOption};
use tantivy::{InvertedIndexReader, SegmentReader};

use crate::error::Result;
use crate::index::bundle::Bundle;
use crate::index::files::Files;
use crate::index::set::{BlockPlaces, meet_block};

pub(super) const FIELD: Field = Field::from_field_id(0);

pub(super) struct LongLists {
    postings: Arc<InvertedIndexReader>,
    bundle: Bundle,
    messages: u32,
}

impl LongLists {
    pub(super) fn open(bundle: &Bundle, messages: u32) -> Result<LongLists> {
        let open = || {
            let index = tantivy::Index::open(Files::Stored(bundle.clone()))?;
            SegmentReader::open(&index.new_segment().with_max_doc(messages))?.inverted_index(FIELD)
        };
        let Ok(postings) = open() else {
            // All that tantivy reads is mapped already. If those bytes are whole, they were written
            // by another version of tantivy, or by one that was built with other features.
            bundle.verify()?;
            return Err(bundle.outdated());
        };
        Ok(LongLists { postings, bundle: bundle.clone(), messages })
    }

    fn cursor(&self, number: u32, record: IndexRecordOption) -> Result<BlockSegmentPostings> {
        let place = self.postings.terms().get(number.to_be_bytes())?;
        let place = place.ok_or_else(|| self.bundle.damage())?;
        Ok(self.postings.read_block_postings_from_terminfo(&place, record)?)
    }

    /// Visits the list's messages that lie `within` these ranges, in order and some at a time.
    #[inline]
    pub(super) fn read(
        &self,
        number: u32,
        mut within: &[Range<u32>],
        mut visit: impl FnMut(&[u32]),
    ) -> Result<()> {
        let mut cursor = self.cursor(number, IndexRecordOption::Basic)?;
        let mut from = 0;
        while let Some(range) = within.first() {
            let skipped = cursor.seek(from.max(range.start));
            let mut found = cursor.docs().get(skipped..).unwrap_or_default();
            let (Some(&first), Some(&last)) = (found.first(), found.last()) else { break };
            if last >= self.messages {
                return Err(self.bundle.damage());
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

    /// Visits every message of a list that has counts, with its count.
    #[inline]
    pub(super) fn read_counted(&self, number: u32, mut visit: impl FnMut(u32, u32)) -> Result<()> {
        let mut cursor = self.cursor(number, IndexRecordOption::WithFreqs)?;
        while let Some(&last) = cursor.docs().last() {
            if last >= self.messages {
                return Err(self.bundle.damage());
            }
            cursor.docs().iter().zip(cursor.freqs()).for_each(|(&at, &count)| visit(at, count));
            cursor.advance();
        }
        Ok(())
    }

    /// See [`Lists::meet`](super::Lists::meet).
    #[inline]
    pub(super) fn meet(
        &self,
        number: u32,
        asked: &[u32],
        mut visit: impl FnMut(usize, bool),
    ) -> Result<()> {
        let mut cursor = self.cursor(number, IndexRecordOption::Basic)?;
        skip_along(&mut cursor, asked, |_, place, _, is_in| visit(place, is_in));
        Ok(())
    }

    /// The same for a list with counts. A message that is not in it comes with 0, if at all.
    #[inline]
    pub(super) fn count(
        &self,
        number: u32,
        asked: &[u32],
        mut add: impl FnMut(usize, u32),
    ) -> Result<()> {
        let mut cursor = self.cursor(number, IndexRecordOption::WithFreqs)?;
        skip_along(&mut cursor, asked, |cursor, place, at, is_in| {
            add(place, cursor.freq(at) * u32::from(is_in))
        });
        Ok(())
    }
}

/// Intersects `asked` with each block of `cursor` that may hold one of them.
#[inline]
fn skip_along(
    cursor: &mut BlockSegmentPostings,
    asked: &[u32],
    mut visit: impl FnMut(&BlockSegmentPostings, usize, usize, bool),
) {
    let mut done = 0;
    let mut places = BlockPlaces::default();
    while let Some(&next) = asked.get(done) {
        if cursor.seek(next) >= cursor.docs().len() {
            break;
        }
        done = meet_block(cursor.docs(), asked, done, &mut places, |place, at, is_in| {
            visit(cursor, place, at, is_in)
        });
    }
}
