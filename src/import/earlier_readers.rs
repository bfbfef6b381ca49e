//! How the readers of earlier releases stored an app's messages, where today's read them otherwise.
//!
//! An export that an earlier release imported must not be doubled when it is imported again. So a
//! message that matches nothing is compared once more with those that earlier readers stored, allowing
//! for what those are known to have got wrong about its app. When a reader begins to give another
//! text, name or date, raise `READERS_VERSION` in the store and say so in [`of_format`].

use unicode_normalization::UnicodeNormalization;

use super::Format;
use super::bytes::undo_latin1;
use crate::duplicates::EarlierReaders;
use crate::message::{CHAT_ID, Message, Timestamp};

/// What may be wrong with a stored text. In every app its white space may differ.
#[derive(Clone, Copy, PartialEq)]
enum TextFault {
    None,
    /// It may have more than was typed, such as a quote, a placeholder or the mark of an edit.
    HasMore,
    /// It may have more, or lack a part. Its app has no exact times or ids to go by.
    HasMoreOrLess,
    /// It may be anything. The app's ids or exact times tell its messages apart.
    Any,
}

#[derive(Clone, Copy)]
pub(super) struct Faults {
    text: TextFault,
    /// The sender may be missing, or have another name.
    sender: bool,
    /// The chat's name may be missing, or be another.
    chat: bool,
    /// The date may be off by whole quarters of an hour.
    date: bool,
}

const NONE: Faults = Faults { text: TextFault::None, sender: false, chat: false, date: false };

pub(super) fn of_format(format: Format) -> &'static Faults {
    match format {
        // The HTML's offset was taken for that of each date, and its rich messages ran together.
        Format::Telegram => &Faults { date: true, ..NONE },
        // Marks of edits and votes were kept, and a typed line with a date ended its message.
        Format::Whatsapp => &Faults { text: TextFault::HasMoreOrLess, ..NONE },
        Format::Line | Format::Element => &Faults { text: TextFault::HasMore, ..NONE },
        // Quotes and placeholders were kept, and the last exporters' senders and chats were lost.
        Format::Wechat => &Faults { text: TextFault::HasMore, sender: true, chat: true, ..NONE },
        // Names kept the id in brackets after them, and texts their placeholders.
        Format::Signal => &Faults { text: TextFault::HasMore, sender: true, chat: true, ..NONE },
        // Parts of edited messages were lost.
        Format::Imessage => &Faults { text: TextFault::Any, ..NONE },
        // Links lost their addresses, and only part of a bot's post was read.
        Format::Slack | Format::Discord => &Faults { text: TextFault::Any, ..NONE },
        // A plain part that says nothing hid the HTML, a list's archive gave the name with the
        // address, and a date with a comment was lost.
        Format::Mbox | Format::AppleMail => {
            &Faults { text: TextFault::Any, sender: true, date: true, ..NONE }
        }
        _ => &NONE,
    }
}

impl EarlierReaders for Faults {
    fn shifted_dates(&self) -> bool {
        self.date
    }

    fn made(&self, stored: &Message, new: &Message, is_same_chat: bool) -> bool {
        let ids = agree(stored.id(), new.id());
        if ids == Some(false) || agree(stored.field(CHAT_ID), new.field(CHAT_ID)) == Some(false) {
            return false;
        }
        let has_same_id = ids == Some(true);
        let has_same_text =
            without_spaces(&undo_latin1(stored.text())) == without_spaces(new.text());
        let has_same_date = is_same_moment(stored.date, new.date);
        // Two faults at once are believed only of a message with an id.
        let is_date_right =
            has_same_date || has_same_id && (stored.date.is_none() || self.date && has_same_text);
        let is_chat_right = is_same_chat
            || is_same_name(stored.chat(), new.chat())
            || stored.chat.is_none() && has_same_id
            || self.chat && is_part_of_name(stored.chat(), new.chat());
        let is_sender_right = has_same_id
            || is_same_name(stored.sender(), new.sender())
            || self.sender && is_part_of_name(stored.sender(), new.sender());
        // Without a chat or an id, only the other fields say who got a mail.
        let is_told_apart = new.chat.is_none()
            && !has_same_id
            && ["to", "subject"]
                .iter()
                .any(|name| agree(stored.field(name), new.field(name)) == Some(false));
        is_date_right
            && is_chat_right
            && is_sender_right
            && !is_told_apart
            && (has_same_text || self.may_have_made_text(stored.text(), new.text()))
    }
}

impl Faults {
    fn may_have_made_text(&self, stored: &str, new: &str) -> bool {
        match self.text {
            TextFault::None => false,
            TextFault::HasMore => has_all_lines(stored, new),
            TextFault::HasMoreOrLess => has_all_lines(stored, new) || has_all_lines(new, stored),
            TextFault::Any => true,
        }
    }
}

/// Whether two values are equal, if both are there.
fn agree(stored: Option<&str>, new: Option<&str>) -> Option<bool> {
    Some(stored? == new?)
}

/// An earlier reader may have had whole seconds where today's has more, or the reverse.
fn is_same_moment(stored: Option<Timestamp>, new: Option<Timestamp>) -> bool {
    match (stored, new) {
        (Some(stored), Some(new)) if stored.nanoseconds() == 0 || new.nanoseconds() == 0 => {
            stored.unix_seconds() == new.unix_seconds()
        }
        _ => stored == new,
    }
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

/// A name from a file's name may be decomposed, and one from Facebook garbled.
fn is_same_name(stored: Option<&str>, new: Option<&str>) -> bool {
    match (stored, new) {
        (Some(stored), Some(new)) => undo_latin1(stored).nfc().eq(new.nfc()),
        _ => false,
    }
}

/// Whether the stored name is missing, or is the new one with something around it.
fn is_part_of_name(stored: Option<&str>, new: Option<&str>) -> bool {
    stored.is_none_or(|stored| new.is_some_and(|new| stored.contains(new)))
}

/// Whether `longer` has each line of `shorter`, in order.
fn has_all_lines(longer: &str, shorter: &str) -> bool {
    let mut rest = longer;
    for line in shorter.lines().map(str::trim) {
        let Some((_, after)) = rest.split_once(line) else { return false };
        rest = after;
    }
    true
}
