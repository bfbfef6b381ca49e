//! One state of an archive: its store and its indexes.

use std::io;
use std::path::PathBuf;
use std::sync::OnceLock;

use ownedbytes::OwnedBytes;

use super::bundle::Bundle;
use super::{Analyzer, BlockOrder, Index, IndexBuilder, WordEdges};
use crate::codec::b16::Encoder;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Cursor, File, Folder, Kind, Segment, Snapshot, damaged};

/// The memory for words, and again for their places, while a reader rebuilds an index.
const REBUILD_MEMORY: usize = 32 << 20;

/// What is known of one segment's index.
struct SegmentIndex {
    /// Its file is mapped at once, before a writer can unlink it, and opened on first use.
    file: Result<OwnedBytes>,
    stored: OnceLock<Index>,
    rebuilt: OnceLock<Index>,
    /// The segment's blocks in each order.
    calendars: [OnceLock<Box<[u32]>>; 2],
}

pub(crate) struct Shard {
    pub(crate) store: Snapshot,
    slots: Vec<SegmentIndex>,
    edges: OnceLock<WordEdges>,
}

impl Shard {
    pub(crate) fn new(store: Snapshot) -> Shard {
        let slots = store.segments.iter().map(|segment| SegmentIndex {
            file: store.folder.map(File::Numbered(Kind::Index, segment.entry.index)),
            stored: OnceLock::new(),
            rebuilt: OnceLock::new(),
            calendars: Default::default(),
        });
        Shard { slots: slots.collect(), store, edges: OnceLock::new() }
    }

    /// Where words begin and end in the codes of any of its segments, which all have the same table.
    pub(crate) fn edges(&self, segment: &Segment) -> &WordEdges {
        self.edges.get_or_init(|| WordEdges::new(&segment.coding.table))
    }

    pub(crate) fn blocks_by_date(&self, segment: usize, order: BlockOrder) -> &[u32] {
        self.slots[segment].calendars[order as usize]
            .get_or_init(|| order.of(&self.store.segments[segment]))
    }

    pub(crate) fn has_every_index_file(&self) -> bool {
        self.slots.iter().all(|slot| slot.file.is_ok())
    }

    pub(crate) fn index_bytes(&self) -> u64 {
        self.slots.iter().flat_map(|slot| &slot.file).map(|bytes| bytes.len() as u64).sum()
    }

    fn path(&self, segment: usize) -> PathBuf {
        let file = File::Numbered(Kind::Index, self.store.segments[segment].entry.index);
        self.store.folder.path_of(file)
    }

    fn bundle(&self, segment: usize) -> Result<Bundle> {
        let (path, seal) = (self.path(segment), self.store.segments[segment].entry.seal);
        match &self.slots[segment].file {
            Ok(bytes) => Bundle::open(&path, bytes, seal),
            Err(error) => Err(match error.io_kind().unwrap_or(io::ErrorKind::Other) {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => damaged(
                    path.display(),
                    "the index is missing; `compact` rebuilds it from the store",
                ),
                kind => io::Error::new(kind, error.to_string()).into(),
            }),
        }
    }

    /// The index in the segment's file.
    pub(crate) fn stored_index(&self, segment: usize) -> Result<&Index> {
        let cell = &self.slots[segment].stored;
        if let Some(index) = cell.get() {
            return Ok(index);
        }
        let bundle = self.bundle(segment)?;
        if !bundle.is_current() {
            return Err(bundle.outdated());
        }
        Index::open(bundle, &self.store.segments[segment]).map(|index| cell.get_or_init(|| index))
    }

    /// Whether the segment's file holds an index that can be used, or else it has to be rebuilt.
    pub(crate) fn has_index(&self, segment: usize) -> Result<bool> {
        match self.stored_index(segment) {
            // What is too large to map is too large to build in memory, and is no fault of the file.
            Err(error) if error.io_kind() == Some(io::ErrorKind::OutOfMemory) => Err(error),
            opened => Ok(opened.is_ok()),
        }
    }

    /// For each segment whose index has to be rebuilt, the reason.
    pub(crate) fn index_faults(&self) -> impl Iterator<Item = Error> {
        let errors = (0..self.slots.len()).filter_map(|segment| self.stored_index(segment).err());
        errors.filter(|error| error.io_kind() != Some(io::ErrorKind::OutOfMemory))
    }

    /// Whether [`Shard::index`] has its answer at hand.
    pub(crate) fn is_index_ready(&self, segment: usize) -> bool {
        self.slots[segment].rebuilt.get().is_some() || self.stored_index(segment).is_ok()
    }

    /// A segment's index. One that does not open is rebuilt in memory, since readers never write.
    pub(crate) fn index(&self, segment: usize) -> Result<&Index> {
        let cell = &self.slots[segment].rebuilt;
        if let Some(index) = cell.get() {
            return Ok(index);
        }
        if self.has_index(segment)? {
            return self.stored_index(segment);
        }
        let (memory, file) = (Folder::in_memory(), File::Numbered(Kind::Index, 0));
        self.rebuild(segment, &memory, file, REBUILD_MEMORY)?;
        let stored = &self.store.segments[segment];
        let bundle = Bundle::open(&self.path(segment), &memory.map(file)?, stored.entry.seal)?;
        Index::open(bundle, stored).map(|index| cell.get_or_init(|| index))
    }

    /// Writes a new index for a segment. It keeps `memory` bytes of words, and as many of their places.
    pub(crate) fn rebuild(
        &self,
        segment: usize,
        folder: &Folder,
        file: File,
        memory: usize,
    ) -> Result<()> {
        let (segment, language) = (&self.store.segments[segment], self.store.manifest.language);
        let encoder = Encoder::new(&segment.coding.table);
        let mut analyzer = Analyzer::new(&encoder, language, memory);
        let mut builder = IndexBuilder::new(folder, language, memory, false);
        let (mut cursor, mut units) = (Cursor::passing(segment), Vec::new());
        for block in 0..segment.block_count() {
            for ordinal in segment.ordinals(block) {
                units.clear();
                analyzer.add(&cursor.message(ordinal)?.message, &mut units);
            }
            if block % 16 == 15 {
                builder.push(analyzer.take())?;
            }
        }
        builder.push(analyzer.take())?;
        builder.finish(file, segment.entry.seal, &encoder)
    }

    /// Checks every byte of the archive, and gives the first fault in each file that has one. An
    /// index that is only out of date has none.
    pub(crate) fn verify(&self, threads: usize) -> Vec<Error> {
        let indexes = (0..self.slots.len()).map(|segment| {
            self.bundle(segment)?.verify()?;
            match self.stored_index(segment) {
                Err(error) if error.kind() != ErrorKind::Version => Err(error),
                _ => Ok(()),
            }
        });
        self.store.verify(threads).into_iter().chain(indexes.filter_map(Result::err)).collect()
    }
}
