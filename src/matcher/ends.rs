//! Where the messages in a run of units end.

use std::sync::LazyLock;

use super::arch::{Filter, Kernel, UnitSet};
use super::marks::{WIDTH, drop_escaped_ends};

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
        ends.extend(crate::bits::ones(marks.ends).map(|bit| (word * WIDTH) as u32 + bit));
    }
    ends
}
