//! The AVX2 kernel: the sieve, 32 units at a time.

use std::arch::x86_64::*;

use super::Marks;
use super::kernel::{Ahead, Kernel, Marker, Positions, list_candidates, mark_padded};
use super::sieve::{Bytes, Vector, VectorSieve};

pub(super) fn kernel() -> Option<Kernel> {
    let supported = is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("popcnt");
    supported.then_some(Kernel { name: "avx2", build: |set| VectorSieve::build(set, Avx2) })
}

struct Avx2(VectorSieve);

#[target_feature(enable = "avx2")]
fn mark(sieve: &VectorSieve, units: &[u16], ahead: Ahead, marks: &mut [Marks]) -> bool {
    // SAFETY: this function has AVX2.
    mark_padded(units, ahead, marks, |group| unsafe { sieve.mark::<Avx2Lanes>(group) })
}

#[target_feature(enable = "bmi1,popcnt")]
fn list(marks: &[Marks], positions: &mut Positions) -> usize {
    list_candidates(marks, positions)
}

impl Marker for Avx2 {
    fn mark(&self, units: &[u16], ahead: Ahead, marks: &mut [Marks]) -> bool {
        // SAFETY: only `kernel` builds an `Avx2`, after finding these features.
        unsafe { mark(&self.0, units, ahead, marks) }
    }

    fn positions(&self, marks: &[Marks], positions: &mut Positions) -> usize {
        // SAFETY: as above.
        unsafe { list(marks, positions) }
    }
}

#[derive(Clone, Copy)]
struct Avx2Lanes(__m256i);

impl Bytes for Avx2Lanes {
    #[inline(always)]
    fn splat(self, byte: u8) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_set1_epi8(byte as i8) })
    }
    #[inline(always)]
    fn add(self, other: Avx2Lanes) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_add_epi8(self.0, other.0) })
    }
    #[inline(always)]
    fn and(self, other: Avx2Lanes) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_and_si256(self.0, other.0) })
    }
    #[inline(always)]
    fn xor(self, other: Avx2Lanes) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_xor_si256(self.0, other.0) })
    }
    #[inline(always)]
    fn nibble<const SHIFT: i32>(self) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_srli_epi16::<SHIFT>(self.0) }).and(self.splat(15))
    }
}

impl Vector for Avx2Lanes {
    const LANES: usize = 32;

    #[inline(always)]
    unsafe fn split(units: &[u16]) -> (Avx2Lanes, Avx2Lanes) {
        let [front, back]: [__m256i; 2] = bytemuck::pod_read_unaligned(bytemuck::cast_slice(units));
        // SAFETY: the caller vouches for AVX2.
        unsafe {
            let order = _mm_setr_epi8(0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15);
            let order = _mm256_broadcastsi128_si256(order);
            // A shuffle stays inside its 128-bit half, so the halves are paired up first.
            let even = _mm256_shuffle_epi8(_mm256_permute2x128_si256::<0x20>(front, back), order);
            let odd = _mm256_shuffle_epi8(_mm256_permute2x128_si256::<0x31>(front, back), order);
            (
                Avx2Lanes(_mm256_unpacklo_epi64(even, odd)),
                Avx2Lanes(_mm256_unpackhi_epi64(even, odd)),
            )
        }
    }
    #[inline(always)]
    fn min(self, other: Avx2Lanes) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_min_epu8(self.0, other.0) })
    }
    #[inline(always)]
    fn equal(self, other: Avx2Lanes) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe { _mm256_cmpeq_epi8(self.0, other.0) })
    }
    #[inline(always)]
    fn look_up(self, table: &[u8; 16]) -> Avx2Lanes {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        Avx2Lanes(unsafe {
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(bytemuck::cast(*table)), self.0)
        })
    }
    #[inline(always)]
    fn mask(self) -> u64 {
        // SAFETY: an `Avx2Lanes` exists only on a CPU with AVX2.
        u64::from(unsafe { _mm256_movemask_epi8(self.0) } as u32)
    }
}
