//! Writing an archive's messages afresh: merging, compaction and a change of table.

use std::sync::Arc;

use super::grep::every_message;
use super::ingest::Ingest;
use super::options::Budget;
use super::tables::ChosenTable;
use crate::error::Result;
use crate::index::Shard;
use crate::store::{Manifest, NumberedMessage, SegmentEntry, Snapshot};

/// Fewer small segments than this are not merged.
const WORTH_MERGING: usize = 4;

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

/// Which segments are written afresh.
pub(super) enum Rewriting {
    /// Those from this one on, with the same table.
    From(usize),
    /// All of them, with this table.
    All(ChosenTable),
}

/// Gives the manifest of `store` with some segments replaced by new ones that hold their live
/// messages.
pub(super) fn rewrite(
    store: Snapshot,
    which: Rewriting,
    budget: Budget,
    progress: &mut dyn FnMut(u64) -> Result<()>,
) -> Result<Manifest> {
    let mut manifest = store.manifest.clone();
    let (first, coding) = match (which, &store.coding) {
        (Rewriting::All(table), _) => (0, table.write(&store.folder, &mut manifest)?),
        (Rewriting::From(first), Some(coding)) => (first, Arc::clone(coding)),
        (Rewriting::From(_), None) => return Ok(manifest),
    };
    manifest.segments.truncate(first);
    let mut ingest = Ingest::new(&store.folder, &manifest, &coding, budget);
    let mut unreported = 0;
    for found in every_message(Arc::new(Shard::new(store)), first, budget.threads)? {
        let NumberedMessage { number, message } = found?;
        unreported += message.text.len() as u64;
        if unreported >= 1 << 20 {
            progress(std::mem::take(&mut unreported))?;
        }
        ingest.add(&mut manifest, number, message)?;
    }
    progress(unreported)?;
    ingest.finish(&mut manifest)?;
    Ok(manifest)
}
