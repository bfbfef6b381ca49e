//! Everything about a block's messages but their text.
//!
//! Dates, ids and names lie in packed columns (`column`), from which one message's are read in
//! place. A long `name` is stored in codes. What fits no column is compressed (`extras`). `builder`
//! writes all this, and `format1` feeds an old block's details to the builder, so that [`Details`]
//! is the only reader. Bare lines have no details at all.

mod builder;
mod column;
mod extras;
pub(super) mod format1;
mod name;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::{Range, RangeInclusive};

use super::Coding;
use super::id::{Id, IdKey, NO_ID, NUMBER_ID, TEXT_ID};
use crate::codec::b16::Decoder;
use crate::message::{Message, Timestamp, subject};

/// A date as a block holds it. Unlike a [`Timestamp`] it has not been checked, which sorting spares.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StoredDate {
    pub(crate) seconds: i64,
    pub(crate) nanoseconds: u32,
}

impl From<Timestamp> for StoredDate {
    fn from(date: Timestamp) -> StoredDate {
        StoredDate { seconds: date.unix_seconds(), nanoseconds: date.nanoseconds() }
    }
}
pub(super) use builder::{DetailsBuilder, Packed};
use column::PackedColumn;
use extras::{ExtraValues, Extras};

const NANOSECONDS_IN_MILLISECOND: u32 = 1_000_000;

/// The parts of the details, in the order in which they are stored. All but the last two are columns.
#[derive(Clone, Copy)]
enum DetailsPart {
    /// 1 for a message with a date.
    Dated,
    Seconds,
    Milliseconds,
    /// Those past the millisecond, which few sources have.
    Nanoseconds,
    /// How many running numbers are left out between the block's first message and this one.
    Skipped,
    IdKinds,
    /// A number less its row, since ids mostly rise by one, or a text's short hash.
    Ids,
    /// A name's number from 1, or 0 for none.
    Senders,
    Chats,
    /// For each name: where its tail ends, how many names back its head is, and the bytes of that
    /// head that it begins with.
    NameEnds,
    NameHeads,
    NameShares,
    NameTails,
    Extras,
}

const PARTS: usize = DetailsPart::Extras as usize + 1;

/// Where a part lies. It is empty if the details do not have it.
#[inline]
fn locate(bytes: &[u8], part: DetailsPart) -> Range<usize> {
    let present = bytes.first_chunk().map_or(0, |present| u16::from_le_bytes(*present));
    if present >> part as u16 & 1 == 0 {
        return 0..0;
    }
    let start = |place: u32| {
        let start = bytes.get(4 + 4 * place as usize..).and_then(<[u8]>::first_chunk);
        start.map_or(0, |start| u32::from_le_bytes(*start) as usize)
    };
    let place = (present & ((1 << part as u16) - 1)).count_ones();
    let is_last = present >> part as u16 == 1;
    start(place)..if is_last { bytes.len() } else { start(place + 1) }
}

/// The columns that a search by date does not need.
struct LaterColumns {
    milliseconds: PackedColumn,
    nanoseconds: PackedColumn,
    skipped: PackedColumn,
    id_kinds: PackedColumn,
    ids: PackedColumn,
    senders: PackedColumn,
    chats: PackedColumn,
    names: u32,
    name_ends: PackedColumn,
    name_heads: PackedColumn,
    name_shares: PackedColumn,
    name_tails: Range<usize>,
    extras: Range<usize>,
}

/// A block's details, read in place. Where a method can fail, `None` says that the bytes make no
/// sense.
pub(crate) struct Details<'a> {
    first_number: u64,
    rows: u32,
    bytes: Cow<'a, [u8]>,
    /// For names in codes.
    decoder: &'a Decoder,
    dated: PackedColumn,
    seconds: PackedColumn,
    later: OnceCell<LaterColumns>,
    extras: OnceCell<Option<Box<Extras>>>,
}

