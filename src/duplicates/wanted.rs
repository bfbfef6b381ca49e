//! Which blocks of the archive have to be read for a batch of messages.
//!
//! Most cannot have any of them, going by their bounds and their column of dates. So a small import
//! reads little of a large archive.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::EarlierReaders;
use super::digest::has_mail_id;
use super::rule::MAX_SHIFT;
use crate::message::Message;
use crate::store::{Bounds, Details, Id, chat_bit};

/// The dates, ids and chats of a batch.
#[derive(Default)]
pub(super) struct Wanted {
    /// The messages are from an app's export, so they may be held in another chat or time zone.
    is_from_app: bool,
    seconds: Vec<i64>,
    /// The [`chat_bit`] of each chat.
    chats: u64,
    numeric_ids: Vec<i64>,
    has_text_ids: bool,
    has_mail_ids: bool,
    /// The [`Id::digest`] of every id that is wanted.
    id_digests: FxHashSet<i64>,
}

/// What a block's bounds say about the need to read it.
#[derive(PartialEq)]
pub(super) enum Need {
    No,
    /// Only if [`Wanted::is_among`] its details.
    Perhaps,
    Yes,
}

fn any_within(sorted: &[i64], range: RangeInclusive<i64>) -> bool {
    let first = sorted.partition_point(|value| value < range.start());
    sorted.get(first).is_some_and(|value| value <= range.end())
}

impl Wanted {
    /// `earlier` is given if the archive has messages from such readers, which may have other dates.
    pub(super) fn new<'m>(
        messages: impl Iterator<Item = &'m Message>,
        is_from_app: bool,
        earlier: Option<&dyn EarlierReaders>,
    ) -> Wanted {
        let mut wanted = Wanted { is_from_app, ..Wanted::default() };
        for message in messages {
            wanted.chats |= chat_bit(message.chat());
            wanted.seconds.extend(message.date.map(|date| date.unix_seconds()));
            wanted.seconds.extend(earlier.and_then(|it| it.misread_date(message.date?)));
            let id = Id::of(message.id());
            match id {
                Id::Number(number) if message.date.is_none() => wanted.numeric_ids.push(number),
                Id::Text(_) if message.date.is_none() || earlier.is_some() => {
                    wanted.has_text_ids = true;
                    wanted.has_mail_ids |= is_from_app && has_mail_id(message);
                }
                _ => continue,
            }
            wanted.id_digests.extend(id.digest());
        }
        wanted.seconds.sort_unstable();
        wanted.numeric_ids.sort_unstable();
        wanted
    }

    /// `chats` is the block's summary of its chats. `is_earlier` says that earlier readers stored it.
    #[inline]
    pub(super) fn need(&self, bounds: &Bounds, chats: u64, is_earlier: bool) -> Need {
        let has_chat = chats & self.chats != 0;
        if !has_chat && !self.is_from_app {
            return Need::No;
        }
        if let Some(dates) = bounds.dates() {
            let shifted =
                dates.start().saturating_sub(MAX_SHIFT)..=dates.end().saturating_add(MAX_SHIFT);
            if has_chat && self.is_from_app && any_within(&self.seconds, shifted) {
                return Need::Yes;
            }
            if any_within(&self.seconds, dates) {
                return Need::Perhaps;
            }
        }
        let goes_by_ids = !bounds.all_dated() || is_earlier && self.has_mail_ids;
        let may_have_id = self.has_text_ids && bounds.may_have_text_id()
            || any_within(&self.numeric_ids, bounds.numeric_ids());
        if goes_by_ids && may_have_id { Need::Perhaps } else { Need::No }
    }

    /// Whether one of a block's messages has a wanted second, or may have a wanted id.
    pub(super) fn is_among(&self, details: &Details) -> bool {
        let shows_wanted_id = |row| {
            let id = details.id_digest(row).unwrap_or(details.number(row) as i64);
            self.id_digests.contains(&id)
        };
        details.has_date_among(&self.seconds)
            || !self.id_digests.is_empty() && (0..details.rows()).any(shows_wanted_id)
    }
}
