//! What a kernel has to do, and the loops that several of them share.

use super::set::UnitSet;
use crate::bits::ones;
use crate::matcher::marks::{Marks, WIDTH};

/// The units whose candidates are listed at one time.
pub(in crate::matcher) const WINDOW: usize = 4096;

/// Offsets into a window. The slack lets a kernel write a whole vector past the last one.
pub(in crate::matcher) type Positions = [u16; WINDOW + WIDTH];

/// A kernel that this CPU can run. Only [`Kernel::available`] makes one, which is what makes the
/// calls into them sound.
#[derive(Clone, Copy, Debug)]
pub(in crate::matcher) struct Kernel {
    pub(super) name: &'static str,
    pub(super) build: fn(&UnitSet) -> Box<dyn Marker>,
}

/// A kernel with its set.
pub(super) trait Marker: Send + Sync {
    /// Fills one [`Marks`] per 64 units, the last perhaps for fewer. Says whether it saw an escape.
    /// Meanwhile it asks for as many units from `ahead`, which are the ones that will come next.
    fn mark(&self, units: &[u16], ahead: Ahead, marks: &mut [Marks]) -> bool;

    /// Lists the candidates in at most a window of marks, and says how many there are.
    fn positions(&self, marks: &[Marks], positions: &mut Positions) -> usize {
        list_candidates(marks, positions)
    }
}

/// Units to fetch from memory while others are marked. It is only ever a hint, and is never read.
#[derive(Clone, Copy)]
pub(in crate::matcher) struct Ahead(*const u16);

impl Ahead {
    /// The units further on, which at a block's end are the next block's. The CPU's own prefetcher
    /// loses its lead while each block's candidates and checksum are worked on.
    pub(in crate::matcher) fn beyond(units: &[u16]) -> Ahead {
        Ahead(units.as_ptr().wrapping_add(4096))
    }

    #[cfg(feature = "archive")]
    pub(in crate::matcher) fn at(units: &[u16]) -> Ahead {
        Ahead(units.as_ptr())
    }

    /// Asks for its group of units with this number.
    #[inline(always)]
    pub(super) fn fetch(self, group: usize) {
        let _start = self.0.wrapping_add(group * WIDTH);
        #[cfg(target_arch = "x86_64")]
        for line in [0, WIDTH / 2] {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            // SAFETY: every x86-64 CPU has SSE, and a prefetch of any address is harmless.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(_start.wrapping_add(line).cast()) }
        }
    }
}

/// Asks for `units` to be fetched from memory, without waiting for them.
#[cfg(feature = "archive")]
#[inline]
pub(crate) fn prefetch(_units: &[u16]) {
    #[cfg(target_arch = "x86_64")]
    for line in _units.chunks(WIDTH / 2).map(|line| &line[0]).chain(_units.last()) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 CPU has SSE, and a prefetch of any address is harmless.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(line).cast()) }
    }
}

/// Runs `mark` over whole groups of 64 units, and over the rest padded with zeros.
#[inline(always)]
pub(super) fn mark_padded(
    units: &[u16],
    ahead: Ahead,
    marks: &mut [Marks],
    mark: impl Fn(&[u16; WIDTH]) -> Marks,
) -> bool {
    let (groups, rest) = units.as_chunks::<WIDTH>();
    let mut padded = [0; WIDTH];
    padded[..rest.len()].copy_from_slice(rest);
    let mut escapes = 0;
    for (index, marks) in marks.iter_mut().enumerate() {
        let group = groups.get(index).unwrap_or(&padded);
        ahead.fetch(index);
        *marks = mark(group);
        escapes |= marks.escapes;
    }
    if let Some(last) = marks.get_mut(groups.len()) {
        last.candidates &= !(u64::MAX << rest.len());
    }
    escapes != 0
}

/// The words of a window that have a candidate, each with its place. Most have none.
#[inline(always)]
pub(super) fn with_candidates(marks: &[Marks]) -> impl Iterator<Item = (usize, u64)> {
    let busy =
        marks.iter().rev().fold(0, |busy, marks| busy * 2 + u64::from(marks.candidates != 0));
    ones(busy).map(|word| (word as usize, marks[word as usize].candidates))
}

#[inline(always)]
pub(super) fn list_candidates(marks: &[Marks], positions: &mut Positions) -> usize {
    let mut count = 0;
    for (word, mut candidates) in with_candidates(marks) {
        let total = count + candidates.count_ones() as usize;
        // Writing four whether or not they exist spares a branch that cannot be predicted.
        loop {
            for position in &mut positions[count..count + 4] {
                *position = (word * WIDTH) as u16 + candidates.trailing_zeros() as u16;
                candidates &= candidates.wrapping_sub(1);
            }
            count += 4;
            if candidates == 0 {
                break;
            }
        }
        count = total;
    }
    count
}
