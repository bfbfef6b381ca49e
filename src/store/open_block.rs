//! A block that stays open without borrowing its segment.

use super::block::Texts;
use super::{Details, Segment};

/// A copy of a block's details, and where its messages start. Whatever is damaged reads as `None`.
pub(crate) struct OpenBlock {
    block: usize,
    pub(crate) details: Details<'static>,
    /// Empty until a text is asked for.
    starts: Vec<u16>,
}

impl OpenBlock {
    pub(crate) fn new(segment: &Segment, block: usize) -> Option<OpenBlock> {
        let details = segment.passing_details(block).ok()?.into_owned();
        Some(OpenBlock { block, details, starts: Vec::new() })
    }

    /// Appends the text of the message in this row. `segment` is the one that it was opened in.
    #[inline]
    pub(crate) fn decode(&mut self, segment: &Segment, row: u32, text: &mut String) -> Option<()> {
        if self.starts.is_empty() {
            self.starts = segment.passing_texts(self.block).ok()?.starts.into_owned();
        }
        let units = segment.checked_units(self.block).ok()?;
        let units = Texts { units, starts: (&self.starts).into() }.get(row)?;
        segment.coding.decoder().decode(units, text).ok()
    }
}
