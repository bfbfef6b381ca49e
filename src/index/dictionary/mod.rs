//! One sorted list of folded words, in codes, each with its list of messages.
//!
//! The words lie in `group`s, and each group is laid out as a message is: a space, its words with
//! a space after each, and ESD. A word is followed by the other ways in which it is written. So the
//! matcher can `scan` them all for a string, which answers a star or a grep from a few percent of
//! the text. To look one word up, or to walk to those that a `guide` wants, the `prefixes` lead to
//! the right group. Each word has a `record` with its list, and with a table of its `spellings` if
//! it has several. `write` makes all this.

mod group;
mod guide;
mod prefixes;
mod record;
mod scan;
mod spellings;
mod write;

use std::ops::Range;
use std::sync::Arc;

use self::group::{GROUP, Group, GroupStart, GroupWord};
pub(crate) use self::guide::Guide;
use self::prefixes::{Bucket, Prefixes};
pub(super) use self::write::DictionaryWriter;
use super::bundle::{Bundle, BundlePart};
use super::golomb::BitReader;
use super::lists::{List, Lists, RECORDS};
use crate::error::Result;
use crate::lang::Closeness;
use crate::store::Coding;

/// A folded word that a query has found. A word is one term where it stands whole, and another
/// where it is a part of a longer word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// Its place in the dictionary.
    number: u32,
    pub(crate) list: List,
    pub(crate) closeness: Closeness,
    pub(crate) is_part: bool,
}

/// Takes each term that is found, with its word.
pub(crate) type Visit<'a> = dyn FnMut(&str, Term) -> Result<()> + 'a;

pub(crate) struct Dictionary {
    coding: Arc<Coding>,
    prefixes: Prefixes,
    starts: Arc<BundlePart>,
    codes: Arc<BundlePart>,
    records: Arc<BundlePart>,
}

/// The messages of a word's list that have it in certain spellings.
struct SpelledList {
    list: List,
    /// The bytes of the word's table of spellings, and for each spelling whether it is wanted.
    table: Range<usize>,
    wanted: Vec<bool>,
}

impl Dictionary {
    pub(super) fn open(bundle: &Bundle, name: &str, coding: &Arc<Coding>) -> Result<Dictionary> {
        let part = |what: &str| bundle.part(&format!("{name} {what}"));
        Ok(Dictionary {
            coding: Arc::clone(coding),
            prefixes: Prefixes::open(part("prefixes")?)?,
            starts: part("starts")?,
            codes: part("codes")?,
            records: bundle.part(RECORDS)?,
        })
    }

    fn group_count(&self) -> u32 {
        (self.starts.len() / size_of::<GroupStart>()).saturating_sub(1) as u32
    }

    /// How many terms it has, or a few more.
    pub(crate) fn size(&self) -> usize {
        self.group_count() as usize * GROUP
    }

    /// Makes `group` the one with this number.
    fn load(&self, number: u32, group: &mut Group) -> Result<()> {
        if group.number.take() != Some(number) {
            let ends: &[GroupStart] = self.starts.rows(number as usize..number as usize + 2)?;
            let units = ends[0].units as usize..(ends[1].units as usize).saturating_sub(1);
            let records = ends[0].records as usize..ends[1].records as usize;
            group.read(self.codes.rows(units)?, self.coding.decoder(), &self.records, records)?;
        }
        group.number = Some(number);
        Ok(())
    }

    #[inline]
    fn term(&self, group: u32, row: usize, word: &GroupWord, closeness: Closeness) -> Result<Term> {
        Ok(Term {
            number: group * GROUP as u32 + row as u32,
            list: word.record.list(&self.records)?,
            closeness,
            is_part: word.record.is_part,
        })
    }

    /// Visits those terms of a bucket that `judge` wants.
    #[inline]
    fn visit_bucket(
        &self,
        bucket: Bucket,
        group: &mut Group,
        mut judge: impl FnMut(&str) -> Option<Closeness>,
        visit: &mut Visit,
    ) -> Result<()> {
        for number in bucket.first_group..self.group_count() {
            self.load(number, group)?;
            let first = group.words.partition_point(|word| group.folded(word) < bucket.prefix);
            for (row, word) in group.words.iter().enumerate().skip(first) {
                let folded = group.folded(word);
                if !bucket.holds(folded) {
                    return Ok(());
                }
                if let Some(closeness) = judge(folded) {
                    visit(folded, self.term(number, row, word, closeness)?)?;
                }
            }
        }
        Ok(())
    }

