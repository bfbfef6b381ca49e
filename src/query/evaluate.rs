//! Running a plan on one segment.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use super::phrase::{CodeReader, Phrase, folded_words};
use super::plan::{Plan, Test, Tree};
use crate::error::Result;
use crate::index::{Field, Index, Term};
use crate::lang::{Tokenizer, WordAutomaton};
use crate::store::{BitSet, Cursor, Details, Segment};

/// In a tally, says that the message holds the word as it was typed.
pub(super) const AS_TYPED: u8 = 0x80;
/// The rest of a tally is a count, which stops here. BM25 has long levelled off by then.
pub(super) const MAX_COUNT: u8 = 0x7F;

/// The messages that pass one clause.
#[derive(Default)]
pub(super) struct Matches {
    pub(super) messages: BitSet,
    /// For a clause that scores, each message's tally in order.
    pub(super) tallies: Vec<u8>,
    /// The messages again, if they are few. Otherwise it is empty.
    listed: Vec<u32>,
}

impl Matches {
    /// The messages in order.
    pub(super) fn ordinals(&self) -> Cow<'_, [u32]> {
        if self.listed.is_empty() { self.messages.to_vec().into() } else { self.listed[..].into() }
    }
}

fn add(tally: u8, other: u8) -> u8 {
    (tally | other) & AS_TYPED | ((tally & MAX_COUNT) + (other & MAX_COUNT)).min(MAX_COUNT)
}

/// The segment's hits, and the matches of each clause that scores.
pub(super) fn evaluate(
    plan: &mut Plan,
    segment: &Segment,
    index: &Index,
    tallies: &mut Vec<u8>,
) -> Result<(BitSet, Vec<Matches>)> {
    let mut run = Run { segment, index, tokenizer: &mut plan.tokenizer, tallies };
    let mut clauses = plan
        .clauses
        .iter_mut()
        .map(|clause| run.clause(&mut clause.test))
        .collect::<Result<Vec<_>>>()?;
    let mut hits = combine(&plan.tree, &clauses, segment.messages());
    hits.subtract(&segment.entry.deleted);
    let unscored = clauses.iter_mut().zip(&plan.clauses).filter(|(_, clause)| !clause.scores);
    unscored.for_each(|(matches, _)| *matches = Matches::default());
    Ok((hits, clauses))
}

fn combine(tree: &Tree, clauses: &[Matches], messages: u32) -> BitSet {
    let fold = |trees: &[Tree], merge: fn(&mut BitSet, &BitSet)| {
        let sets = trees.iter().map(|tree| combine(tree, clauses, messages));
        let merged = sets.reduce(|mut all, set| {
            merge(&mut all, &set);
            all
        });
        merged.unwrap_or_default()
    };
    match tree {
        Tree::Clause(clause) => clauses[*clause].messages.clone(),
        Tree::All(trees) => fold(trees, BitSet::intersect),
        Tree::Any(trees) => fold(trees, BitSet::unite),
        Tree::Not(tree) => {
            let mut rest = BitSet::full(messages);
            rest.subtract(&combine(tree, clauses, messages));
            rest
        }
    }
}

/// The folded word that a term of the text stands for.
pub(super) fn spell(term: &Term, segment: &Segment) -> Result<String> {
    let mut word = String::new();
    segment.coding.decoder().decode(&term.units(), &mut word)?;
    word.pop();
    Ok(word)
}

struct Run<'a> {
    segment: &'a Segment,
    index: &'a Index,
    tokenizer: &'a mut Tokenizer,
    /// Room for a tally for every message, all zero between clauses.
    tallies: &'a mut Vec<u8>,
}

