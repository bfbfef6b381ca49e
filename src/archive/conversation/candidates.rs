//! The messages of a segment that may be in the same chat as a given one, the centre.

use std::ops::Range;

use super::LazyChatLists;
use crate::error::Result;
use crate::index::{Index, List, NameField, Shard};
use crate::message::{CHAT_ID, Message};
use crate::store::{Segment, chat_bit};

/// A list with this many messages for each block of its span is not read to find its blocks.
const DENSE_LIST: usize = 8;

pub(super) enum Candidates<'a> {
    /// The segment has no chat of that name.
    None,
    /// All the messages of the blocks whose summaries allow the chat.
    InBlocks,
    /// The index's list for the chat's name, and the span from its first message to its last.
    Indexed { index: &'a Index, list: List, span: Range<u32> },
    /// The ordinals in these lists, each of which is in order.
    Listed([&'a [u32]; 2]),
}

impl<'a> Candidates<'a> {
    /// An index that is missing or damaged is done without, as `grep` does.
    pub(super) fn best(
        shard: &'a Shard,
        place: usize,
        chat_lists: &'a LazyChatLists,
        centre: &Message,
    ) -> Candidates<'a> {
        if let Some(lists) = chat_lists.get(&shard.store.segments[place]) {
            return Candidates::Listed(lists.of_chat(centre.chat(), centre.field(CHAT_ID)));
        }
        let Some(name) = centre.chat() else { return Candidates::InBlocks };
        Candidates::indexed(shard, place, name).unwrap_or(Candidates::InBlocks)
    }

    fn indexed(shard: &'a Shard, place: usize, name: &str) -> Result<Candidates<'a>> {
        let index = shard.stored_index(place)?;
        let names = index.names(NameField::Chat)?;
        let Some(number) = names.whole(name)? else { return Ok(Candidates::None) };
        let entry = names.messages(number)?;
        Ok(Candidates::Indexed { index, list: entry.list, span: entry.span })
    }

    /// The part of `ordinals` that lies between the first candidate and the last.
    pub(super) fn narrow(&self, ordinals: Range<u32>) -> Range<u32> {
        let span = match self {
            Candidates::None => 0..0,
            Candidates::InBlocks => return ordinals,
            Candidates::Indexed { span, .. } => span.clone(),
            Candidates::Listed(lists) => {
                let first = lists.iter().filter_map(|list| list.first()).min();
                let last = lists.iter().filter_map(|list| list.last()).max();
                first.zip(last).map_or(0..0, |(&first, &last)| first..last + 1)
            }
        };
        ordinals.start.max(span.start)..ordinals.end.min(span.end)
    }

    /// The blocks that may hold any of them, in order.
    pub(super) fn blocks(&self, segment: &Segment, centre: &Message) -> Vec<usize> {
        let span = self.narrow(0..segment.messages());
        if span.is_empty() {
            return Vec::new();
        }
        let spanned = segment.block_of(span.start)..segment.block_of(span.end - 1) + 1;
        let is_sparse = match self {
            Candidates::None | Candidates::InBlocks => false,
            Candidates::Indexed { list, .. } => list.len() < DENSE_LIST * spanned.len(),
            Candidates::Listed(_) => true,
        };
        if !is_sparse {
            let bit = chat_bit(centre.chat());
            return spanned.filter(|&block| segment.chats(block) & bit != 0).collect();
        }
        let mut blocks = Vec::new();
        let mut end_of_last = 0;
        for ordinal in self.within(segment, centre, span) {
            if ordinal >= end_of_last {
                let block = segment.block_of(ordinal);
                end_of_last = segment.ordinals(block).end;
                blocks.push(block);
            }
        }
        blocks
    }

    /// Their ordinals within a window that is not empty, in order.
    pub(super) fn within(
        &self,
        segment: &Segment,
        centre: &Message,
        window: Range<u32>,
    ) -> Vec<u32> {
        match self {
            Candidates::None => Vec::new(),
            Candidates::InBlocks => in_blocks(segment, centre, window),
            Candidates::Indexed { index, list, .. } => {
                match index.lists.union(&[list], std::slice::from_ref(&window)) {
                    Ok(found) => found.into_list(),
                    Err(_) => in_blocks(segment, centre, window),
                }
            }
            Candidates::Listed(lists) => {
                let mut ordinals = Vec::new();
                for list in lists {
                    let place = |limit: u32| list.partition_point(|&ordinal| ordinal < limit);
                    ordinals.extend_from_slice(&list[place(window.start)..place(window.end)]);
                }
                ordinals.sort();
                ordinals.dedup();
                ordinals
            }
        }
    }
}

fn in_blocks(segment: &Segment, centre: &Message, window: Range<u32>) -> Vec<u32> {
    let bit = chat_bit(centre.chat());
    let mut ordinals = Vec::new();
    for block in segment.block_of(window.start)..=segment.block_of(window.end - 1) {
        if segment.chats(block) & bit != 0 {
            let all = segment.ordinals(block);
            ordinals.extend(all.start.max(window.start)..all.end.min(window.end));
        }
    }
    ordinals
}
