//! Which messages hold this word? Everything that names tantivy is here.
//!
//! Each segment of the store has one index file, a `bundle` of checked parts, which `reader` opens
//! and `shard` pairs with the store. A `dictionary` leads from a word's `key` to the number of its
//! list of messages, and `lists` reads those through tantivy's cursors, from the files that `files`
//! shows to tantivy. What comes out is a `set`. Senders and chats are `names`, with lists of their
//! own. A `column` says of each message which name or time it has, for counting. `spellings` holds
//! the words in codes, for the matcher to scan. A shard also remembers two things that are worked
//! out on first use: the `shapes` of the table's codes, and a `calendar` of each segment's blocks.
//!
//! On the way in, an `analyzer` turns messages into numbered terms, and `build` writes the file.

mod analyzer;
mod build;
mod bundle;
mod calendar;
mod column;
mod dictionary;
mod files;
mod key;
mod lists;
mod names;
mod reader;
mod set;
mod shapes;
mod shard;
mod spellings;
#[cfg(test)]
mod tests;

pub(crate) use analyzer::{Analyzer, Tokens};
pub(crate) use build::IndexBuilder;
pub(crate) use calendar::BlockOrder;
pub(crate) use column::{QUARTER_HOUR, ValueCount, count_values, quarter_start};
pub(crate) use dictionary::Guide;
pub(crate) use key::Spelling;
pub(crate) use lists::{List, Lists};
pub(crate) use names::{NameField, Names};
pub(crate) use reader::{Index, Lengths, Term};
pub(crate) use set::{Set, meet};
pub(crate) use shapes::{CodeShape, CodeShapes};
pub(crate) use shard::Shard;
