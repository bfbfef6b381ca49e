//! What did the user ask for? Parsing, planning, ranking and snippets.

mod evaluate;
mod explain;
mod hit;
mod parse;
mod phrase;
mod plan;
mod rank;
mod search;
mod syntax;
#[cfg(test)]
mod tests;

pub use hit::Hit;
pub(crate) use hit::flatten;
pub use rank::Order;
pub use search::Search;
pub use syntax::Query;
