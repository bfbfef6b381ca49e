//! How the readers of earlier releases stored an app's messages, where today's read them otherwise.
//!
//! An export that an earlier release imported must not be doubled when it is imported again. So a
//! message that matches nothing is compared once more with those that earlier readers stored, allowing
//! for what those are known to have got wrong about its app. When a reader begins to give another
//! text, name or date, raise `READERS_VERSION` in the store and say so in [`of_format`].

use jiff::ToSpan;
use jiff::tz::Offset;
use unicode_normalization::UnicodeNormalization;

use super::Format;
use super::apps::whatsapp;
use super::bytes::undo_latin1;
use crate::duplicates::{EarlierReaders, Surroundings};
use crate::message::{CHAT_ID, Message, Timestamp};

/// What may be wrong with a stored text. In every app its white space may differ.
#[derive(Clone, Copy)]
enum TextFault {
    None,
    /// It may have what WhatsApp adds, end before a typed line with a date, or hold the next messages.
    Whatsapp,
    /// It may have more than was typed, such as a quote or a placeholder, or may lack its last lines.
    HasMoreOrIsCut,
    /// It may be anything. The app's ids or exact times tell its messages apart.
    Any,
    /// It may be anything if it has the same id.
    AnyWithId,
}

/// What may be wrong with a stored date. In every app one with an id may be missing.
#[derive(Clone, Copy, PartialEq)]
enum DateFault {
    None,
    /// With the same id, it may be off by whole quarters of an hour.
    Shifted,
    /// It may have the wrong year or day, as `misread_date` and `is_date_right` say.
    WrongDay,
}

#[derive(Clone, Copy)]
pub(super) struct Faults {
    text: TextFault,
    date: DateFault,
    /// The sender may be missing, or have more than the name.
    sender: bool,
    /// The chat's name may be missing, or have more than the name.
    chat: bool,
}

const NONE: Faults =
    Faults { text: TextFault::None, date: DateFault::None, sender: false, chat: false };

pub(super) fn of_format(format: Format) -> &'static Faults {
    match format {
        // The HTML's offset was taken for that of each date, and rich messages had the exporter's words.
        Format::Telegram => {
            &Faults { text: TextFault::AnyWithId, date: DateFault::Shifted, ..NONE }
        }
        // In some languages the chat was the file's whole name, or had none.
        Format::Whatsapp => &Faults { text: TextFault::Whatsapp, chat: true, ..NONE },
        // A day's line was missed and joined the text before it, and a Thai chat was its whole title.
        Format::Line => &Faults {
            text: TextFault::HasMoreOrIsCut,
            date: DateFault::WrongDay,
            chat: true,
            ..NONE
        },
        // Quotes and placeholders were kept. Names kept their quotation marks, a prefix or an id in
        // brackets, and some exporters' senders were lost.
        Format::Wechat | Format::Signal => {
            &Faults { text: TextFault::HasMoreOrIsCut, sender: true, chat: true, ..NONE }
        }
        // The first release stored these as plain records, without their chat.
        Format::Facebook => &Faults { chat: true, ..NONE },
        // Parts of edited messages were lost.
        Format::Imessage => &Faults { text: TextFault::Any, ..NONE },
        // Links lost their addresses, replies kept their quotes, and only part of a post was read.
        Format::Slack | Format::Discord | Format::Element | Format::Skype => {
            &Faults { text: TextFault::AnyWithId, ..NONE }
        }
        // A plain part that says nothing hid the HTML, a list's archive gave the name with the
        // address, and a date with a comment was cut short or lost.
        Format::Mbox | Format::AppleMail => {
            &Faults { text: TextFault::Any, date: DateFault::Shifted, sender: true, ..NONE }
        }
        _ => &NONE,
    }
}

impl EarlierReaders for Faults {
    fn shifted_dates(&self) -> bool {
        self.date == DateFault::Shifted
    }

    /// The Buddhist year 2567, written as 67, was read as 2067. It is 2024.
    fn misread_date(&self, date: Timestamp) -> Option<i64> {
        if self.date != DateFault::WrongDay {
            return None;
        }
        let moment = jiff::Timestamp::from_second(date.unix_seconds()).ok()?;
        let misread = Offset::UTC.to_datetime(moment).checked_add(43.years()).ok()?;
        Some(Offset::UTC.to_timestamp(misread).ok()?.as_second())
    }

    fn made(&self, stored: &Message, new: &Message, surroundings: Surroundings) -> bool {
        let ids = agree(stored.id(), new.id());
        if ids == Some(false) || agree(stored.field(CHAT_ID), new.field(CHAT_ID)) == Some(false) {
            return false;
        }
        let has_same_id = ids == Some(true);
        let is_chat_right = surroundings.is_same_chat
            || is_same_name(stored.chat(), new.chat())
            || stored.chat.is_none() && has_same_id
            || self.chat && has_name_in_it(stored.chat(), new.chat());
        let is_sender_right = has_same_id
            || is_same_name(stored.sender(), new.sender())
            || self.sender && has_name_in_it(stored.sender(), new.sender());
        // Without a chat or an id, only the other fields say who got a mail.
        let differs = |name: &&str| agree(stored.field(name), new.field(name)) == Some(false);
        let is_told_apart =
            new.chat.is_none() && !has_same_id && ["to", "subject"].iter().any(differs);
        is_chat_right
            && is_sender_right
            && !is_told_apart
            && self.is_date_right(stored.date, new.date, has_same_id, surroundings)
            && self.is_text_right(stored.text(), new.text(), has_same_id)
    }
}

