//! Finding single units with a kernel, for a caller that looks at their neighbours itself.

use super::arch::{Ahead, Filter, Kernel, Positions, UnitSet, WINDOW, prefetch};
use super::marks::Marks;
use crate::error::Result;

/// The units that are marked at one time, while as many more are on their way from memory.
const STRIDE: usize = 2048;

/// Finds the units of a set. It keeps working memory, so each thread needs its own.
pub(crate) struct UnitFinder {
    filter: Filter,
    marks: Vec<Marks>,
    positions: Box<Positions>,
}

impl UnitFinder {
    pub(crate) fn new(units: &[u16]) -> Result<UnitFinder> {
        let mut set = UnitSet::default();
        units.iter().for_each(|&unit| set.insert(unit));
        Ok(UnitFinder {
            filter: Filter::new(Kernel::chosen()?, &set),
            marks: Vec::new(),
            positions: bytemuck::zeroed_box(),
        })
    }

    /// Appends in order the place of each of `units` that is in the set and that `is_kept` wants.
    /// That is also asked about a few units that are not in the set. The `next` units to be
    /// searched are fetched from memory meanwhile.
    #[inline]
    pub(crate) fn find(
        &mut self,
        units: &[u16],
        next: &[u16],
        is_kept: impl Fn(usize) -> bool,
        places: &mut Vec<usize>,
    ) {
        for (index, window) in units.chunks(STRIDE).enumerate() {
            let base = index * STRIDE;
            let later = &units[base + window.len()..];
            let ahead = Ahead::at(if later.len() > STRIDE / 2 { later } else { next });
            if later.len() <= STRIDE / 2 {
                prefetch(later);
            }
            self.filter.mark_before(window, ahead, &mut self.marks);
            let found = self.filter.positions(&self.marks, &mut self.positions);
            // Writing each whether or not it is kept spares a branch that cannot be predicted.
            let mut kept = 0;
            for next in 0..found {
                let offset = self.positions[next];
                self.positions[kept % WINDOW] = offset;
                kept += usize::from(is_kept(base + usize::from(offset)));
            }
            places.extend(self.positions[..kept].iter().map(|&offset| base + usize::from(offset)));
        }
    }
}
