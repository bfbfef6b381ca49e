//! What a message holds of a clause, in one byte.

use crate::lang::Closeness;

/// How close the closest occurrence is, and how many there are. Of two tallies the greater ranks higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::query) struct Tally(u8);

/// The bits of the count, which stops at their greatest value. BM25 has long levelled off by then.
const COUNT: u8 = 0x3F;

impl Tally {
    pub(in crate::query) const NONE: Tally = Tally(0);

    #[inline]
    pub(in crate::query) fn new(closeness: Closeness, count: u32) -> Tally {
        Tally((closeness as u8) << 6 | count.min(COUNT.into()) as u8)
    }

    /// The tally of the occurrences of both.
    #[inline]
    pub(super) fn plus(self, other: Tally) -> Tally {
        Tally(self.0.max(other.0) & !COUNT | (self.count() + other.count()).min(COUNT))
    }

    /// The tally with so many more occurrences, none of them closer.
    #[inline]
    pub(super) fn repeated(self, times: u32) -> Tally {
        Tally(self.0 & !COUNT | (u32::from(self.count()) + times).min(COUNT.into()) as u8)
    }

    /// Itself or none, without a branch.
    #[inline]
    pub(super) fn only_if(self, is_kept: bool) -> Tally {
        Tally(self.0 * u8::from(is_kept))
    }

    /// A tally that is as close and as large as either.
    #[inline]
    pub(in crate::query) fn covering(self, other: Tally) -> Tally {
        Tally(self.0.max(other.0) & !COUNT | self.count().max(other.count()))
    }

    #[inline]
    pub(in crate::query) fn count(self) -> u8 {
        self.0 & COUNT
    }

    /// The place of its closeness among those there are, the loosest first.
    #[inline]
    pub(in crate::query) fn tier(self) -> usize {
        usize::from(self.0 >> 6)
    }

    #[inline]
    pub(in crate::query) fn byte(self) -> u8 {
        self.0
    }
}
