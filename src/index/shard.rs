//! One state of an archive: its store and its indexes.

use std::sync::{Arc, OnceLock};

use ownedbytes::OwnedBytes;

use super::terms::Initials;
use super::{Analyzer, Index, IndexBuilder};
use crate::codec::b16::Encoder;
use crate::error::{Error, Result};
use crate::store::{Cursor, File, Kind, Snapshot, damaged};

/// The memory for words while an index is rebuilt.
const REBUILD_MEMORY: usize = 32 << 20;

pub(crate) struct Shard {
    pub(crate) store: Snapshot,
    /// Each segment's index file, if it could be mapped. They are mapped at once, before a writer
    /// can unlink them, and opened on first use.
    files: Vec<Option<OwnedBytes>>,
    indexes: Vec<OnceLock<Index>>,
    initials: Arc<OnceLock<Initials>>,
}

impl Shard {
    pub(crate) fn new(store: Snapshot) -> Shard {
        let map = |file| store.folder.map(File::Numbered(Kind::Index, file)).ok();
        let files = store.segments.iter().map(|segment| map(segment.entry.index)).collect();
        let indexes = store.segments.iter().map(|_| OnceLock::new()).collect();
        Shard { store, files, indexes, initials: Arc::default() }
    }

    pub(crate) fn has_every_index_file(&self) -> bool {
        self.files.iter().all(Option::is_some)
    }

    pub(crate) fn index_bytes(&self) -> u64 {
        self.files.iter().flatten().map(|bytes| bytes.len() as u64).sum()
    }

    fn open(&self, segment: usize, bytes: Option<&OwnedBytes>) -> Result<Index> {
        let segment = &self.store.segments[segment];
        let path = self.store.folder.path_of(File::Numbered(Kind::Index, segment.entry.index));
        let lost = || {
            damaged(path.display(), "the index is missing; `compact` rebuilds it from the store")
        };
        Index::open(&path, bytes.ok_or_else(lost)?, segment, &self.initials)
    }

    /// The index in the segment's file.
    pub(crate) fn stored_index(&self, segment: usize) -> Result<Index> {
        self.open(segment, self.files[segment].as_ref())
    }

    /// A segment's index. One that does not open is rebuilt in memory, since readers never write.
    pub(crate) fn index(&self, segment: usize) -> Result<&Index> {
        if let Some(index) = self.indexes[segment].get() {
            return Ok(index);
        }
        let index = self.stored_index(segment).or_else(|_| {
            let mut bytes = Vec::new();
            self.rebuild(segment, &mut |part| {
                bytes.extend_from_slice(part);
                Ok(())
            })?;
            self.open(segment, Some(&OwnedBytes::new(bytes)))
        })?;
        Ok(self.indexes[segment].get_or_init(|| index))
    }

    /// Gives `write` a new index file for a segment.
    pub(crate) fn rebuild(
        &self,
        segment: usize,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let segment = &self.store.segments[segment];
        let encoder = Encoder::new(&segment.coding.table);
        let mut analyzer = Analyzer::new(&encoder, self.store.manifest.language, REBUILD_MEMORY);
        let (mut builder, mut cursor, mut units) =
            (IndexBuilder::default(), Cursor::new(segment), Vec::new());
        for block in 0..segment.block_count() {
            for ordinal in segment.ordinals(block) {
                units.clear();
                analyzer.add(&cursor.message(ordinal)?.1, &mut units);
            }
            if block % 64 == 63 {
                builder.push(analyzer.take());
            }
        }
        builder.push(analyzer.take());
        builder.finish(segment.entry.seal, write)
    }

    /// Checks every byte of the archive, and gives the first fault in each file that has one.
    pub(crate) fn verify(&self, threads: usize) -> Vec<Error> {
        let indexes = (0..self.files.len()).map(|segment| self.stored_index(segment)?.verify());
        self.store.verify(threads).into_iter().chain(indexes.filter_map(Result::err)).collect()
    }
}
