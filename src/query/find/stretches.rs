//! Stretches of a segment: ranges of ordinals that are in order, apart and not empty.

use std::ops::Range;

pub(super) type Stretch = Range<u32>;

/// How many messages they cover.
pub(super) fn covered(stretches: &[Stretch]) -> usize {
    stretches.iter().map(Range::len).sum()
}

/// Adds a range that begins no sooner than the last stretch.
#[inline]
pub(super) fn push(stretches: &mut Vec<Stretch>, range: Range<u32>) {
    match stretches.last_mut() {
        Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
        _ if range.is_empty() => {}
        _ => stretches.push(range),
    }
}

/// What any of `ranges` covers.
pub(super) fn unite(mut ranges: Vec<Range<u32>>) -> Vec<Stretch> {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut stretches = Vec::new();
    ranges.into_iter().for_each(|range| push(&mut stretches, range));
    stretches
}

pub(super) fn intersect(mut some: &[Stretch], mut others: &[Stretch]) -> Vec<Stretch> {
    let mut shared = Vec::new();
    while let (Some(one), Some(other)) = (some.first(), others.first()) {
        push(
            &mut shared,
            one.start.max(other.start)..one.end.min(other.end).max(one.start.max(other.start)),
        );
        if one.end < other.end { some = &some[1..] } else { others = &others[1..] }
    }
    shared
}

/// Keeps those of `ordinals`, which are in order, that the stretches cover.
pub(super) fn select(stretches: &[Stretch], ordinals: &mut Vec<u32>) {
    let (mut kept, mut done) = (0, 0);
    for stretch in stretches {
        let start = done + ordinals[done..].partition_point(|&at| at < stretch.start);
        done = start + ordinals[start..].partition_point(|&at| at < stretch.end);
        ordinals.copy_within(start..done, kept);
        kept += done - start;
    }
    ordinals.truncate(kept);
}
