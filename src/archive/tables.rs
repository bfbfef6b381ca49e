//! Choosing an archive's table, and noticing when the archive has outgrown it.
//!
//! An archive has one table. It is chosen for the first write, from the best sample that there is.
//! Whenever the archive has grown by half since then, a writer *reviews* it: it trains another on a
//! sample of everything, and if that one is clearly better, writes the archive afresh with it. The
//! sizes at which this happens grow geometrically, so all reviews together cost a fixed multiple of
//! the imports.

use std::sync::Arc;

use super::options::WriteOptions;
use super::sample::TextSample;
use crate::codec::b16::{Encoder, train};
use crate::error::Result;
use crate::lang::Language;
use crate::store::{Coding, Folder, Manifest, Snapshot, TableEntry, TableOrigin};
use crate::table::Table;

/// Less text than this says too little about the text to come, so a built-in table is taken.
const WORTH_TRAINING: u64 = 32 << 10;
/// Up to this much text, writing an archive afresh is quick, so a smaller gain is worth it.
const QUICKLY_REWRITTEN: u64 = 32 << 20;

pub(super) struct ChosenTable {
    table: Table,
    origin: TableOrigin,
}

impl ChosenTable {
    /// The table for the text of `sample`. With `has_more`, more text is known to follow.
    pub(super) fn for_text(
        sample: &TextSample,
        has_more: bool,
        options: &WriteOptions,
        language: Language,
    ) -> Result<ChosenTable> {
        if let Some(table) = &options.table {
            return Ok(ChosenTable { table: table.clone(), origin: TableOrigin::Given });
        }
        let least = if has_more || options.retrain { 1 } else { WORTH_TRAINING };
        if sample.total_bytes < least {
            let table = Table::for_language(language);
            return Ok(ChosenTable { table, origin: TableOrigin::BuiltIn });
        }
        // Text that goes on may go on for long, which makes any entry worth its room.
        let total_bytes = if has_more { u64::MAX } else { sample.total_bytes };
        let table = train(sample.excerpts(), total_bytes, language)?;
        Ok(ChosenTable { table, origin: TableOrigin::Trained })
    }

    /// The table for a compaction of `store`, unless that has never held a message. Only one that
    /// the user gave is kept, so no trained table outlives the messages that it was trained on.
    pub(super) fn for_compaction(
        store: &Snapshot,
        options: &WriteOptions,
        memory: usize,
    ) -> Result<Option<ChosenTable>> {
        let (Some(coding), Some(entry)) = (&store.coding, store.manifest.table) else {
            return Ok(None);
        };
        let keeps_table = entry.origin == TableOrigin::Given && !options.retrain;
        if let Some(table) = options.table.as_ref().or(keeps_table.then_some(&coding.table)) {
            return Ok(Some(ChosenTable { table: table.clone(), origin: TableOrigin::Given }));
        }
        let sample = TextSample::of_store(store, memory)?;
        ChosenTable::for_text(&sample, false, options, store.manifest.language).map(Some)
    }

    /// A table that makes `store` so much smaller that writing it afresh is worth the time.
    pub(super) fn by_review(store: &Snapshot, memory: usize) -> Result<Option<ChosenTable>> {
        let sample = TextSample::of_store(store, memory)?;
        let total_bytes = sample.total_bytes;
        let Some(coding) = &store.coding else { return Ok(None) };
        if total_bytes < WORTH_TRAINING {
            return Ok(None);
        }
        // A table flatters the text that it was trained on, so every eighth excerpt is kept back.
        let others = sample.excerpts().enumerate().filter(|(place, _)| place % 8 != 0);
        let table = train(others.map(|(_, text)| text), total_bytes, store.manifest.language)?;
        let size = |table| estimated_size(table, sample.excerpts().step_by(8), total_bytes);
        let wanted = if total_bytes <= QUICKLY_REWRITTEN { 0.97 } else { 0.9 };
        let is_better = size(&table) < wanted * size(&coding.table);
        Ok(is_better.then_some(ChosenTable { table, origin: TableOrigin::Trained }))
    }

    /// Writes its file, and makes it the manifest's table.
    pub(super) fn write(self, folder: &Folder, manifest: &mut Manifest) -> Result<Arc<Coding>> {
        let ChosenTable { table, origin } = self;
        let file = manifest.new_file();
        manifest.table = Some(TableEntry { file, origin, fingerprint: table.fingerprint() });
        Coding::create(folder, file, table).map(Arc::new)
    }
}

pub(super) fn is_due_for_review(manifest: &Manifest) -> bool {
    let bytes = manifest.segment_bytes();
    // Codes take a quarter of their text or more.
    bytes >= WORTH_TRAINING / 4
        && bytes - bytes / 3 >= manifest.reviewed_bytes
        && manifest.table.is_some_and(|table| table.origin != TableOrigin::Given)
}

/// The bytes of the table's file, and of the codes for `total_bytes` of text like `texts`.
fn estimated_size<'a>(
    table: &Table,
    texts: impl Iterator<Item = &'a str>,
    total_bytes: u64,
) -> f64 {
    let encoder = Encoder::new(table);
    let mut units = Vec::new();
    let mut bytes = 0;
    for text in texts {
        encoder.encode_once(text, &mut units);
        bytes += text.len();
    }
    let file: usize = table.entries().map(|(_, text)| 2 * (text.len() + 2)).sum();
    file as f64 + size_of_val(&units[..]) as f64 * total_bytes as f64 / bytes.max(1) as f64
}
