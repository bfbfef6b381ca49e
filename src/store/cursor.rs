//! Reading single messages of a segment, checked.

use std::ops::Range;

use super::{Block, Details, Segment};
use crate::error::Result;
use crate::matcher::message_ends;
use crate::message::Message;

/// A block's checked units, and where each message ends in them.
pub(super) fn split<'a>(block: &Block<'a>) -> Option<(&'a [u16], Vec<u32>)> {
    let ends = message_ends(block.unchecked_units());
    (ends.len() == block.messages() as usize && block.text_is_whole())
        .then_some((block.unchecked_units(), ends))
}

pub(super) fn message_range(ends: &[u32], row: u32) -> Range<usize> {
    row.checked_sub(1).map_or(0, |before| ends[before as usize] as usize + 1)
        ..ends[row as usize] as usize
}

/// Keeps the last block that it read, so messages are cheapest in order.
pub(crate) struct Cursor<'a> {
    segment: &'a Segment,
    block: usize,
    ordinals: Range<u32>,
    text: Option<(&'a [u16], Vec<u32>)>,
    details: Option<Details<'a>>,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(segment: &'a Segment) -> Cursor<'a> {
        Cursor { segment, block: 0, ordinals: 0..0, text: None, details: None }
    }

    /// Moves to the message's block, and gives its row there.
    fn seek(&mut self, ordinal: u32) -> u32 {
        if !self.ordinals.contains(&ordinal) {
            let block = self.segment.block_of(ordinal);
            *self = Cursor {
                block,
                ordinals: self.segment.ordinals(block),
                ..Cursor::new(self.segment)
            };
        }
        ordinal - self.ordinals.start
    }

    pub(crate) fn units(&mut self, ordinal: u32) -> Result<&'a [u16]> {
        let row = self.seek(ordinal);
        if self.text.is_none() {
            self.text = split(&self.segment.block(self.block)?);
        }
        let (units, ends) = self.text.as_ref().ok_or_else(|| self.segment.damage(self.block))?;
        Ok(&units[message_range(ends, row)])
    }

    /// Reads something from the message's details, given its row in them.
    pub(crate) fn detail<T>(
        &mut self,
        ordinal: u32,
        read: impl FnOnce(&Details, u32) -> Option<T>,
    ) -> Result<T> {
        let row = self.seek(ordinal);
        if self.details.is_none() {
            self.details = Some(self.segment.details(self.block)?);
        }
        self.details
            .as_ref()
            .and_then(|details| read(details, row))
            .ok_or_else(|| self.segment.damage(self.block))
    }

    /// The message's date in Unix seconds and nanoseconds.
    pub(crate) fn date(&mut self, ordinal: u32) -> Result<Option<(i64, u32)>> {
        self.detail(ordinal, |details, row| Some(details.date(row)))
    }

    /// The message's running number, and the message as it was added.
    pub(crate) fn message(&mut self, ordinal: u32) -> Result<(u64, Message)> {
        let (units, coding) = (self.units(ordinal)?, &self.segment.coding);
        self.detail(ordinal, |details, row| {
            Some((details.number(row), details.decode(row, units, coding)?))
        })
    }

    /// The ordinal of the message with this running number, even if it is deleted.
    pub(crate) fn find(&mut self, number: u64) -> Result<Option<u32>> {
        let Some(block) = self.segment.block_numbered(number) else { return Ok(None) };
        let ordinals = self.segment.ordinals(block);
        self.detail(ordinals.start, |details, _| {
            // Numbers rise by at least one a row, so the row is no further on than this.
            let furthest =
                number.wrapping_sub(details.number(0)).min(ordinals.len() as u64 - 1) as u32;
            let row = (0..=furthest).rev().find(|&row| details.number(row) <= number);
            Some(row.filter(|&row| details.number(row) == number).map(|row| ordinals.start + row))
        })
    }
}
