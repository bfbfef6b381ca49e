//! How long a trained entry may be.

/// The limits of a trained entry, which let a decoder copy any entry at a fixed width.
const MAX_CHARS: usize = 15;

const MAX_BYTES: usize = 31;

pub(super) fn fits_an_entry(text: &str) -> bool {
    text.len() <= MAX_BYTES && text.chars().count() <= MAX_CHARS
}
