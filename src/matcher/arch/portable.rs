//! The kernel for any CPU: one table look-up per unit.

use super::kernel::{Ahead, Kernel, Marker, mark_padded};
use super::{Marks, UnitSet};
use crate::codec::b16::{END, ESCAPE};

pub(super) const KERNEL: Kernel =
    Kernel { name: "portable", build: |set| Box::new(Portable::new(set)) };

const CANDIDATE: u32 = 1;
const IS_END: u32 = 1 << 8;
const IS_ESCAPE: u32 = 1 << 16;

/// For each unit, three flags a byte apart, so that eight units' flags add up to three bytes.
pub(super) struct Portable(Box<[u32; 1 << 16]>);

impl Portable {
    pub(super) fn new(set: &UnitSet) -> Portable {
        let mut flags: Box<[u32; 1 << 16]> = bytemuck::zeroed_box();
        set.units().iter().for_each(|&unit| flags[usize::from(unit)] = CANDIDATE);
        flags[usize::from(END)] |= IS_END;
        flags[usize::from(ESCAPE)] |= IS_ESCAPE;
        Portable(flags)
    }
}

impl Marker for Portable {
    fn mark(&self, units: &[u16], ahead: Ahead, marks: &mut [Marks]) -> bool {
        mark_padded(units, ahead, marks, |group| {
            let mut marks = Marks::default();
            for (index, eight) in group.as_chunks::<8>().0.iter().enumerate() {
                let flags =
                    eight.iter().rev().fold(0, |all, &unit| all * 2 + self.0[usize::from(unit)]);
                let [candidates, ends, escapes, _] = flags.to_le_bytes().map(u64::from);
                marks.candidates |= candidates << (8 * index);
                marks.ends |= ends << (8 * index);
                marks.escapes |= escapes << (8 * index);
            }
            marks
        })
    }
}
