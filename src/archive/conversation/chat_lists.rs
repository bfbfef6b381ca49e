//! The messages of each chat in a segment, read from the store, for when the index is of no help.
//!
//! The index knows chats by name alone. It cannot tell apart many chats that share a name or have
//! none, and it may be missing. Looking for neighbours then reads many messages in vain. Once that has
//! cost as much as reading the whole segment, the segment is read once to make these lists.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::message::CHAT_ID;
use crate::store::{Cursor, Segment};

#[derive(Default)]
pub(super) struct LazyChatLists {
    /// How many messages have been read and found to be of another chat.
    misses: AtomicU64,
    /// Holds `None` if the segment is damaged somewhere, since its other blocks can still be read.
    lists: OnceLock<Option<ChatLists>>,
}

impl LazyChatLists {
    pub(super) fn count_misses(&self, misses: u64) {
        self.misses.fetch_add(misses, Ordering::Relaxed);
    }

    pub(super) fn misses(&self) -> u64 {
        self.misses.load(Ordering::Relaxed)
    }

    /// The lists, if they have become worth making.
    pub(super) fn get(&self, segment: &Segment) -> Option<&ChatLists> {
        if self.misses() <= segment.messages().into() {
            return None;
        }
        self.lists.get_or_init(|| ChatLists::read(segment).ok()).as_ref()
    }
}

/// Each message is in two lists: that of its chat's name, and that of the name and the id.
#[derive(Hash)]
enum Key<'a> {
    Name(Option<&'a str>),
    NameAndId(Option<&'a str>, Option<&'a str>),
}

impl Key<'_> {
    /// Keys with the same hash share a list, which does no harm to a list of candidates.
    fn hashed(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.hash(&mut hasher);
        hasher.finish()
    }
}

pub(super) struct ChatLists(FxHashMap<u64, Vec<u32>>);

impl ChatLists {
    fn read(segment: &Segment) -> Result<ChatLists> {
        let mut lists: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
        let mut cursor = Cursor::passing(segment);
        for ordinal in 0..segment.messages() {
            let keys = cursor.detail(ordinal, |details, row| {
                let name = details.chat(row)?;
                let fields = details.fields(row)?;
                let id = fields.iter().find(|(field, _)| *field == CHAT_ID).map(|&(_, json)| json);
                let name = name.as_deref();
                Some([Key::Name(name).hashed(), Key::NameAndId(name, id).hashed()])
            })?;
            for key in keys {
                lists.entry(key).or_default().push(ordinal);
            }
        }
        Ok(ChatLists(lists))
    }

    /// A message without a chat's id goes with every chat of its name.
    pub(super) fn of_chat(&self, name: Option<&str>, id: Option<&str>) -> [&[u32]; 2] {
        let list = |key: Key| self.0.get(&key.hashed()).map_or(&[][..], Vec::as_slice);
        match id {
            Some(_) => [list(Key::NameAndId(name, id)), list(Key::NameAndId(name, None))],
            None => [list(Key::Name(name)), &[]],
        }
    }
}
