//! What each unit of a table does to the words around it, as far as that is the same everywhere.

use crate::codec::b16::{START, Symbol, symbols};
use crate::lang::{CharClass, is_plain_letter};
use crate::table::{Table, is_private_use};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u16)]
pub(crate) enum CodeShape {
    /// Its characters have to be read one by one.
    Irregular,
    /// Any plain letters, and then separators.
    WordEnd,
    /// Plain letters alone.
    Letters,
}

/// Both lists have an entry for each column. The codes and the literal units up to the Arabic letters
/// have a column each, and all other units share the last.
pub(crate) struct CodeShapes {
    pub(crate) shapes: Box<[CodeShape]>,
    /// The first character of a unit that is not irregular.
    pub(crate) first_letters: Box<[u16]>,
}

impl CodeShapes {
    pub(crate) const COLUMNS: usize = 0x1_0000 - START as usize + 0x700 + 1;

    #[inline]
    pub(crate) fn column(unit: u16) -> usize {
        usize::from(unit.wrapping_sub(START)).min(CodeShapes::COLUMNS - 1)
    }

    pub(crate) fn has_own_column(unit: u16) -> bool {
        CodeShapes::column(unit) < CodeShapes::COLUMNS - 1
    }

    /// What a unit stands for, unless it is an escape or no text. Half of a character is given as
    /// a character that is no plain letter, ideograph or separator.
    pub(crate) fn text<'a>(
        table: &'a Table,
        unit: u16,
        buffer: &'a mut [u8; 4],
    ) -> Option<&'a str> {
        match symbols(&[unit]).next()? {
            Symbol::Entry(code) => table.entry(code),
            Symbol::Literal(unit) => {
                Some(char::from_u32(unit.into()).unwrap_or('\u{200D}').encode_utf8(buffer))
            }
            Symbol::End | Symbol::Invalid => None,
        }
    }

    pub(super) fn new(table: &Table) -> CodeShapes {
        let (mut shapes, mut first_letters) =
            (vec![CodeShape::Irregular; CodeShapes::COLUMNS], vec![0; CodeShapes::COLUMNS]);
        for column in 0..CodeShapes::COLUMNS - 1 {
            let (unit, buffer) = (START.wrapping_add(column as u16), &mut [0; 4]);
            // Working out the class of a rare literal takes longer than it will ever save.
            let is_common = unit < 0x80 || is_private_use(unit);
            let is_listed = |text: &&str| is_common || text.chars().all(is_plain_letter);
            let Some(text) = CodeShapes::text(table, unit, buffer).filter(is_listed) else {
                continue;
            };
            let rest = text.trim_start_matches(is_plain_letter);
            first_letters[column] = text.chars().next().map_or(0, |first| first as u16);
            shapes[column] = match rest {
                "" if !text.is_empty() => CodeShape::Letters,
                "" => CodeShape::Irregular,
                _ if rest.chars().all(|c| CharClass::of(c) == CharClass::Separator) => {
                    CodeShape::WordEnd
                }
                _ => CodeShape::Irregular,
            };
        }
        CodeShapes { shapes: shapes.into(), first_letters: first_letters.into() }
    }
}
