//! A chat in order of time, of which only the parts that are asked for get read.
//!
//! Every message of the chat has a [`SortKey`]. The segments' directories bound the keys in each
//! block without the block being read. The blocks' least keys cut the chat into *periods*:
//!
//! ```text
//! blocks, as imported   [May..June] [June..July] [January..March]
//! periods               | January.. | May.. | June..
//! ```
//!
//! A period is sorted when it is first needed, from the blocks that reach into it. In a chat that
//! is stored forwards, backwards or in parts, those are few. In a shuffled chat they are all of its
//! blocks, but each is still read only once.

use std::ops::RangeInclusive;

use super::Side;
use super::chat_reader::{BlockAddress, ChatReader, Member, Position};
use crate::error::Result;
use crate::store::{Location, StoredDate};

/// Sorting a period looks at the bounds of every block, so periods are kept few.
const MAX_PERIODS: usize = 1024;

/// Where a dated message stands in time. The undated messages that were imported directly after it
/// share its moment, and so stay behind it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Moment {
    date: StoredDate,
    /// Orders the messages of one date.
    tie_break: i64,
}

impl Moment {
    /// That of the undated messages with which a chat begins.
    const EARLIEST: Moment = Moment::start_of(i64::MIN);

    const fn start_of(seconds: i64) -> Moment {
        Moment { date: StoredDate { seconds, nanoseconds: 0 }, tie_break: i64::MIN }
    }

    fn end_of(seconds: i64) -> Moment {
        Moment { date: StoredDate { seconds, nanoseconds: u32::MAX }, tie_break: i64::MAX }
    }

    fn new(date: StoredDate, position: Position, is_newest_first: bool) -> Moment {
        Moment { date, tie_break: if is_newest_first { -position.0 } else { position.0 } }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey {
    moment: Moment,
    position: Position,
}

/// A block that may hold messages of the chat.
struct ChatBlock {
    address: BlockAddress,
    /// The moment of the undated messages that come before the block's first dated one.
    inherited: Moment,
    bounds: RangeInclusive<SortKey>,
    /// In order, once the block has been read.
    keys: Option<Vec<SortKey>>,
}

/// The messages from `start` up to the start of the next period.
struct Period {
    start: SortKey,
    /// In order, once they have been gathered.
    keys: Option<Vec<SortKey>>,
}

pub(super) struct Timeline {
    is_newest_first: bool,
    /// In import order.
    blocks: Vec<ChatBlock>,
    periods: Vec<Period>,
}

impl Timeline {
    pub(super) fn new(chat: &ChatReader) -> Result<Timeline> {
        let addresses = chat.blocks();
        let is_newest_first = chat.is_newest_first(&addresses)?;
        let mut blocks = Vec::with_capacity(addresses.len());
        // The moment of the chat's last dated message in the blocks before `searched`.
        let mut last_dated = Moment::EARLIEST;
        let mut searched = 0;
        for (place, &address) in addresses.iter().enumerate() {
            let segment = chat.segment(address.segment);
            let bounds = segment.bounds(address.block);
            if !bounds.all_dated() {
                if let Some((date, position)) = chat.last_dated(&addresses[searched..place])? {
                    last_dated = Moment::new(date, position, is_newest_first);
                }
                searched = place;
            }
            let (mut earliest, mut latest) = match bounds.dates() {
                Some(dates) => (Moment::start_of(*dates.start()), Moment::end_of(*dates.end())),
                None => (last_dated, last_dated),
            };
            if !bounds.all_dated() {
                earliest = earliest.min(last_dated);
                latest = latest.max(last_dated);
            }
            let ordinals = segment.ordinals(address.block);
            let key = |moment, ordinal| SortKey {
                moment,
                position: Position::new(address.segment, ordinal),
            };
            let bounds = key(earliest, ordinals.start)..=key(latest, ordinals.end);
            blocks.push(ChatBlock { address, inherited: last_dated, bounds, keys: None });
        }

        let mut starts = Vec::from_iter(blocks.iter().map(|block| *block.bounds.start()));
        starts.sort_unstable();
        let step = starts.len().div_ceil(MAX_PERIODS).max(1);
        let periods = starts.into_iter().step_by(step).map(|start| Period { start, keys: None });
        Ok(Timeline { is_newest_first, blocks, periods: periods.collect() })
    }

    /// Up to `count` messages on one side of the chat's message at `centre`, nearest first.
    pub(super) fn neighbours(
        &mut self,
        chat: &ChatReader,
        centre: Location,
        count: usize,
        side: Side,
    ) -> Result<Vec<Location>> {
        let mut found = Vec::new();
        let Some(centre) = self.key_of(chat, centre)? else { return Ok(found) };
        let next = self.periods.partition_point(|period| period.start <= centre);
        let places = match side {
            Side::Before => 0..next,
            Side::After => next.saturating_sub(1)..self.periods.len(),
        };
        for place in side.nearest_first(places) {
            if found.len() == count {
                break;
            }
            let keys = self.period(chat, place)?;
            let on_side = match side {
                Side::Before => &keys[..keys.partition_point(|key| *key < centre)],
                Side::After => &keys[keys.partition_point(|key| *key <= centre)..],
            };
            let nearest = side.nearest_first(on_side.iter()).take(count - found.len());
            found.extend(nearest.map(|key| key.position.location()));
        }
        Ok(found)
    }

    #[cfg(test)]
    pub(super) fn blocks_read(&self) -> usize {
        self.blocks.iter().filter(|block| block.keys.is_some()).count()
    }

    fn key_of(&mut self, chat: &ChatReader, location: Location) -> Result<Option<SortKey>> {
        let Location { segment, ordinal } = location;
        let block = chat.segment(segment).block_of(ordinal);
        let address = BlockAddress { segment, block };
        let Ok(place) = self.blocks.binary_search_by_key(&address, |block| block.address) else {
            return Ok(None);
        };
        let position = Position::new(segment, ordinal);
        let keys = self.blocks[place].keys(chat, self.is_newest_first)?;
        Ok(keys.iter().find(|key| key.position == position).copied())
    }

    fn period(&mut self, chat: &ChatReader, place: usize) -> Result<&[SortKey]> {
        if self.periods[place].keys.is_none() {
            let start = self.periods[place].start;
            let end = self.periods.get(place + 1).map(|next| next.start);
            let is_before_end = |key: &SortKey| end.is_none_or(|end| *key < end);
            let mut gathered = Vec::new();
            for block in &mut self.blocks {
                if *block.bounds.end() >= start && is_before_end(block.bounds.start()) {
                    let keys = block.keys(chat, self.is_newest_first)?;
                    let keys = &keys[keys.partition_point(|key| *key < start)..];
                    gathered.extend_from_slice(&keys[..keys.partition_point(is_before_end)]);
                }
            }
            gathered.sort_unstable();
            self.periods[place].keys = Some(gathered);
        }
        Ok(self.periods[place].keys.as_deref().unwrap_or_default())
    }
}

impl ChatBlock {
    fn keys(&mut self, chat: &ChatReader, is_newest_first: bool) -> Result<&[SortKey]> {
        if self.keys.is_none() {
            let members = chat.members(self.address)?;
            let mut keys = Vec::with_capacity(members.len());
            let mut moment = self.inherited;
            for Member { position, date } in members {
                if let Some(date) = date {
                    moment = Moment::new(date, position, is_newest_first);
                }
                keys.push(SortKey { moment, position });
            }
            keys.sort_unstable();
            self.keys = Some(keys);
        }
        Ok(self.keys.as_deref().unwrap_or_default())
    }
}