impl Run<'_> {
    fn clause(&mut self, test: &mut Test) -> Result<Matches> {
        let messages = match test {
            Test::Text { phrase, typed } => {
                return match &mut phrase.slots[..] {
                    [slot] => self.word(&mut slot.words, typed.as_deref()),
                    _ => self.phrase(phrase),
                };
            }
            Test::Name { field, phrase, name } => self.name(*field, phrase, name),
            Test::Id(id) => self.id(id),
            Test::Date(seconds) => self.date(seconds),
        };
        Ok(Matches { messages: messages?, ..Matches::default() })
    }

    /// All the words that `words` accepts, counted as one term.
    fn word(&mut self, words: &mut WordAutomaton, typed: Option<&str>) -> Result<Matches> {
        let size = self.segment.messages();
        let mut matches = Matches { messages: BitSet::with_room(size), ..Matches::default() };
        // A few postings are sorted, which touches little memory. Many are added up in place.
        let (mut few, mut are_many) = (Vec::<(u32, u8)>::new(), false);
        let mut mark = |tallies: &mut [u8], ordinal: u32, tally: u8| {
            tallies[ordinal as usize] = add(tallies[ordinal as usize], tally);
            matches.messages.insert(ordinal);
        };
        let mut judge = words.clone();
        self.index.words(words, |term| {
            let word = spell(&term, self.segment)?;
            if !judge.matches(&word) {
                return Ok(());
            }
            let is_typed = typed == Some(&word);
            let tally = |count: u32| {
                count.min(u32::from(MAX_COUNT)) as u8 | if is_typed { AS_TYPED } else { 0 }
            };
            are_many |= few.len() + term.holders() as usize > size as usize / 32;
            if !are_many {
                return term.postings(|ordinal, count| few.push((ordinal, tally(count))));
            }
            self.tallies.resize(self.tallies.len().max(size as usize), 0);
            few.drain(..).for_each(|(ordinal, tally)| mark(self.tallies, ordinal, tally));
            term.postings(|ordinal, count| mark(self.tallies, ordinal, tally(count)))
        })?;
        if are_many {
            let take = |ordinal: u32| std::mem::take(&mut self.tallies[ordinal as usize]);
            matches.tallies = matches.messages.to_vec().into_iter().map(take).collect();
        }
        few.sort_by_key(|&(ordinal, _)| ordinal);
        for run in few.chunk_by(|a, b| a.0 == b.0) {
            matches.messages.insert(run[0].0);
            matches.listed.push(run[0].0);
            matches.tallies.push(run.iter().fold(0, |all, &(_, tally)| add(all, tally)));
        }
        Ok(matches)
    }

    /// The index has no positions. It gives the messages that hold every word, and their codes decide.
    fn phrase(&mut self, phrase: &mut Phrase) -> Result<Matches> {
        let mut candidates =
            BitSet::full(if phrase.slots.is_empty() { 0 } else { self.segment.messages() });
        for slot in &mut phrase.slots {
            if candidates.is_empty() {
                break;
            }
            let mut holders = BitSet::with_room(self.segment.messages());
            self.index.words(&mut slot.words, |term| {
                term.postings(|ordinal, _| holders.insert(ordinal))
            })?;
            candidates.intersect(&holders);
        }
        let (mut cursor, mut reader) =
            (Cursor::new(self.segment), CodeReader::new(&self.segment.coding));
        let mut matches = Matches::default();
        for ordinal in candidates.iter() {
            let mut count = reader.count(phrase, self.tokenizer, cursor.units(ordinal)?)?;
            if let Some(subject) = cursor.detail(ordinal, |details, row| details.subject(row))? {
                count += phrase.ranges(&folded_words(self.tokenizer, &subject)).len() as u32;
            }
            if count > 0 {
                matches.messages.insert(ordinal);
                matches.tallies.push(count.min(u32::from(MAX_COUNT)) as u8);
            }
        }
        Ok(matches)
    }

    fn name(&mut self, field: Field, phrase: &mut Phrase, name: &str) -> Result<BitSet> {
        let mut messages = BitSet::default();
        self.index.names(field, |term| {
            if term.name() == name
                || !phrase.ranges(&folded_words(self.tokenizer, term.name())).is_empty()
            {
                term.postings(|ordinal, _| messages.insert(ordinal))?;
            }
            Ok(())
        })?;
        Ok(messages)
    }

    fn id(&self, id: &str) -> Result<BitSet> {
        let key = crate::store::IdKey::new(id);
        self.filter(|details, row| details.has_id(row, &key))
    }

    fn date(&self, seconds: &RangeInclusive<i64>) -> Result<BitSet> {
        self.filter(|details, row| {
            Some(details.date(row).is_some_and(|date| seconds.contains(&date.0)))
        })
    }

    fn filter(&self, passes: impl Fn(&Details, u32) -> Option<bool>) -> Result<BitSet> {
        let mut messages = BitSet::default();
        for block in 0..self.segment.block_count() {
            let details = self.segment.details(block)?;
            for (row, ordinal) in (0..).zip(self.segment.ordinals(block)) {
                if passes(&details, row).ok_or_else(|| self.segment.damage(block))? {
                    messages.insert(ordinal);
                }
            }
        }
        Ok(messages)
    }
}
