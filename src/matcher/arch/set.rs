//! The set that a kernel looks for.

use crate::codec::b16::START;

/// The high byte of the first private-use unit.
pub(super) const FIRST_PAGE: u8 = (START >> 8) as u8;
/// The row that all literal units share. Rows before it are the pages of the Private Use Area.
pub(super) const LITERAL_ROW: u8 = 25;

/// A set of units. Kernels tell literals apart by their low byte alone, so they may find more.
#[derive(Default)]
pub(in crate::matcher) struct UnitSet(Vec<u16>);

impl UnitSet {
    pub(in crate::matcher) fn insert(&mut self, unit: u16) {
        if self.0.last() != Some(&unit) {
            self.0.push(unit);
        }
    }

    pub(super) fn units(&self) -> &[u16] {
        &self.0
    }
}

/// A unit as the vector kernels see it.
pub(super) struct UnitKey {
    /// Its low byte.
    pub(super) low: u8,
    pub(super) row: u8,
}

pub(super) fn key(unit: u16) -> UnitKey {
    let [low, high] = unit.to_le_bytes();
    UnitKey { low, row: high.wrapping_sub(FIRST_PAGE).min(LITERAL_ROW) }
}
