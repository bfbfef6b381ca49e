//! An archive's counts and sizes.

use crate::error::Result;
use crate::index::Shard;
use crate::store::{File, Kind, Segment, TableOrigin};

/// An archive's counts, and its sizes in bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The version of the archive's format.
    pub format_version: u32,
    /// The messages that it holds.
    pub messages: u64,
    /// The messages that are deleted but still take room, until a compaction.
    pub deleted: u64,
    /// The files that the messages lie in.
    pub segments: u64,
    /// Whether its table was trained on its own messages.
    pub trained_table: bool,
    /// What the stored texts take as UTF-8.
    pub text_bytes: u64,
    /// What they take as codes.
    pub code_bytes: u64,
    /// Ids, names, dates and other fields, and the blocks' headers.
    pub detail_bytes: u64,
    /// The index.
    pub index_bytes: u64,
    /// The table.
    pub table_bytes: u64,
    /// All of the archive's files.
    pub total_bytes: u64,
}

impl Stats {
    pub(super) fn of(shard: &Shard) -> Result<Stats> {
        let store = &shard.store;
        let sum = |part: fn(&Segment) -> u64| {
            store.segments.iter().map(part).fold(0, u64::saturating_add)
        };
        // A writer may have replaced a small file since; it then counts as empty.
        let size = |file: Option<File>| file.map_or(Ok(0), |file| store.folder.length(file));
        let table = store.manifest.table;
        let table_bytes = size(table.map(|table| File::Numbered(Kind::Table, table.file)))?;
        let inputs = store.manifest.inputs.map(|file| File::Numbered(Kind::Inputs, file));
        let imports = store.manifest.imports.map(|file| File::Numbered(Kind::Imports, file));
        let (segment_bytes, code_bytes) =
            (sum(|segment| segment.entry.bytes), sum(|segment| segment.unit_bytes));
        Ok(Stats {
            format_version: store.manifest.version,
            messages: sum(Segment::live_messages),
            deleted: sum(|segment| segment.entry.deleted.count()),
            segments: store.segments.len() as u64,
            trained_table: table.is_some_and(|table| {
                matches!(table.origin, TableOrigin::Trained | TableOrigin::Outlived)
            }),
            text_bytes: sum(|segment| segment.text_bytes),
            code_bytes,
            detail_bytes: segment_bytes.saturating_sub(code_bytes),
            index_bytes: shard.index_bytes(),
            table_bytes,
            total_bytes: segment_bytes
                + shard.index_bytes()
                + table_bytes
                + size(inputs)?
                + size(imports)?
                + size(Some(File::Manifest))?,
        })
    }
}
