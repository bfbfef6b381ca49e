//! Where the messages in a run of units end.

use std::sync::LazyLock;

use super::arch::{Filter, Kernel, UnitSet};
use super::marks::{WIDTH, drop_escaped_ends};
use crate::bits::ones;

/// The offset of each ESD in `units`, literal `E002`s aside.
pub(crate) fn message_ends(units: &[u16]) -> Vec<u32> {
    static FILTER: LazyLock<Filter> =
        LazyLock::new(|| Filter::new(Kernel::available()[0], &UnitSet::default()));
    let mut marks = Vec::new();
    if FILTER.mark(units, &mut marks) {
        drop_escaped_ends(&mut marks);
    }
    let mut ends = Vec::with_capacity(units.len() / 16);
    for (word, marks) in marks.iter().enumerate() {
        ends.extend(ones(marks.ends).map(|bit| (word * WIDTH) as u32 + bit));
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::codec::b16::{END, ESCAPE};

    #[test]
    fn ends_are_found_where_they_were_put() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let symbols: [&[u16]; 4] = [&[0xE003], &[0x20], &[ESCAPE, END], &[ESCAPE, ESCAPE]];
        for _ in 0..500 {
            let longest = [3, 20, 400][rng.usize(..3)];
            let kinds = rng.usize(1..=symbols.len());
            let mut units = Vec::new();
            let mut ends = Vec::new();
            for _ in 0..100 {
                (0..rng.usize(..longest)).for_each(|_| units.extend(symbols[rng.usize(..kinds)]));
                ends.push(units.len() as u32);
                units.push(END);
            }
            assert_eq!(message_ends(&units), ends);
        }
    }
}
