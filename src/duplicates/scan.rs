//! Finding stored messages by their dates and ids, through the blocks' bounds and columns.
//!
//! One scan serves many messages, reads no text, and passes over the blocks that cannot have any
//! of them. It is all that a small import, or one in the stored order, ever needs.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::fingerprint::{Anchor, has_mail_id, has_text_id};
use super::holdings::Holdings;
use crate::message::Message;
use crate::store::{Bounds, Details, Id, Segment, chat_bit};

/// A scan that finds more than this gives up, since dates and ids then say too little.
const MAX_SIGHTINGS: usize = 1 << 15;

/// What a scan looks for.
#[derive(Default)]
pub(super) struct Wanted {
    seconds: Vec<i64>,
    numeric_ids: Vec<i64>,
    has_text_ids: bool,
    /// Every id's [`Id::digest`].
    digests: FxHashSet<i64>,
    /// Whether an id is wanted also of messages that have a date.
    has_dated_ids: bool,
    /// The [`chat_bit`] of each chat to look in.
    chats: u64,
}

impl Wanted {
    /// Looks for the message's [anchor](Anchor::of), in its own chat or in any.
    pub(super) fn add(&mut self, message: &Message, in_any_chat: bool) {
        self.chats |= if in_any_chat { u64::MAX } else { chat_bit(message.chat()) };
        match message.date {
            Some(date) => self.seconds.push(date.unix_seconds()),
            None => self.add_id(Id::of(message.id())),
        }
    }

    /// Looks for its [lasting](Anchor::lasting) and its [undated](Anchor::undated) anchor too.
    pub(super) fn add_early(&mut self, message: &Message) {
        self.has_dated_ids |= has_mail_id(message);
        if has_text_id(message) {
            self.add_id(Id::of(message.id()));
        }
    }

    fn add_id(&mut self, id: Id) {
        self.digests.extend(id.digest());
        match id {
            Id::None => {}
            Id::Number(number) => self.numeric_ids.push(number),
            Id::Text(_) => self.has_text_ids = true,
        }
    }

    fn may_have_id_in(&self, bounds: &Bounds) -> bool {
        (self.has_dated_ids || !bounds.all_dated())
            && (self.has_text_ids && bounds.may_have_text_id()
                || any_within(&self.numeric_ids, bounds.numeric_ids()))
    }
}

fn any_within(sorted: &[i64], range: RangeInclusive<i64>) -> bool {
    let first = sorted.partition_point(|value| value < range.start());
    sorted.get(first).is_some_and(|value| value <= range.end())
}

/// A stored message that has a wanted anchor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sighting {
    anchor: Anchor,
    position: u64,
}

#[derive(Default)]
pub(super) struct Scanner {
    /// What the last scan found, in order.
    sightings: Vec<Sighting>,
    /// The bounds of the blocks of format 1, which take long to work out.
    format1_bounds: FxHashMap<BlockKey, Bounds>,
    /// About how many nanoseconds all scans have taken.
    pub(super) work: u64,
}

#[derive(PartialEq, Eq, Hash)]
struct BlockKey {
    segment: usize,
    block: usize,
}

impl Scanner {
    /// Scans the positions before `end`. Tells whether it got through without giving up.
    pub(super) fn scan(&mut self, holdings: &Holdings, end: u64, mut wanted: Wanted) -> bool {
        wanted.seconds.sort_unstable();
        wanted.numeric_ids.sort_unstable();
        self.sightings.clear();
        for (place, segment) in holdings.segments.iter().enumerate() {
            self.work += 3 * segment.block_count() as u64;
            let blocks =
                (0..segment.block_count()).filter(|&at| segment.chats(at) & wanted.chats != 0);
            for block in blocks {
                let bounds = self.bounds(place, segment, block);
                let by_date =
                    bounds.dates().is_some_and(|dates| any_within(&wanted.seconds, dates));
                let by_id = wanted.may_have_id_in(&bounds);
                if !by_date && !by_id {
                    continue;
                }
                let first = holdings.first_of(place) + u64::from(segment.ordinals(block).start);
                // Only damage keeps a block's details from being read.
                let (true, Ok(details)) = (first < end, segment.passing_details(block)) else {
                    continue;
                };
                self.work += if segment.is_current() { 400 } else { 50_000 };
                if by_date {
                    self.scan_dates(&details, first, &wanted.seconds);
                }
                if by_id {
                    self.scan_ids(&details, first, &wanted);
                }
                if self.sightings.len() > MAX_SIGHTINGS {
                    return false;
                }
            }
        }
        self.work += 50 * self.sightings.len() as u64;
        self.sightings.sort_unstable();
        true
    }

    #[inline]
    fn bounds(&mut self, place: usize, segment: &Segment, block: usize) -> Bounds {
        if segment.is_current() {
            return segment.bounds(block);
        }
        *self
            .format1_bounds
            .entry(BlockKey { segment: place, block })
            .or_insert_with(|| segment.narrow_bounds(block))
    }

    fn scan_dates(&mut self, details: &Details, first: u64, seconds: &[i64]) {
        let rows_read = details.rows_dated_among(seconds, |row, second| {
            let position = first + u64::from(row);
            self.sightings.push(Sighting { anchor: Anchor::Second(second), position });
        });
        self.work += 5 * u64::from(rows_read);
    }

    fn scan_ids(&mut self, details: &Details, first: u64, wanted: &Wanted) {
        let is_wanted = |&row: &u32| {
            details.id_digest(row).is_some_and(|digest| wanted.digests.contains(&digest))
        };
        for row in (0..details.rows()).filter(is_wanted) {
            let (anchor, position) =
                (details.id(row).and_then(Anchor::of_id), first + u64::from(row));
            self.sightings.extend(anchor.map(|anchor| Sighting { anchor, position }));
            self.work += 1_000;
        }
        self.work += 8 * u64::from(details.rows());
    }

    /// What the last scan found with this anchor.
    pub(super) fn positions(&self, anchor: Anchor) -> impl Iterator<Item = u64> {
        let rest = &self.sightings[self.sightings.partition_point(|seen| seen.anchor < anchor)..];
        rest.iter().take_while(move |seen| seen.anchor == anchor).map(|seen| seen.position)
    }
}
