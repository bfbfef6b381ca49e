//! Text as bare B16 units, and as PUA text.

use std::fmt;

use super::b16::{self, ESCAPE, is_escaped, push_literal, unit_of};
use super::damaged;
use crate::error::{Error, ErrorKind, Result};
use crate::lang::{Language, syllables};
use crate::table::{EntryKind, Scheme, SplitStep, Splitter, Table};

/// Turns text into units in the way that a table's header asks for. B12 is packed from these too.
pub(super) enum UnitEncoder {
    B16Pieces(Box<b16::Encoder>),
    B12Pieces(Splitter),
    Syllables(Splitter, Language),
}

impl UnitEncoder {
    pub(super) fn new(table: &Table) -> UnitEncoder {
        match (table.entry_kind(), table.scheme()) {
            (EntryKind::Pieces, Scheme::B16) => Self::B16Pieces(b16::Encoder::new(table).into()),
            (EntryKind::Pieces, Scheme::B12) => Self::B12Pieces(Splitter::new(table)),
            (EntryKind::Syllables, _) => Self::Syllables(Splitter::new(table), table.language()),
        }
    }

    #[inline]
    pub(super) fn encode(&mut self, text: &str, units: &mut Vec<u16>) {
        match self {
            Self::B16Pieces(encoder) => encoder.encode(text, units),
            Self::B12Pieces(splitter) => splitter.split_for(Scheme::B12, text, |part| match part {
                SplitStep::Entry(code) => units.push(unit_of(code)),
                SplitStep::Literal(c) => push_literal(c, units),
            }),
            Self::Syllables(splitter, language) => {
                syllables(text, *language, |syllable| match splitter.code(syllable) {
                    Some(code) => units.push(unit_of(code)),
                    None => syllable.chars().for_each(|c| push_literal(c, units)),
                });
            }
        }
    }
}

/// How many of `units` can be decoded before the units after them are known.
pub(super) fn whole_characters(units: &[u16]) -> usize {
    let is_cut = match units.last() {
        Some(&ESCAPE) => is_escaped(units, units.len()),
        Some(0xD800..=0xDBFF) => true,
        _ => false,
    };
    units.len() - usize::from(is_cut)
}

/// Refuses a table that has no B16 units, and so no PUA text.
pub(crate) fn require_b16(table: &Table) -> Result<()> {
    if table.scheme() == Scheme::B16 {
        return Ok(());
    }
    let why =
        format!("{} is {}: units and PUA text need a b16 table", table.label(), table.scheme());
    Err(Error::new(ErrorKind::Table, why))
}

/// Encodes messages as bare B16, for a column or a file of your own.
///
/// Nothing in the output names the table, so keep that beside it. Making an encoder takes far
/// longer than encoding a message: make one for each thread, and reuse it.
///
/// ```
/// use boghum::{B16Decoder, B16Encoder, Table};
///
/// let table = Table::builtin("ug")?;
/// let (mut units, mut text) = (Vec::new(), String::new());
/// B16Encoder::new(&table)?.encode("بۇ كىتابنى ئوقۇدۇم", &mut units);
/// assert!(units.len() <= 6);
/// B16Decoder::new(&table)?.decode(&units, &mut text)?;
/// assert_eq!(text, "بۇ كىتابنى ئوقۇدۇم");
/// # Ok::<(), boghum::Error>(())
/// ```
pub struct B16Encoder {
    encoder: UnitEncoder,
    units: Vec<u16>,
}

impl B16Encoder {
    /// An encoder for `table`, which must be a B16 table.
    pub fn new(table: &Table) -> Result<B16Encoder> {
        require_b16(table)?;
        Ok(B16Encoder { encoder: UnitEncoder::new(table), units: Vec::new() })
    }

    /// Appends the units of `text`, without SDB or ESD.
    #[inline]
    pub fn encode(&mut self, text: &str, units: &mut Vec<u16>) {
        self.encoder.encode(text, units);
    }

    /// Appends `text` as PUA text: the same units as characters, which any tool can store.
    pub fn encode_pua(&mut self, text: &str, pua: &mut String) {
        self.units.clear();
        self.encoder.encode(text, &mut self.units);
        // Surrogates come only from whole characters of `text`, so none is unpaired.
        pua.extend(char::decode_utf16(self.units.iter().copied()).flatten());
    }
}

/// Decodes what a [`B16Encoder`] with the same table wrote.
pub struct B16Decoder {
    decoder: b16::Decoder,
}

impl B16Decoder {
    /// A decoder for `table`, which must be a B16 table.
    pub fn new(table: &Table) -> Result<B16Decoder> {
        require_b16(table)?;
        Ok(B16Decoder { decoder: b16::Decoder::new(table) })
    }

    /// Appends the text of `units`. On an error `text` is as it was.
    #[inline]
    pub fn decode(&self, units: &[u16], text: &mut String) -> Result<()> {
        self.decoder.decode(units, text)
    }

    /// Appends the text that `pua` stands for. On an error `text` is as it was.
    pub fn decode_pua(&self, pua: &str, text: &mut String) -> Result<()> {
        let units: Vec<u16> = pua.encode_utf16().collect();
        self.decode(&units, text).map_err(|_| not_pua_text())
    }
}

pub(super) fn not_pua_text() -> Error {
    damaged("not PUA text of this table: it has an unused code or a stray flag")
}

impl fmt::Debug for B16Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("B16Encoder").finish_non_exhaustive()
    }
}

impl fmt::Debug for B16Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("B16Decoder").finish_non_exhaustive()
    }
}
