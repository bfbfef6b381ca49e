//! Which messages hold this word? Everything that names tantivy is here.
//!
//! Each segment of the store has one index file, a `bundle` of checked parts, which `reader` opens
//! and `shard` pairs with the store. A `dictionary` leads from a word to one of the `lists` of
//! messages. Short lists are in `golomb` codes, and tantivy keeps the long ones in the parts that
//! `files` shows it. What comes out is a `set`. Senders and chats are `names`, with lists of their
//! own. A `column` says of each message which name or time it has, for counting, and `lengths` how
//! many words, for ranking. A shard also remembers two things that are worked out on first use: the
//! `edges` of words in the table's codes, and a `calendar` of each segment's blocks.
//!
//! On the way in, an `analyzer` numbers each word by its `key`, and `build` writes the file. A part
//! that is ready before its turn is `waiting` in a temporary file.

mod analyzer;
mod build;
mod bundle;
mod calendar;
mod column;
mod dictionary;
mod edges;
mod files;
mod golomb;
mod key;
mod lengths;
mod lists;
mod names;
mod reader;
mod set;
mod shard;
#[cfg(test)]
mod tests;
mod waiting;

pub(crate) use analyzer::{Analyzer, Tokens};
pub(crate) use build::IndexBuilder;
pub(crate) use calendar::BlockOrder;
pub(crate) use column::{QUARTER_HOUR, ValueCount, count_values, quarter_start};
pub(crate) use dictionary::{Guide, Term};
pub(crate) use edges::WordEdges;
pub(crate) use lengths::Lengths;
pub(crate) use lists::{List, Lists, RunnerUp};
pub(crate) use names::{NameField, Names};
pub(crate) use reader::Index;
pub(crate) use set::{Set, meet};
pub(crate) use shard::Shard;
