//! Units to text.

use super::{START, Symbol, symbols, unit_of};
use crate::error::{Error, ErrorKind, Result};
use crate::table::{Table, is_private_use};

/// A slot is a unit's text, padding, and in its last byte the text's length; 0 if it has no text.
const SLOT: usize = 32;
/// The units from `E000` up, wrapping round to `07FF`: every code, and the small alphabets.
const SLOTS: usize = 0x2800;

#[derive(Clone, Copy)]
#[repr(align(32))]
struct EntryBytes([u8; SLOT]);

/// Decodes units with a table.
pub(crate) struct Decoder {
    table: Table,
    slots: Vec<EntryBytes>,
}

fn place(unit: u16) -> usize {
    usize::from(unit.wrapping_sub(START))
}

impl Decoder {
    pub(crate) fn new(table: &Table) -> Decoder {
        let mut slots = vec![EntryBytes([0; SLOT]); SLOTS];
        let mut fill = |unit: u16, text: &str| {
            if text.len() < SLOT {
                let EntryBytes(bytes) = &mut slots[place(unit)];
                bytes[..text.len()].copy_from_slice(text.as_bytes());
                bytes[SLOT - 1] = text.len() as u8;
            }
        };
        table.entries().for_each(|(code, text)| fill(unit_of(code), text));
        ('\0'..'\u{800}').for_each(|c| fill(c as u16, c.encode_utf8(&mut [0; 2])));
        Decoder { table: table.clone(), slots }
    }

    /// A decoder that is slower but costs nothing to make.
    #[cfg(feature = "archive")]
    pub(crate) fn unprepared(table: &Table) -> Decoder {
        Decoder { table: table.clone(), slots: Vec::new() }
    }

    /// Appends the text of `units`, which hold no SDB or ESD. On an error `text` is as it was.
    pub(crate) fn decode(&self, mut units: &[u16], text: &mut String) -> Result<()> {
        let before = text.len();
        // Most text fits this guess, which spares growing the string step by step.
        text.reserve(units.len() * 10 + SLOT);
        loop {
            units = &units[self.copy_slots(units, text)..];
            if units.is_empty() {
                return Ok(());
            }
            let Some(length) = self.decode_one(units, text) else {
                text.truncate(before);
                return Err(Error::new(
                    ErrorKind::Damaged,
                    "the data is not valid B16 for its table",
                ));
            };
            units = &units[length..];
        }
    }

    /// Appends units while they have a slot and `text` has room for a whole one. Says how many.
    ///
    /// Copying a fixed width takes no branch on the length, and a safe version would have to clear
    /// the room first and validate the UTF-8 afterwards.
    #[inline]
    #[allow(unsafe_code)]
    fn copy_slots(&self, units: &[u16], text: &mut String) -> usize {
        // SAFETY: the length below only ever grows by whole texts of slots, which are UTF-8.
        let bytes = unsafe { text.as_mut_vec() };
        let (start, capacity, mut length) = (bytes.as_mut_ptr(), bytes.capacity(), bytes.len());
        let mut done = 0;
        for &unit in units {
            let Some(EntryBytes(slot)) = self.slots.get(place(unit)) else { break };
            if slot[SLOT - 1] == 0 || length + SLOT > capacity {
                break;
            }
            // SAFETY: the `SLOT` bytes from `length` lie within the capacity, as just checked.
            unsafe { start.add(length).copy_from_nonoverlapping(slot.as_ptr(), SLOT) };
            length += usize::from(slot[SLOT - 1]);
            done += 1;
        }
        // SAFETY: every byte up to `length` was there before or has just been written.
        unsafe { bytes.set_len(length) };
        done
    }

    /// Appends the entry or the character that `units` begin with, and says how many units it took.
    fn decode_one(&self, units: &[u16], text: &mut String) -> Option<usize> {
        match symbols(units).next()? {
            Symbol::Entry(code) => text.push_str(self.table.entry(code)?),
            Symbol::Literal(unit) => {
                let pair = [unit].into_iter().chain(units.get(1).copied());
                let c = char::decode_utf16(pair).next()?.ok()?;
                text.push(c);
                return Some(c.len_utf16() + usize::from(is_private_use(c)));
            }
            Symbol::End | Symbol::Invalid => return None,
        }
        Some(1)
    }
}
