//! A number for each message of a segment, packed so that hits can be counted by it.
//!
//! The store has the same facts, but block by block: reaching them there costs several cache misses
//! for every few hits. Here they lie end to end. Zero stands for no value.
//!
//! A few people talk at a time, out of thousands. So a column may have a *palette*: a second column
//! with the different values of each group, to which its own rows are places.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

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

    /// Writes the finished column of so many `rows`, with a palette if that makes it smaller.
    pub(super) fn write_smallest(
        &self,
        rows: u32,
        name: &str,
        bundle: &mut BundleWriter,
    ) -> Result<()> {
        let mut places = ColumnBuilder::default();
        let mut palette = ColumnBuilder::default();
        let mut palette_length = 0;
        let mut own = FxHashMap::default();
        for row in 0..rows {
            if (row as usize).is_multiple_of(GROUP) {
                own.clear();
            }
            let value = self.column().get(row);
            let place = own.entry(value).or_insert_with(|| {
                palette.extend([value]);
                palette_length += 1;
                palette_length - 1
            });
            places.extend([*place]);
        }
        places.finish();
        palette.finish();
        // A second look-up for each row is not worth a small gain.
        if 4 * (places.bytes() + palette.bytes()) > 3 * self.bytes() {
            return self.column().write(name, bundle);
        }
        places.column().write(name, bundle)?;
        palette.column().write(&format!("{name} palette"), bundle)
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
    palette: Option<Box<StoredColumn>>,
}

impl StoredColumn {
    pub(super) fn open(bundle: &Bundle, name: &str) -> Result<StoredColumn> {
        let part = |what: &str| bundle.part(&format!("{name} {what}"));
        let mut column =
            StoredColumn { groups: part("groups")?, rows: part("rows")?, palette: None };
        if bundle.find(&format!("{name} palette rows")).is_some() {
            column.palette =
                Some(Box::new(StoredColumn::open(bundle, &format!("{name} palette"))?));
        }
        Ok(column)
    }

    /// The value of each of `messages`.
    pub(super) fn values(&self, messages: &Set) -> Result<Vec<u32>> {
        let values = self.values_at(messages.list().into_owned())?;
        match &self.palette {
            Some(palette) => palette.values_at(values),
            None => Ok(values),
        }
    }

    /// Replaces each of some rows with what stands there.
    fn values_at(&self, mut values: Vec<u32>) -> Result<Vec<u32>> {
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
