//! A column of integers, packed into few bits, of which any one is read without the others.
//!
//! Rows come in groups of 32. A value is the column's least, plus its group's base, plus a rest that
//! has as many bits as the largest rest in the group. So dates in order cost about the logarithm of
//! the time that 32 messages span, and a jump costs only its own group. Where all values are whole
//! minutes apart, as many apps write their dates, bases and rests count in steps of 60.

use std::ops::{Range, RangeInclusive};

const GROUP: usize = 32;
/// Three widths in bits, a byte each: of the least value, of a base and of a start.
const WIDTHS: usize = 3;
/// Added to the first width if the column goes in steps of a [`MINUTE`].
const IN_MINUTES: u8 = 0x80;
const MINUTE: u64 = 60;

/// The bits that `value` needs. A width past 56 becomes 64, so that one load always holds a value.
fn width_of(value: u64) -> usize {
    match 64 - value.leading_zeros() as usize {
        57.. => 64,
        width => width,
    }
}

/// Appends `values` in `width` bits each, lowest bit first, and fills the last byte with zeros.
fn put_bits(out: &mut Vec<u8>, width: usize, values: impl IntoIterator<Item = u64>) {
    let (mut pending, mut count) = (0u128, 0);
    for value in values {
        pending |= u128::from(value) << count;
        count += width;
        if count >= 64 {
            out.extend((pending as u64).to_le_bytes());
            (pending, count) = (pending >> 64, count - 64);
        }
    }
    out.extend(&pending.to_le_bytes()[..count.div_ceil(8)]);
}

/// Appends the column of `values`. One of zeros alone takes no bytes.
pub(super) fn pack(values: &[i64], out: &mut Vec<u8>) {
    if values.iter().all(|&value| value == 0) {
        return;
    }
    let least_of = |values: &[i64]| values.iter().copied().min().unwrap_or(0);
    let (least, mut bases, mut starts, mut rests) = (least_of(values), vec![], vec![0], vec![]);
    let mut start = 0;
    let in_minutes = values.iter().all(|value| value.abs_diff(least).is_multiple_of(MINUTE))
        && values.iter().any(|&value| value != least);
    let steps = |distance: u64| if in_minutes { distance / MINUTE } else { distance };
    for group in values.chunks(GROUP) {
        let base = least_of(group);
        let group_rests = group.iter().map(|value| steps(value.abs_diff(base)));
        let width = width_of(group_rests.clone().fold(0, |all, rest| all | rest));
        put_bits(&mut rests, width, group_rests);
        start += width as u64;
        bases.push(steps(base.abs_diff(least)));
        starts.push(start);
    }
    let lists = [vec![least as u64], bases, starts];
    let widths = lists.each_ref().map(|list| width_of(list.iter().fold(0, |all, one| all | one)));
    let flag = if in_minutes { IN_MINUTES } else { 0 };
    out.extend([widths[0] as u8 | flag, widths[1] as u8, widths[2] as u8]);
    lists.into_iter().zip(widths).for_each(|(list, width)| put_bits(out, width, list));
    out.extend(rests);
}

/// The `width` bits from bit `at` on. Whatever lies past the end reads as zero.
#[inline]
fn bits(bytes: &[u8], at: usize, width: usize) -> u64 {
    #[cold]
    fn last_word(bytes: &[u8], from: usize) -> u64 {
        bytes.iter().skip(from).rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
    }
    let word = match bytes.get(at / 8..at / 8 + 8) {
        Some(word) => u64::from_le_bytes(bytemuck::pod_read_unaligned(word)),
        None => last_word(bytes, at / 8),
    };
    word >> (at % 8) & mask(width)
}

#[inline]
fn mask(width: usize) -> u64 {
    if width >= 64 { u64::MAX } else { (1 << width) - 1 }
}

