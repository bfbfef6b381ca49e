//! Picking the first hits of a segment in some order, without looking at most of them.
//!
//! `first` keeps the hits that lead so far, and with them a bar that any other has to pass. By
//! relevance, `best` offers it hits until no other can reach the bar, with the scores of a `scorer`,
//! which come from the collection's `statistics`. A common word's `champions` spare a pass over its
//! list. By date, `dated` does the same block by block.

mod best;
mod champions;
mod dated;
mod first;
mod scorer;
mod statistics;

pub(super) use best::{Scoring, offer_best};
pub(super) use dated::offer_dated;
pub use first::Order;
pub(super) use first::{First, Ranked};
pub(super) use scorer::Scorer;
pub use statistics::SearchStatistics;
