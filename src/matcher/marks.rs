//! One bit per unit: where the candidates, the ends of messages and the escapes are.

use std::ops::Range;

use crate::bits::ones;

/// The units that one [`Marks`] describes.
pub(super) const WIDTH: usize = 64;

/// What a kernel found in 64 units. Bit 0 is the first unit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Marks {
    /// Every unit of the set, and perhaps some others.
    pub(super) candidates: u64,
    /// The units `E002`.
    pub(super) ends: u64,
    /// The units `E001`.
    pub(super) escapes: u64,
}

/// Clears the ends that an escape makes literals.
pub(super) fn drop_escaped_ends(marks: &mut [Marks]) {
    let mut carried = 0;
    for marks in marks {
        let mut escaped = std::mem::take(&mut carried);
        let mut escapes = marks.escapes & !escaped;
        while escapes != 0 {
            let escape = escapes & escapes.wrapping_neg();
            escaped |= escape << 1;
            carried = escape >> 63;
            escapes &= !(escape | escape << 1);
        }
        marks.ends &= !escaped;
    }
}

/// Whether an escape stands within 64 units of `at`, or perhaps a little further.
#[inline]
pub(super) fn escape_near(marks: &[Marks], at: usize) -> bool {
    let word = at / WIDTH;
    marks[word.saturating_sub(1)..marks.len().min(word + 2)].iter().any(|marks| marks.escapes != 0)
}

/// The place of each candidate, in order.
#[inline]
pub(super) fn candidates(marks: &[Marks]) -> impl Iterator<Item = usize> {
    let words = marks.iter().enumerate();
    words.flat_map(|(word, marks)| {
        ones(marks.candidates).map(move |bit| word * WIDTH + bit as usize)
    })
}

/// The first end at or after `at`.
#[inline]
pub(super) fn end_from(marks: &[Marks], at: usize) -> Option<usize> {
    let mut word = at / WIDTH;
    // Nearly every message ends in this word or the next, and which one cannot be predicted.
    let next = marks.get(word + 1).map_or(0, |marks| marks.ends);
    let near = (u128::from(next) << WIDTH | u128::from(marks.get(word)?.ends)) >> (at % WIDTH);
    if near != 0 {
        return Some(at + near.trailing_zeros() as usize);
    }
    let mut ends = 0;
    while ends == 0 {
        word += 1;
        ends = marks.get(word)?.ends;
    }
    Some(word * WIDTH + ends.trailing_zeros() as usize)
}

/// The units of the message that ends at `end`.
#[inline]
pub(super) fn message_before(marks: &[Marks], end: usize) -> Range<usize> {
    let mut word = end / WIDTH;
    let mut ends = marks[word].ends & !(u64::MAX << (end % WIDTH));
    while ends == 0 {
        let Some(earlier) = word.checked_sub(1) else { return 0..end };
        word = earlier;
        ends = marks[word].ends;
    }
    word * WIDTH + ends.ilog2() as usize + 1..end
}
