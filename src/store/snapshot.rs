//! The store as one manifest describes it. Nothing that a writer does afterwards changes it.

use std::ops::Range;
use std::sync::Arc;

use super::record::{damaged, is_intact};
use super::{Coding, Cursor, File, Folder, Kind, Manifest, Segment, SegmentEntry};
use crate::error::{Error, Result};
use crate::parallel;

/// Where a message lies: its segment's place in a snapshot, and its own place in that segment.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    pub(crate) segment: usize,
    pub(crate) ordinal: u32,
}

pub(crate) struct Snapshot {
    pub(crate) folder: Folder,
    pub(crate) manifest: Manifest,
    /// Absent while the archive has never held a message.
    pub(crate) coding: Option<Arc<Coding>>,
    pub(crate) segments: Vec<Segment>,
}

impl Snapshot {
    pub(crate) fn open(folder: &Folder, manifest: Manifest) -> Result<Snapshot> {
        let (store, faults) = Snapshot::open_readable(folder, manifest);
        faults.into_iter().next().map_or(Ok(store), Err)
    }

    /// The segments that open, and the fault of each file that does not.
    pub(crate) fn open_readable(folder: &Folder, manifest: Manifest) -> (Snapshot, Vec<Error>) {
        let (mut segments, mut faults) = (Vec::new(), Vec::new());
        let coding = manifest.table.map(|table| Coding::open(folder, table).map(Arc::new));
        let coding = coding.and_then(|coding| coding.map_err(|fault| faults.push(fault)).ok());
        if let Some(coding) = &coding {
            for entry in &manifest.segments {
                match Segment::open(folder, entry.clone(), Arc::clone(coding)) {
                    Ok(segment) => segments.push(segment),
                    Err(fault) => faults.push(fault),
                }
            }
        }
        (Snapshot { folder: folder.clone(), manifest, coding, segments }, faults)
    }

    /// Its segments once more, for the lock's holder to keep beyond the snapshot.
    pub(crate) fn reopen_segments(&self) -> Result<Vec<Segment>> {
        let reopen = |segment: &Segment| {
            Segment::open(&self.folder, segment.entry.clone(), Arc::clone(&segment.coding))
        };
        self.segments.iter().map(reopen).collect()
    }

    /// Where the message with this running number is, even if it is deleted.
    pub(crate) fn locate(&self, number: u64) -> Result<Option<Location>> {
        let after = self.segments.partition_point(|segment| segment.first_number() <= number);
        let Some(segment) = after.checked_sub(1) else { return Ok(None) };
        Ok(Cursor::new(&self.segments[segment])
            .find(number)?
            .map(|ordinal| Location { segment, ordinal }))
    }

    /// For each segment, the ordinals of its messages with these running numbers, deleted or not.
    pub(crate) fn ordinals_numbered(&self, numbers: &Range<u64>) -> Result<Vec<Range<u32>>> {
        let limits = self.segments.iter().skip(1).map(Segment::first_number);
        let ordinals = |(segment, limit): (&Segment, u64)| {
            // No block is read unless the number falls inside the segment.
            let below = |number: u64| match number {
                number if number <= segment.first_number() => Ok(0),
                number if number >= limit => Ok(segment.messages()),
                number => Cursor::passing(segment).count_below(number),
            };
            Ok(below(numbers.start)?..below(numbers.end)?)
        };
        self.segments.iter().zip(limits.chain([self.manifest.next_number])).map(ordinals).collect()
    }

    /// How many messages have these running numbers, less those that its segments' `entries` delete.
    pub(crate) fn count_numbered(
        &self,
        numbers: &Range<u64>,
        entries: &[SegmentEntry],
    ) -> Result<u64> {
        let live = |(ordinals, entry): (Range<u32>, &SegmentEntry)| {
            ordinals.len() as u64 - entry.deleted.count_in(ordinals)
        };
        Ok(self.ordinals_numbered(numbers)?.into_iter().zip(entries).map(live).sum())
    }

    /// Checks every byte of the store, and gives the first fault in each file that has one.
    pub(crate) fn verify(&self, threads: usize) -> Vec<Error> {
        let is_record =
            |file: &File| !matches!(file, File::Numbered(Kind::Segment | Kind::Index, _));
        let records = self.manifest.files().into_iter().filter(is_record).map(|file| {
            if let (File::Numbered(Kind::Table, _), Some(table)) = (file, self.manifest.table) {
                // A table that nothing stands in for has been reported on opening.
                let Some(_) = self.coding else { return Ok(()) };
                Coding::of_entry(&self.folder, table)?;
            }
            let why = "it fails its check; `compact` writes it afresh";
            let fault = || damaged(self.folder.path_of(file).display(), why);
            is_intact(&self.folder.read(file)?).then_some(()).ok_or_else(fault)
        });
        let segments = self.segments.iter().map(|segment| {
            let read_block = |_: &mut (), block| {
                let mut cursor = Cursor::passing(segment);
                segment.ordinals(block).try_for_each(|ordinal| cursor.message(ordinal).map(drop))
            };
            parallel::map(&mut vec![(); threads], segment.block_count(), read_block)?;
            segment.verify_bounds()
        });
        records.chain(segments).filter_map(Result::err).collect()
    }
}
