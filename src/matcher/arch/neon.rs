//! The NEON kernel: the sieve, 16 units at a time.

use std::arch::aarch64::*;

use super::Marks;
use super::kernel::{Ahead, Kernel, Marker, mark_padded};
use super::sieve::{Bytes, Vector, VectorSieve};

pub(super) fn kernel() -> Option<Kernel> {
    let supported = std::arch::is_aarch64_feature_detected!("neon");
    supported.then_some(Kernel { name: "neon", build: |set| VectorSieve::build(set, Neon) })
}

struct Neon(VectorSieve);

impl Marker for Neon {
    fn mark(&self, units: &[u16], ahead: Ahead, marks: &mut [Marks]) -> bool {
        // SAFETY: only `kernel` builds a `Neon`, after finding the feature.
        mark_padded(units, ahead, marks, |group| unsafe { self.0.mark::<NeonLanes>(group) })
    }
}

#[derive(Clone, Copy)]
struct NeonLanes(uint8x16_t);

impl Bytes for NeonLanes {
    #[inline(always)]
    fn splat(self, byte: u8) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vdupq_n_u8(byte) })
    }
    #[inline(always)]
    fn add(self, other: NeonLanes) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vaddq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn and(self, other: NeonLanes) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vandq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn xor(self, other: NeonLanes) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { veorq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn nibble<const SHIFT: i32>(self) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vshrq_n_u8::<SHIFT>(self.0) }).and(self.splat(15))
    }
}

impl Vector for NeonLanes {
    const LANES: usize = 16;

    #[inline(always)]
    unsafe fn split(units: &[u16]) -> (NeonLanes, NeonLanes) {
        // SAFETY: the caller vouches for NEON, and the slice covers the 32 bytes read.
        let bytes = unsafe { vld2q_u8(units[..16].as_ptr().cast()) };
        (NeonLanes(bytes.0), NeonLanes(bytes.1))
    }
    #[inline(always)]
    fn min(self, other: NeonLanes) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vminq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn equal(self, other: NeonLanes) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vceqq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> NeonLanes {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        NeonLanes(unsafe { vqtbl1q_u8(vld1q_u8(table.as_ptr()), self.and(self.splat(15)).0) })
    }
    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: a `NeonLanes` exists only on a CPU with NEON.
        unsafe {
            let bits = vandq_u8(self.0, vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }
}
