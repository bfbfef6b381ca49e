//! A reading with the terms that one segment has for it.

use super::counting::tally_terms;
use super::stretches::Stretch;
use super::verify::{Verified, verify};
use super::{Scope, Tally, digits};
use crate::error::{Error, ErrorKind, Result};
use crate::index::{Guide, List, Lists, Set, Term, meet};
use crate::lang::Closeness;
use crate::query::Cancel;
use crate::query::plan::{Level, Reading, Slot, WordRow};

/// A query may match this many words in a segment, and every word of the segment a few times more.
const MAX_TERMS: usize = 1_000_000;
const MAX_TIMES_EVERY_WORD: usize = 4;

/// Counts the terms that a query has matched in one segment, since each of them takes memory.
#[derive(Default)]
pub(super) struct TermBudget {
    spent: usize,
}

impl TermBudget {
    fn spend(&mut self, terms: usize, scope: Scope) -> Result<()> {
        self.spent += terms;
        let limit = MAX_TERMS + MAX_TIMES_EVERY_WORD * scope.index()?.words.size();
        if self.spent > limit {
            let why = format!(
                "the query's stars match more words than the limit of {limit} in this archive; \
                 use fewer stars, or more letters beside them"
            );
            return Err(Error::new(ErrorKind::Limit, why));
        }
        Ok(())
    }
}

pub(in crate::query) struct BoundReading {
    /// A message that holds the reading has a term of each of these.
    pub(in crate::query) slots: Vec<Vec<Term>>,
    /// Whether that is not enough, so that its text decides.
    needs_text: bool,
    /// What the text decided about the messages that were asked about.
    verified: Verified,
}

fn lists_of(terms: &[Term]) -> Vec<&List> {
    terms.iter().map(|term| &term.list).collect()
}

fn postings(terms: &[Term]) -> usize {
    terms.iter().map(|term| term.list.len()).sum()
}

impl BoundReading {
    pub(super) fn new(
        scope: Scope,
        reading: &Reading,
        budget: &mut TermBudget,
    ) -> Result<BoundReading> {
        let (slots, needs_text) = match reading {
            Reading::Number(number) => (digits::terms_by_digit(scope.index()?, number)?, true),
            Reading::Row(row) => {
                let slots = row.slots.iter().map(|slot| terms_of(scope, row, slot, budget));
                (slots.collect::<Result<_>>()?, row.slots.len() > 1 || row.has_sign())
            }
        };
        Ok(BoundReading { slots, needs_text, verified: Verified::default() })
    }

    pub(super) fn needs_text(&self) -> bool {
        self.needs_text
    }

    /// For each slot, the sum of the lengths of its terms' lists.
    pub(in crate::query) fn holders(&self) -> impl Iterator<Item = usize> {
        self.slots.iter().map(|terms| postings(terms))
    }

    /// No more messages than this hold it.
    pub(super) fn estimate(&self) -> usize {
        self.holders().min().unwrap_or(0)
    }

    /// Each term of which a message may hold one to hold the reading, with the closest that its
    /// occurrence can then be.
    pub(in crate::query) fn leads(&self) -> impl Iterator<Item = (&List, Closeness)> {
        let rarest = self.slots.iter().min_by_key(|terms| postings(terms)).into_iter().flatten();
        rarest.map(|term| (&term.list, term.closeness))
    }

    fn rarest_first(&self) -> Vec<&[Term]> {
        let mut slots: Vec<&[Term]> = self.slots.iter().map(Vec::as_slice).collect();
        slots.sort_by_cached_key(|terms| postings(terms));
        slots
    }

    /// The messages `within` these stretches that hold a term of every slot.
    pub(super) fn candidates(&self, lists: &Lists, within: &[Stretch]) -> Result<Set> {
        let slots = self.rarest_first();
        let Some((rarest, others)) = slots.split_first() else { return Ok(Set::default()) };
        let found = lists.union(&lists_of(rarest), within)?;
        if others.is_empty() {
            return Ok(found);
        }
        let mut found = found.into_list();
        others.iter().try_for_each(|terms| lists.select(&lists_of(terms), &mut found))?;
        Ok(Set::Listed(found))
    }

