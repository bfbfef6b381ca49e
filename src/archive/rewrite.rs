//! Choosing an archive's table, and writing its messages afresh: merging and compaction.

use std::sync::Arc;

use super::grep::every_message;
use super::ingest::Ingest;
use super::options::{Budget, WriteOptions};
use crate::error::Result;
use crate::index::Shard;
use crate::store::{
    Coding, Cursor, Folder, Manifest, NumberedMessage, SegmentEntry, Snapshot, TableEntry,
    TableOrigin,
};
use crate::table::{Table, train_pieces};

/// With less text than this, a table of its own would not pay for itself.
const WORTH_TRAINING: usize = 1 << 20;
/// Fewer small segments than this are not merged.
const WORTH_MERGING: usize = 4;

/// Picks a table for messages of which `sample` is part, and writes its file.
pub(super) fn choose_table<'a>(
    folder: &Folder,
    manifest: &mut Manifest,
    options: &WriteOptions,
    sample: impl Iterator<Item = &'a str> + Clone,
    is_large: bool,
) -> Result<Arc<Coding>> {
    let bytes: usize = sample.clone().map(str::len).sum();
    let (table, origin) = match &options.table {
        Some(table) => (table.clone(), TableOrigin::Given),
        None if bytes >= WORTH_TRAINING || (is_large || options.retrain) && bytes > 0 => {
            (train_pieces(sample, manifest.language)?, TableOrigin::Trained)
        }
        None => (Table::for_language(manifest.language), TableOrigin::BuiltIn),
    };
    write_table(folder, manifest, table, origin)
}

fn write_table(
    folder: &Folder,
    manifest: &mut Manifest,
    table: Table,
    origin: TableOrigin,
) -> Result<Arc<Coding>> {
    let file = manifest.new_file();
    manifest.table = Some(TableEntry { file, origin, fingerprint: table.fingerprint() });
    Coding::create(folder, file, table).map(Arc::new)
}

/// Where the run of small segments that is due for merging starts, if one is.
///
/// A segment is merged only with at least its own size of later ones. So a message is rewritten a
/// logarithmic number of times, and the number of segments stays logarithmic too.
pub(super) fn due_for_merging(segments: &[SegmentEntry]) -> Option<usize> {
    let (mut later, mut first) = (0, None);
    for (place, segment) in
        segments.iter().enumerate().rev().take_while(|(_, segment)| !segment.full)
    {
        if segment.bytes <= later && segments.len() - place >= WORTH_MERGING {
            first = Some(place);
        }
        later += segment.bytes;
    }
    first
}

/// Replaces the manifest's segments from `first` on with new ones that hold their live messages.
/// When that is all of them, the table is chosen again.
pub(super) fn rewrite(
    folder: &Folder,
    manifest: &mut Manifest,
    first: usize,
    options: &WriteOptions,
    budget: Budget,
    progress: &mut dyn FnMut(u64) -> Result<()>,
) -> Result<()> {
    let old = Arc::new(Shard::new(Snapshot::open(folder, manifest.clone())?));
    let (Some(coding), Some(entry)) = (&old.store.coding, manifest.table) else { return Ok(()) };
    let keeps_table = options.table.is_none()
        && !options.retrain
        && matches!(entry.origin, TableOrigin::Given | TableOrigin::Trained);
    let coding = match first {
        0 if keeps_table => write_table(folder, manifest, coding.table.clone(), entry.origin)?,
        0 => {
            let TrainingTexts { texts, is_large } = sample(&old.store, budget.sample)?;
            choose_table(folder, manifest, options, texts.iter().map(String::as_str), is_large)?
        }
        _ => Arc::clone(coding),
    };
    manifest.segments.truncate(first);
    let mut ingest = Ingest::new(folder, manifest, &coding, budget);
    let mut unreported = 0;
    for found in every_message(old, first, budget.threads)? {
        let NumberedMessage { number, message } = found?;
        unreported += message.text.len() as u64;
        if unreported >= 1 << 20 {
            progress(std::mem::take(&mut unreported))?;
        }
        ingest.add(manifest, number, message)?;
    }
    progress(unreported)?;
    ingest.flush(manifest)
}

struct TrainingTexts {
    texts: Vec<String>,
    /// Whether the store has more than these.
    is_large: bool,
}

/// About `bytes` of live texts from all over the store.
fn sample(store: &Snapshot, bytes: usize) -> Result<TrainingTexts> {
    let live_bytes = |segment: &crate::store::Segment| {
        segment.text_bytes as f64 * segment.live_messages() as f64 / f64::from(segment.messages())
    };
    let stride = (store.segments.iter().map(live_bytes).sum::<f64>() / bytes as f64).ceil().max(1.0)
        as usize;
    let blocks = store
        .segments
        .iter()
        .flat_map(|segment| (0..segment.block_count()).map(move |block| (segment, block)));
    let (mut texts, mut held) = (Vec::new(), 0);
    for (segment, block) in blocks.step_by(stride) {
        let mut cursor = Cursor::passing(segment);
        for ordinal in segment.ordinals(block).filter(|&ordinal| !segment.is_deleted(ordinal)) {
            let text = cursor.message(ordinal)?.message.text;
            held += size_of::<String>() + text.capacity();
            texts.push(text);
            if held >= 2 * bytes {
                return Ok(TrainingTexts { texts, is_large: true });
            }
        }
    }
    Ok(TrainingTexts { texts, is_large: stride > 1 })
}
