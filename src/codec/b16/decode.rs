//! Units to text.

use super::{START, Symbol, symbols, unit_of};
use crate::error::{Error, ErrorKind, Result};
use crate::table::{Table, is_private_use};

/// A slot is a unit's text, padding, and in its last byte the text's length; 0 if it has no text.
/// Narrow ones take half the cache, and serve for a table whose longer entries are seldom used.
const NARROW: usize = 16;
const WIDE: usize = 32;
/// The units from `E000` up, wrapping round to `07FF`: every code, and the small alphabets.
const SLOTS: usize = 0x2800;
/// Room is made for this many units' slots at a time.
const CHUNK: usize = 128;

#[derive(Clone, Copy)]
#[repr(align(16))]
struct Slot<const BYTES: usize>([u8; BYTES]);

#[derive(Clone)]
enum Slots {
    None,
    Narrow(Vec<Slot<NARROW>>),
    Wide(Vec<Slot<WIDE>>),
}

/// Decodes units with a table.
#[derive(Clone)]
pub(crate) struct Decoder {
    table: Table,
    slots: Slots,
}

fn place(unit: u16) -> usize {
    usize::from(unit.wrapping_sub(START))
}

fn slots_of<const BYTES: usize>(table: &Table) -> Vec<Slot<BYTES>> {
    let mut slots = vec![Slot([0; BYTES]); SLOTS];
    let mut fill = |unit: u16, text: &str| {
        if text.len() < BYTES {
            let Slot(bytes) = &mut slots[place(unit)];
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            bytes[BYTES - 1] = text.len() as u8;
        }
    };
    table.entries().for_each(|(code, text)| fill(unit_of(code), text));
    let literals = ('\0'..'\u{800}').chain('\u{F900}'..='\u{FFFF}');
    literals.for_each(|c| fill(c as u16, c.encode_utf8(&mut [0; 3])));
    slots
}

/// Appends units while they have a slot, and says how many.
///
/// Copying a fixed width takes no branch on the length, and a safe version would have to clear
/// the room first and validate the UTF-8 afterwards.
#[inline]
#[allow(unsafe_code)]
fn copy_slots<const BYTES: usize>(
    slots: &[Slot<BYTES>],
    units: &[u16],
    text: &mut String,
) -> usize {
    // SAFETY: the length below only ever grows by whole texts of slots, which are UTF-8.
    let bytes = unsafe { text.as_mut_vec() };
    let mut done = 0;
    for chunk in units.chunks(CHUNK) {
        bytes.reserve(chunk.len() * BYTES);
        let start = bytes.as_mut_ptr();
        let mut length = bytes.len();
        let mut copied = 0;
        for &unit in chunk {
            let Some(Slot(slot)) = slots.get(place(unit)) else { break };
            let own_length = usize::from(slot[BYTES - 1]);
            if own_length == 0 {
                break;
            }
            // SAFETY: there is room for a whole slot for each unit, and no text is longer than one.
            unsafe { start.add(length).copy_from_nonoverlapping(slot.as_ptr(), BYTES) };
            length += own_length;
            copied += 1;
        }
        // SAFETY: every byte up to `length` was there before or has just been written.
        unsafe { bytes.set_len(length) };
        done += copied;
        if copied < chunk.len() {
            break;
        }
    }
    done
}

impl Decoder {
    pub(crate) fn new(table: &Table) -> Decoder {
        let uses = |least_bytes: usize| -> f64 {
            let long = table.entries().filter(|(_, text)| text.len() >= least_bytes);
            long.map(|(code, _)| table.count(code) as f64 + 1.0).sum()
        };
        let slots = if uses(NARROW) < 0.02 * uses(0) {
            Slots::Narrow(slots_of(table))
        } else {
            Slots::Wide(slots_of(table))
        };
        Decoder { table: table.clone(), slots }
    }

    /// A decoder that is slower but costs nothing to make.
    #[cfg(feature = "archive")]
    pub(crate) fn unprepared(table: &Table) -> Decoder {
        Decoder { table: table.clone(), slots: Slots::None }
    }

    /// Appends the text of `units`, which hold no SDB or ESD. On an error `text` is as it was.
    pub(crate) fn decode(&self, mut units: &[u16], text: &mut String) -> Result<()> {
        let before = text.len();
        // Most text fits this guess, which spares growing the string step by step.
        let bytes_per_unit = if matches!(self.slots, Slots::Narrow(_)) { 5 } else { 9 };
        text.reserve(
            units.len() * bytes_per_unit + units.len().min(CHUNK) * (WIDE - bytes_per_unit),
        );
        loop {
            let copied = match &self.slots {
                Slots::None => 0,
                Slots::Narrow(slots) => copy_slots(slots, units, text),
                Slots::Wide(slots) => copy_slots(slots, units, text),
            };
            units = &units[copied..];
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