/// Where a column lies in some bytes, which each method is given again. No bytes make it panic.
#[derive(Clone, Copy, Default)]
pub(super) struct PackedColumn {
    least: i64,
    /// The byte at which each list begins.
    bases: u32,
    starts: u32,
    rests: u32,
    base_width: u8,
    start_width: u8,
    /// What bases and rests are multiplied by.
    step: u8,
}

/// A group's least value, the bit at which its rests begin, and their width.
struct PackedGroup {
    base: i64,
    at: usize,
    width: usize,
    step: u64,
}

impl PackedGroup {
    /// The value in this row of the group.
    #[inline]
    fn get(&self, bytes: &[u8], row: u32) -> i64 {
        let rest = bits(bytes, self.at + row as usize * self.width, self.width);
        self.base.wrapping_add(rest.wrapping_mul(self.step) as i64)
    }

    /// No value lies further above the base than this.
    #[inline]
    fn reach(&self) -> u64 {
        mask(self.width).saturating_mul(self.step)
    }
}

impl PackedColumn {
    /// The column of `rows` values that takes up `range` of `bytes`.
    #[inline]
    pub(super) fn new(bytes: &[u8], range: Range<usize>, rows: usize) -> PackedColumn {
        let widths = bytes.get(range.clone()).and_then(<[u8]>::first_chunk::<WIDTHS>);
        let Some(&[least_width, base_width, start_width]) = widths else {
            return PackedColumn::default();
        };
        let step = if least_width & IN_MINUTES == 0 { 1 } else { MINUTE as u8 };
        let least_width = least_width & !IN_MINUTES;
        let length = |count: usize, width: u8| (count * usize::from(width)).div_ceil(8);
        let (least, groups) = (range.start + WIDTHS, rows.div_ceil(GROUP));
        let bases = least + length(1, least_width);
        let starts = bases + length(groups, base_width);
        PackedColumn {
            least: bits(bytes, least * 8, least_width.into()) as i64,
            bases: bases as u32,
            starts: starts as u32,
            rests: (starts + length(groups + 1, start_width)) as u32,
            base_width,
            // No column is long enough for wider starts, and two of these fit in one load.
            start_width: start_width.min(24),
            step,
        }
    }

    /// The value of every row, if they all have the same.
    #[inline]
    pub(super) fn constant(&self) -> Option<i64> {
        (self.base_width | self.start_width == 0).then_some(self.least)
    }

    #[inline]
    fn group(&self, bytes: &[u8], group: usize) -> PackedGroup {
        let (base_width, start_width) = (self.base_width.into(), self.start_width.into());
        let base = bits(bytes, self.bases as usize * 8 + group * base_width, base_width);
        let pair = bits(bytes, self.starts as usize * 8 + group * start_width, 2 * start_width);
        let (start, next) = ((pair & mask(start_width)) as usize, (pair >> start_width) as usize);
        PackedGroup {
            base: self.least.wrapping_add(base.wrapping_mul(self.step.into()) as i64),
            at: self.rests as usize * 8 + start * GROUP,
            width: next.wrapping_sub(start) % 128,
            step: self.step.into(),
        }
    }

    #[inline]
    pub(super) fn get(&self, bytes: &[u8], row: u32) -> i64 {
        self.constant().unwrap_or_else(|| {
            self.group(bytes, row as usize / GROUP).get(bytes, row % GROUP as u32)
        })
    }

    /// Visits each of these `rows` whose value is in `wanted`. Most groups are passed over whole.
    pub(super) fn rows_between(
        &self,
        bytes: &[u8],
        rows: Range<u32>,
        wanted: &RangeInclusive<i64>,
        mut visit: impl FnMut(u32),
    ) {
        for first in (rows.start - rows.start % GROUP as u32..rows.end).step_by(GROUP) {
            let group @ PackedGroup { base, .. } = self.group(bytes, first as usize / GROUP);
            if base > *wanted.end() || base.saturating_add_unsigned(group.reach()) < *wanted.start()
            {
                continue;
            }
            for row in first.max(rows.start)..rows.end.min(first + GROUP as u32) {
                if wanted.contains(&group.get(bytes, row - first)) {
                    visit(row);
                }
            }
        }
    }

