//! Telling apart the chats that have no name, such as WhatsApp's `_chat.txt` out of its zip file.
//!
//! Nothing in their messages says which chat they are from. So the archive gives each such chat an
//! id, and the record of inputs keeps the running numbers that each import added to it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::digest::{Digest, NAMELESS, NameHash, STARTS_CHAT};

/// What one input added to a nameless chat.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct ChatPart {
    pub(super) numbers: Range<u64>,
    /// The low 32 bits of the running number of the chat's first message.
    chat: NameHash,
}

#[derive(Default)]
pub(super) struct NamelessChats {
    /// In the order of their numbers.
    pub(super) parts: Vec<ChatPart>,
    /// The chat that this input has turned out to go on with, or has begun.
    current: Option<NameHash>,
    /// Whether the last of the parts is this input's.
    is_adding: bool,
}

impl NamelessChats {
    pub(super) fn new(parts: Vec<ChatPart>) -> NamelessChats {
        NamelessChats { parts, current: None, is_adding: false }
    }

    pub(super) fn end_input(&mut self) {
        self.current = None;
        self.is_adding = false;
    }

    /// Notes that this input is the held chat with this id, unless it is known to be another.
    pub(super) fn go_on_with(&mut self, chat: NameHash) {
        self.current.get_or_insert(chat);
    }

    /// Notes that this input has added a nameless message.
    pub(super) fn add(&mut self, number: u64) {
        let chat = *self.current.get_or_insert(number as NameHash);
        match self.parts.last_mut() {
            Some(part) if self.is_adding => part.numbers.end = number + 1,
            _ => self.parts.push(ChatPart { numbers: number..number + 1, chat }),
        }
        self.is_adding = true;
    }

    /// Gives the digest of the held message with this number the id of its chat, if it needs one.
    #[inline]
    pub(super) fn identify(&self, digest: &mut Digest, number: u64) {
        if !digest.is(NAMELESS) {
            return;
        }
        let place = self.parts.partition_point(|part| part.numbers.end <= number);
        if let Some(part) = self.parts.get(place).filter(|part| part.numbers.contains(&number)) {
            digest.chat.id = part.chat;
            if number as NameHash == part.chat {
                digest.flags |= STARTS_CHAT;
            }
        }
    }
}
