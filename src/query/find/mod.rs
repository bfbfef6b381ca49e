//! Running a plan on one segment, at a cost that follows its rarest clause.
//!
//! The `tree` of clauses is evaluated a list at a time: of several clauses that must all hold, the
//! rarest gives its messages, and the others only sieve those. Names, dates and ids first narrow
//! the `stretches` of the segment that are looked at at all; `details` tests them on the store.
//!
//! A clause about the text is bound to the index's `terms`, for a long number by way of `digits`.
//! The index has no positions, so for words in a row it gives only candidates. `verify` decides
//! those on their codes. What a message holds of a clause is a `tally`, which for a single word
//! comes from `counting` its terms.
//!
//! A clause about a sender or a chat is bound to its `names`. Every step works in one `scope`,
//! and the result is its `hits`.

mod counting;
mod details;
mod digits;
mod hits;
mod names;
mod scope;
mod stretches;
mod tally;
mod terms;
mod tree;
mod verify;

pub(super) use self::hits::{Hits, Unlisted};
pub(super) use self::scope::Scope;
pub(super) use self::tally::Tally;
pub(super) use self::terms::{BoundReading, Knowledge};
use crate::error::Result;

/// What a plan found in one segment.
pub(super) struct Findings {
    pub(super) hits: Hits,
    /// For each clause, its readings if it is about the text.
    pub(super) readings: Vec<Vec<BoundReading>>,
}

pub(super) fn find(scope: Scope) -> Result<Findings> {
    let mut finder = tree::TreeEvaluator::new(scope)?;
    let unlisted = match finder.alternative_lists() {
        Some(lists) => Hits::of_dominant_list(lists, scope)?,
        None => None,
    };
    let whole = 0..scope.segment().messages();
    let hits = match unlisted {
        Some(hits) => hits,
        None => Hits::listed(finder.collect(&scope.plan.tree, &[whole])?, scope),
    };
    Ok(Findings { hits, readings: finder.into_readings() })
}