impl Faults {
    fn is_date_right(
        &self,
        stored: Option<Timestamp>,
        new: Option<Timestamp>,
        has_same_id: bool,
        surroundings: Surroundings,
    ) -> bool {
        const DAY: i64 = 24 * 60 * 60;
        let (Some(stored), Some(new)) = (stored, new) else {
            return stored.is_none() && has_same_id;
        };
        // An earlier reader may have had whole seconds where today's has more, or the reverse.
        let has_whole_seconds = stored.nanoseconds() == 0 || new.nanoseconds() == 0;
        let too_early = new.unix_seconds() - stored.unix_seconds();
        if stored == new || has_whole_seconds && too_early == 0 {
            return true;
        }
        match self.date {
            DateFault::None => false,
            DateFault::Shifted => has_same_id,
            // After a day's line that was missed, the messages got the day before it.
            DateFault::WrongDay => {
                self.misread_date(new) == Some(stored.unix_seconds())
                    || surroundings.follows_misread && too_early > 0 && too_early % DAY == 0
            }
        }
    }

    fn is_text_right(&self, stored: &str, new: &str, has_same_id: bool) -> bool {
        if without_spaces(&undo_latin1(stored)) == without_spaces(new) {
            return true;
        }
        match self.text {
            TextFault::None => false,
            TextFault::Whatsapp => {
                let typed = whatsapp::without_additions(stored);
                typed == new || is_first_lines(&typed, new) || is_first_lines(new, &typed)
            }
            TextFault::HasMoreOrIsCut => has_all_lines(stored, new) || is_first_lines(stored, new),
            TextFault::Any => true,
            TextFault::AnyWithId => has_same_id,
        }
    }
}

/// Whether two values are equal, if both are there.
fn agree(stored: Option<&str>, new: Option<&str>) -> Option<bool> {
    Some(stored? == new?)
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

/// A name from a file's name may be decomposed, and one from Facebook garbled.
fn mended(name: &str) -> String {
    undo_latin1(name).nfc().collect()
}

fn is_same_name(stored: Option<&str>, new: Option<&str>) -> bool {
    stored.zip(new).is_some_and(|(stored, new)| mended(stored) == mended(new))
}

/// Whether the stored name is lost, or is the new one with a title before it or brackets after it.
/// "Ana and Erkin" is another chat than "Ana".
fn has_name_in_it(stored: Option<&str>, new: Option<&str>) -> bool {
    let Some(stored) = stored.map(mended) else { return true };
    let Some(new) = new.map(mended) else { return false };
    // A name in a zip file that was read in the wrong encoding turns into parts of boxes.
    let has_boxes = |name: &str| name.contains(|letter| ('─'..='▓').contains(&letter));
    if has_boxes(&stored) && !has_boxes(&new) && !new.is_ascii() {
        return true;
    }
    let has_title = stored.strip_suffix(&new).is_some_and(is_title);
    let has_brackets = stored.strip_prefix(&new).is_some_and(|rest| rest.starts_with(" ("));
    let has_address = stored.replacen(" at ", "@", 1).starts_with(&new) && new.contains('@');
    has_title || has_brackets || has_address || stored.trim_matches('\'') == new
}

/// Whether these words are those that WhatsApp, LINE or WeFlow puts before a chat's name.
fn is_title(words: &str) -> bool {
    words.contains("WhatsApp") || words.contains("แชท") || words.ends_with('_')
}

fn is_first_lines(shorter: &str, longer: &str) -> bool {
    longer.strip_prefix(shorter).is_some_and(|rest| rest.starts_with('\n'))
}

/// Whether `longer` has each line of `shorter`, in order, with nothing beside it that is part of a
/// sentence. So `ok[引用 …]` has `ok`, and `ok then` does not.
fn has_all_lines(longer: &str, shorter: &str) -> bool {
    let mut lines_of_longer = longer.lines();
    shorter.lines().map(str::trim).all(|line| {
        lines_of_longer.any(|candidate| {
            let Some((before, after)) = candidate.split_once(line) else { return false };
            let before = before.trim();
            let after = after.trim();
            (before.is_empty() || before.ends_with(']'))
                && (after.is_empty() || after.starts_with(['[', '(']) || after.starts_with("!["))
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_first_release_misread_is_recognised() {
        let message = |chat: Option<&str>, text: &str| {
            let date = Timestamp::from_unix(1_700_000_000, 0).unwrap();
            let message = Message::new(text).with_sender("Ana").with_date(date);
            Message { chat: chat.map(str::to_owned), ..message }
        };
        let alone = Surroundings { is_same_chat: false, follows_misread: false };
        let new = message(Some("艾力"), "tea");
        for (format, chat, text, is_same) in [
            (Format::Facebook, None, "tea", true),
            (Format::Facebook, Some("Bek"), "tea", false),
            (Format::Whatsapp, Some("░¼┴ª"), "tea", true),
            (Format::Whatsapp, Some("艾力"), "tea\n[2024.03.17, 09:31:00] Bek: yes", true),
            (Format::Whatsapp, Some("艾力"), "tea or coffee", false),
        ] {
            let stored = message(chat, text);
            assert_eq!(of_format(format).made(&stored, &new, alone), is_same, "{chat:?} {text}");
        }
    }
}
