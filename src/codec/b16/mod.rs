//! B16: UTF-16 in which a private-use unit stands for a table's entry.

mod decode;
mod encode;
mod symbols;

pub(crate) use decode::Decoder;
pub(crate) use encode::Encoder;
pub(crate) use symbols::{
    END, ESCAPE, FIRST_CODE, START, Symbol, is_escaped, push_literal, symbols, unit_of,
};
