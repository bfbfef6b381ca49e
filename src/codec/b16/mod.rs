//! B16: UTF-16 in which a private-use unit stands for a table's entry.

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
