//! A number for each message of a segment, packed so that hits can be counted by it.
//!
//! The store has the same facts, but block by block: reaching them there costs several cache misses
//! for every few hits. Here they lie end to end. Zero stands for no value.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::bundle::{Bundle, BundlePart, BundleWriter};
use super::set::Set;
use crate::error::Result;
use crate::message::Timestamp;

/// Rows that share a base and a width. With a width of `w` bits they take `2 * w` words.
const GROUP: usize = 128;
/// In seconds. In any of today's time zones, a day begins with a quarter of an hour in UTC.
pub(crate) const QUARTER_HOUR: i64 = 15 * 60;
/// The value of the first quarter hour of 1970.
const EPOCH: i64 = 1 << 30;

/// The value of a date's quarter hour.
pub(super) fn quarter_value(date: Option<Timestamp>) -> u32 {
    date.map_or(0, |date| (date.unix_seconds().div_euclid(QUARTER_HOUR) + EPOCH) as u32)
}

/// The Unix second at which the quarter hour with this value begins.
#[inline]
pub(crate) fn quarter_start(value: u32) -> i64 {
    (i64::from(value) - EPOCH) * QUARTER_HOUR
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct ColumnGroup {
    least: u32,
    /// The sum of the widths of the groups before it.
    start: u32,
}

#[derive(Default)]
pub(super) struct ColumnBuilder {
    groups: Vec<ColumnGroup>,
    words: Vec<u64>,
    /// The rows of the last group.
    open: Vec<u32>,
}

impl ColumnBuilder {
    pub(super) fn extend(&mut self, values: impl IntoIterator<Item = u32>) {
        for value in values {
            self.open.push(value);
            if self.open.len() == GROUP {
                self.close_group();
            }
        }
    }

    fn close_group(&mut self) {
        let least = self.open.iter().copied().min().unwrap_or(0);
        let spread = self.open.iter().fold(0, |all, value| all | (value - least));
        let (width, first) = (32 - spread.leading_zeros() as usize, self.words.len());
        self.groups.push(ColumnGroup { least, start: (first / 2) as u32 });
        // Two words more take what the last row's pair of words does not fill.
        self.words.resize(first + 2 * width + 2, 0);
        for (row, value) in self.open.drain(..).enumerate() {
            let (word, pair) = (first + row * width / 64, u128::from(value - least));
            self.words[word] |= (pair << (row * width % 64)) as u64;
            self.words[word + 1] |= (pair << (row * width % 64) >> 64) as u64;
        }
        self.words.truncate(first + 2 * width);
    }

    /// Ends the column with an empty group, and a word that lets the last row be read as any other.
    pub(super) fn finish(&mut self) {
        self.close_group();
        self.close_group();
        self.words.push(0);
    }

    /// The column, once it is finished.
    pub(super) fn column(&self) -> IndexColumn<'_> {
        IndexColumn { groups: &self.groups, bytes: bytemuck::cast_slice(&self.words) }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.groups[..]) + size_of_val(&self.words[..])
    }
}

#[derive(Clone, Copy)]
pub(super) struct IndexColumn<'a> {
    groups: &'a [ColumnGroup],
    bytes: &'a [u8],
}

impl IndexColumn<'_> {
    pub(super) fn write(self, name: &str, bundle: &mut BundleWriter) -> Result<()> {
        bundle.part(format!("{name} groups"), bytemuck::cast_slice(self.groups))?;
        bundle.part(format!("{name} rows"), self.bytes)
    }

    /// The value of a row, or zero if the bytes have no such row.
    #[inline]
    pub(super) fn get(self, row: u32) -> u32 {
        let (index, row) = (row as usize / GROUP, row as usize % GROUP);
        let Some(&[group, next]) = self.groups.get(index..index + 2) else { return 0 };
        let width = next.start.wrapping_sub(group.start) as usize % 64;
        let bit = group.start as usize * GROUP + row * width;
        let Some(word) = self.bytes.get(bit / 8..bit / 8 + 8) else { return 0 };
        let word = u64::from_le_bytes(bytemuck::pod_read_unaligned(word));
        group.least.wrapping_add((word >> (bit % 8) & ((1 << width) - 1)) as u32)
    }
}

/// A column in an index's file.
pub(super) struct StoredColumn {
    groups: Arc<BundlePart>,
    rows: Arc<BundlePart>,
}

impl StoredColumn {
    pub(super) fn open(bundle: &Bundle, name: &str) -> Result<StoredColumn> {
        let part = |what: &str| bundle.part(&format!("{name} {what}"));
        Ok(StoredColumn { groups: part("groups")?, rows: part("rows")? })
    }

    /// The value of each of `messages`.
    pub(super) fn values(&self, messages: &Set) -> Result<Vec<u32>> {
        let mut values = messages.list().into_owned();
        let groups: &[ColumnGroup] = self.groups.whole()?;
        // A few rows' pages are checked alone, and for more it is quicker to check them all.
        if values.len() > self.rows.len() / 1024 {
            self.rows.whole::<u8>()?;
        } else {
            let byte = |group: usize| {
                groups.get(group).map_or(usize::MAX, |it| it.start as usize * GROUP / 8)
            };
            let mut needed = values.iter().map(|&row| row as usize / GROUP);
            needed.try_for_each(|group| self.rows.check(byte(group)..byte(group + 1)))?;
        }
        let column = IndexColumn { groups, bytes: self.rows.unchecked() };
        values.iter_mut().for_each(|row| *row = column.get(*row));
        Ok(values)
    }
}

/// A value of a column, and how many messages have it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ValueCount {
    pub(crate) value: u32,
    pub(crate) count: u32,
}

/// Each value but zero among `values`, in order.
pub(crate) fn count_values(mut values: Vec<u32>) -> Vec<ValueCount> {
    // Zero wraps around to the greatest number, and so is never the least.
    let below = values.iter().fold(u32::MAX, |least, value| least.min(value.wrapping_sub(1)));
    let span = values.iter().fold(0, |most, &value| value.max(most)).saturating_sub(below) as usize;
    if span > 8 * values.len() {
        values.sort_unstable();
        let runs = values.chunk_by(u32::eq).filter(|run| run[0] != 0);
        return runs.map(|run| ValueCount { value: run[0], count: run.len() as u32 }).collect();
    }
    // Neighbours are often equal. With a counter for each of four, none waits for the one before.
    let mut counts = vec![[0; 4]; span + 1];
    for (place, value) in values.iter().enumerate() {
        counts[value.saturating_sub(below) as usize][place % 4] += 1;
    }
    let counted = (0..)
        .zip(counts)
        .skip(1)
        .map(|(above, four)| ValueCount { value: below + above, count: four.iter().sum() });
    counted.filter(|counted| counted.count > 0).collect()
}
