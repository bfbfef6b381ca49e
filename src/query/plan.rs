//! A query as one language reads it: a tree of sets over numbered clauses.
//!
//! Each leaf of the query becomes one clause in every language, so the clauses' statistics can be
//! added up across archives.

use std::ops::RangeInclusive;

use super::phrase::{Phrase, Slot};
use super::syntax::{Node, Query};
use crate::index::Field;
use crate::lang::{Language, Tokenizer, WordAutomaton};

#[derive(Clone)]
pub(super) enum Tree {
    Clause(usize),
    All(Vec<Tree>),
    Any(Vec<Tree>),
    Not(Box<Tree>),
}

#[derive(Clone)]
pub(super) enum Test {
    /// Words in the text. `typed` is the form that ranks above the others, if there are others.
    Text {
        phrase: Phrase,
        typed: Option<String>,
    },
    /// Words in a name, or for a name without words that very name.
    Name {
        field: Field,
        phrase: Phrase,
        name: String,
    },
    Id(String),
    Date(RangeInclusive<i64>),
}

#[derive(Clone)]
pub(super) struct Clause {
    pub(super) test: Test,
    /// Whether it is text that a hit is wanted to hold, and so is scored and highlighted.
    pub(super) scores: bool,
}

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) tree: Tree,
    pub(super) clauses: Vec<Clause>,
    pub(super) tokenizer: Tokenizer,
}

impl Plan {
    pub(super) fn new(query: &Query, language: Language) -> Plan {
        let mut planner =
            Planner { language, tokenizer: Tokenizer::new(language), clauses: Vec::new() };
        let tree = planner.tree(&query.root, true);
        Plan { tree, clauses: planner.clauses, tokenizer: planner.tokenizer }
    }
}

struct Planner {
    language: Language,
    tokenizer: Tokenizer,
    clauses: Vec<Clause>,
}

impl Planner {
    fn tree(&mut self, node: &Node, wanted: bool) -> Tree {
        let language = self.language;
        let test = match node {
            Node::And(nodes) => {
                return Tree::All(nodes.iter().map(|n| self.tree(n, wanted)).collect());
            }
            Node::Or(nodes) => {
                return Tree::Any(nodes.iter().map(|n| self.tree(n, wanted)).collect());
            }
            Node::Not(node) => return Tree::Not(Box::new(self.tree(node, !wanted))),
            Node::Word(text) => self.loose(text, |word| WordAutomaton::bare(word, language)),
            Node::Fuzzy(text) => self.loose(text, |word| WordAutomaton::fuzzy(word, language)),
            Node::Phrase(text) => {
                Test::Text { phrase: self.phrase(text, WordAutomaton::exact), typed: None }
            }
            Node::Wildcard(parts) => Test::Text { phrase: self.wildcard(parts), typed: None },
            Node::Sender(name) => self.name(Field::Sender, name),
            Node::Chat(name) => self.name(Field::Chat, name),
            Node::Id(id) => Test::Id(id.clone()),
            Node::Date(seconds) => Test::Date(seconds.clone()),
        };
        self.clauses.push(Clause { scores: wanted && matches!(test, Test::Text { .. }), test });
        Tree::Clause(self.clauses.len() - 1)
    }

    fn phrase(&mut self, text: &str, automaton: impl Fn(&str) -> WordAutomaton) -> Phrase {
        let mut slots = Vec::new();
        self.tokenizer.words(text, |word| {
            slots.push(Slot { words: automaton(word.folded), joined: word.joined })
        });
        Phrase::new(slots)
    }

    fn name(&mut self, field: Field, name: &str) -> Test {
        Test::Name { field, phrase: self.phrase(name, WordAutomaton::exact), name: name.into() }
    }

    /// Unquoted text: one word finds what `automaton` allows, and several are a phrase in any script.
    fn loose(&mut self, text: &str, automaton: impl Fn(&str) -> WordAutomaton) -> Test {
        let (mut words, language) = (Vec::new(), self.language);
        self.tokenizer.words(text, |word| words.push(word.folded.to_owned()));
        if words.len() == 1 {
            return Test::Text { phrase: self.phrase(text, automaton), typed: words.pop() };
        }
        let phrase = self.phrase(text, |word| WordAutomaton::wildcard(&[word.into()], language));
        Test::Text { phrase, typed: None }
    }

    /// A star belongs to the words that it touches, so `a-b*` is the phrase of `a` and `b*`.
    fn wildcard(&mut self, parts: &[String]) -> Phrase {
        // Each word as its parts between stars, and whether it is joined to the word before.
        let mut words: Vec<(Vec<String>, bool)> = Vec::new();
        let mut open = false;
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                match words.last_mut().filter(|_| open) {
                    Some((pieces, _)) => pieces.push(String::new()),
                    None => words.push((vec![String::new(); 2], false)),
                }
            }
            let mut end = 0;
            self.tokenizer.words(part, |word| {
                let after_star = index > 0 && word.range.start == 0;
                match words
                    .last_mut()
                    .and_then(|(pieces, _)| pieces.last_mut())
                    .filter(|_| after_star)
                {
                    Some(piece) => piece.push_str(word.folded),
                    None => words.push((vec![word.folded.into()], word.joined)),
                }
                end = word.range.end;
            });
            open = end == part.len() && !words.is_empty();
        }
        let slot = |(pieces, joined): (Vec<String>, bool)| Slot {
            words: WordAutomaton::wildcard(&pieces, self.language),
            joined,
        };
        Phrase::new(words.into_iter().map(slot).collect())
    }
}
