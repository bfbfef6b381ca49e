//! A dictionary's words, a group at a time.
//!
//! A word's first entry is its *head*, which in ASCII lower case is the folded word. So a word that
//! is only ever written "London" takes one entry, and not two.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::record::Record;
use crate::codec::b16::Decoder;
use crate::error::Result;
use crate::index::bundle::BundlePart;

/// The words in a group. Only the last may have fewer.
pub(super) const GROUP: usize = if cfg!(test) { 4 } else { 32 };

/// Where a group begins, in the codes and in the records. One more follows the last group.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct GroupStart {
    pub(super) units: u32,
    pub(super) records: u32,
}

/// A word of a group. Its ranges are bytes of the group's text.
pub(super) struct GroupWord {
    pub(super) head: Range<usize>,
    /// Where the space after its last written spelling is, or after the word if it has none.
    pub(super) end: usize,
    pub(super) record: Record,
}

/// A decoded group. Its memory serves for one after another.
#[derive(Default)]
pub(super) struct Group {
    pub(super) number: Option<u32>,
    /// A space, and then each word's head and its written spellings, each with a space after it.
    pub(super) text: String,
    /// The same in ASCII lower case.
    pub(super) lowered: String,
    pub(super) words: Vec<GroupWord>,
}

impl Group {
    /// Decodes the group with these `units`, less its ESD, and these bytes of `records`.
    pub(super) fn read(
        &mut self,
        units: &[u16],
        decoder: &Decoder,
        records: &BundlePart,
        bytes: Range<usize>,
    ) -> Result<()> {
        self.text.clear();
        self.words.clear();
        decoder.decode(units, &mut self.text).map_err(|_| records.damage())?;
        self.text.clone_into(&mut self.lowered);
        self.lowered.make_ascii_lowercase();
        let mut spaces = memchr::memchr_iter(b' ', self.text.as_bytes());
        let mut next_space = || spaces.next().ok_or_else(|| records.damage());
        let mut end = next_space()?;
        let mut offset = bytes.start;
        while offset < bytes.end {
            let record = Record::read(records, &mut offset)?;
            let head = end + 1..next_space()?;
            end = head.end;
            for _ in 0..record.spellings.written {
                end = next_space()?;
            }
            self.words.push(GroupWord { head, end, record });
        }
        Ok(())
    }

    #[inline]
    pub(super) fn folded(&self, word: &GroupWord) -> &str {
        &self.lowered[word.head.clone()]
    }

    /// Each way in which the texts have the word.
    pub(super) fn spellings(&self, word: &GroupWord) -> impl Iterator<Item = &str> {
        let all = self.text[word.head.start..word.end].split(' ');
        all.skip(usize::from(!word.record.spellings.as_head))
    }
}
