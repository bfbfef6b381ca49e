//! How many words each message has, in a byte.

use tantivy::fieldnorm::FieldNormReader;

/// The lengths of a segment's messages.
#[derive(Clone, Copy)]
pub(crate) struct Lengths<'a>(pub(super) &'a [u8]);

impl Lengths<'_> {
    pub(super) fn messages(self) -> u32 {
        self.0.len() as u32
    }

    /// A message's length on a scale of 256 grades, which is exact up to 40 words.
    #[inline]
    pub(crate) fn grade(self, ordinal: u32) -> u8 {
        self.0[ordinal as usize]
    }

    #[inline]
    pub(crate) fn words(grade: u8) -> u32 {
        FieldNormReader::id_to_fieldnorm(grade)
    }
}
