//! Writing a block's details.

use rustc_hash::FxHashMap;

use super::column::pack;
use super::extras::ExtrasBuilder;
use super::{DetailsPart, NANOSECONDS_IN_MILLISECOND, PARTS, name};
use crate::codec::b16::Encoder;
use crate::message::Message;
use crate::store::StoredDate;
use crate::store::bounds::{Bounds, chat_bit};
use crate::store::id::{Id, NO_ID, NUMBER_ID, TEXT_ID, short_hash};

/// A name that shares fewer bytes than this with the last whole name is stored whole itself.
const WORTH_SHARING: usize = 4;

/// The details of one message that have a column.
pub(super) struct DetailsRow<'a> {
    pub(super) number: u64,
    /// Unix seconds and nanoseconds.
    pub(super) date: Option<StoredDate>,
    pub(super) id: Id<'a>,
    pub(super) sender: Option<&'a str>,
    pub(super) chat: Option<&'a str>,
}

/// The senders or the chats of a block, numbered from 1 as they come.
#[derive(Default)]
struct BlockNames {
    numbers: FxHashMap<String, i64>,
}

impl BlockNames {
    fn number(&mut self, name: Option<&str>) -> i64 {
        let Some(name) = name else { return 0 };
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.numbers.len() as i64 + 1;
            self.numbers.insert(name.into(), number);
            number
        })
    }

    /// Appends the names to `all` in order, and gives `column` their places there, from 1.
    fn sort_into(self, all: &mut Vec<String>, column: &mut [i64]) {
        let mut sorted = Vec::from_iter(self.numbers);
        sorted.sort_unstable();
        let mut places = vec![0; sorted.len() + 1];
        for (name, number) in sorted {
            all.push(name);
            places[number as usize] = all.len() as i64;
        }
        column.iter_mut().for_each(|number| *number = places[*number as usize]);
    }
}

/// A block's details as they are stored, and what a directory says about them.
pub(in crate::store) struct Packed {
    pub(in crate::store) bytes: Vec<u8>,
    pub(in crate::store) bounds: Bounds,
    /// The [`chat_bit`] of each message.
    pub(in crate::store) chats: u64,
}

#[derive(Default)]
pub(in crate::store) struct DetailsBuilder {
    columns: [Vec<i64>; PARTS],
    rows: usize,
    first_number: u64,
    senders: BlockNames,
    chats: BlockNames,
    extras: ExtrasBuilder,
    bounds: Bounds,
}

impl DetailsBuilder {
    pub(in crate::store) fn push(&mut self, number: u64, message: &Message) {
        let date = message.date.map(StoredDate::from);
        let (id, sender, chat) = (Id::of(message.id()), message.sender(), message.chat());
        self.push_row(&DetailsRow { number, date, id, sender, chat }, message.fields());
    }

