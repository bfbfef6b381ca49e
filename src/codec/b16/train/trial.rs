//! Encoding a sample with a table, to learn what each entry saves and what further ones would.

use super::sample::{BREAK, Sample};
use crate::codec::b16::joins::Joins;
use crate::codec::b16::shortest::Shortest;
use crate::codec::b16::{END, FIRST_CODE};
use crate::table::Table;

/// Worth is counted in this many parts of a saved unit. Mere use counts one part, or two entries
/// that can stand in for each other would both seem worthless.
pub(super) const PARTS: u64 = 8;

/// Two units that stand side by side, and how often.
pub(super) struct Neighbours {
    pub(super) units: [u16; 2],
    pub(super) count: u32,
}

pub(super) struct Trial {
    /// The encoded text, with ESD after each excerpt.
    pub(super) units: Vec<u16>,
    /// For each code, the units that it has saved, in [`PARTS`].
    pub(super) worth: Vec<u64>,
}

/// The place of `unit` among a table's codes, which for a literal is past the last.
pub(super) fn code_index(unit: u16) -> usize {
    unit.wrapping_sub(FIRST_CODE).into()
}

impl Trial {
    /// Encodes the first `length` words of the sample, exactly as an archive would.
    pub(super) fn new(table: &Table, sample: &Sample, length: usize) -> Trial {
        let sequence = &sample.sequence[..length];
        let words = sequence.iter().max().map_or(0, |&last| last as usize + 1);
        let mut counts = vec![0u32; words];
        sequence.iter().for_each(|&word| counts[word as usize] += 1);

        let shortest = Shortest::new(table);
        let mut worth = vec![0; table.code_limit()];
        let mut splits = vec![END];
        let mut bounds = vec![0, 1];
        let mut savings = Vec::new();
        let mut total = counts.first().map_or(0, |&breaks| breaks as usize);
        for (word, &count) in sample.words.iter().zip(&counts).skip(BREAK as usize + 1) {
            let start = splits.len();
            savings.clear();
            shortest.split_with_savings(word, &mut splits, &mut savings);
            for (&unit, &saving) in splits[start..].iter().zip(&savings) {
                if let Some(worth) = worth.get_mut(code_index(unit)) {
                    *worth += u64::from(count) * (PARTS * u64::from(saving) + 1);
                }
            }
            bounds.push(splits.len() as u32);
            total += savings.len() * count as usize;
        }

        // Most splits are copied at one width, which takes no branch on their length.
        const WIDTH: usize = 8;
        splits.extend([END; WIDTH]);
        let mut units = vec![END; total + WIDTH];
        let mut written = 0;
        for &word in sequence {
            let start = bounds[word as usize] as usize;
            let length = bounds[word as usize + 1] as usize - start;
            if length <= WIDTH {
                units[written..written + WIDTH].copy_from_slice(&splits[start..start + WIDTH]);
            } else {
                units[written..written + length].copy_from_slice(&splits[start..start + length]);
            }
            written += length;
        }
        units.truncate(total);
        Joins::new(table, &shortest).apply(&mut units, 0, |unit| worth[code_index(unit)] += PARTS);
        Trial { units, worth }
    }

    /// How often each code is used.
    pub(super) fn counts(&self) -> Vec<u64> {
        let mut counts = vec![0; self.worth.len()];
        for &unit in &self.units {
            if let Some(count) = counts.get_mut(code_index(unit)) {
                *count += 1;
            }
        }
        counts
    }

    /// The neighbours that occur at least `least` times.
    ///
    /// A counting sort gathers all that follows each unit. Those followers are then counted in an
    /// array, which is several times as quick as a hash table of pairs.
    pub(super) fn neighbours(&self, least: u32) -> Vec<Neighbours> {
        let mut ends = vec![0u32; 1 << 16];
        self.units.windows(2).for_each(|pair| ends[usize::from(pair[0])] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut followers = vec![0; total as usize];
        for pair in self.units.windows(2) {
            let end = &mut ends[usize::from(pair[0])];
            followers[*end as usize] = pair[1];
            *end += 1;
        }

        let mut found = Vec::new();
        let mut counts = vec![0u32; 1 << 16];
        let mut start = 0;
        for (left, end) in (0..=u16::MAX).zip(ends) {
            let own = &followers[start..end as usize];
            start = end as usize;
            own.iter().for_each(|&right| counts[usize::from(right)] += 1);
            for &right in own {
                let count = std::mem::take(&mut counts[usize::from(right)]);
                if count >= least && left != END && right != END {
                    found.push(Neighbours { units: [left, right], count });
                }
            }
        }
        found
    }
}
