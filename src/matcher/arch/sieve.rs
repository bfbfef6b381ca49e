//! The algorithm of the AVX2 and NEON kernels, written once.
//!
//! Their byte shuffles reach 16 bytes, too few for the set. So the set is split eight ways by a
//! unit's lowest bits, one bit of each table byte per part, and each part is a Bloom filter of
//! eight 16-bit probes. No member is missed, and the few strangers fall at the next stage.

use super::portable::Portable;
use super::set::{FIRST_PAGE, LITERAL_ROW, UnitKey, key};
use super::{Marker, Marks, UnitSet, WIDTH};
use crate::codec::b16::{END, ESCAPE};

const PROBES: usize = 8;
/// Past this many members the probes fill up, and looking each unit up is quicker.
const MAX_MEMBERS: usize = 400;

/// Arithmetic on every byte of a vector. A single `u8` has it too, to fill the tables with.
///
/// A value of a vector type exists only where its CPU features do.
pub(super) trait Bytes: Copy {
    fn splat(self, byte: u8) -> Self;
    fn add(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// The four bits from bit `SHIFT` up.
    fn nibble<const SHIFT: i32>(self) -> Self;
}

pub(super) trait Vector: Bytes {
    const LANES: usize;
    /// The low and the high bytes of `LANES` units.
    ///
    /// # Safety
    ///
    /// The CPU must have the vector's features.
    unsafe fn split(units: &[u16]) -> (Self, Self);
    fn min(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    /// For each byte, the table's byte at its low four bits. Every byte must be under 128.
    fn look_up(self, table: &[u8; 16]) -> Self;
    /// One bit per byte, for bytes that are all ones or all zeros.
    fn mask(self) -> u64;
}

impl Bytes for u8 {
    fn splat(self, byte: u8) -> u8 {
        byte
    }
    fn add(self, other: u8) -> u8 {
        self.wrapping_add(other)
    }
    fn and(self, other: u8) -> u8 {
        self & other
    }
    fn xor(self, other: u8) -> u8 {
        self ^ other
    }
    fn nibble<const SHIFT: i32>(self) -> u8 {
        self >> SHIFT & 15
    }
}

/// Eight mixes of the ten bits that do not pick the part. Each is under 128.
#[inline(always)]
fn probes<B: Bytes>(low: B, row: B) -> [B; PROBES] {
    let (a, b) = (low.nibble::<4>(), low.nibble::<3>());
    let c = row.nibble::<1>();
    let (d, e) = (a.add(row), b.xor(c));
    [a, row, d, e, b.add(c).add(c), d.xor(e), d.add(e).add(a), e.add(row).add(row).xor(a)]
}

pub(super) struct VectorSieve {
    tables: [[u8; 16]; PROBES],
    /// Without members it only marks ends and escapes, and spares the probes.
    is_empty: bool,
}

impl VectorSieve {
    /// A sieve inside `wrap`, or the portable kernel for a set that is too large for one.
    pub(super) fn build<M: Marker + 'static>(
        set: &UnitSet,
        wrap: fn(VectorSieve) -> M,
    ) -> Box<dyn Marker> {
        if set.units().len() > MAX_MEMBERS {
            return Box::new(Portable::new(set));
        }
        let mut tables = [[0; 16]; PROBES];
        for UnitKey { low, row } in set.units().iter().map(|&unit| key(unit)) {
            for (table, probe) in tables.iter_mut().zip(probes(low, row)) {
                table[usize::from(probe % 16)] |= 1 << (low % 8);
            }
        }
        Box::new(wrap(VectorSieve { tables, is_empty: set.units().is_empty() }))
    }

    /// # Safety
    ///
    /// The CPU must have the features of `V`.
    #[inline(always)]
    pub(super) unsafe fn mark<V: Vector>(&self, group: &[u16; WIDTH]) -> Marks {
        const PARTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
        let mut marks = Marks::default();
        for index in 0..WIDTH / V::LANES {
            let first = index * V::LANES;
            // SAFETY: the caller vouches for the features.
            let (low, high) = unsafe { V::split(&group[first..first + V::LANES]) };
            let row = high.add(low.splat(FIRST_PAGE.wrapping_neg())).min(low.splat(LITERAL_ROW));
            if !self.is_empty {
                let part = low.and(low.splat(15)).look_up(&PARTS);
                let mut passed = part;
                for (probe, table) in probes(low, row).into_iter().zip(&self.tables) {
                    passed = passed.and(probe.look_up(table));
                }
                marks.candidates |= passed.equal(part).mask() << first;
            }
            let flag = low.and(row.equal(low.splat(0)));
            marks.ends |= flag.equal(low.splat(END as u8)).mask() << first;
            marks.escapes |= flag.equal(low.splat(ESCAPE as u8)).mask() << first;
        }
        marks
    }
}