    fn candidates_among(&self, lists: &Lists, mut asked: Vec<u32>) -> Result<Vec<u32>> {
        if self.slots.is_empty() {
            asked.clear();
        }
        self.rarest_first()
            .iter()
            .try_for_each(|terms| lists.select(&lists_of(terms), &mut asked))?;
        Ok(asked)
    }

    /// The messages `within` these stretches that hold it.
    pub(super) fn collect(
        &mut self,
        scope: Scope,
        reading: &Reading,
        within: &[Stretch],
    ) -> Result<Set> {
        let candidates = self.candidates(&scope.index()?.lists, within)?;
        self.decide(scope, reading, candidates)
    }

    /// Those of `asked` that hold it.
    pub(super) fn select(
        &mut self,
        scope: Scope,
        reading: &Reading,
        asked: Vec<u32>,
    ) -> Result<Set> {
        let candidates = self.candidates_among(&scope.index()?.lists, asked)?;
        self.decide(scope, reading, Set::Listed(candidates))
    }

    fn decide(&mut self, scope: Scope, reading: &Reading, candidates: Set) -> Result<Set> {
        if !self.needs_text {
            return Ok(candidates);
        }
        self.verified = verify(scope, reading, &self.slots, &candidates.list())?;
        Ok(Set::Listed(self.verified.ordinals.clone()))
    }

    /// The tally of each of `hits`, which are in order. `knowledge` spares some of the work.
    pub(in crate::query) fn tallies(
        &self,
        scope: Scope,
        reading: &Reading,
        hits: &[u32],
        knowledge: Knowledge,
    ) -> Result<Vec<Tally>> {
        let lists = &scope.index()?.lists;
        if !self.needs_text {
            let terms = self.slots.first().map_or(&[][..], Vec::as_slice);
            return tally_terms(lists, terms, hits, knowledge == Knowledge::AllHoldIt);
        }
        let mut tallies = vec![Tally::NONE; hits.len()];
        let verified = match knowledge {
            Knowledge::None => {
                &verify(scope, reading, &self.slots, &self.candidates_among(lists, hits.to_vec())?)?
            }
            _ => &self.verified,
        };
        meet(&verified.ordinals, hits, |place, at, is_in| {
            tallies[place] = tallies[place].max(verified.tallies[at].only_if(is_in));
        });
        Ok(tallies)
    }
}

/// What finding the hits has shown about a reading.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::query) enum Knowledge {
    None,
    /// It was tested on every hit.
    AllTested,
    AllHoldIt,
}

/// The terms that may fill a slot of this row.
fn terms_of(
    scope: Scope,
    row: &WordRow,
    slot: &Slot,
    budget: &mut TermBudget,
) -> Result<Vec<Term>> {
    let words = &scope.index()?.words;
    let mut terms = Vec::new();
    let keep = &mut |word: &str, mut term: Term| {
        if row.level != Level::Words || !term.is_part {
            term.closeness =
                row.closeness(slot.words.closeness(word, term.closeness), term.is_part);
            terms.push(term);
        }
        Ok(())
    };
    if let Some(word) = slot.words.exact() {
        words.get(word, keep)?;
    } else {
        let mut judge = slot.words.judge();
        let mut guide = Cancellable { guide: judge.automaton(), cancel: scope.cancel };
        match slot.words.inner_strings() {
            Some(strings) => words.scan_for(strings, &mut guide, keep)?,
            None => words.walk(&mut guide, keep)?,
        }
    }
    scope.cancel.check()?;
    budget.spend(terms.len(), scope)?;
    terms.shrink_to_fit();
    Ok(terms)
}

/// Wants no more words once the search is cancelled.
struct Cancellable<'a, G> {
    guide: &'a mut G,
    cancel: &'a Cancel,
}

impl<G: Guide> Guide for Cancellable<'_, G> {
    type State = G::State;

    fn start(&self) -> G::State {
        self.guide.start()
    }

    #[inline]
    fn step(&mut self, state: G::State, c: char) -> Option<G::State> {
        self.guide.step(state, c).filter(|_| !self.cancel.is_cancelled())
    }

    #[inline]
    fn verdict(&mut self, state: G::State, word: &str) -> Option<Closeness> {
        self.guide.verdict(state, word)
    }
}
