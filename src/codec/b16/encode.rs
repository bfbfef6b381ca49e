//! Text to units.

use super::{push_literal, unit_of};
use crate::table::{Part, Splitter, Table};

/// Encodes text with a table of pieces.
pub(crate) struct Encoder {
    splitter: Splitter,
}

impl Encoder {
    pub(crate) fn new(table: &Table) -> Encoder {
        Encoder { splitter: Splitter::new(table) }
    }

    /// Appends the units of `text`, without SDB or ESD.
    pub(crate) fn encode(&mut self, text: &str, units: &mut Vec<u16>) {
        self.splitter.split(text, |part| match part {
            Part::Entry(code) => units.push(unit_of(code)),
            Part::Literal(c) => push_literal(c, units),
        });
    }
}
