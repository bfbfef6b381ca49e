//! The senders or the chats of a segment.
//!
//! Names are numbered from 1 as they first appear. Each has a list of its messages, and a dictionary
//! leads to it from the whole name and from each of its folded words.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::bundle::{Bundle, BundlePart};
use super::column::StoredColumn;
use super::dictionary::{FoundKey, Guide, TermDictionary};
use super::key::MARK;
use super::lists::{List, Lists};
use super::set::Set;
use crate::error::Result;
use crate::message::Timestamp;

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

/// The key of a whole name, whose word is empty.
pub(super) fn whole_key(name: &str) -> Vec<u8> {
    [&[MARK], name.as_bytes()].concat()
}

/// A name's row in the table.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct NameRow {
    /// Where its bytes lie in the text of all names.
    pub(super) text_start: u32,
    pub(super) text_end: u32,
    pub(super) list: u32,
    /// The ordinals of its first and its last message.
    pub(super) first: u32,
    pub(super) last: u32,
    /// Those of its oldest and its newest.
    pub(super) oldest: u32,
    pub(super) newest: u32,
    pub(super) count: u32,
}

/// The messages of one name.
pub(crate) struct NameEntry {
    pub(crate) list: List,
    /// From its first message to its last.
    pub(crate) span: Range<u32>,
}

pub(crate) struct Names {
    dictionary: TermDictionary,
    table: Arc<BundlePart>,
    text: Arc<BundlePart>,
    column: StoredColumn,
}

impl Names {
    pub(super) fn open(bundle: &Bundle, field: NameField) -> Result<Names> {
        let name = field.part();
        Ok(Names {
            dictionary: TermDictionary::open(bundle, name)?,
            table: bundle.part(&format!("{name} table"))?,
            text: bundle.part(&format!("{name} text"))?,
            column: StoredColumn::open(bundle, name)?,
        })
    }

    /// The number of exactly this name.
    pub(crate) fn whole(&self, name: &str) -> Result<Option<u32>> {
        self.dictionary.number(&whole_key(name))
    }

    /// The numbers of the names that hold this folded word, in order.
    pub(crate) fn holding(&self, word: &str) -> Result<Vec<u32>> {
        numbers(|visit| self.dictionary.get(word, visit))
    }

    /// The same for any word that `guide` wants.
    pub(crate) fn holding_any(&self, guide: &mut impl Guide) -> Result<Vec<u32>> {
        numbers(|visit| self.dictionary.walk(guide, visit))
    }

    fn row(&self, number: u32) -> Result<NameRow> {
        let row = self.table.whole()?.get((number as usize).wrapping_sub(1));
        row.copied().ok_or_else(|| self.table.damage())
    }

    pub(crate) fn text(&self, number: u32) -> Result<&str> {
        let row = self.row(number)?;
        let bytes = row.text_start as usize..row.text_end as usize;
        self.text.check(bytes.clone())?;
        str::from_utf8(&self.text.unchecked()[bytes]).map_err(|_| self.text.damage())
    }

    pub(crate) fn messages(&self, number: u32, lists: &Lists) -> Result<NameEntry> {
        let row = self.row(number)?;
        Ok(NameEntry { list: lists.get(row.list)?, span: row.first..row.last.saturating_add(1) })
    }

    /// The ordinals of the name's oldest and newest message. They have no date only if none has.
    pub(crate) fn oldest_and_newest(&self, number: u32) -> Result<[u32; 2]> {
        self.row(number).map(|row| [row.oldest, row.newest])
    }

    /// How many messages each name has, in order and with the deleted ones.
    pub(crate) fn counts(&self) -> Result<Vec<u32>> {
        Ok(self.table.whole::<NameRow>()?.iter().map(|row| row.count).collect())
    }

    /// The number of the name of each of `messages`, or zero for one without.
    pub(crate) fn numbers(&self, messages: &Set) -> Result<Vec<u32>> {
        self.column.values(messages)
    }
}

fn numbers(
    search: impl FnOnce(&mut dyn FnMut(FoundKey) -> Result<()>) -> Result<()>,
) -> Result<Vec<u32>> {
    let mut numbers = Vec::new();
    search(&mut |entry| {
        numbers.push(entry.number);
        Ok(())
    })?;
    Ok(Set::of_runs(numbers).into_list())
}
