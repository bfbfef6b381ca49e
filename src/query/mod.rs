//! What did the user ask for?

mod parse;
mod syntax;

pub use syntax::Query;
