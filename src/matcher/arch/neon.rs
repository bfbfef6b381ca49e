//! The NEON kernel: the sieve, 16 units at a time.

use std::arch::aarch64::*;

use super::Marks;
use super::kernel::{Kernel, Marker, mark_padded};
use super::sieve::{Bytes, Sieve, Vector};

pub(super) fn kernel() -> Option<Kernel> {
    let supported = std::arch::is_aarch64_feature_detected!("neon");
    supported.then_some(Kernel { name: "neon", build: |set| Sieve::build(set, Neon) })
}

struct Neon(Sieve);

impl Marker for Neon {
    fn mark(&self, units: &[u16], marks: &mut [Marks]) -> bool {
        // SAFETY: only `kernel` builds a `Neon`, after finding the feature.
        mark_padded(units, marks, |group| unsafe { self.0.mark::<Lanes>(group) })
    }
}

#[derive(Clone, Copy)]
struct Lanes(uint8x16_t);

impl Bytes for Lanes {
    #[inline(always)]
    fn splat(self, byte: u8) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vdupq_n_u8(byte) })
    }
    #[inline(always)]
    fn add(self, other: Lanes) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vaddq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn and(self, other: Lanes) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vandq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn xor(self, other: Lanes) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { veorq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn nibble<const SHIFT: i32>(self) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vshrq_n_u8::<SHIFT>(self.0) }).and(self.splat(15))
    }
}

impl Vector for Lanes {
    const LANES: usize = 16;

    #[inline(always)]
    unsafe fn split(units: &[u16]) -> (Lanes, Lanes) {
        // SAFETY: the caller vouches for NEON, and the slice covers the 32 bytes read.
        let bytes = unsafe { vld2q_u8(units[..16].as_ptr().cast()) };
        (Lanes(bytes.0), Lanes(bytes.1))
    }
    #[inline(always)]
    fn min(self, other: Lanes) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vminq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn equal(self, other: Lanes) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vceqq_u8(self.0, other.0) })
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Lanes {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        Lanes(unsafe { vqtbl1q_u8(vld1q_u8(table.as_ptr()), self.and(self.splat(15)).0) })
    }
    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: a `Lanes` exists only on a CPU with NEON.
        unsafe {
            let bits = vandq_u8(self.0, vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)));
            u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
        }
    }
}
