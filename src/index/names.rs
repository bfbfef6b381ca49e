//! The senders or the chats of a segment.
//!
//! Names are numbered from 1 as they first appear. Each has a row in a table, with its list of
//! messages, and its text in codes. A whole name is found by its hash. A dictionary leads from each
//! folded word to a list of the names that hold it, in which a name is its number less one.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::bundle::{Bundle, BundlePart};
use super::column::StoredColumn;
use super::dictionary::{Dictionary, Guide, Visit};
use super::lists::{List, Lists};
use super::set::Set;
use crate::error::Result;
use crate::message::Timestamp;
use crate::store::Coding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NameField {
    Sender,
    Chat,
}

impl NameField {
    /// The name of its dictionary, with which the names of its other parts begin.
    pub(super) fn part(self) -> &'static str {
        match self {
            NameField::Sender => "senders",
            NameField::Chat => "chats",
        }
    }
}

/// Gives names their numbers.
#[derive(Default)]
pub(super) struct NumberedNames {
    numbers: FxHashMap<Arc<str>, u32>,
    pub(super) in_order: Vec<Arc<str>>,
    pub(super) bytes: usize,
}

impl NumberedNames {
    pub(super) fn number(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let name: Arc<str> = name.into();
            self.bytes += name.len();
            self.in_order.push(Arc::clone(&name));
            self.numbers.insert(name, self.in_order.len() as u32);
            self.in_order.len() as u32
        })
    }
}

/// A message's date, and its place. Those without a date are the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Dated {
    pub(super) date: Option<Timestamp>,
    pub(super) ordinal: u32,
}

/// The messages of a name that come first when sorted from either end.
#[derive(Clone, Copy)]
pub(super) struct OldestAndNewest {
    pub(super) oldest: Dated,
    pub(super) newest: Dated,
}

impl OldestAndNewest {
    /// Widens the entry at `place` for these later messages, or makes them the next entry.
    #[inline]
    pub(super) fn add_to(self, all: &mut Vec<OldestAndNewest>, place: usize) {
        let Some(known) = all.get_mut(place) else { return all.push(self) };
        known.newest = known.newest.max(self.newest);
        if known.oldest.date.is_none() || self.oldest.date.is_some() && self.oldest < known.oldest {
            known.oldest = self.oldest;
        }
    }
}

/// A name's hash and its number. They are stored in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct HashedName {
    hash: u32,
    number: u32,
}

impl HashedName {
    pub(super) fn new(name: &str, number: u32) -> HashedName {
        HashedName { hash: xxhash_rust::xxh3::xxh3_64(name.as_bytes()) as u32, number }
    }
}

/// A name's row in the table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct NameRow {
    /// Where its units end in the text of all names. They begin where those of the row before end.
    pub(super) text_end: u32,
    pub(super) list: List,
    /// The ordinals of its first and its last message.
    pub(super) first: u32,
    pub(super) last: u32,
    /// Those of its oldest and its newest.
    pub(super) oldest: u32,
    pub(super) newest: u32,
}

/// The messages of one name.
pub(crate) struct NameEntry {
    pub(crate) list: List,
    /// From its first message to its last.
    pub(crate) span: Range<u32>,
}

pub(crate) struct Names {
    coding: Arc<Coding>,
    dictionary: Dictionary,
    hashes: Arc<BundlePart>,
    table: Arc<BundlePart>,
    text: Arc<BundlePart>,
    column: StoredColumn,
}

impl Names {
    pub(super) fn open(bundle: &Bundle, field: NameField, coding: &Arc<Coding>) -> Result<Names> {
        let name = field.part();
        Ok(Names {
            coding: Arc::clone(coding),
            dictionary: Dictionary::open(bundle, name, coding)?,
            hashes: bundle.part(&format!("{name} hashes"))?,
            table: bundle.part(&format!("{name} table"))?,
            text: bundle.part(&format!("{name} text"))?,
            column: StoredColumn::open(bundle, name)?,
        })
    }

    /// The number of exactly this name.
    pub(crate) fn whole(&self, name: &str) -> Result<Option<u32>> {
        let all: &[HashedName] = self.hashes.whole()?;
        let least = HashedName::new(name, 0);
        let later = &all[all.partition_point(|other| *other < least)..];
        for other in later.iter().take_while(|other| other.hash == least.hash) {
            if self.text(other.number)? == name {
                return Ok(Some(other.number));
            }
        }
        Ok(None)
    }

    /// The numbers of the names that hold this folded word, in order.
    pub(crate) fn holding(&self, word: &str, lists: &Lists) -> Result<Vec<u32>> {
        numbers(lists, |visit| self.dictionary.get(word, visit))
    }

    /// The same for any word that `guide` wants.
    pub(crate) fn holding_any(&self, guide: &mut impl Guide, lists: &Lists) -> Result<Vec<u32>> {
        numbers(lists, |visit| self.dictionary.walk(guide, visit))
    }

    fn row(&self, number: u32) -> Result<NameRow> {
        let place = number.checked_sub(1).ok_or_else(|| self.table.damage())? as usize;
        Ok(self.table.rows(place..place + 1)?[0])
    }

    pub(crate) fn text(&self, number: u32) -> Result<String> {
        let start = if number > 1 { self.row(number - 1)?.text_end } else { 0 };
        let units = self.text.rows(start as usize..self.row(number)?.text_end as usize)?;
        let mut text = String::new();
        self.coding.decoder().decode(units, &mut text).map_err(|_| self.text.damage())?;
        Ok(text)
    }

    pub(crate) fn messages(&self, number: u32) -> Result<NameEntry> {
        let row = self.row(number)?;
        Ok(NameEntry { list: row.list, span: row.first..row.last.saturating_add(1) })
    }

    /// The ordinals of the name's oldest and newest message. They have no date only if none has.
    pub(crate) fn oldest_and_newest(&self, number: u32) -> Result<[u32; 2]> {
        self.row(number).map(|row| [row.oldest, row.newest])
    }

    /// How many messages each name has, in order and with the deleted ones.
    pub(crate) fn counts(&self) -> Result<Vec<u32>> {
        Ok(self.table.whole::<NameRow>()?.iter().map(|row| row.list.len() as u32).collect())
    }

    /// The number of the name of each of `messages`, or zero for one without.
    pub(crate) fn numbers(&self, messages: &Set) -> Result<Vec<u32>> {
        self.column.values(messages)
    }
}

/// The numbers of the names in the lists of the terms that `search` finds.
fn numbers(lists: &Lists, search: impl FnOnce(&mut Visit) -> Result<()>) -> Result<Vec<u32>> {
    let mut numbers = Vec::new();
    search(&mut |_, term| {
        let add = |places: &[u32]| numbers.extend(places.iter().map(|place| place + 1));
        lists.read([&term.list], &lists.everywhere(), add)
    })?;
    Ok(Set::of_runs(numbers).into_list())
}
