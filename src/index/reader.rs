//! Reading one segment's index.

use std::sync::{Arc, OnceLock};

use super::bundle::{Bundle, BundlePart};
use super::column::StoredColumn;
use super::dictionary::Dictionary;
use super::lengths::Lengths;
use super::lists::Lists;
use super::names::{NameField, Names};
use super::set::Set;
use crate::error::Result;
use crate::store::{Coding, Segment};

pub(super) const WORDS: &str = "words";
pub(super) const LENGTHS: &str = "lengths";
pub(super) const TIMES: &str = "times";
/// The number of words in all the messages.
pub(super) const TOTAL_WORDS: &str = "total words";

pub(crate) struct Index {
    bundle: Bundle,
    coding: Arc<Coding>,
    total_words: u64,
    lengths: Arc<BundlePart>,
    senders: OnceLock<Names>,
    chats: OnceLock<Names>,
    pub(crate) words: Dictionary,
    pub(crate) lists: Lists,
}

impl Index {
    pub(super) fn open(bundle: Bundle, segment: &Segment) -> Result<Index> {
        Ok(Index {
            coding: Arc::clone(&segment.coding),
            total_words: bundle.part(TOTAL_WORDS)?.value()?,
            lengths: bundle.part(LENGTHS)?,
            senders: OnceLock::new(),
            chats: OnceLock::new(),
            words: Dictionary::open(&bundle, WORDS, &segment.coding)?,
            lists: Lists::open(&bundle, segment.messages())?,
            bundle,
        })
    }

    pub(crate) fn names(&self, field: NameField) -> Result<&Names> {
        let cell = match field {
            NameField::Sender => &self.senders,
            NameField::Chat => &self.chats,
        };
        if let Some(names) = cell.get() {
            return Ok(names);
        }
        Names::open(&self.bundle, field, &self.coding).map(|names| cell.get_or_init(|| names))
    }

    /// The value of the quarter hour in which each of `messages` was sent, or zero for one without a date.
    pub(crate) fn quarter_hours(&self, messages: &Set) -> Result<Vec<u32>> {
        StoredColumn::open(&self.bundle, TIMES)?.values(messages)
    }

    /// The words in all its messages.
    pub(crate) fn total_words(&self) -> u64 {
        self.total_words
    }

    /// The lengths of these messages, which are in order, and of no others.
    pub(crate) fn lengths(&self, messages: &[u32]) -> Result<Lengths<'_>> {
        self.lengths.check_each(messages).map(|()| Lengths(self.lengths.unchecked()))
    }
}
