//! Getting messages by their running numbers or ids, for which the store needs no index.

use super::Archive;
use crate::error::Result;
use crate::message::Message;
use crate::store::{BitSet, Cursor, IdKey, Location, NumberedMessage, Segment};

/// The ordinals of the segment's live messages that show this id.
pub(super) fn with_id(segment: &Segment, id: &str) -> Result<BitSet> {
    let (key, mut ordinals) = (IdKey::new(id), BitSet::default());
    for block in (0..segment.block_count()).filter(|&block| segment.bounds(block).may_have_id(&key))
    {
        let (details, first) = (segment.passing_details(block)?, segment.ordinals(block).start);
        let read = details.rows_with_id(&key, |row| ordinals.insert(first + row));
        read.ok_or_else(|| segment.damage(block))?;
    }
    ordinals.subtract(&segment.entry.deleted);
    Ok(ordinals)
}

impl Archive {
    /// The message with this running number, as [`Writer::add`](crate::Writer::add) and
    /// [`Hit::number`](crate::Hit::number) give it, unless there is none or it is deleted.
    pub fn message(&self, number: u64) -> Result<Option<Message>> {
        let store = &self.shard()?.store;
        let Some(Location { segment: place, ordinal }) = store.locate(number)? else {
            return Ok(None);
        };
        let segment = &store.segments[place];
        if segment.is_deleted(ordinal) {
            return Ok(None);
        }
        Ok(Some(Cursor::new(segment).message(ordinal)?.message.numbered(number)))
    }

    /// The messages that show exactly this id, in import order and each with its running number.
    /// There may be several, since many apps number each chat's messages from 1.
    pub fn messages_with_id(&self, id: &str) -> Result<Vec<(u64, Message)>> {
        let mut found = Vec::new();
        for segment in &self.shard()?.store.segments {
            let mut cursor = Cursor::new(segment);
            for ordinal in with_id(segment, id)?.iter() {
                let NumberedMessage { number, message } = cursor.message(ordinal)?;
                found.push((number, message.numbered(number)));
            }
        }
        Ok(found)
    }
}