    /// Visits each of the first `rows` rows whose value is one of `sorted`.
    pub(super) fn rows_among(
        &self,
        bytes: &[u8],
        rows: u32,
        sorted: &[i64],
        mut visit: impl FnMut(u32),
    ) {
        for first in (0..rows).step_by(GROUP) {
            let group @ PackedGroup { base, .. } = self.group(bytes, first as usize / GROUP);
            let near = &sorted[sorted.partition_point(|&value| value < base)..];
            if near.first().is_none_or(|value| value.abs_diff(base) > group.reach()) {
                continue;
            }
            let near = &near[..near.partition_point(|value| value.abs_diff(base) <= group.reach())];
            for row in first..rows.min(first + GROUP as u32) {
                if near.binary_search(&group.get(bytes, row - first)).is_ok() {
                    visit(row);
                }
            }
        }
    }

    /// Visits each of the first `rows` rows whose value and row add up to `sum`, wrapping.
    pub(super) fn rows_adding_up_to(
        &self,
        bytes: &[u8],
        rows: u32,
        sum: i64,
        mut visit: impl FnMut(u32),
    ) {
        for first in (0..rows).step_by(GROUP) {
            let group @ PackedGroup { base, .. } = self.group(bytes, first as usize / GROUP);
            let above_base = sum.wrapping_sub(base).wrapping_sub(first.into()) as u64;
            if above_base <= group.reach().saturating_add(GROUP as u64) {
                (first..rows.min(first + GROUP as u32))
                    .filter(|&row| self.get(bytes, row).wrapping_add(row.into()) == sum)
                    .for_each(&mut visit);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::{PackedColumn, pack};

    #[test]
    fn every_value_comes_back_and_is_found() {
        let mut rng = Rng::with_seed(1);
        for _ in 0..2000 {
            let mut value = rng.i64(..) >> rng.u32(..64);
            let (spread, jumps, rows) = (rng.u32(..=64), rng.u32(1..200), rng.u32(1..200));
            let mut next = |_| {
                let step = rng.i64(..).checked_shr(spread).unwrap_or(0);
                value = if rng.u32(..jumps) == 0 { rng.i64(..) } else { value.wrapping_add(step) };
                value
            };
            let mut values: Vec<i64> = (0..rows).map(&mut next).collect();
            if rng.bool() {
                values.iter_mut().for_each(|value| *value = *value / 60 * 60 + 7);
            }
            let mut bytes = vec![0xFF; 3];
            pack(&values, &mut bytes);
            let column = PackedColumn::new(&bytes, 3..bytes.len(), values.len());
            bytes.extend(vec![0xFF; rng.usize(..9)]);
            assert_eq!(Vec::from_iter((0..rows).map(|row| column.get(&bytes, row))), values);

            let sum_at = |row: u32| values[row as usize].wrapping_add(row.into());
            let (sum, mut found) = (sum_at(rng.u32(..rows)), Vec::new());
            column.rows_adding_up_to(&bytes, rows, sum, |row| found.push(row));
            assert_eq!(found, Vec::from_iter((0..rows).filter(|&row| sum_at(row) == sum)));

            let near = |_| values[rng.usize(..values.len())].wrapping_add(rng.i64(0..2));
            let (mut sorted, mut found) = (Vec::from_iter((0..5).map(near)), Vec::new());
            sorted.sort_unstable();
            column.rows_among(&bytes, rows, &sorted, |row| found.push(row));
            let wanted = (0..rows).filter(|&row| sorted.contains(&values[row as usize]));
            assert_eq!(found, Vec::from_iter(wanted));

            let (some, between, mut found) =
                (rng.u32(..rows)..rows, sorted[1]..=sorted[3], Vec::new());
            column.rows_between(&bytes, some.clone(), &between, |row| found.push(row));
            assert_eq!(
                found,
                Vec::from_iter(some.filter(|&row| between.contains(&values[row as usize])))
            );
        }
    }
}
