//! Queries and patterns. Python keeps them as plain data, which it can send to other processes.

use std::ops::Bound;

use boghum::{Pattern, PatternOptions, Query, Timestamp, Zone};
use pyo3::prelude::*;

use crate::failure::{Failure, Outcome};
use crate::interruptible::{Checks, Interrupt};

/// One step of building a query in postfix order: a term, or an operator on the last ones.
#[derive(FromPyObject)]
pub struct Step {
    kind: String,
    first: String,
    second: String,
}

pub fn query(steps: &[Step]) -> Outcome<Query> {
    let malformed = || Failure::Input("the query's parts do not fit together".into());
    let mut built: Vec<Query> = Vec::new();
    for Step { kind, first, second } in steps {
        let mut last = || built.pop().ok_or_else(malformed);
        let query = match kind.as_str() {
            "parse" => Query::parse_in(first, &zone(second)?)
                .map_err(|error| Failure::in_query(error, first))?,
            "everything" => Query::everything(),
            "words" => Query::words(first),
            "any" => Query::any(first),
            "phrase" => Query::phrase(first),
            "sender" => Query::sender(first),
            "chat" => Query::chat(first),
            "id" => Query::id(first),
            "field" => Query::field(first, second),
            "dates" => Query::dates((
                date(first)?.map_or(Bound::Unbounded, Bound::Included),
                date(second)?.map_or(Bound::Unbounded, Bound::Excluded),
            )),
            "not" => !last()?,
            "and" | "or" => match (last()?, last()?) {
                (right, left) if kind == "and" => left.and(right),
                (right, left) => left.or(right),
            },
            _ => return Err(malformed()),
        };
        built.push(query);
    }
    built.pop().ok_or_else(malformed)
}

/// The zone with this name. No name is UTC.
pub fn zone(name: &str) -> boghum::Result<Zone> {
    if name.is_empty() { Ok(Zone::default()) } else { name.parse() }
}

fn date(text: &str) -> boghum::Result<Option<Timestamp>> {
    (!text.is_empty()).then(|| text.parse()).transpose()
}

#[pyfunction]
pub fn check_query(py: Python, steps: Vec<Step>) -> Outcome<()> {
    // Parsing is soon done, but it needs the stack that `run` makes sure of.
    Interrupt::default().run(py, Checks::Often, move |_| query(&steps).map(drop))
}

/// What a grep or a matcher looks for.
#[derive(FromPyObject)]
pub struct Sought {
    patterns: Vec<String>,
    regex: bool,
    ignore_case: bool,
    whole_word: bool,
    invert: bool,
}

impl Sought {
    pub fn pattern(&self) -> boghum::Result<Pattern> {
        let mut options = PatternOptions::default();
        (options.regex, options.ignore_case) = (self.regex, self.ignore_case);
        (options.whole_word, options.invert) = (self.whole_word, self.invert);
        Pattern::new(&self.patterns, &options)
    }
}
