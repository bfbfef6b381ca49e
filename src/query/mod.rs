//! What did the user ask for, and which messages answer it best?
//!
//! A query passes through four stages. `parse` turns its text into the nodes of `syntax`, which
//! `request` wraps as a [`Query`] and can also build from typed parts. A `plan` is that query as one
//! language reads it. `find` runs a plan on one segment and gives its set of hits, and `rank` picks
//! the first of those in some order. `search` drives the stages over every segment and reads each
//! `hit`. `counts` and `groups` sum the hits up, `explain` puts a plan in words, `suggest`
//! finds near words for a search without hits, and `cancel` stops the work.

mod cancel;
mod counts;
mod explain;
mod find;
mod groups;
mod hit;
mod parse;
mod plan;
mod rank;
mod request;
mod search;
mod suggest;
mod syntax;
#[cfg(test)]
mod tests;

pub use cancel::Cancel;
pub use groups::Group;
pub use hit::Hit;
pub(crate) use hit::flatten;
pub use rank::{Order, SearchStatistics};
pub use request::Query;
pub use search::Search;
pub use suggest::Suggestion;