    /// Visits the terms of this folded word.
    pub(crate) fn get(&self, word: &str, visit: &mut Visit) -> Result<()> {
        let Some(first_group) = self.prefixes.first_group(word)? else { return Ok(()) };
        let bucket = Bucket { prefix: word, is_one_word: true, first_group };
        self.visit_bucket(bucket, &mut Group::default(), |_| Some(Closeness::Typed), visit)
    }

    /// Visits the terms of every word that `guide` wants, in order.
    pub(crate) fn walk(&self, guide: &mut impl Guide, visit: &mut Visit) -> Result<()> {
        let mut group = Group::default();
        self.prefixes.walk(guide, |guide, bucket, state| {
            let judge = |word: &str| guide.finish(state, word, bucket.prefix.len());
            self.visit_bucket(bucket, &mut group, judge, visit)
        })
    }

    /// Visits each of `terms` with its group and its word there.
    fn revisit(
        &self,
        terms: &[Term],
        mut visit: impl FnMut(&Term, &Group, &GroupWord) -> Result<()>,
    ) -> Result<()> {
        let mut group = Group::default();
        for term in terms {
            self.load(term.number / GROUP as u32, &mut group)?;
            let word = group.words.get(term.number as usize % GROUP);
            visit(term, &group, word.ok_or_else(|| self.records.damage())?)?;
        }
        Ok(())
    }

    /// The folded word of each of `terms`.
    pub(crate) fn words_of(&self, terms: &[Term]) -> Result<Vec<String>> {
        let mut words = Vec::with_capacity(terms.len());
        self.revisit(terms, |_, group, word| {
            words.push(group.folded(word).to_owned());
            Ok(())
        })?;
        Ok(words)
    }

    /// Visits each way in which the texts have one of `terms`.
    pub(crate) fn spellings_of(
        &self,
        terms: &[Term],
        mut visit: impl FnMut(&Term, &str),
    ) -> Result<()> {
        self.revisit(terms, |term, group, word| {
            group.spellings(word).for_each(|spelling| visit(term, spelling));
            Ok(())
        })
    }

    /// The messages whose subject holds one of `terms`, as sorted lists end to end.
    pub(crate) fn in_subjects(&self, terms: &[Term], lists: &Lists) -> Result<Vec<u32>> {
        let mut ordinals = Vec::new();
        self.revisit(terms, |term, _, GroupWord { record, .. }| {
            if !record.spellings.in_subject {
                return Ok(());
            }
            let mut wanted = vec![false; record.spellings.count()];
            wanted[usize::from(record.spellings.as_head)] = true;
            let list =
                SpelledList { list: term.list, table: record.spelling_table.clone(), wanted };
            self.read_spelled(&list, lists, |found| ordinals.extend_from_slice(found))
        })?;
        Ok(ordinals)
    }

    /// Visits the messages of `spelled` in order, some at a time.
    fn read_spelled(
        &self,
        spelled: &SpelledList,
        lists: &Lists,
        mut visit: impl FnMut(&[u32]),
    ) -> Result<()> {
        if spelled.wanted.iter().all(|&is_wanted| is_wanted) {
            return lists.read([&spelled.list], &lists.everywhere(), visit);
        }
        let table = BitReader::new(self.records.checked(spelled.table.clone())?);
        let ranks = spellings::ranks_with(&spelled.wanted, spelled.list.len() as u32, table);
        let mut first_rank = 0;
        let mut kept = Vec::new();
        lists.read([&spelled.list], &lists.everywhere(), |ordinals| {
            ordinals.clone_into(&mut kept);
            super::set::keep(&mut kept, |place, _| ranks.contains(first_rank + place as u32));
            first_rank += ordinals.len() as u32;
            visit(&kept);
        })
    }
}
