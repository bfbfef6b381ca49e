//! A segment's blocks in order of their dates.

use std::cmp::Reverse;

use crate::store::Segment;

/// In both orders, the blocks without a date come last.
#[derive(Clone, Copy)]
pub(crate) enum BlockOrder {
    /// Among equals, the last block first.
    LastDateFalling,
    /// Among equals, the first block first.
    FirstDateRising,
}

impl BlockOrder {
    pub(super) fn of(self, segment: &Segment) -> Box<[u32]> {
        let mut blocks: Box<[u32]> = (0..segment.block_count() as u32).collect();
        let dates = |block: u32| segment.dates(block as usize);
        match self {
            BlockOrder::LastDateFalling => {
                blocks.reverse();
                blocks.sort_by_cached_key(|&block| Reverse(dates(block).map(|dates| *dates.end())));
            }
            BlockOrder::FirstDateRising => blocks.sort_by_cached_key(|&block| {
                dates(block).map_or((true, 0), |dates| (false, *dates.start()))
            }),
        }
        blocks
    }
}
