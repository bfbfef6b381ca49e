//! The meaning of units: the one place that knows how the escape works.

use crate::table::{Code, is_private_use};

/// SDB, the start of data.
pub(crate) const START: u16 = 0xE000;
/// fXC: the next unit is a literal private-use character.
pub(crate) const ESCAPE: u16 = 0xE001;
/// ESD, the end of data.
pub(crate) const END: u16 = 0xE002;
/// The unit of a table's first entry.
pub(crate) const FIRST_CODE: u16 = 0xE003;

/// What a unit, or an escape and its unit, stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    /// A table entry.
    Entry(Code),
    /// A UTF-16 unit that stands for itself, with any escape already removed.
    Literal(u16),
    /// ESD.
    End,
    /// An SDB inside the data, or an escape with no private-use unit after it.
    Invalid,
}

/// The symbols of `units`, which must not begin between an escape and its unit.
#[inline]
pub(crate) fn symbols(units: &[u16]) -> impl Iterator<Item = Symbol> {
    let mut units = units.iter().copied().peekable();
    std::iter::from_fn(move || {
        Some(match units.next()? {
            unit if !is_private_use(unit) => Symbol::Literal(unit),
            START => Symbol::Invalid,
            END => Symbol::End,
            ESCAPE => {
                units.next_if(|&unit| is_private_use(unit)).map_or(Symbol::Invalid, Symbol::Literal)
            }
            unit => Symbol::Entry(Code(unit - FIRST_CODE)),
        })
    })
}

/// Whether an escape makes the unit at `at` a literal.
#[inline]
pub(crate) fn is_escaped(units: &[u16], at: usize) -> bool {
    // Only the parity of the run decides: in E001 E001 E123 the escape is itself escaped.
    units[..at].iter().rev().take_while(|&&unit| unit == ESCAPE).count() % 2 == 1
}

#[inline]
pub(crate) fn unit_of(code: Code) -> u16 {
    FIRST_CODE + code.0
}

/// Appends `c` as itself, behind an escape if it could be taken for a code.
#[inline]
pub(crate) fn push_literal(c: char, units: &mut Vec<u16>) {
    if is_private_use(c) {
        units.push(ESCAPE);
    }
    units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
}
