//! The messages around one message in its chat.
//!
//! A neighbour is usually the very next message, but it may be far off, or the chat may have ended.
//! So each side is searched in windows that grow. For a window, `candidates` gives the messages that
//! may be in the chat, and each one's details settle whether it is.

mod candidates;
mod chat_lists;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::error::Result;
use crate::index::Shard;
use crate::message::{CHAT_ID, Message};
use crate::store::{Cursor, Details, Location, NumberedMessage};
use candidates::Candidates;
pub(super) use chat_lists::LazyChatLists;

/// This many messages beside the centre are looked at before the index is asked, which costs more.
const FIRST_WINDOW: u32 = 32;
const MAX_WINDOW: u32 = 1 << 16;

/// One state of an archive, and what its conversations have learnt about each segment.
pub(super) struct Conversations<'a> {
    pub(super) shard: &'a Shard,
    pub(super) chat_lists: &'a [LazyChatLists],
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
}

impl Side {
    fn nearest_first<T>(
        self,
        mut items: impl DoubleEndedIterator<Item = T>,
    ) -> impl Iterator<Item = T> {
        std::iter::from_fn(
            move || if self == Side::Before { items.next_back() } else { items.next() },
        )
    }

    /// Takes up to `length` ordinals from the end of `rest` that is nearer to the centre.
    fn take_window(self, rest: &mut Range<u32>, length: u32) -> Range<u32> {
        let length = length.min(rest.len() as u32);
        if self == Side::Before {
            rest.end -= length;
            rest.end..rest.end + length
        } else {
            rest.start += length;
            rest.start - length..rest.start
        }
    }
}

impl Conversations<'_> {
    pub(super) fn around(
        &self,
        number: u64,
        before: usize,
        after: usize,
    ) -> Result<Vec<(u64, Message)>> {
        let store = &self.shard.store;
        let Some(place) = store.locate(number)? else { return Ok(Vec::new()) };
        let segment = &store.segments[place.segment];
        if segment.is_deleted(place.ordinal) {
            return Ok(Vec::new());
        }
        let centre = Cursor::new(segment).message(place.ordinal)?;
        let earlier = self.neighbours(place, &centre.message, before, Side::Before)?;
        let later = self.neighbours(place, &centre.message, after, Side::After)?;
        let all = earlier.into_iter().rev().chain([centre]).chain(later);
        Ok(all
            .map(|NumberedMessage { number, message }| (number, message.numbered(number)))
            .collect())
    }

    /// Up to `count` messages of the chat of `centre` on one side of its place `from`, nearest first.
    fn neighbours(
        &self,
        from: Location,
        centre: &Message,
        count: usize,
        side: Side,
    ) -> Result<Vec<NumberedMessage>> {
        let segments = &self.shard.store.segments;
        let places = match side {
            Side::Before => 0..from.segment + 1,
            Side::After => from.segment..segments.len(),
        };
        let mut found = Vec::new();
        for place in side.nearest_first(places) {
            let segment = &segments[place];
            let mut rest = match side {
                _ if place != from.segment => 0..segment.messages(),
                Side::Before => 0..from.ordinal,
                Side::After => from.ordinal + 1..segment.messages(),
            };
            let mut cursor = Cursor::new(segment);
            let mut candidates = Candidates::InBlocks;
            let mut length = FIRST_WINDOW;
            while !rest.is_empty() && found.len() < count {
                let window = side.take_window(&mut rest, length);
                let mut misses = 0;
                for ordinal in
                    side.nearest_first(candidates.within(segment, centre, window).into_iter())
                {
                    if found.len() == count {
                        break;
                    }
                    if segment.is_deleted(ordinal) {
                        continue;
                    }
                    if cursor.detail(ordinal, |details, row| is_in_chat_of(centre, details, row))? {
                        found.push(cursor.message(ordinal)?);
                    } else {
                        misses += 1;
                    }
                }
                if length > FIRST_WINDOW {
                    self.chat_lists[place].count_misses(misses);
                } else if found.len() < count {
                    candidates =
                        Candidates::best(self.shard, place, &self.chat_lists[place], centre);
                    rest = candidates.narrow(rest);
                }
                length = MAX_WINDOW.min(length * 16);
            }
        }
        Ok(found)
    }
}

/// Two chats may have one name, or none, and then only their ids tell them apart.
fn is_in_chat_of(centre: &Message, details: &Details, row: u32) -> Option<bool> {
    if details.chat(row)?.as_deref() != centre.chat() {
        return Some(false);
    }
    let Some(id) = centre.field(CHAT_ID) else { return Some(true) };
    Some(details.fields(row)?.iter().all(|&(name, json)| name != CHAT_ID || json == id))
}
