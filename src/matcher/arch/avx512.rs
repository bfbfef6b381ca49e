//! The AVX-512 kernel. The whole set fits in sixteen registers, so its answer for codes is exact.

use std::arch::x86_64::*;

use super::set::{FIRST_PAGE, LITERAL_ROW, key};
use super::{Kernel, Marker, Marks, Positions, UnitSet, WIDTH, read_ahead};
use crate::codec::b16::{END, ESCAPE};

pub(super) fn kernel() -> Option<Kernel> {
    let supported = is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt");
    supported.then_some(Kernel { name: "avx512", build: |set| Box::new(Avx512::new(set)) })
}

/// Four tables of eight rows each. A unit's low byte picks a byte, and its row a bit of it.
#[repr(align(64))]
struct Avx512([[u8; 256]; 4]);

/// The bytes `first`, `first + step` and so on.
const fn counting(first: u8, step: u8) -> [u8; 64] {
    let mut bytes = [0; 64];
    let mut at = 0;
    while at < 64 {
        bytes[at] = first + at as u8 * step;
        at += 1;
    }
    bytes
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: the reference covers the 64 bytes read, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

impl Avx512 {
    fn new(set: &UnitSet) -> Avx512 {
        let mut tables = [[0; 256]; 4];
        for (low, row) in set.units().iter().map(|&unit| key(unit)) {
            tables[usize::from(row / 8)][usize::from(low)] |= 1 << (row % 8);
        }
        Avx512(tables)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn mark_group(&self, front: __m512i, back: __m512i) -> Marks {
        let low = _mm512_permutex2var_epi8(front, load(&const { counting(0, 2) }), back);
        let high = _mm512_permutex2var_epi8(front, load(&const { counting(1, 2) }), back);
        let page = _mm512_sub_epi8(high, _mm512_set1_epi8(FIRST_PAGE as i8));
        let row = _mm512_min_epu8(page, _mm512_set1_epi8(LITERAL_ROW as i8));

        let upper_half = _mm512_movepi8_mask(low);
        let look_up = |table: usize| {
            let quarters = self.0[table].as_chunks::<64>().0;
            let lower = _mm512_permutex2var_epi8(load(&quarters[0]), low, load(&quarters[1]));
            let upper = _mm512_permutex2var_epi8(load(&quarters[2]), low, load(&quarters[3]));
            _mm512_mask_blend_epi8(upper_half, lower, upper)
        };
        let odd_table = _mm512_test_epi8_mask(row, _mm512_set1_epi8(8));
        let bytes = _mm512_mask_blend_epi8(
            _mm512_test_epi8_mask(row, _mm512_set1_epi8(16)),
            _mm512_mask_blend_epi8(odd_table, look_up(0), look_up(1)),
            _mm512_mask_blend_epi8(odd_table, look_up(2), look_up(3)),
        );
        let bit = _mm512_shuffle_epi8(_mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64), row);

        let first_page = _mm512_testn_epi8_mask(row, row);
        let flag =
            |unit: u16| _mm512_mask_cmpeq_epi8_mask(first_page, low, _mm512_set1_epi8(unit as i8));
        Marks {
            candidates: _mm512_test_epi8_mask(bytes, bit),
            ends: flag(END),
            escapes: flag(ESCAPE),
        }
    }

    #[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
    fn mark_all(&self, units: &[u16], marks: &mut [Marks]) -> bool {
        let (groups, rest) = units.as_chunks::<WIDTH>();
        let mut escapes = 0;
        for (group, marks) in groups.iter().zip(&mut *marks) {
            read_ahead(group);
            let halves: &[[u8; 64]; 2] = bytemuck::cast_ref(group);
            *marks = self.mark_group(load(&halves[0]), load(&halves[1]));
            escapes |= marks.escapes;
        }
        if let Some(marks) = marks.get_mut(groups.len()) {
            let present = !(u64::MAX << rest.len());
            let start = rest.as_ptr().cast::<i16>();
            // SAFETY: a masked load touches only the lanes in its mask, and those lie in `rest`.
            let (front, back) = unsafe {
                let back = _mm512_maskz_loadu_epi16((present >> 32) as u32, start.wrapping_add(32));
                (_mm512_maskz_loadu_epi16(present as u32, start), back)
            };
            *marks = self.mark_group(front, back);
            marks.candidates &= present;
            escapes |= marks.escapes;
        }
        escapes != 0
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
fn compress_candidates(marks: &[Marks], positions: &mut Positions) -> usize {
    let mut count = 0;
    for (word, marks) in marks.iter().enumerate() {
        let lanes = _mm512_maskz_compress_epi8(marks.candidates, load(&const { counting(0, 1) }));
        let mut store = |at: usize, half: __m256i| {
            let base = _mm512_set1_epi16((word * WIDTH) as i16);
            let offsets = _mm512_add_epi16(_mm512_cvtepu8_epi16(half), base);
            // SAFETY: the slice covers the 32 units written, and the store needs no alignment.
            unsafe { _mm512_storeu_si512(positions[at..at + 32].as_mut_ptr().cast(), offsets) }
        };
        let found = marks.candidates.count_ones() as usize;
        store(count, _mm512_castsi512_si256(lanes));
        if found > 32 {
            store(count + 32, _mm512_extracti64x4_epi64::<1>(lanes));
        }
        count += found;
    }
    count
}

impl Marker for Avx512 {
    fn mark(&self, units: &[u16], marks: &mut [Marks]) -> bool {
        // SAFETY: only `kernel` builds an `Avx512`, after finding these features.
        unsafe { self.mark_all(units, marks) }
    }

    fn positions(&self, marks: &[Marks], positions: &mut Positions) -> usize {
        // SAFETY: as above.
        unsafe { compress_candidates(marks, positions) }
    }
}
