//! The messages around one message in its chat.

use crate::error::Result;
use crate::message::{CHAT_ID, Message};
use crate::store::{Cursor, Details, Location, NumberedMessage, Snapshot, chat_bit};

pub(super) fn around(
    store: &Snapshot,
    number: u64,
    before: usize,
    after: usize,
) -> Result<Vec<(u64, Message)>> {
    let place = store
        .locate(number)?
        .filter(|&Location { segment, ordinal }| !store.segments[segment].is_deleted(ordinal));
    let Some(place) = place else { return Ok(Vec::new()) };
    let centre = Cursor::new(&store.segments[place.segment]).message(place.ordinal)?;
    let mut messages = neighbours(store, place, &centre.message, before, true)?;
    messages.reverse();
    let later = neighbours(store, place, &centre.message, after, false)?;
    let all = messages.into_iter().chain([centre]).chain(later);
    Ok(all.map(|NumberedMessage { number, message }| (number, message.numbered(number))).collect())
}

fn directed<T>(
    mut items: impl DoubleEndedIterator<Item = T>,
    backwards: bool,
) -> impl Iterator<Item = T> {
    std::iter::from_fn(move || if backwards { items.next_back() } else { items.next() })
}

/// Up to `count` messages of the chat of `centre` on one side of its place `from`, nearest first.
fn neighbours(
    store: &Snapshot,
    from: Location,
    centre: &Message,
    count: usize,
    backwards: bool,
) -> Result<Vec<NumberedMessage>> {
    let mut found = Vec::new();
    let segments = if backwards { 0..from.segment + 1 } else { from.segment..store.segments.len() };
    for place in directed(segments, backwards) {
        let segment = &store.segments[place];
        let side = match (place == from.segment, backwards) {
            (false, _) => 0..segment.messages(),
            (true, true) => 0..from.ordinal,
            (true, false) => from.ordinal + 1..segment.messages(),
        };
        if side.is_empty() {
            continue;
        }
        let blocks = segment.block_of(side.start)..=segment.block_of(side.end - 1);
        let bit = chat_bit(centre.chat());
        let blocks = directed(blocks, backwards).filter(|&block| segment.chats(block) & bit != 0);
        let ordinals = blocks.map(|block| segment.ordinals(block));
        let ordinals = ordinals
            .flat_map(|all| directed(all.start.max(side.start)..all.end.min(side.end), backwards));
        let mut cursor = Cursor::new(segment);
        for ordinal in ordinals.filter(|&ordinal| !segment.is_deleted(ordinal)) {
            if found.len() == count {
                return Ok(found);
            }
            if cursor.detail(ordinal, |details, row| is_in_chat_of(centre, details, row))? {
                found.push(cursor.message(ordinal)?);
            }
        }
    }
    Ok(found)
}

/// Two chats may have one name, or none, and then only their ids tell them apart.
fn is_in_chat_of(centre: &Message, details: &Details, row: u32) -> Option<bool> {
    if details.chat(row)?.as_deref() != centre.chat() {
        return Some(false);
    }
    let Some(id) = centre.field(CHAT_ID) else { return Some(true) };
    Some(details.fields(row)?.iter().all(|&(name, json)| name != CHAT_ID || json == id))
}
