//! Settling a possible occurrence with the tokenizer, on a stretch of the text around it.

use std::ops::Range;

use super::window::{Window, character_end};
use crate::error::Result;
use crate::lang::{Language, starts_afresh};
use crate::query::find::Tally;
use crate::query::plan::{Reading, Spotter, TextWords};

/// The units that a stretch has at first for each word that it needs, and at each end.
const UNITS_PER_WORD: usize = 3;
/// A stretch that has had to grow to this many times its first size is in a very long word or gap.
/// It then settles many units at once, so that it is not read again for each.
const LONG_STRETCH: usize = 8;

/// What a stretch holds, and the unit up to which that counts all occurrences.
pub(super) struct StretchTally {
    pub(super) tally: Tally,
    pub(super) end: usize,
}

pub(super) struct StretchReader<'a> {
    reading: &'a Reading,
    anchor: usize,
    spotter: Spotter<'a>,
    split: TextWords,
}

impl<'a> StretchReader<'a> {
    pub(super) fn new(
        reading: &'a Reading,
        anchor: usize,
        language: Language,
    ) -> StretchReader<'a> {
        let spotter = Spotter::new(reading);
        StretchReader { reading, anchor, spotter, split: TextWords::new(language) }
    }

    /// The occurrences whose anchor begins in the message's unit at `at`, and perhaps in later ones.
    pub(super) fn tally(
        &mut self,
        window: &mut Window,
        units: &[u16],
        at: usize,
    ) -> Result<StretchTally> {
        let words_after = match self.reading {
            Reading::Row(row) => row.slots.len() - self.anchor,
            Reading::Number(_) => 3,
        };
        let before = UNITS_PER_WORD * (self.anchor + 1);
        let after = UNITS_PER_WORD * (words_after + 1);
        let mut scale = 1;
        loop {
            let settled = if scale < LONG_STRETCH { 1 } else { scale * UNITS_PER_WORD };
            let end = character_end(units, at + settled);
            window.decode(units, at..end, scale * before, scale * after)?;
            if let Some(tally) = self.tally_in(window) {
                return Ok(StretchTally { tally, end });
            }
            scale *= 2;
        }
    }

    /// The occurrences whose anchor begins in the window's middle, unless it shows too little.
    fn tally_in(&mut self, window: &Window) -> Option<Tally> {
        // A sign such as that of C++ is looked for past its word, so no cut is made at one.
        let is_safe_cut = |c| starts_afresh(c) && !matches!(c, '+' | '#');
        let Range { start: middle_start, end: middle_end } = window.middle;
        let mut start = 0;
        let mut end = window.text.len();
        if window.is_cut_before {
            start = window.text.find(is_safe_cut).filter(|&cut| cut <= middle_start)?;
        }
        if window.is_cut_after {
            end = window.text.rfind(is_safe_cut).filter(|&cut| cut >= middle_end)?;
        }
        let text = &window.text[start..end];
        let middle = middle_start - start..middle_end - start;
        self.split.read(text);
        let margins = self.spotter.margins(&self.split, self.anchor, &middle);
        if window.is_cut_before && !margins.suffices_before
            || window.is_cut_after && !margins.suffices_after
        {
            return None;
        }
        let mut tally = Tally::NONE;
        self.spotter.find_anchored(text, &self.split, self.anchor, &middle, |closeness| {
            tally = tally.plus(Tally::new(closeness, 1));
        });
        Some(tally)
    }

    /// All the occurrences in a whole text.
    pub(super) fn tally_of_text(&mut self, text: &str) -> Tally {
        let mut tally = Tally::NONE;
        self.split.read(text);
        self.spotter.find(text, &self.split, |_, closeness| {
            tally = tally.plus(Tally::new(closeness, 1));
        });
        tally
    }
}