    pub(super) fn push_row<'a>(
        &mut self,
        row: &DetailsRow,
        fields: impl Iterator<Item = (&'a str, &'a str)>,
    ) {
        let place = self.rows;
        self.rows += 1;
        if place == 0 {
            self.first_number = row.number;
        }
        self.bounds.include(row.number, row.date.map(|date| date.seconds), row.id);
        let skipped = row.number.wrapping_sub(self.first_number).wrapping_sub(place as u64);
        self.set(DetailsPart::Skipped, place, skipped as i64);
        if let Some(StoredDate { seconds, nanoseconds }) = row.date {
            self.set(DetailsPart::Dated, place, 1);
            self.set_and_fill(DetailsPart::Seconds, place, seconds);
            self.set(
                DetailsPart::Milliseconds,
                place,
                (nanoseconds / NANOSECONDS_IN_MILLISECOND).into(),
            );
            self.set(
                DetailsPart::Nanoseconds,
                place,
                (nanoseconds % NANOSECONDS_IN_MILLISECOND).into(),
            );
        }
        let (kind, value, text) = match row.id {
            Id::None => (NO_ID, None, None),
            Id::Number(number) => (NUMBER_ID, Some(number.wrapping_sub(place as i64)), None),
            Id::Text(text) => (TEXT_ID, Some(short_hash(text)), Some(text)),
        };
        self.set(DetailsPart::IdKinds, place, kind);
        value.into_iter().for_each(|value| self.set_and_fill(DetailsPart::Ids, place, value));
        let (sender, chat) = (self.senders.number(row.sender), self.chats.number(row.chat));
        self.set(DetailsPart::Senders, place, sender);
        self.set(DetailsPart::Chats, place, chat);
        self.extras.push(place, text, fields);
    }

    /// Sets a value in a column whose other rows are 0. Bare lines thus touch no column.
    fn set(&mut self, part: DetailsPart, place: usize, value: i64) {
        if value != 0 {
            let column = &mut self.columns[part as usize];
            column.resize(place, 0);
            column.push(value);
        }
    }

    /// Sets a value in a column whose other rows are never read. They repeat it, which costs least.
    fn set_and_fill(&mut self, part: DetailsPart, place: usize, value: i64) {
        self.columns[part as usize].resize(place + 1, value);
    }

    /// Long names are stored in codes, if there is an `encoder`.
    pub(in crate::store) fn finish(self, encoder: Option<&Encoder>) -> Packed {
        let DetailsBuilder { mut columns, rows, senders, chats, extras, mut bounds, .. } = self;
        let chat_column = &columns[DetailsPart::Chats as usize];
        let lacks_chat = chat_column.len() < rows || chat_column.contains(&0);
        let all_chats = chats.numbers.keys().map(|chat| Some(chat.as_str()));
        let chat_bits = all_chats.chain(lacks_chat.then_some(None)).map(chat_bit);
        let chat_bits = chat_bits.fold(0, |all, bit| all | bit);
        for (part, column) in columns.iter_mut().enumerate().filter(|(_, own)| !own.is_empty()) {
            let is_filled =
                part == DetailsPart::Seconds as usize || part == DetailsPart::Ids as usize;
            column.resize(rows, if is_filled { column[column.len() - 1] } else { 0 });
        }
        let mut names = Vec::new();
        senders.sort_into(&mut names, &mut columns[DetailsPart::Senders as usize]);
        chats.sort_into(&mut names, &mut columns[DetailsPart::Chats as usize]);
        let names = Vec::from_iter(names.into_iter().map(|text| name::stored(text, encoder)));
        let tails = share_beginnings(&names, &mut columns);
        if extras.has_subject() {
            bounds.include_subject();
        }
        let mut parts = columns.map(|values| {
            let mut bytes = Vec::new();
            pack(&values, &mut bytes);
            bytes
        });
        parts[DetailsPart::NameTails as usize] = tails;
        parts[DetailsPart::Extras as usize] = extras.finish();
        Packed { bytes: join(&parts, names.len()), bounds, chats: chat_bits }
    }
}

/// Fills the columns of names, and gives what is left of each name when the bytes that it shares
/// with its head, the last name that is stored whole, are taken off.
fn share_beginnings(names: &[Vec<u8>], columns: &mut [Vec<i64>; PARTS]) -> Vec<u8> {
    let (mut tails, mut head) = (Vec::new(), 0);
    for (place, name) in names.iter().enumerate() {
        let pairs = name.iter().zip(&names[head]);
        let mut shared = pairs.take_while(|(own, heads)| own == heads).count();
        if shared < WORTH_SHARING || place == 0 {
            (head, shared) = (place, 0);
        }
        tails.extend(&name[shared..]);
        columns[DetailsPart::NameEnds as usize].push(tails.len() as i64);
        columns[DetailsPart::NameHeads as usize].push((place - head) as i64);
        columns[DetailsPart::NameShares as usize].push(shared as i64);
    }
    tails
}

/// The parts that are not empty, behind the table that says where they lie.
fn join(parts: &[Vec<u8>; PARTS], names: usize) -> Vec<u8> {
    let present = parts.iter().rev().fold(0u16, |all, part| all << 1 | u16::from(!part.is_empty()));
    if present == 0 {
        return Vec::new();
    }
    let mut bytes = [present.to_le_bytes(), (names as u16).to_le_bytes()].concat();
    let mut start = bytes.len() + 4 * present.count_ones() as usize;
    for part in parts.iter().filter(|part| !part.is_empty()) {
        bytes.extend((start as u32).to_le_bytes());
        start += part.len();
    }
    parts.iter().for_each(|part| bytes.extend(part));
    bytes
}
