//! Units to text.

use super::{START, Symbol, symbols, unit_of};
use crate::error::{Error, ErrorKind, Result};
use crate::table::{Table, is_private_use};

/// This many bytes are copied for every unit, however long its text is.
const COPIED: usize = 32;
/// The units from `E000` up, wrapping round to `07FF`: every code, and the small alphabets.
const PLACES: usize = 0x2800;
/// Room is made for this many units at a time.
const CHUNK: usize = 128;

/// The texts of the units, packed so that they stay in the cache.
#[derive(Clone, Default)]
struct UnitTexts {
    /// For each place, where its text starts in `bytes` times 256, plus its length. It is 0 for a
    /// unit without a text, or with one of over [`COPIED`] bytes.
    spans: Vec<u32>,
    /// The texts end to end, and [`COPIED`] bytes more.
    bytes: Vec<u8>,
}

/// Decodes units with a table.
#[derive(Clone)]
pub(crate) struct Decoder {
    table: Table,
    texts: UnitTexts,
}

fn place(unit: u16) -> usize {
    usize::from(unit.wrapping_sub(START))
}

impl UnitTexts {
    fn new(table: &Table) -> UnitTexts {
        let mut spans = vec![0; PLACES];
        let mut bytes = Vec::with_capacity(8 * PLACES);
        let mut add = |unit: u16, text: &str| {
            if text.len() <= COPIED {
                spans[place(unit)] = (bytes.len() << 8 | text.len()) as u32;
                bytes.extend_from_slice(text.as_bytes());
            }
        };
        table.entries().for_each(|(code, text)| add(unit_of(code), text));
        let literals = ('\0'..'\u{800}').chain('\u{F900}'..='\u{FFFF}');
        literals.for_each(|c| add(c as u16, c.encode_utf8(&mut [0; 3])));
        bytes.extend([0; COPIED]);
        UnitTexts { spans, bytes }
    }

    /// Appends units while it has their texts, and says how many.
    ///
    /// Copying a fixed width takes no branch on the length, and a safe version would have to clear
    /// the room first and validate the UTF-8 afterwards.
    #[inline]
    #[allow(unsafe_code)]
    fn copy(&self, units: &[u16], text: &mut String) -> usize {
        let spans = &self.spans[..];
        let texts = self.bytes.as_ptr();
        // SAFETY: the length below only ever grows by whole texts of units, which are UTF-8.
        let bytes = unsafe { text.as_mut_vec() };
        let mut done = 0;
        for chunk in units.chunks(CHUNK) {
            bytes.reserve(chunk.len() * COPIED);
            let start = bytes.as_mut_ptr();
            let mut length = bytes.len();
            let mut copied = 0;
            for &unit in chunk {
                let Some(&span @ 1..) = spans.get(place(unit)) else { break };
                // SAFETY: every text has `COPIED` bytes from its start. There is room for as many
                // for each unit, and no text is longer.
                unsafe {
                    start
                        .add(length)
                        .copy_from_nonoverlapping(texts.add(span as usize >> 8), COPIED)
                };
                length += span as usize & 0xFF;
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
}

impl Decoder {
    pub(crate) fn new(table: &Table) -> Decoder {
        Decoder { table: table.clone(), texts: UnitTexts::new(table) }
    }

    /// A decoder that is slower but costs nothing to make.
    #[cfg(feature = "archive")]
    pub(crate) fn unprepared(table: &Table) -> Decoder {
        Decoder { table: table.clone(), texts: UnitTexts::default() }
    }

    /// Appends the text of `units`, which hold no SDB or ESD. On an error `text` is as it was.
    pub(crate) fn decode(&self, mut units: &[u16], text: &mut String) -> Result<()> {
        let before = text.len();
        // Most text fits this guess, which spares growing the string step by step.
        text.reserve(units.len() * 8 + units.len().min(CHUNK) * (COPIED - 8));
        loop {
            units = &units[self.texts.copy(units, text)..];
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
