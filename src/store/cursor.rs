//! Reading single messages of a segment, checked.

use std::ops::Range;

use super::StoredDate;
use super::block::Texts;
use super::{Details, Segment};
use crate::error::Result;
use crate::message::Message;

/// A message as it was added, with the running number that its archive gave it.
pub(crate) struct NumberedMessage {
    pub(crate) number: u64,
    pub(crate) message: Message,
}

/// Keeps the last block that it read, so messages are cheapest in order.
pub(crate) struct Cursor<'a> {
    segment: &'a Segment,
    /// Whether it leaves nothing in the segment's memory.
    is_passing: bool,
    block: usize,
    ordinals: Range<u32>,
    texts: Option<Texts<'a>>,
    details: Option<Details<'a>>,
}

impl<'a> Cursor<'a> {
    /// A cursor for messages here and there. The segment remembers where those of each block that it
    /// reads begin, so that the next cursor reaches them at once.
    #[inline]
    pub(crate) fn new(segment: &'a Segment) -> Cursor<'a> {
        Cursor { segment, is_passing: false, block: 0, ordinals: 0..0, texts: None, details: None }
    }

    /// A cursor for going through a segment once, whose memory does not grow with what it reads.
    pub(crate) fn passing(segment: &'a Segment) -> Cursor<'a> {
        Cursor { is_passing: true, ..Cursor::new(segment) }
    }

    /// Moves to the message's block, and gives its row there.
    #[inline]
    fn seek(&mut self, ordinal: u32) -> u32 {
        if !self.ordinals.contains(&ordinal) {
            self.block = self.segment.block_of(ordinal);
            self.ordinals = self.segment.ordinals(self.block);
            self.texts = None;
            if self.details.is_some() {
                self.details = None;
            }
        }
        ordinal - self.ordinals.start
    }

    /// The message's units, without its ESD.
    #[inline]
    pub(crate) fn units(&mut self, ordinal: u32) -> Result<&'a [u16]> {
        let (row, segment) = (self.seek(ordinal), self.segment);
        let texts = match &self.texts {
            Some(texts) => texts,
            None if self.is_passing => self.texts.insert(segment.passing_texts(self.block)?),
            None => self.texts.insert(segment.texts(self.block)?),
        };
        texts.get(row).ok_or_else(|| segment.damage(self.block))
    }

    /// Reads something from the message's details, given its row in them.
    #[inline]
    pub(crate) fn detail<T>(
        &mut self,
        ordinal: u32,
        read: impl FnOnce(&Details, u32) -> Option<T>,
    ) -> Result<T> {
        let (row, segment) = (self.seek(ordinal), self.segment);
        let details = match &self.details {
            Some(details) => details,
            None if self.is_passing => self.details.insert(segment.passing_details(self.block)?),
            None => self.details.insert(segment.details(self.block)?),
        };
        read(details, row).ok_or_else(|| segment.damage(self.block))
    }

    /// The message's date in Unix seconds and nanoseconds.
    pub(crate) fn date(&mut self, ordinal: u32) -> Result<Option<StoredDate>> {
        self.detail(ordinal, |details, row| Some(details.date(row)))
    }

    pub(crate) fn message(&mut self, ordinal: u32) -> Result<NumberedMessage> {
        let (units, coding) = (self.units(ordinal)?, &self.segment.coding);
        self.detail(ordinal, |details, row| {
            let message = details.decode(row, units, coding)?;
            Some(NumberedMessage { number: details.number(row), message })
        })
    }

    /// How many of the segment's messages have a running number below this one.
    pub(super) fn count_below(&mut self, number: u64) -> Result<u32> {
        let Some(block) = self.segment.block_numbered(number) else { return Ok(0) };
        let first = self.segment.ordinals(block).start;
        self.detail(first, |details, _| {
            let below = (0..details.rows()).take_while(|&row| details.number(row) < number);
            Some(first + below.count() as u32)
        })
    }

    /// The ordinal of the message with this running number, even if it is deleted.
    pub(crate) fn find(&mut self, number: u64) -> Result<Option<u32>> {
        let Some(block) = self.segment.block_numbered(number) else { return Ok(None) };
        let first = self.segment.ordinals(block).start;
        self.detail(first, |details, _| Some(details.row_numbered(number).map(|row| first + row)))
    }
}
