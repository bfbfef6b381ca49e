//! A query as one language reads it: a tree of sets over numbered clauses.
//!
//! A clause about the text has one or more `reading`s, which `reader` chooses from what was typed.
//! Most are a row of slots, each with the `words` that may fill it. `occurrences` finds a reading in
//! plain text. That is what a reading means, and the index and the stored codes are quicker ways to
//! the same answer.

mod occurrences;
mod reader;
mod reading;
mod words;

use std::ops::{Range, RangeInclusive};

use serde::{Deserialize, Serialize};

pub(super) use self::occurrences::{MAX_COUNTRY_CODE, Spotter, TextWords};
use self::reader::{PlacedTest, Sentence, TermReader};
pub(super) use self::reading::{Grading, Level, Reading, Slot, TextTest, WordRow};
use super::syntax::{Node, TypedValue};
use crate::index::NameField;
use crate::lang::Language;

pub(super) enum Tree {
    Clause(usize),
    All(Vec<Tree>),
    Any(Vec<Tree>),
    Not(Box<Tree>),
}

pub(super) enum Test {
    Text(TextTest),
    Name(NameField, WantedValue),
    /// The other field with this name.
    Field(String, WantedValue),
    Id(String),
    /// Nanoseconds since 1970.
    Date(RangeInclusive<i128>),
}

/// A name or another value passes if it is this text, or holds these words.
pub(super) struct WantedValue {
    pub(super) text: String,
    pub(super) words: Option<Reading>,
}

/// How a clause bears on the hits.
#[derive(Clone, Copy)]
pub(super) struct Bearing {
    /// No negation, or an even number of them, stands over it.
    pub(super) is_wanted: bool,
    /// Every hit passes it.
    pub(super) is_required: bool,
    /// Every hit is tested against it while the hits are found.
    pub(super) sees_every_hit: bool,
    /// It is not in the tree, and only adds to the scores of hits.
    pub(super) is_aside: bool,
}

/// Names a clause in the same way in every language, so that its counts can be added up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct ClauseKey {
    /// The place of its node among the query's terms.
    pub(super) term: u32,
    /// The bytes of that node's text, for a node that becomes several clauses.
    pub(super) start: u32,
    pub(super) end: u32,
}

pub(super) struct Clause {
    pub(super) test: Test,
    pub(super) bearing: Bearing,
    pub(super) key: ClauseKey,
}

impl Clause {
    /// Its text, if that is what a hit was asked to hold.
    pub(super) fn sought_text(&self) -> Option<&TextTest> {
        self.scored_text().filter(|_| !self.bearing.is_aside)
    }

    /// Its text, if holding that adds to a hit's score.
    pub(super) fn scored_text(&self) -> Option<&TextTest> {
        match &self.test {
            Test::Text(text) if self.bearing.is_wanted => Some(text),
            _ => None,
        }
    }
}

pub(super) struct Plan {
    pub(super) language: Language,
    pub(super) tree: Tree,
    pub(super) clauses: Vec<Clause>,
}

impl Plan {
    pub(super) fn new(root: &Node, language: Language) -> Plan {
        let mut planner =
            Planner { reader: TermReader::new(language), clauses: Vec::new(), terms: 0 };
        let tree = planner.tree(
            root,
            Bearing { is_wanted: true, is_required: true, sees_every_hit: true, is_aside: false },
        );
        Plan { language, tree, clauses: planner.clauses }
    }

    /// Whether the store alone cannot answer it.
    pub(super) fn needs_index(&self) -> bool {
        self.clauses.iter().any(|clause| matches!(clause.test, Test::Text(_) | Test::Name(..)))
    }

    /// Where its wanted words stand in `text`, in order and not overlapping.
    pub(super) fn highlight(&self, text: &str) -> Vec<Range<usize>> {
        let (mut split, mut ranges) = (TextWords::new(self.language), Vec::new());
        split.read(text);
        for reading in self.clauses.iter().filter_map(Clause::sought_text).flat_map(|t| &t.readings)
        {
            Spotter::new(reading).find(text, &split, |range, _| ranges.push(range));
        }
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let overlaps = next.start < last.end;
            last.end = if overlaps { last.end.max(next.end) } else { last.end };
            overlaps
        });
        ranges
    }
}

struct Planner {
    reader: TermReader,
    clauses: Vec<Clause>,
    terms: u32,
}

impl Planner {
    fn tree(&mut self, node: &Node, bearing: Bearing) -> Tree {
        let optional = Bearing { is_required: false, ..bearing };
        let test = match node {
            Node::And(nodes) => {
                // Its branches see only what the others let through, and a hit may not be among that.
                let bearing = Bearing { sees_every_hit: bearing.is_required, ..bearing };
                return Tree::All(nodes.iter().map(|node| self.tree(node, bearing)).collect());
            }
            Node::Or(nodes) => {
                return Tree::Any(nodes.iter().map(|node| self.tree(node, optional)).collect());
            }
            Node::Not(node) => {
                let bearing = Bearing { is_wanted: !bearing.is_wanted, ..optional };
                return Tree::Not(Box::new(self.tree(node, bearing)));
            }
            Node::AnyWord(text) => {
                self.terms += 1;
                let Sentence { words, beginnings } = self.reader.sentence(text);
                let aside = Bearing { is_aside: true, sees_every_hit: false, ..optional };
                for PlacedTest { bytes, test } in
                    beginnings.into_iter().filter(|_| bearing.is_wanted)
                {
                    self.clause(Test::Text(test), aside, bytes);
                }
                let clause =
                    |PlacedTest { bytes, test }| self.clause(Test::Text(test), optional, bytes);
                return Tree::Any(words.into_iter().map(clause).collect());
            }
            Node::Word(text) => Test::Text(self.reader.bare(text)),
            Node::Link(text) => Test::Text(self.reader.link(text)),
            Node::Phrase(text) => Test::Text(self.reader.phrase(text)),
            Node::LoosePhrase(text) => Test::Text(self.reader.loose_phrase(text)),
            Node::Wildcard(parts) => Test::Text(self.reader.wildcard(parts)),
            Node::Fuzzy(text) => Test::Text(self.reader.fuzzy(text)),
            Node::Number(digits) => Test::Text(TextTest::plain(Reading::Number(digits.clone()))),
            Node::Name(field, value) => Test::Name(*field, self.value(value)),
            Node::Field(name, value) => Test::Field(name.clone(), self.value(value)),
            Node::Id(id) => Test::Id(id.clone()),
            Node::Date(range) => Test::Date(range.clone()),
        };
        self.terms += 1;
        self.clause(test, bearing, 0..0)
    }

    fn clause(&mut self, test: Test, bearing: Bearing, bytes: Range<usize>) -> Tree {
        let key = ClauseKey { term: self.terms, start: bytes.start as u32, end: bytes.end as u32 };
        self.clauses.push(Clause { test, bearing, key });
        Tree::Clause(self.clauses.len() - 1)
    }

    fn value(&mut self, value: &TypedValue) -> WantedValue {
        match value {
            TypedValue::Whole(text) => WantedValue { text: text.clone(), words: None },
            TypedValue::Words(text) => {
                WantedValue { text: text.clone(), words: self.reader.name(text) }
            }
        }
    }
}
