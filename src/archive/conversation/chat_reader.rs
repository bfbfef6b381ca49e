//! Reading where one chat's messages are and when they were sent, a block at a time.

use super::candidates::Candidates;
use super::chat_lists::LazyChatLists;
use super::threads::is_mail;
use crate::error::Result;
use crate::index::Shard;
use crate::message::{CHAT_ID, Message};
use crate::store::{Cursor, Details, Location, Segment, StoredDate};

/// How many of a chat's first changes of date tell whether it is stored newest first.
const SAMPLED_CHANGES: usize = 32;

/// A location as one number, which rises in import order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position(pub(super) i64);

impl Position {
    pub(super) fn new(segment: usize, ordinal: u32) -> Position {
        Position(((segment as i64) << 32) | i64::from(ordinal))
    }

    pub(super) fn location(self) -> Location {
        Location { segment: (self.0 >> 32) as usize, ordinal: self.0 as u32 }
    }
}

/// A live message of the chat.
pub(super) struct Member {
    pub(super) position: Position,
    pub(super) date: Option<StoredDate>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct BlockAddress {
    pub(super) segment: usize,
    pub(super) block: usize,
}

/// Reads the chat of the message `centre`, which is not a mail.
pub(super) struct ChatReader<'a> {
    shard: &'a Shard,
    chat_lists: &'a [LazyChatLists],
    centre: &'a Message,
}

impl<'a> ChatReader<'a> {
    pub(super) fn new(
        shard: &'a Shard,
        chat_lists: &'a [LazyChatLists],
        centre: &'a Message,
    ) -> ChatReader<'a> {
        ChatReader { shard, chat_lists, centre }
    }

    pub(super) fn segment(&self, place: usize) -> &'a Segment {
        &self.shard.store.segments[place]
    }

    fn candidates(&self, segment: usize) -> Candidates<'a> {
        Candidates::best(self.shard, segment, &self.chat_lists[segment], self.centre)
    }

    /// The blocks that may hold its messages, in import order.
    pub(super) fn blocks(&self) -> Vec<BlockAddress> {
        let mut addresses = Vec::new();
        for segment in 0..self.shard.store.segments.len() {
            let blocks = self.candidates(segment).blocks(self.segment(segment), self.centre);
            addresses.extend(blocks.into_iter().map(|block| BlockAddress { segment, block }));
        }
        addresses
    }

    /// Its messages in one block, in import order.
    pub(super) fn members(&self, address: BlockAddress) -> Result<Vec<Member>> {
        let segment = self.segment(address.segment);
        let candidates = self.candidates(address.segment);
        let mut cursor = Cursor::new(segment);
        let mut members = Vec::new();
        let mut misses = 0;
        for ordinal in candidates.within(segment, self.centre, segment.ordinals(address.block)) {
            if segment.is_deleted(ordinal) {
                continue;
            }
            let is_member = cursor.detail(ordinal, |details, row| {
                Some(is_in_chat_of(self.centre, details, row)? && !is_mail(details, row)?)
            })?;
            if is_member {
                let position = Position::new(address.segment, ordinal);
                members.push(Member { position, date: cursor.date(ordinal)? });
            } else {
                misses += 1;
            }
        }
        self.chat_lists[address.segment].count_misses(misses);
        Ok(members)
    }

    /// Those of them that have a date. A block without any dates is not read.
    fn dated_members(&self, address: BlockAddress) -> Result<Vec<(StoredDate, Position)>> {
        if self.segment(address.segment).dates(address.block).is_none() {
            return Ok(Vec::new());
        }
        let members = self.members(address)?.into_iter();
        Ok(members.filter_map(|member| Some((member.date?, member.position))).collect())
    }

    /// The last of its messages in these blocks that has a date.
    pub(super) fn last_dated(
        &self,
        blocks: &[BlockAddress],
    ) -> Result<Option<(StoredDate, Position)>> {
        for &address in blocks.iter().rev() {
            if let Some(last) = self.dated_members(address)?.pop() {
                return Ok(Some(last));
            }
        }
        Ok(None)
    }

    /// Whether its dates nearly always fall at its beginning, as in Facebook's exports. A single
    /// fall is no sign of that, since it may be where an older part was imported after a newer one.
    pub(super) fn is_newest_first(&self, blocks: &[BlockAddress]) -> Result<bool> {
        let mut dates: Vec<StoredDate> = Vec::new();
        for &address in blocks {
            for (date, _) in self.dated_members(address)? {
                if dates.last() != Some(&date) {
                    dates.push(date);
                }
            }
            if dates.len() > SAMPLED_CHANGES {
                break;
            }
        }
        dates.truncate(SAMPLED_CHANGES + 1);
        let falls = dates.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let rises = dates.windows(2).filter(|pair| pair[1] > pair[0]).count();
        Ok(falls > 1 && falls > 3 * rises)
    }
}

/// Two chats may have one name, or none, and then only their ids tell them apart.
pub(super) fn is_in_chat_of(centre: &Message, details: &Details, row: u32) -> Option<bool> {
    if details.chat(row)?.as_deref() != centre.chat() {
        return Some(false);
    }
    let Some(id) = centre.field(CHAT_ID) else { return Some(true) };
    Some(details.fields(row)?.iter().all(|&(name, json)| name != CHAT_ID || json == id))
}
