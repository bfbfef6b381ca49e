//! A parsed query.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::parse::parse;
use crate::error::{Error, Result};

/// A search query. It is parsed from text, and shown as that text.
///
/// A query belongs to no language: each archive reads its words by its own.
///
/// Parsing fails with [`ErrorKind::Query`](crate::ErrorKind::Query) and a message that points at the
/// place. It fails with [`ErrorKind::Limit`](crate::ErrorKind::Limit) past 10,000 characters, 1,000
/// terms, 32 levels of brackets, or 256 characters in a word with a star.
///
/// ```
/// let query: boghum::Query = "(kitab OR depter) -from:Erkin date:2024".parse()?;
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    source: String,
    pub(crate) root: Node,
}

/// A part of a query. Text is as it was typed, not yet folded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// A bare word. It holds at least one word, and several if it is a link, `12:30` or `a-b`.
    Word(String),
    /// Quoted text, which holds at least one word.
    Phrase(String),
    /// The parts between stars. Only the first and the last may be empty.
    Wildcard(Vec<String>),
    /// The text before a `~`, which holds at least one word.
    Fuzzy(String),
    Sender(String),
    Chat(String),
    Id(String),
    /// Unix seconds. An open end is the least or the greatest `i64`.
    Date(RangeInclusive<i64>),
    /// Two nodes or more.
    And(Vec<Node>),
    /// Two nodes or more.
    Or(Vec<Node>),
    Not(Box<Node>),
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(source: &str) -> Result<Query> {
        Ok(Query { root: parse(source)?, source: source.to_owned() })
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.source)
    }
}
