//! Words that an archive holds, for a typed word that it does not.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Search;
use super::find::Scope;
use super::plan::Reading;
use crate::error::Result;
use crate::index::Term;
use crate::lang::{Language, WordAutomaton};

/// A beginning of fewer letters says too little about the word that was meant.
const MIN_BEGINNING: usize = 4;
/// A longer word is no slip of the finger.
const MAX_LETTERS: usize = 64;
/// The words of one query that get suggestions.
const MAX_WORDS: usize = 4;

/// A word to try in place of one that is in no message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The word as the query has it.
    pub typed: String,
    /// A word near it, folded.
    pub word: String,
    /// How many messages hold that word.
    pub messages: u64,
}

struct MissingWord<'a> {
    typed: &'a str,
    folded: &'a str,
}

impl Search {
    /// For each of the query's first few words that are in no message in any form, up to `limit` words
    /// that are: those one slip away or else those that begin most like it, the most common first.
    pub fn suggestions(&self, limit: usize) -> Result<Vec<Suggestion>> {
        let mut suggestions = Vec::new();
        for MissingWord { typed, folded } in self.missing_words()? {
            let letters = Vec::from_iter(folded.chars());
            let mut near = self.words_like(|language| WordAutomaton::fuzzy(folded, language))?;
            for length in (MIN_BEGINNING.max(letters.len() / 2)..=letters.len()).rev() {
                let parts = [String::from_iter(&letters[..length]), String::new()];
                if near.is_empty() {
                    near = self.words_like(|language| WordAutomaton::wildcard(&parts, language))?;
                }
            }
            let best = near.into_iter().take(limit);
            suggestions.extend(best.map(|HeldWord { word, messages }| Suggestion {
                typed: typed.into(),
                word,
                messages,
            }));
        }
        Ok(suggestions)
    }

    /// The wanted words that no live message holds.
    fn missing_words(&self) -> Result<Vec<MissingWord<'_>>> {
        let (mut missing, mut held) = (Vec::<MissingWord>::new(), Vec::new());
        for (number, findings) in self.findings.iter().enumerate() {
            let scope = self.scope(number);
            for (clause, bound) in scope.plan.clauses.iter().zip(&findings.readings) {
                let Some(Reading::Row(row)) =
                    clause.sought_text().and_then(|text| text.readings.first())
                else {
                    continue;
                };
                for (slot, terms) in row.slots.iter().zip(&bound[0].slots) {
                    let Some(folded) =
                        slot.words.typed().filter(|word| word.chars().nth(MAX_LETTERS).is_none())
                    else {
                        continue;
                    };
                    if held.contains(&slot.typed.as_str()) {
                        continue;
                    }
                    let has_deleted = !scope.segment().entry.deleted.is_empty();
                    match !terms.is_empty() && (!has_deleted || live_messages(scope, terms)? > 0) {
                        true => held.push(slot.typed.as_str()),
                        false if missing.iter().any(|word| word.typed == slot.typed) => {}
                        false => missing.push(MissingWord { typed: &slot.typed, folded }),
                    }
                }
            }
        }
        Ok(missing.into_iter().filter(|word| !held.contains(&word.typed)).take(MAX_WORDS).collect())
    }

    fn words_like(&self, automaton: impl Fn(Language) -> WordAutomaton) -> Result<Vec<HeldWord>> {
        let mut counts = LiveCounts::default();
        for scope in (0..self.segments.len()).map(|number| self.scope(number)) {
            scope.cancel.check()?;
            let mut terms = Vec::new();
            scope.index()?.words.walk(&mut automaton(scope.plan.language), &mut |_, term| {
                if !term.is_part {
                    terms.push(term);
                }
                Ok(())
            })?;
            counts.add(scope, &terms)?;
        }
        Ok(counts.most_common_first())
    }
}

fn live_messages(scope: Scope, terms: &[Term]) -> Result<u64> {
    let (lists, whole) =
        (Vec::from_iter(terms.iter().map(|term| &term.list)), 0..scope.segment().messages());
    let mut messages = scope.index()?.lists.union(&lists, &[whole])?;
    messages.subtract(&scope.segment().entry.deleted);
    Ok(messages.len() as u64)
}

pub(super) struct HeldWord {
    pub(super) word: String,
    /// The live messages that hold it.
    pub(super) messages: u64,
}

/// How many live messages hold each of some words. A word that only deleted ones hold is never shown.
#[derive(Default)]
pub(super) struct LiveCounts(BTreeMap<String, u64>);

impl LiveCounts {
    pub(super) fn add(&mut self, scope: Scope, terms: &[Term]) -> Result<()> {
        let mut later = terms;
        for same in scope.index()?.words.words_of(terms)?.chunk_by(String::eq) {
            let own = later.split_off(..same.len()).unwrap_or_default();
            *self.0.entry(same[0].clone()).or_default() += live_messages(scope, own)?;
        }
        Ok(())
    }

    pub(super) fn most_common_first(self) -> Vec<HeldWord> {
        let words = self.0.into_iter().map(|(word, messages)| HeldWord { word, messages });
        let mut words = Vec::from_iter(words.filter(|word| word.messages > 0));
        words.sort_by_key(|word| Reverse(word.messages));
        words
    }
}
