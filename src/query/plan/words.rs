//! The words that may fill one place in a row.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::lang::{Closeness, Language, WordAutomaton, in_every_script};

/// What was asked for, in folded words.
pub(super) enum WordsKind {
    Exact(String),
    /// Its forms and spellings, and in some languages the words that begin with it.
    Bare(String),
    /// Its forms and spellings alone.
    Forms(String),
    /// Its spellings, uninflected.
    Name(String),
    Fuzzy(String),
    /// The parts between stars, in any script.
    Wildcard(Vec<String>),
}

pub(in crate::query) struct Words {
    kind: WordsKind,
    language: Language,
    /// An automaton learns as it runs, so each is kept for its next use. Threads do not share one.
    idle: Mutex<Vec<WordAutomaton>>,
}

impl Words {
    pub(super) fn new(kind: WordsKind, language: Language) -> Words {
        Words { kind, language, idle: Mutex::default() }
    }

    /// The one word, if no other will do.
    pub(in crate::query) fn exact(&self) -> Option<&str> {
        if let WordsKind::Exact(word) = &self.kind { Some(word) } else { None }
    }

    /// The folded word that was typed, unless it has stars.
    pub(in crate::query) fn typed(&self) -> Option<&str> {
        match &self.kind {
            WordsKind::Exact(word)
            | WordsKind::Bare(word)
            | WordsKind::Forms(word)
            | WordsKind::Name(word)
            | WordsKind::Fuzzy(word) => Some(word),
            WordsKind::Wildcard(_) => None,
        }
    }

    /// How close a word is, given what the automaton says of it.
    pub(in crate::query) fn closeness(&self, folded: &str, verdict: Closeness) -> Closeness {
        if self.typed() == Some(folded) { Closeness::Identical } else { verdict }
    }

    /// For words that may begin with anything: strings of which each holds one, with a space after it.
    pub(in crate::query) fn inner_strings(&self) -> Option<Vec<String>> {
        let WordsKind::Wildcard(parts) = &self.kind else { return None };
        let longest = |mut parts: Vec<String>| {
            parts
                .last_mut()
                .filter(|last| !last.is_empty())
                .into_iter()
                .for_each(|last| last.push(' '));
            parts.into_iter().max_by_key(String::len).filter(|part| !part.is_empty())
        };
        parts.first().filter(|first| first.is_empty())?;
        in_every_script(parts, self.language).into_iter().map(longest).collect()
    }

    fn idle(&self) -> MutexGuard<'_, Vec<WordAutomaton>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(in crate::query) fn judge(&self) -> Judge<'_> {
        Judge { words: self, automaton: None }
    }

    fn automaton(&self) -> WordAutomaton {
        let (known, language) = (self.idle().pop(), self.language);
        known.unwrap_or_else(|| match &self.kind {
            WordsKind::Exact(word) => WordAutomaton::exact(word),
            WordsKind::Bare(word) => WordAutomaton::bare(word, language),
            WordsKind::Forms(word) => WordAutomaton::forms(word, language),
            WordsKind::Name(word) => WordAutomaton::name(word, language),
            WordsKind::Fuzzy(word) => WordAutomaton::fuzzy(word, language),
            WordsKind::Wildcard(parts) => WordAutomaton::wildcard(parts, language),
        })
    }
}

/// One thread's way to test words.
pub(in crate::query) struct Judge<'a> {
    words: &'a Words,
    automaton: Option<WordAutomaton>,
}

impl Judge<'_> {
    pub(in crate::query) fn automaton(&mut self) -> &mut WordAutomaton {
        self.automaton.get_or_insert_with(|| self.words.automaton())
    }

    pub(super) fn closeness(&mut self, folded: &str) -> Option<Closeness> {
        let verdict = match self.words.exact() {
            Some(word) => (word == folded).then_some(Closeness::Typed),
            None => self.automaton().closeness(folded),
        };
        verdict.map(|verdict| self.words.closeness(folded, verdict))
    }
}

impl Drop for Judge<'_> {
    fn drop(&mut self) {
        if let Some(automaton) = self.automaton.take() {
            self.words.idle().push(automaton);
        }
    }
}