impl<'a> Details<'a> {
    #[inline]
    pub(super) fn new(
        first_number: u64,
        rows: u32,
        bytes: Cow<'a, [u8]>,
        decoder: &'a Decoder,
    ) -> Details<'a> {
        let column = |part| PackedColumn::new(&bytes, locate(&bytes, part), rows as usize);
        let (dated, seconds) = (column(DetailsPart::Dated), column(DetailsPart::Seconds));
        let (later, extras) = (OnceCell::new(), OnceCell::new());
        Details { first_number, rows, bytes, decoder, dated, seconds, later, extras }
    }

    pub(crate) fn rows(&self) -> u32 {
        self.rows
    }

    #[inline]
    fn later(&self) -> &LaterColumns {
        self.later.get_or_init(|| {
            let bytes = &*self.bytes;
            let names = bytes.get(2..).and_then(<[u8]>::first_chunk);
            let names = names.map_or(0, |names| u16::from_le_bytes(*names).into());
            let column =
                |part, rows: u32| PackedColumn::new(bytes, locate(bytes, part), rows as usize);
            LaterColumns {
                milliseconds: column(DetailsPart::Milliseconds, self.rows),
                nanoseconds: column(DetailsPart::Nanoseconds, self.rows),
                skipped: column(DetailsPart::Skipped, self.rows),
                id_kinds: column(DetailsPart::IdKinds, self.rows),
                ids: column(DetailsPart::Ids, self.rows),
                senders: column(DetailsPart::Senders, self.rows),
                chats: column(DetailsPart::Chats, self.rows),
                names,
                name_ends: column(DetailsPart::NameEnds, names),
                name_heads: column(DetailsPart::NameHeads, names),
                name_shares: column(DetailsPart::NameShares, names),
                name_tails: locate(bytes, DetailsPart::NameTails),
                extras: locate(bytes, DetailsPart::Extras),
            }
        })
    }

    #[inline]
    fn extras(&self, row: u32) -> Option<ExtraValues<'_>> {
        let range = self.later().extras.clone();
        if range.is_empty() {
            return Some(ExtraValues::default());
        }
        let unpack = || Extras::unpack(self.bytes.get(range)?, self.rows).map(Box::new);
        self.extras.get_or_init(unpack).as_ref()?.row(row)
    }

    /// The running number of the message in this row.
    #[inline]
    pub(crate) fn number(&self, row: u32) -> u64 {
        let skipped = self.later().skipped.get(&self.bytes, row) as u64;
        self.first_number.wrapping_add(skipped).wrapping_add(row.into())
    }

    /// The row of the message with this running number.
    pub(crate) fn row_numbered(&self, number: u64) -> Option<u32> {
        // Numbers rise by at least one a row, so the row is no further on than this.
        let furthest = number.wrapping_sub(self.first_number).min(self.rows.checked_sub(1)?.into());
        let row = (0..=furthest as u32).rev().find(|&row| self.number(row) <= number);
        row.filter(|&row| self.number(row) == number)
    }

    /// Whether some row's Unix second is one of `sorted`.
    pub(crate) fn has_date_among(&self, sorted: &[i64]) -> bool {
        let mut is_found = false;
        self.seconds.rows_among(&self.bytes, self.rows, sorted, |row| {
            is_found |= self.seconds(row).is_some();
        });
        is_found
    }

    /// Visits each of these `rows` whose Unix second is in `wanted`, and perhaps some without a date.
    pub(crate) fn rows_dated_between(
        &self,
        rows: Range<u32>,
        wanted: &RangeInclusive<i64>,
        visit: impl FnMut(u32),
    ) {
        self.seconds.rows_between(&self.bytes, rows, wanted, visit);
    }

    /// Its date in Unix seconds, if it has one.
    #[inline]
    pub(crate) fn seconds(&self, row: u32) -> Option<i64> {
        (self.dated.get(&self.bytes, row) != 0).then(|| self.seconds.get(&self.bytes, row))
    }

    /// Its date in Unix seconds and nanoseconds, if it has one.
    #[inline]
    pub(crate) fn date(&self, row: u32) -> Option<StoredDate> {
        let (seconds, later) = (self.seconds(row)?, self.later());
        let [coarse, fine] = [&later.milliseconds, &later.nanoseconds]
            .map(|column| column.get(&self.bytes, row) as u32);
        let nanoseconds = coarse.wrapping_mul(NANOSECONDS_IN_MILLISECOND).wrapping_add(fine);
        Some(StoredDate { seconds, nanoseconds })
    }

    /// Its id as it was added.
    #[inline]
    pub(crate) fn id(&self, row: u32) -> Option<Id<'_>> {
        let later = self.later();
        match later.id_kinds.get(&self.bytes, row) {
            NO_ID => Some(Id::None),
            NUMBER_ID => Some(Id::Number(later.ids.get(&self.bytes, row).wrapping_add(row.into()))),
            _ => self.extras(row)?.id.map(Id::Text),
        }
    }

    /// The [`Id::digest`] of its id, for which nothing is unpacked.
    #[inline]
    pub(crate) fn id_digest(&self, row: u32) -> Option<i64> {
        let later = self.later();
        match later.id_kinds.get(&self.bytes, row) {
            NO_ID => None,
            NUMBER_ID => Some(later.ids.get(&self.bytes, row).wrapping_add(row.into())),
            _ => Some(later.ids.get(&self.bytes, row)),
        }
    }

    /// Whether it shows this id, which for a message that came without one is its running number.
    pub(crate) fn has_id(&self, row: u32, key: &IdKey) -> Option<bool> {
        let later = self.later();
        Some(match (later.id_kinds.get(&self.bytes, row), key) {
            (NO_ID, &IdKey::Number(number)) => i64::try_from(self.number(row)) == Ok(number),
            (NUMBER_ID, &IdKey::Number(number)) => self.id(row)? == Id::Number(number),
            (TEXT_ID, IdKey::Text { text, hash }) => {
                later.ids.get(&self.bytes, row) == *hash && self.id(row)? == Id::Text(text)
            }
            _ => false,
        })
    }

    /// Visits the rows that show this id, in order.
    pub(crate) fn rows_with_id(&self, key: &IdKey, mut visit: impl FnMut(u32)) -> Option<()> {
        let later = self.later();
        if let (Some(NUMBER_ID), &IdKey::Number(number)) = (later.id_kinds.constant(), key) {
            later.ids.rows_adding_up_to(&self.bytes, self.rows, number, visit);
            return Some(());
        }
        for row in 0..self.rows {
            if self.has_id(row, key)? {
                visit(row);
            }
        }
        Some(())
    }

    /// The number of its sender's [name](Details::name) in this block.
    #[inline]
    pub(crate) fn sender_number(&self, row: u32) -> u32 {
        self.later().senders.get(&self.bytes, row) as u32
    }

    /// The number of its chat's [name](Details::name) in this block.
    #[inline]
    pub(crate) fn chat_number(&self, row: u32) -> u32 {
        self.later().chats.get(&self.bytes, row) as u32
    }

    /// The name with this number, which is none for 0. A block has at most two names a message.
    pub(crate) fn name(&self, number: u32) -> Option<Option<Cow<'_, str>>> {
        let Some(place) = number.checked_sub(1) else { return Some(None) };
        Some(Some(match self.name_parts(place)? {
            [[], tail] if !tail.starts_with(&[name::IN_CODES]) => {
                Cow::Borrowed(simdutf8::basic::from_utf8(tail).ok()?)
            }
            [beginning, tail] => Cow::Owned(name::read(beginning, tail, self.decoder)?),
        }))
    }

    /// The beginning that a name shares with its head, and its tail.
    #[inline]
    fn name_parts(&self, place: u32) -> Option<[&[u8]; 2]> {
        let (later, bytes) = (self.later(), &*self.bytes);
        let tails = bytes.get(later.name_tails.clone()).filter(|_| place < later.names)?;
        let end = |place: u32| later.name_ends.get(bytes, place) as usize;
        let start = |place: u32| place.checked_sub(1).map_or(0, end);
        let tail = tails.get(start(place)..end(place))?;
        match later.name_shares.get(bytes, place) as usize {
            0 => Some([&[], tail]),
            shared => {
                let head = place.checked_sub(later.name_heads.get(bytes, place) as u32)?;
                Some([tails.get(start(head)..)?.get(..shared)?, tail])
            }
        }
    }

    pub(crate) fn sender(&self, row: u32) -> Option<Option<Cow<'_, str>>> {
        self.name(self.sender_number(row))
    }

    pub(crate) fn chat(&self, row: u32) -> Option<Option<Cow<'_, str>>> {
        self.name(self.chat_number(row))
    }

    /// Its other fields in order, each as a name and a value in JSON.
    pub(crate) fn fields(&self, row: u32) -> Option<Vec<(&str, &str)>> {
        Some(self.extras(row)?.fields)
    }

    pub(crate) fn subject(&self, row: u32) -> Option<Option<String>> {
        Some(subject(self.fields(row)?.into_iter()))
    }

    /// The message in this row as it was added, given its text.
    pub(crate) fn message(&self, row: u32, text: String) -> Option<Message> {
        let mut message = Message::new(text);
        if self.bytes.is_empty() {
            return Some(message);
        }
        if let Some(StoredDate { seconds, nanoseconds }) = self.date(row) {
            message.date = Some(Timestamp::from_unix(seconds, nanoseconds).ok()?);
        }
        message.sender = self.sender(row)?.map(Cow::into_owned);
        message.chat = self.chat(row)?.map(Cow::into_owned);
        message.id = match self.id(row)? {
            Id::None => None,
            Id::Number(number) => Some(number.to_string()),
            Id::Text(text) => Some(text.into()),
        };
        let fields = self.fields(row)?.into_iter();
        message.fields = fields.map(|(name, json)| (name.into(), json.into())).collect();
        Some(message)
    }

    /// The same, given its units.
    pub(crate) fn decode(&self, row: u32, units: &[u16], coding: &Coding) -> Option<Message> {
        let mut text = String::new();
        coding.decoder().decode(units, &mut text).ok()?;
        self.message(row, text)
    }
}
