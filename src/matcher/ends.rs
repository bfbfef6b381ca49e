//! Where the messages in a run of units end.

use std::ops::Range;
use std::sync::LazyLock;

use super::arch::{Filter, Kernel, UnitSet};
use super::marks::{Marks, WIDTH, drop_escaped_ends, message_before};
use crate::bits::ones;

/// The ESDs of a run of units, literal `E002`s aside. Its memory serves for one run after another.
#[derive(Default)]
pub(crate) struct Ends {
    marks: Vec<Marks>,
}

impl Ends {
    pub(crate) fn find_in(&mut self, units: &[u16]) {
        static FILTER: LazyLock<Filter> =
            LazyLock::new(|| Filter::new(Kernel::available()[0], &UnitSet::default()));
        if FILTER.mark(units, &mut self.marks) {
            drop_escaped_ends(&mut self.marks);
        }
    }

    /// Where the messages in these rows lie, without their ESD. The rows are in order. The ends
    /// between them are only counted.
    pub(crate) fn of_rows(
        &self,
        rows: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = Range<usize>> {
        let (mut word, mut ends_before) = (0, 0);
        rows.map_while(move |row| {
            loop {
                let ends = self.marks.get(word)?.ends;
                if row < ends_before + ends.count_ones() {
                    let bit = ones(ends).nth((row - ends_before) as usize)?;
                    return Some(message_before(&self.marks, word * WIDTH + bit as usize));
                }
                (word, ends_before) = (word + 1, ends_before + ends.count_ones());
            }
        })
    }
}

/// The offset of each ESD in `units`, literal `E002`s aside.
pub(crate) fn message_ends(units: &[u16]) -> Vec<u32> {
    let mut found = Ends::default();
    found.find_in(units);
    let mut ends = Vec::with_capacity(units.len() / 16);
    for (word, marks) in found.marks.iter().enumerate() {
        ends.extend(ones(marks.ends).map(|bit| (word * WIDTH) as u32 + bit));
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::b16::{END, ESCAPE};

    #[test]
    fn chosen_rows_are_found_where_they_were_put() {
        let (mut ends, rng) = (Ends::default(), &mut fastrand::Rng::with_seed(1));
        let symbols: [&[u16]; 4] = [&[0xE003], &[0x20], &[ESCAPE, END], &[ESCAPE, ESCAPE]];
        for _ in 0..500 {
            let (longest, kinds) = ([3, 20, 400][rng.usize(..3)], rng.usize(1..=symbols.len()));
            let (mut units, mut places) = (Vec::new(), Vec::new());
            for _ in 0..100 {
                let start = units.len();
                (0..rng.usize(..longest)).for_each(|_| units.extend(symbols[rng.usize(..kinds)]));
                places.push(start..units.len());
                units.push(END);
            }
            let rows = Vec::from_iter((0..110).filter(|_| rng.u8(..10) == 0));
            let wanted = rows.iter().filter_map(|&row| places.get(row as usize).cloned());
            ends.find_in(&units);
            assert!(ends.of_rows(rows.iter().copied()).eq(wanted));
        }
    }
}
