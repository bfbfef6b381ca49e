//! The kernels, which test many units at once for membership in a set.
//!
//! `kernel` says what each has to do with a `set`. `avx512` looks units up directly. `avx2` and
//! `neon` are thin wrappers around one algorithm, the `sieve`. `portable` runs anywhere. This file
//! picks the fastest that the CPU has.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod kernel;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
mod set;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod sieve;

use super::marks::{Marks, WIDTH};
use crate::error::{Error, ErrorKind, Result};
use kernel::Marker;
#[cfg(feature = "archive")]
pub(crate) use kernel::prefetch;
pub(super) use kernel::{Ahead, Kernel, Positions, WINDOW};
pub(super) use set::UnitSet;

/// The variable that forces a kernel, for benchmarks and for ruling one out as a fault's cause.
const OVERRIDE: &str = "BOGHUM_KERNEL";

impl Kernel {
    /// The kernels of this CPU, fastest first.
    pub(super) fn available() -> Vec<Kernel> {
        let kernels = [
            #[cfg(target_arch = "x86_64")]
            avx512::kernel(),
            #[cfg(target_arch = "x86_64")]
            avx2::kernel(),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            neon::kernel(),
            Some(portable::KERNEL),
        ];
        kernels.into_iter().flatten().collect()
    }

    pub(super) fn chosen() -> Result<Kernel> {
        let kernels = Kernel::available();
        let wanted = std::env::var_os(OVERRIDE).filter(|name| !name.is_empty());
        let found = kernels.iter().find(|k| wanted.as_ref().is_none_or(|name| name == k.name));
        found.copied().ok_or_else(|| {
            let names = kernels.iter().map(|kernel| kernel.name).collect::<Vec<_>>().join(", ");
            Error::new(ErrorKind::Input, format!("{OVERRIDE} must be one of {names} on this CPU"))
        })
    }
}

/// A set of units, laid out for one kernel.
pub(super) struct Filter(Box<dyn Marker>);

impl Filter {
    pub(super) fn new(kernel: Kernel, set: &UnitSet) -> Filter {
        Filter((kernel.build)(set))
    }

    /// Replaces `marks` with those of `units`, and says whether there is an escape among them.
    #[inline]
    pub(super) fn mark(&self, units: &[u16], marks: &mut Vec<Marks>) -> bool {
        self.mark_before(units, Ahead::beyond(units), marks)
    }

    /// The same, when the units that come next lie elsewhere.
    #[inline]
    pub(super) fn mark_before(&self, units: &[u16], next: Ahead, marks: &mut Vec<Marks>) -> bool {
        marks.resize(units.len().div_ceil(WIDTH), Marks::default());
        self.0.mark(units, next, marks)
    }

    #[inline]
    pub(super) fn positions(&self, marks: &[Marks], positions: &mut Positions) -> usize {
        self.0.positions(marks, positions)
    }
}
