//! Running the matcher over one block, and decoding its hits.

use std::ops::Range;

use crate::error::Result;
use crate::matcher::{Hits, Matcher};
use crate::store::{BitSet, Segment};

/// One block of a segment.
#[derive(Clone, Copy)]
pub(super) struct StoredBlock<'a> {
    pub(super) segment: &'a Segment,
    pub(super) block: usize,
    /// The only messages of the segment that may be hits.
    pub(super) allowed: Option<&'a BitSet>,
}

impl StoredBlock<'_> {
    /// The checksum comes second: the matcher takes any units, and leaves them in the cache for it.
    pub(super) fn scan(self, matcher: &mut Matcher) -> Result<Hits<'_>> {
        let hits = matcher.scan(self.segment.block(self.block)?.unchecked_units());
        self.segment.checked_units(self.block).map(|_| hits)
    }

    pub(super) fn count(self, matcher: &mut Matcher) -> Result<u64> {
        let hits = self.scan(matcher)?;
        let any_deleted = !self.segment.entry.deleted.words().is_empty();
        Ok(if any_deleted || self.allowed.is_some() {
            self.live(&hits).count()
        } else {
            hits.count()
        } as u64)
    }

    /// The row and the units of each hit that is allowed and not deleted.
    fn live(self, hits: &Hits) -> impl Iterator<Item = (u32, Range<usize>)> {
        let ordinals = self.segment.ordinals(self.block);
        let rows = hits.iter().map(|(row, range)| (row as u32, range));
        rows.filter(move |(row, _)| {
            (*row as usize) < ordinals.len()
                && !self.segment.is_deleted(ordinals.start + row)
                && self.allowed.is_none_or(|set| set.contains(ordinals.start + row))
        })
    }

    /// Appends the text of each live hit to `text`, and then calls `finish` with the hit's row.
    /// That gives `None` if the block makes no sense.
    pub(super) fn decode(
        self,
        hits: &Hits,
        text: &mut String,
        mut finish: impl FnMut(u32, &mut String) -> Option<()>,
    ) -> Result<()> {
        let units = self.segment.checked_units(self.block)?;
        for (row, range) in self.live(hits) {
            let decoded = self.segment.coding.decoder().decode(&units[range], text).ok();
            decoded
                .and_then(|()| finish(row, text))
                .ok_or_else(|| self.segment.damage(self.block))?;
        }
        Ok(())
    }
}
