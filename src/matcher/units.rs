//! Finding single units with a kernel, for a caller that looks at their neighbours itself.

use super::arch::{Filter, Kernel, Positions, UnitSet, WINDOW};
use super::marks::Marks;
use crate::error::Result;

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
    /// That is also asked about a few units that are not in the set.
    #[inline]
    pub(crate) fn find(
        &mut self,
        units: &[u16],
        is_kept: impl Fn(usize) -> bool,
        places: &mut Vec<usize>,
    ) {
        for (index, window) in units.chunks(WINDOW).enumerate() {
            let base = index * WINDOW;
            self.filter.mark(window, &mut self.marks);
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
