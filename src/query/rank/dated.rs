//! The newest or the oldest hits, from the few blocks whose dates reach far enough.

use super::{First, Order, Ranked};
use crate::error::Result;
use crate::index::{BlockOrder, Set};
use crate::query::find::Scope;
use crate::store::{Cursor, StoredDate};

/// Reading the dates of this many hits takes less than putting the blocks in order.
const FEW: usize = 64;

/// Offers `first`, whose order is one by date, the hits that may be among its own.
pub(in crate::query) fn offer_dated(
    scope: Scope,
    number: u32,
    hits: &Set,
    first: &mut First,
) -> Result<()> {
    let (segment, is_newest_first) = (scope.segment(), first.order == Order::Date);
    let (mut cursor, mut left) = (Cursor::new(segment), hits.len());
    let ranked = |ordinal, date| Ranked { segment: number, ordinal, score: 0.0, date };
    if hits.len() <= FEW.max(first.limit) {
        for &ordinal in hits.list().iter() {
            first.offer(ranked(ordinal, cursor.date(ordinal)?));
        }
        return Ok(());
    }
    let order =
        if is_newest_first { BlockOrder::LastDateFalling } else { BlockOrder::FirstDateRising };
    let mut own = Vec::new();
    for &block in scope.shard.blocks_by_date(scope.place, order) {
        let (ordinals, dates) = (segment.ordinals(block as usize), segment.dates(block as usize));
        let best_possible = match is_newest_first {
            true => ranked(
                ordinals.end - 1,
                dates.map(|dates| StoredDate { seconds: *dates.end(), nanoseconds: u32::MAX }),
            ),
            false => ranked(
                ordinals.start,
                dates.map(|dates| StoredDate { seconds: *dates.start(), nanoseconds: 0 }),
            ),
        };
        if left == 0 || first.rules_out(&best_possible) {
            break;
        }
        own.extend(hits.within(ordinals));
        if own.is_empty() {
            continue;
        }
        scope.cancel.check()?;
        left -= own.len();
        // A chat lies in order of time, so from this end the bar rises soonest.
        if is_newest_first {
            own.reverse();
        }
        for ordinal in own.drain(..) {
            first.offer(ranked(ordinal, cursor.date(ordinal)?));
        }
        first.raise_bar();
    }
    Ok(())
}
