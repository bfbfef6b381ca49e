//! The text of a few units around some others.

use std::ops::Range;

use crate::codec::b16::{Decoder, ESCAPE, FIRST_CODE, is_escaped};
use crate::error::Result;
use crate::store::Coding;
use crate::table::{Code, Table};

const SPACE: u16 = b' ' as u16;

/// A few units that have white space on both sides, and so mean the same in any message.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SpacedUnits {
    /// They come after one space, and spaces fill the rest.
    units: [u16; 11],
    /// The place among these of the unit that they lie around.
    middle: u16,
}

pub(super) struct Window<'a> {
    table: &'a Table,
    decoder: &'a Decoder,
    pub(super) text: String,
    /// The bytes of the units in its middle.
    pub(super) middle: Range<usize>,
    /// Whether the message has more before it, and after it.
    pub(super) is_cut_before: bool,
    pub(super) is_cut_after: bool,
}

/// Whether the unit at `at` and the one before it are one character: an escape and its literal, or
/// a pair of surrogates.
#[inline]
fn continues_a_character(units: &[u16], at: usize) -> bool {
    at > 0 && units.get(at).is_some_and(|unit| unit & 0xFC00 == 0xDC00 || is_escaped(units, at))
}

/// The nearest place at or before `at` where a character begins.
#[inline]
pub(super) fn character_start(units: &[u16], at: usize) -> usize {
    at - usize::from(continues_a_character(units, at))
}

/// The nearest place at or after `at` where a character begins, or the units end.
#[inline]
pub(super) fn character_end(units: &[u16], at: usize) -> usize {
    units.len().min(at + usize::from(continues_a_character(units, at)))
}

impl<'a> Window<'a> {
    pub(super) fn new(coding: &'a Coding) -> Window<'a> {
        Window {
            table: &coding.table,
            decoder: coding.decoder(),
            text: String::new(),
            middle: 0..0,
            is_cut_before: false,
            is_cut_after: false,
        }
    }

    /// How many of `units` it takes to have about so many `bytes` of text.
    #[inline]
    pub(super) fn units_for<'u>(
        &self,
        units: impl Iterator<Item = &'u u16>,
        bytes: usize,
    ) -> usize {
        let mut so_far = 0;
        let is_needed = |&&unit: &&u16| {
            let entry = self.table.entry(Code(unit.wrapping_sub(FIRST_CODE)));
            let before = so_far;
            so_far += entry.map_or(1, str::len);
            before < bytes
        };
        units.take_while(is_needed).count()
    }

    /// Whether the text before the unit at `at` ends with white space, or a message does.
    #[inline]
    fn is_after_space(&self, units: &[u16], at: usize) -> bool {
        if at == 0 || at == units.len() {
            return true;
        }
        let unit = units[at - 1];
        let last = match self.table.entry(Code(unit.wrapping_sub(FIRST_CODE))) {
            Some(_) if at > 1 && units[at - 2] == ESCAPE => return false,
            Some(text) => text.as_bytes()[text.len() - 1].into(),
            None => unit,
        };
        last == SPACE || last == u16::from(b'\n')
    }

    /// The units from so many spaces `before` the one at `at` to so many `after` its start, if
    /// they are few. Only spaces at the end of a unit count.
    #[inline]
    pub(super) fn between_spaces(
        &self,
        units: &[u16],
        at: usize,
        before: usize,
        after: usize,
    ) -> Option<SpacedUnits> {
        let mut spaced = SpacedUnits { units: [SPACE; _], middle: 0 };
        let room = spaced.units.len() - 2;
        let is_border = |&place: &usize| self.is_after_space(units, place);
        let start = (at.saturating_sub(room - 1)..=at).rev().filter(is_border).nth(before - 1)?;
        let end = (at + 1..=units.len().min(start + room)).filter(is_border).nth(after - 1)?;
        spaced.units[1..][..end - start].copy_from_slice(&units[start..end]);
        spaced.middle = (at - start + 1) as u16;
        Some(spaced)
    }

    pub(super) fn decode_spaced(&mut self, spaced: &SpacedUnits) -> Result<()> {
        let middle = usize::from(spaced.middle);
        self.decode(&spaced.units, middle..middle + 1, middle, spaced.units.len())?;
        self.is_cut_before = true;
        self.is_cut_after = true;
        Ok(())
    }

    /// Decodes the characters that begin in the `middle` units of a message, and about so many units
    /// `before` and `after` them.
    #[inline]
    pub(super) fn decode(
        &mut self,
        units: &[u16],
        middle: Range<usize>,
        before: usize,
        after: usize,
    ) -> Result<()> {
        let middle = character_start(units, middle.start)..character_end(units, middle.end);
        let start = character_start(units, middle.start.saturating_sub(before));
        let end = character_end(units, middle.end + after);
        self.text.clear();
        self.decoder.decode(&units[start..middle.start], &mut self.text)?;
        self.middle.start = self.text.len();
        self.decoder.decode(&units[middle.clone()], &mut self.text)?;
        self.middle.end = self.text.len();
        self.decoder.decode(&units[middle.end..end], &mut self.text)?;
        self.is_cut_before = start > 0;
        self.is_cut_after = end < units.len();
        Ok(())
    }
}
