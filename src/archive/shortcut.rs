//! Answering a grep from the index's spellings, or at least ruling out blocks by them.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::index::Shard;
use crate::matcher::{Matcher, Pattern};
use crate::parallel;
use crate::store::{BitSet, Segment};

/// What reading one term's postings costs, as the bytes of text that a scan covers meanwhile.
const TERM_COST: u64 = 8192;
/// The same for each message in them.
const POSTING_COST: u64 = 12;

/// What the index says about one segment.
pub(super) enum Shortcut {
    /// These live messages are the hits.
    Exact(BitSet),
    /// The hits are among these.
    Candidates(BitSet),
    None,
}

impl Shortcut {
    pub(super) fn may_hit(&self, segment: &Segment, block: usize) -> bool {
        match self {
            Shortcut::Exact(set) | Shortcut::Candidates(set) => set.any_in(segment.ordinals(block)),
            Shortcut::None => true,
        }
    }
}

/// A shortcut for each segment. `matcher` is that of `pattern`.
pub(super) fn shortcuts(
    shard: &Shard,
    pattern: &Pattern,
    matcher: &Matcher,
    threads: usize,
) -> Vec<Shortcut> {
    let segments = &shard.store.segments;
    let none = || segments.iter().map(|_| Shortcut::None).collect();
    let (Some((within_words, exact)), Some(coding)) = (pattern.within_words(), &shard.store.coding)
    else {
        return none();
    };
    let matcher = if exact { matcher.clone() } else { Matcher::new(&coding.table, within_words) };
    // A pattern that is too common in one large segment will be in the others.
    let too_common = AtomicBool::new(false);
    let found = parallel::map(
        &mut vec![matcher; threads.min(segments.len())],
        segments.len(),
        |matcher, place| {
            let segment = &segments[place];
            let is_cheap = |terms: u64, postings: u64| {
                let cheap = terms * TERM_COST + postings * POSTING_COST <= segment.unit_bytes
                    && (exact || postings <= segment.block_count() as u64);
                too_common.fetch_or(!cheap && segment.entry.full, Ordering::Relaxed);
                cheap
            };
            // The store has the answer too, so an index that cannot be read is no obstacle.
            let index = (!too_common.load(Ordering::Relaxed))
                .then(|| shard.stored_index(place).ok())
                .flatten();
            let index = index.filter(|index| index.spelling_bytes() * 3 < segment.unit_bytes);
            let Some(Ok(Some(mut found))) = index.map(|index| index.holders(matcher, is_cheap))
            else {
                return Ok(Shortcut::None);
            };
            found.subtract(&segment.entry.deleted);
            Ok(if exact { Shortcut::Exact(found) } else { Shortcut::Candidates(found) })
        },
    );
    found.unwrap_or_else(|_| none())
}
