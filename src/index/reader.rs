//! Reading one segment's index.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};
use tantivy::fieldnorm::FieldNormReader;

use super::bundle::{Bundle, BundlePart};
use super::column::StoredColumn;
use super::dictionary::{FoundKey, Guide, TermDictionary};
use super::key::Spelling;
use super::lists::{List, Lists};
use super::names::{NameField, Names};
use super::set::Set;
use super::spellings::Spellings;
use crate::error::Result;
use crate::lang::Closeness;
use crate::matcher::Matcher;
use crate::store::{Coding, Segment};

pub(super) const WORDS: &str = "words";
pub(super) const LENGTHS: &str = "lengths";
pub(super) const TIMES: &str = "times";
pub(super) const TOTALS: &str = "totals";

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Totals {
    /// The words in all the messages.
    pub(super) words: u64,
    pub(super) terms: u32,
}

/// A folded word in one spelling, which a query has found.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) word: Box<str>,
    pub(crate) spelling: Spelling<Box<str>>,
    pub(crate) closeness: Closeness,
    pub(crate) list: List,
}

/// How many words some messages have.
#[derive(Clone, Copy)]
pub(crate) struct Lengths<'a>(&'a [u8]);

impl Lengths<'_> {
    /// A message's length on a scale of 256 grades, which is exact up to 40 words.
    #[inline]
    pub(crate) fn grade(self, ordinal: u32) -> u8 {
        self.0[ordinal as usize]
    }

    pub(crate) fn words(grade: u8) -> u32 {
        FieldNormReader::id_to_fieldnorm(grade)
    }
}

pub(crate) struct Index {
    bundle: Bundle,
    coding: Arc<Coding>,
    totals: Totals,
    words: TermDictionary,
    lengths: Arc<BundlePart>,
    spellings: Option<Spellings>,
    senders: OnceLock<Names>,
    chats: OnceLock<Names>,
    pub(crate) lists: Lists,
}

impl Index {
    pub(super) fn open(bundle: Bundle, segment: &Segment) -> Result<Index> {
        Ok(Index {
            coding: Arc::clone(&segment.coding),
            totals: bundle.part(TOTALS)?.value()?,
            words: TermDictionary::open(&bundle, WORDS)?,
            lengths: bundle.part(LENGTHS)?,
            spellings: Spellings::open(&bundle),
            senders: OnceLock::new(),
            chats: OnceLock::new(),
            lists: Lists::open(&bundle, segment.messages())?,
            bundle,
        })
    }

    fn term(&self, entry: FoundKey) -> Result<Term> {
        Ok(Term {
            word: entry.word.into(),
            spelling: Spelling::of_suffix(entry.suffix).into_owned(),
            closeness: entry.closeness,
            list: self.lists.get(entry.number)?,
        })
    }

    /// The terms of this folded word.
    pub(crate) fn terms_of(&self, word: &str) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        self.words.get(word, &mut |entry| self.term(entry).map(|term| terms.push(term)))?;
        Ok(terms)
    }

    /// The terms of every word that `guide` wants.
    pub(crate) fn terms(&self, guide: &mut impl Guide) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        self.words.walk(guide, &mut |entry| self.term(entry).map(|term| terms.push(term)))?;
        Ok(terms)
    }

    /// Whether it has its words in codes. A small segment does not.
    pub(crate) fn has_spellings(&self) -> bool {
        self.spellings.is_some()
    }

    /// The same as [`Index::terms`], if `matcher` finds its pattern in each such word with a space after it. That spares
    /// a walk over the whole dictionary when a word may begin with anything.
    pub(crate) fn terms_holding(
        &self,
        matcher: &mut Matcher,
        guide: &mut impl Guide,
    ) -> Result<Vec<Term>> {
        let Some(spellings) = &self.spellings else { return self.terms(guide) };
        let (most, mut words) = (self.totals.terms as usize / 8, Vec::new());
        for list in [&spellings.written, &spellings.folded] {
            let Some(found) = list.scan(matcher, most)? else { return self.terms(guide) };
            for listed in found {
                let mut word = String::new();
                self.coding.decoder().decode(listed.units, &mut word)?;
                word.pop();
                words.push(word);
            }
        }
        words.sort_unstable();
        words.dedup();
        let mut terms = Vec::new();
        for word in words {
            if let Some(closeness) = guide.judge(&word) {
                terms.extend(self.terms_of(&word)?.into_iter().map(|t| Term { closeness, ..t }));
            }
        }
        Ok(terms)
    }

    /// The list of each word in which, as it is written and with a space after it, `matcher` finds
    /// its pattern. There is no answer if they are more than `most`, or the segment is too small.
    pub(crate) fn written_like(
        &self,
        matcher: &mut Matcher,
        most: usize,
    ) -> Result<Option<Vec<List>>> {
        let Some(spellings) = &self.spellings else { return Ok(None) };
        let Some(found) = spellings.written.scan(matcher, most)? else { return Ok(None) };
        found.into_iter().map(|word| self.lists.get(word.place).map(Some)).collect()
    }

    pub(crate) fn names(&self, field: NameField) -> Result<&Names> {
        let cell = match field {
            NameField::Sender => &self.senders,
            NameField::Chat => &self.chats,
        };
        match cell.get() {
            Some(names) => Ok(names),
            None => Names::open(&self.bundle, field).map(|names| cell.get_or_init(|| names)),
        }
    }

    /// The value of the quarter hour in which each of `messages` was sent, or zero for one without a date.
    pub(crate) fn quarter_hours(&self, messages: &Set) -> Result<Vec<u32>> {
        StoredColumn::open(&self.bundle, TIMES)?.values(messages)
    }

    /// The words in all its messages.
    pub(crate) fn total_words(&self) -> u64 {
        self.totals.words
    }

    /// The lengths of these messages, which are in order, and of no others.
    pub(crate) fn lengths(&self, messages: &[u32]) -> Result<Lengths<'_>> {
        self.lengths.check_each(messages).map(|()| Lengths(self.lengths.unchecked()))
    }
}
