//! The messages around one message in its chat.
//!
//! In import order, a neighbour is usually the very next message, but it may be far off, or the chat
//! may have ended. So each side is searched in windows that grow. For a window, `candidates` gives the
//! messages that may be in the chat, and each one's details settle whether it is.
//!
//! In order of time, a chat's `timeline` sorts what a `chat_reader` finds among the same candidates.
//! Mail has no chat, and its neighbours come from `threads`.

mod candidates;
mod chat_lists;
mod chat_reader;
#[cfg(test)]
mod tests;
mod threads;
mod timeline;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::Result;
use crate::index::Shard;
use crate::message::{CHAT_ID, Message};
use crate::store::{Cursor, Location, NumberedMessage};
use candidates::Candidates;
use chat_lists::LazyChatLists;
use chat_reader::{ChatReader, is_in_chat_of};
use threads::{Threads, is_mail};
use timeline::Timeline;

/// This many messages beside the centre are looked at before the index is asked, which costs more.
const FIRST_WINDOW: u32 = 32;
const MAX_WINDOW: u32 = 1 << 16;
/// When the timelines of this many chats are kept, they are all forgotten.
const MAX_TIMELINES: usize = 1 << 16;

/// One state of an archive, and what has been learnt about its conversations.
pub(super) struct Conversations {
    shard: Arc<Shard>,
    /// One for each segment.
    chat_lists: Box<[LazyChatLists]>,
    timelines: Mutex<HashMap<ChatKey, Arc<Mutex<Timeline>>>>,
    threads: Mutex<Option<Arc<Threads>>>,
}

#[derive(PartialEq, Eq, Hash)]
struct ChatKey {
    name: Option<String>,
    id: Option<String>,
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

impl Conversations {
    pub(super) fn new(shard: Arc<Shard>) -> Conversations {
        let chat_lists = shard.store.segments.iter().map(|_| LazyChatLists::default()).collect();
        Conversations { shard, chat_lists, timelines: Mutex::default(), threads: Mutex::default() }
    }

    pub(super) fn in_import_order(
        &self,
        number: u64,
        before: usize,
        after: usize,
    ) -> Result<Vec<(u64, Message)>> {
        let Some((place, centre)) = self.live_message(number)? else { return Ok(Vec::new()) };
        let earlier = self.neighbours(place, &centre.message, before, Side::Before)?;
        let later = self.neighbours(place, &centre.message, after, Side::After)?;
        Ok(joined(earlier, centre, later))
    }

    pub(super) fn in_order_of_time(
        &self,
        number: u64,
        before: usize,
        after: usize,
    ) -> Result<Vec<(u64, Message)>> {
        let Some((place, centre)) = self.live_message(number)? else { return Ok(Vec::new()) };
        let mut cursor = Cursor::new(&self.shard.store.segments[place.segment]);
        let earlier;
        let later;
        if cursor.detail(place.ordinal, is_mail)? {
            let threads = self.threads()?;
            earlier = threads.neighbours(number, before, Side::Before);
            later = threads.neighbours(number, after, Side::After);
        } else {
            let chat = ChatReader::new(&self.shard, &self.chat_lists, &centre.message);
            let timeline = self.timeline(&chat, &centre.message)?;
            let mut timeline = lock(&timeline);
            earlier = timeline.neighbours(&chat, place, before, Side::Before)?;
            later = timeline.neighbours(&chat, place, after, Side::After)?;
        }
        Ok(joined(self.read(&earlier)?, centre, self.read(&later)?))
    }

    fn live_message(&self, number: u64) -> Result<Option<(Location, NumberedMessage)>> {
        let store = &self.shard.store;
        let Some(place) = store.locate(number)? else { return Ok(None) };
        let segment = &store.segments[place.segment];
        if segment.is_deleted(place.ordinal) {
            return Ok(None);
        }
        Ok(Some((place, Cursor::new(segment).message(place.ordinal)?)))
    }

    fn read(&self, places: &[Location]) -> Result<Vec<NumberedMessage>> {
        let mut messages = Vec::with_capacity(places.len());
        for run in places.chunk_by(|one, next| one.segment == next.segment) {
            let mut cursor = Cursor::new(&self.shard.store.segments[run[0].segment]);
            for place in run {
                messages.push(cursor.message(place.ordinal)?);
            }
        }
        Ok(messages)
    }

    fn threads(&self) -> Result<Arc<Threads>> {
        let mut known = lock(&self.threads);
        let threads = match &*known {
            Some(threads) => threads,
            None => known.insert(Arc::new(Threads::read(&self.shard.store)?)),
        };
        Ok(Arc::clone(threads))
    }

    fn timeline(&self, chat: &ChatReader, centre: &Message) -> Result<Arc<Mutex<Timeline>>> {
        let key = ChatKey {
            name: centre.chat().map(str::to_owned),
            id: centre.field(CHAT_ID).map(str::to_owned),
        };
        if let Some(known) = lock(&self.timelines).get(&key) {
            return Ok(Arc::clone(known));
        }
        let timeline = Arc::new(Mutex::new(Timeline::new(chat)?));
        let mut timelines = lock(&self.timelines);
        if timelines.len() == MAX_TIMELINES {
            timelines.clear();
        }
        timelines.insert(key, Arc::clone(&timeline));
        Ok(timeline)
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
                        Candidates::best(&self.shard, place, &self.chat_lists[place], centre);
                    rest = candidates.narrow(rest);
                }
                length = MAX_WINDOW.min(length * 16);
            }
        }
        Ok(found)
    }
}

/// The centre between its neighbours, which are given nearest first.
fn joined(
    earlier: Vec<NumberedMessage>,
    centre: NumberedMessage,
    later: Vec<NumberedMessage>,
) -> Vec<(u64, Message)> {
    let all = earlier.into_iter().rev().chain([centre]).chain(later);
    all.map(|NumberedMessage { number, message }| (number, message.numbered(number))).collect()
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
