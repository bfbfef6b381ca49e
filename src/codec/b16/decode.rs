//! Units to text.

use super::{Symbol, symbols};
use crate::error::{Error, ErrorKind, Result};
use crate::table::Table;

/// Decodes units with a table.
pub(crate) struct Decoder {
    table: Table,
}

impl Decoder {
    pub(crate) fn new(table: &Table) -> Decoder {
        Decoder { table: table.clone() }
    }

    /// Appends the text of `units`, which hold no SDB or ESD. On an error `text` is as it was.
    pub(crate) fn decode(&self, units: &[u16], text: &mut String) -> Result<()> {
        let damaged = || Error::new(ErrorKind::Damaged, "the data is not valid B16 for its table");
        let mut wide = Vec::new();
        for symbol in symbols(units) {
            match symbol {
                Symbol::Entry(code) => {
                    wide.extend(self.table.entry(code).ok_or_else(damaged)?.encode_utf16())
                }
                Symbol::Literal(unit) => wide.push(unit),
                Symbol::End | Symbol::Invalid => return Err(damaged()),
            }
        }
        text.push_str(&String::from_utf16(&wide).map_err(|_| damaged())?);
        Ok(())
    }
}
