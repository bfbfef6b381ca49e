//! B16: UTF-16 in which a private-use unit stands for a table's entry.
//!
//! `symbols` says what each unit means, escapes included. `encode` goes word by word: it looks in
//! its `cache`, and finds the `shortest` split of a word that is new. `decode` copies each entry
//! back.

mod cache;
mod decode;
mod encode;
mod shortest;
mod symbols;
#[cfg(test)]
mod tests;

pub(crate) use decode::Decoder;
pub(crate) use encode::{Cached, Encoder};
pub(crate) use symbols::{
    END, ESCAPE, FIRST_CODE, START, Symbol, is_escaped, push_literal, symbols, unit_of,
};
