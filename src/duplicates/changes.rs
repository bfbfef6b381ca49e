//! What had changed about the messages that were skipped, for the summary of an import.

use rustc_hash::FxHashSet;

use super::digest::{Digest, NO_NAME, NameHash};
use crate::message::Message;

/// The most renames that are listed.
const MAX_LISTED: usize = 10_000;

/// A chat or a sender that an import recognised under a new name. The messages that the archive
/// already held keep the old one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rename {
    /// Whether it is a chat, and not a sender.
    pub is_chat: bool,
    /// The name in the archive.
    pub old: String,
    /// The name in the input.
    pub new: String,
}

#[derive(Default)]
pub(crate) struct Changes {
    pub(crate) renamed: Vec<Rename>,
    /// How many messages were held with a date in another time zone.
    pub(crate) in_other_zone: u64,
    /// The old and the new name of each rename that has been met.
    seen: FxHashSet<[NameHash; 2]>,
}

impl Changes {
    /// Notes that `message`, whose digest is `new`, is the held one. `held_names` gives that one's names.
    pub(super) fn note(
        &mut self,
        held: &Digest,
        new: &Digest,
        message: &Message,
        held_names: impl Fn() -> Message,
    ) {
        self.in_other_zone += u64::from(held.time != new.time);
        let chats = [held.chat.name, new.chat.name];
        let senders = [held.sender, new.sender];
        for (is_chat, names) in [(true, chats), (false, senders)] {
            let is_rename = names[0] != names[1] && !names.contains(&NO_NAME);
            if !is_rename || self.seen.len() >= MAX_LISTED || !self.seen.insert(names) {
                continue;
            }
            let name = |it: &Message| {
                let name = if is_chat { it.chat() } else { it.sender() };
                name.unwrap_or("another name").to_owned()
            };
            self.renamed.push(Rename { is_chat, old: name(&held_names()), new: name(message) });
        }
    }
}
