//! When are two messages the same?
//!
//! **A message of an app is the same as a held one if they have the same text, moment, chat and
//! sender, and no id of the app's tells them apart.** Any other record has to be equal in every field.
//!
//! Chats and senders are the same if their names or their ids are. Otherwise, or if the two clocks
//! differ as time zones do, the pair is *in doubt*. It then counts only if `evidence` shows that the
//! chat or the sender was renamed, or that the clock has moved. In doubt, both messages are kept.

use super::Provenance;
use super::digest::{ChatKey, DATED, Digest, GONE, NAMELESS, NO_NAME, NUMERIC_ID, NameHash};

pub(super) const HOUR: i64 = 60 * 60;
/// No two time zones are further apart.
pub(super) const MAX_SHIFT: i64 = 26 * HOUR;

/// Whether two clocks can differ by so many seconds because of their time zones. A whole day is far
/// more likely to be a daily habit.
#[inline]
pub(super) fn is_zone_shift(seconds: i64) -> bool {
    seconds != 0
        && seconds % (HOUR / 4) == 0
        && seconds.abs() <= MAX_SHIFT
        && seconds.abs() != 24 * HOUR
}

/// That a chat of the input is a held one, perhaps with another clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ChatClaim {
    pub(super) held: ChatKey,
    pub(super) new: ChatKey,
    /// The seconds by which the input's clock is ahead.
    pub(super) shift: i64,
    /// Whether it is in doubt that the two are one chat, and not only their clocks or numbers.
    pub(super) is_other_name: bool,
}

impl ChatClaim {
    /// Whether this says the same as `other`, but for the hour of summer time.
    pub(super) fn agrees_with(&self, other: &ChatClaim) -> bool {
        self.held == other.held
            && self.new == other.new
            && (self.shift == 0) == (other.shift == 0)
            && (self.shift - other.shift).abs() <= HOUR
    }
}

/// That a sender in a chat of the input is a held one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SenderClaim {
    pub(super) chat: ChatKey,
    pub(super) held: NameHash,
    pub(super) new: NameHash,
}

/// What has to be true for two messages to be the same. If it is nothing, they are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Doubts {
    pub(super) chat: Option<ChatClaim>,
    pub(super) sender: Option<SenderClaim>,
}

/// Gives `None` for two messages that are different in any case.
pub(super) fn compare(held: &Digest, new: &Digest, provenance: Provenance) -> Option<Doubts> {
    if held.is(GONE) || held.text != new.text || held.is(DATED) != new.is(DATED) {
        return None;
    }
    match provenance {
        Provenance::App(_) => compare_messages_of_app(held, new),
        Provenance::Plain => compare_records(held, new, false),
        Provenance::Export => compare_records(held, new, true),
    }
}

/// Whether two ids are equal, if both are there.
fn agree(held: NameHash, new: NameHash) -> Option<bool> {
    (held != NO_NAME && new != NO_NAME).then_some(held == new)
}

pub(super) fn has_same_id(held: &Digest, new: &Digest) -> bool {
    held.has_id() && new.has_id() && held.id == new.id
}

/// Whether their chats are the same, or `None` if the app's ids say that they are not.
pub(super) fn is_same_chat(held: &Digest, new: &Digest) -> Option<bool> {
    if held.is(NAMELESS) || new.is(NAMELESS) {
        return Some(false);
    }
    match agree(held.chat.id, new.chat.id) {
        Some(is_same) => is_same.then_some(true),
        None => Some(held.chat.name == new.chat.name),
    }
}

fn compare_messages_of_app(held: &Digest, new: &Digest) -> Option<Doubts> {
    let has_same_id = has_same_id(held, new);
    let sender_ids = agree(held.sender_id, new.sender_id);
    let is_same_chat = is_same_chat(held, new)?;
    if held.has_id() && new.has_id() && !has_same_id || sender_ids == Some(false) {
        return None;
    }
    let shift = new.time.checked_sub(held.time)?;
    let is_shifted = new.is(DATED) && is_zone_shift(shift);
    if shift != 0 && !is_shifted || held.nanoseconds != new.nanoseconds {
        return None;
    }
    if !new.is(DATED) && !has_same_id {
        return None;
    }
    // Of two mails without an id, only the other fields say who got them.
    let has_no_chat = held.chat == ChatKey::default() && new.chat == ChatKey::default();
    if is_same_chat && has_no_chat && !has_same_id && held.content != new.content {
        return None;
    }

    let mut doubts = Doubts::default();
    if !is_same_chat || is_shifted && !has_same_id {
        let is_other_name = !is_same_chat;
        doubts.chat = Some(ChatClaim { held: held.chat, new: new.chat, shift, is_other_name });
    }
    if held.sender != new.sender && !has_same_id && sender_ids.is_none() {
        doubts.sender = Some(SenderClaim { chat: new.chat, held: held.sender, new: new.sender });
    }
    Some(doubts)
}

fn compare_records(held: &Digest, new: &Digest, is_exported: bool) -> Option<Doubts> {
    if held.content != new.content {
        return None;
    }
    // `export` shows a message without an id with its running number, which is `held.id`.
    let has_equal_id = if new.has_id() { held.id == new.id } else { !held.has_id() };
    if has_equal_id {
        return Some(Doubts::default());
    }
    // Another archive has given the same message of a chat another running number.
    let is_of_chat = new.is(DATED) && new.sender != NO_NAME;
    if !is_exported || !is_of_chat || !new.is(NUMERIC_ID) {
        return None;
    }
    if !held.has_id() && new.chat.name != NO_NAME {
        return Some(Doubts::default());
    }
    // The held message may have come from an `export` too, but the two ids may also be the app's.
    let claim = ChatClaim { held: held.chat, new: new.chat, shift: 0, is_other_name: false };
    let may_be_renumbered = !held.has_id() || held.is(NUMERIC_ID);
    may_be_renumbered.then_some(Doubts { chat: Some(claim), sender: None })
}
