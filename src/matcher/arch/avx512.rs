//! The AVX-512 kernel. One instruction looks 64 bytes up in a table of 1,024 bits.

use std::arch::x86_64::*;

use super::kernel::{Ahead, Kernel, Marker, Positions, with_candidates};
use super::set::{FIRST_PAGE, LITERAL_ROW, UnitKey, key};
use super::{Marks, UnitSet, WIDTH};
use crate::codec::b16::{END, ESCAPE};

/// Up to this many members, two hashed look-ups let about one stranger in a hundred through.
const MAX_HASHED: usize = 100;

pub(super) fn kernel() -> Option<Kernel> {
    let supported = is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("avx512vbmi2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("popcnt");
    supported.then_some(Kernel { name: "avx512", build: |set| Box::new(Avx512::new(set)) })
}

/// The byte tables. A unit picks a byte of a table, and one bit of that.
#[repr(align(64))]
struct Avx512 {
    /// If `hashed`, the two halves of the first are a Bloom filter's two probes. Otherwise each
    /// table has eight rows of the set, which makes the answer for codes exact.
    tables: [[u8; 256]; 4],
    hashed: bool,
}

/// The bytes `first`, `first + step` and so on.
const fn counting(first: u8, step: u8) -> [u8; 64] {
    let mut bytes = [0; 64];
    let mut at = 0;
    while at < 64 {
        bytes[at] = first.wrapping_add((at as u8).wrapping_mul(step));
        at += 1;
    }
    bytes
}

/// What each probe adds to a low byte, by the high byte's last six bits.
const SALTS: [[u8; 64]; 2] = [counting(0, 37), counting(0, 83)];

#[inline]
#[target_feature(enable = "avx512bw")]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: the reference covers the 64 bytes read, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

/// For each byte, the bit that its last three bits number.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn bit_of(bytes: __m512i) -> __m512i {
    _mm512_permutexvar_epi8(bytes, _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64))
}

impl Avx512 {
    fn new(set: &UnitSet) -> Avx512 {
        let (mut tables, hashed) = ([[0; 256]; 4], set.units().len() <= MAX_HASHED);
        for &unit in set.units() {
            let UnitKey { low, row } = key(unit);
            if hashed {
                let [first, second] = SALTS.map(|salts| salts[usize::from(unit >> 8) % 64]);
                tables[0][usize::from(low.wrapping_add(first) % 128)] |= 1 << (low % 8);
                tables[0][usize::from((low >> 1).wrapping_add(second) | 128)] |= 1 << (low % 8);
            } else {
                tables[usize::from(row / 8)][usize::from(low)] |= 1 << (row % 8);
            }
        }
        Avx512 { tables, hashed }
    }

    /// Looks the last seven bits of each byte up in one of the tables' eight halves.
    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn look_up(&self, half: usize, bytes: __m512i) -> __m512i {
        let quarters = self.tables.as_flattened().as_chunks::<64>().0;
        _mm512_permutex2var_epi8(load(&quarters[half * 2]), bytes, load(&quarters[half * 2 + 1]))
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn probe(&self, low: __m512i, high: __m512i) -> u64 {
        let salted =
            |bytes, salts| _mm512_add_epi8(bytes, _mm512_permutexvar_epi8(high, load(salts)));
        let first = self.look_up(0, salted(low, &SALTS[0]));
        // The shift lets a neighbour's bit into the top of a byte, which the look-up ignores.
        let second = self.look_up(1, salted(_mm512_srli_epi16::<1>(low), &SALTS[1]));
        _mm512_test_epi8_mask(_mm512_and_si512(first, second), bit_of(low))
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn test_rows(&self, low: __m512i, high: __m512i) -> u64 {
        let page = _mm512_sub_epi8(high, _mm512_set1_epi8(FIRST_PAGE as i8));
        let row = _mm512_min_epu8(page, _mm512_set1_epi8(LITERAL_ROW as i8));
        let upper_half = _mm512_movepi8_mask(low);
        let table = |n: usize| {
            _mm512_mask_blend_epi8(
                upper_half,
                self.look_up(2 * n, low),
                self.look_up(2 * n + 1, low),
            )
        };
        let odd_table = _mm512_test_epi8_mask(row, _mm512_set1_epi8(8));
        let bytes = _mm512_mask_blend_epi8(
            _mm512_test_epi8_mask(row, _mm512_set1_epi8(16)),
            _mm512_mask_blend_epi8(odd_table, table(0), table(1)),
            _mm512_mask_blend_epi8(odd_table, table(2), table(3)),
        );
        _mm512_test_epi8_mask(bytes, bit_of(row))
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    fn mark_group<const HASHED: bool>(&self, front: __m512i, back: __m512i) -> Marks {
        let low = _mm512_permutex2var_epi8(front, load(&const { counting(0, 2) }), back);
        let high = _mm512_permutex2var_epi8(front, load(&const { counting(1, 2) }), back);
        let candidates = if HASHED { self.probe(low, high) } else { self.test_rows(low, high) };
        let first_page = _mm512_cmpeq_epi8_mask(high, _mm512_set1_epi8(FIRST_PAGE as i8));
        let flag =
            |unit: u16| _mm512_mask_cmpeq_epi8_mask(first_page, low, _mm512_set1_epi8(unit as i8));
        Marks { candidates, ends: flag(END), escapes: flag(ESCAPE) }
    }

    #[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
    fn mark_all<const HASHED: bool>(
        &self,
        units: &[u16],
        ahead: Ahead,
        marks: &mut [Marks],
    ) -> bool {
        let (groups, rest) = units.as_chunks::<WIDTH>();
        let mut escapes = 0;
        for (index, (group, marks)) in groups.iter().zip(&mut *marks).enumerate() {
            ahead.fetch(index);
            let halves: &[[u8; 64]; 2] = bytemuck::cast_ref(group);
            *marks = self.mark_group::<HASHED>(load(&halves[0]), load(&halves[1]));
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
            *marks = self.mark_group::<HASHED>(front, back);
            marks.candidates &= present;
            escapes |= marks.escapes;
        }
        escapes != 0
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi2,bmi1,popcnt")]
fn compress_candidates(marks: &[Marks], positions: &mut Positions) -> usize {
    let mut count = 0;
    for (word, candidates) in with_candidates(marks) {
        let lanes = _mm512_maskz_compress_epi8(candidates, load(&const { counting(0, 1) }));
        let mut store = |at: usize, half: __m256i| {
            let base = _mm512_set1_epi16((word * WIDTH) as i16);
            let offsets = _mm512_add_epi16(_mm512_cvtepu8_epi16(half), base);
            // SAFETY: the slice covers the 32 units written, and the store needs no alignment.
            unsafe { _mm512_storeu_si512(positions[at..at + 32].as_mut_ptr().cast(), offsets) }
        };
        let found = candidates.count_ones() as usize;
        store(count, _mm512_castsi512_si256(lanes));
        if found > 32 {
            store(count + 32, _mm512_extracti64x4_epi64::<1>(lanes));
        }
        count += found;
    }
    count
}

impl Marker for Avx512 {
    fn mark(&self, units: &[u16], ahead: Ahead, marks: &mut [Marks]) -> bool {
        // SAFETY: only `kernel` builds an `Avx512`, after finding these features.
        unsafe {
            if self.hashed {
                self.mark_all::<true>(units, ahead, marks)
            } else {
                self.mark_all::<false>(units, ahead, marks)
            }
        }
    }

    fn positions(&self, marks: &[Marks], positions: &mut Positions) -> usize {
        // SAFETY: as above.
        unsafe { compress_candidates(marks, positions) }
    }
}
