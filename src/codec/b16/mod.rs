//! B16: UTF-16 in which a private-use unit stands for a table's entry.
//!
//! `symbols` says what each unit means, escapes included. `encode` cuts a text into `words` and
//! looks each up in its `cache`. For a new word it finds the `shortest` split, with a `trie` of the
//! entries. `decode` copies each entry back.
//!
//! An archive's own table also has entries that span words. `train` makes such a table, and `joins`
//! brings those entries in once the words are split.

mod cache;
mod decode;
mod encode;
#[cfg(feature = "archive")]
mod joins;
mod shortest;
mod symbols;
#[cfg(test)]
mod tests;
#[cfg(feature = "archive")]
mod train;
mod trie;
mod words;

#[cfg(feature = "archive")]
pub(crate) use cache::WordCache;
pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
pub(crate) use symbols::{
    END, ESCAPE, FIRST_CODE, START, Symbol, is_escaped, push_literal, symbols, unit_of,
};
#[cfg(feature = "archive")]
pub(crate) use train::train;
