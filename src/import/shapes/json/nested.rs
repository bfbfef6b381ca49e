//! Messages inside messages, such as the replies of a thread.
//!
//! An export that nests messages shows some twice: a thread may begin with a copy of the message
//! that holds it, and a reply that was also sent to the whole chat is in both places.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use xxhash_rust::xxh3::Xxh3;

use crate::import::shapes::described::{Chat, Fields, Record};

/// After this many messages all are forgotten, so a copy that comes much later is kept.
const MAX_REMEMBERED: usize = 1_000_000;

/// Hashes of the messages that a file has shown.
#[derive(Default)]
pub(super) struct SeenMessages(FxHashSet<u128>);

impl SeenMessages {
    /// Notes `record`, and tells whether one of the same chat, id, sender and text came before.
    pub(super) fn is_copy(&mut self, record: &Record, fields: &Fields, chat: &Chat) -> bool {
        let Some(id) = record.first(fields.id) else { return false };
        if self.0.len() == MAX_REMEMBERED {
            self.0.clear();
        }
        let sender = record.first(fields.sender_id);
        let text = record.first(fields.text);
        let mut hasher = Xxh3::new();
        (&chat.name, &chat.id, id, sender, text).hash(&mut hasher);
        !self.0.insert(hasher.digest128())
    }
}
