//! A query, parsed from text or built from typed parts.

use std::fmt;
use std::ops::{Bound, Not, RangeBounds};
use std::str::FromStr;

use super::parse::{parse, plain_terms};
use super::syntax::{
    MAX_CHARACTERS, MAX_DEPTH, MAX_TERMS, MAX_WILDCARD, NANOSECONDS_IN_SECOND, Node, TypedValue,
};
use crate::error::{Error, ErrorKind, Result};
use crate::index::NameField;
use crate::message::{Timestamp, Zone};

/// A search query. It belongs to no language: each archive reads its words by its own.
///
/// A query in the language of the command is parsed, and is shown as that text. Parsing fails with
/// [`ErrorKind::Query`] and a message that points at the place. It fails with [`ErrorKind::Limit`]
/// past 10,000 characters, 1,000 terms, 32 levels of brackets, or 256 characters in a word with a star.
///
/// ```
/// let query: boghum::Query = "(kitab OR depter) -from:Erkin date:2024".parse()?;
/// # Ok::<(), boghum::Error>(())
/// ```
///
/// In a query that is built from parts, text is never syntax, whatever a user has typed. Building
/// cannot fail: past the same limits it is the search that fails. Such a query is shown in a way
/// that is meant for people, and may not parse.
///
/// ```
/// use boghum::Query;
///
/// let typed = "\"kitab OR (";
/// let query = Query::words(typed).and(Query::chat("Work")).and(!Query::sender("Erkin"));
/// ```
#[derive(Clone, Debug)]
pub struct Query {
    shown: String,
    /// Its nodes, or the limit that they went past.
    root: Result<Node, String>,
}

/// A bracket adds a negation, an OR and an AND at most.
const MAX_LEVELS: usize = 3 * MAX_DEPTH + 4;

impl Query {
    /// Parses a query whose `date:` means the days of `zone`, where [`str::parse`] takes those of UTC.
    pub fn parse_in(source: &str, zone: &Zone) -> Result<Query> {
        Ok(Query { root: Ok(parse(source, zone)?), shown: source.to_owned() })
    }

    /// Every message.
    pub fn everything() -> Query {
        Query { shown: "everything".into(), root: Ok(Node::And(Vec::new())) }
    }

    /// The messages with all the words of `text`, each in any form and spelling. Text without a word
    /// finds nothing.
    pub fn words(text: &str) -> Query {
        Query::of_text(text, quoted(text), || plain_terms(text))
    }

    /// The messages with any of the words of `text`, such as a pasted sentence.
    pub fn any(text: &str) -> Query {
        Query::of_text(text, format!("any of {}", quoted(text)), || Node::AnyWord(text.into()))
    }

    /// The messages with exactly these words in a row.
    pub fn phrase(text: &str) -> Query {
        Query::of_text(text, quoted(text), || Node::Phrase(text.into()))
    }

    /// The messages with a word that begins with `text`.
    pub fn prefix(text: &str) -> Query {
        let shown = format!("{}*", quoted(text));
        if text.chars().nth(MAX_WILDCARD).is_some() {
            let why = format!("a prefix is longer than the limit of {MAX_WILDCARD} characters");
            return Query { shown, root: Err(why) };
        }
        Query { shown, root: Ok(Node::Wildcard(vec![text.into(), String::new()])) }
    }

    /// The messages of the sender with exactly this name.
    pub fn sender(name: &str) -> Query {
        let root = Ok(Node::Name(NameField::Sender, TypedValue::Whole(name.into())));
        Query { shown: format!("from:={}", quoted(name)), root }
    }

    /// The messages of the chat with exactly this name.
    pub fn chat(name: &str) -> Query {
        let root = Ok(Node::Name(NameField::Chat, TypedValue::Whole(name.into())));
        Query { shown: format!("chat:={}", quoted(name)), root }
    }

    /// The messages whose other field `name` is exactly `value`, or is a list with that item.
    pub fn field(name: &str, value: &str) -> Query {
        let root = Ok(Node::Field(name.into(), TypedValue::Whole(value.into())));
        Query { shown: format!("field.{name}:={}", quoted(value)), root }
    }

    /// The messages with this id.
    pub fn id(id: &str) -> Query {
        Query { shown: format!("id:{}", quoted(id)), root: Ok(Node::Id(id.into())) }
    }

    /// The messages that have a date in `range`.
    pub fn dates(range: impl RangeBounds<Timestamp>) -> Query {
        let nanoseconds = |at: &Timestamp| {
            i128::from(at.unix_seconds()) * NANOSECONDS_IN_SECOND + i128::from(at.nanoseconds())
        };
        let end = |bound: Bound<&Timestamp>, inwards: i128, open: i128| match bound {
            Bound::Included(at) => (nanoseconds(at), at.to_string()),
            Bound::Excluded(at) => (nanoseconds(at) + inwards, at.to_string()),
            Bound::Unbounded => (open, String::new()),
        };
        let (first, from) = end(range.start_bound(), 1, i128::MIN);
        let (last, to) = end(range.end_bound(), -1, i128::MAX);
        Query { shown: format!("date:{from}..{to}"), root: Ok(Node::Date(first..=last)) }
    }

    /// The messages that both queries find.
    #[must_use]
    pub fn and(self, other: Query) -> Query {
        let parts = |node| if let Node::And(nodes) = node { nodes } else { vec![node] };
        self.joined(other, "AND", |a, b| Node::And([parts(a), parts(b)].concat()))
    }

    /// The messages that either query finds.
    #[must_use]
    pub fn or(self, other: Query) -> Query {
        let parts = |node| if let Node::Or(nodes) = node { nodes } else { vec![node] };
        self.joined(other, "OR", |a, b| Node::Or([parts(a), parts(b)].concat()))
    }

    /// The query as it should be read while it is being typed: if its text ends with a bare word, that
    /// also finds the words that begin with it.
    #[must_use]
    pub fn unfinished(mut self) -> Query {
        if let Ok(root) = &mut self.root {
            open_last_word(root, &self.shown);
        }
        self
    }

    fn of_text(text: &str, shown: String, node: impl FnOnce() -> Node) -> Query {
        let root = match text.chars().nth(MAX_CHARACTERS) {
            Some(_) => {
                Err(format!("the text is longer than the limit of {MAX_CHARACTERS} characters"))
            }
            None => within_limits(node()),
        };
        Query { shown, root }
    }

    fn joined(self, other: Query, word: &str, join: impl FnOnce(Node, Node) -> Node) -> Query {
        match (self.root, other.root) {
            (Ok(a), Ok(b)) => Query {
                shown: format!("({}) {word} ({})", self.shown, other.shown),
                root: within_limits(join(a, b)),
            },
            (Err(why), _) | (_, Err(why)) => Query { shown: self.shown, root: Err(why) },
        }
    }

    pub(super) fn root(&self) -> Result<&Node> {
        self.root.as_ref().map_err(|why| Error::new(ErrorKind::Limit, why))
    }
}

/// The messages that the query does not find.
impl Not for Query {
    type Output = Query;

    fn not(self) -> Query {
        match self.root {
            Ok(node) => Query {
                shown: format!("NOT ({})", self.shown),
                root: within_limits(Node::Not(Box::new(node))),
            },
            Err(_) => self,
        }
    }
}

fn open_last_word(node: &mut Node, source: &str) {
    // After a space or punctuation the word is finished.
    let is_open = |word: &str| source.ends_with(word) && word.ends_with(char::is_alphabetic);
    match node {
        Node::And(nodes) | Node::Or(nodes) => {
            nodes.last_mut().into_iter().for_each(|last| open_last_word(last, source));
        }
        Node::Word(word) if is_open(word) && word.chars().count() < MAX_WILDCARD => {
            let prefix = Node::Wildcard(vec![word.clone(), String::new()]);
            *node = Node::Or(vec![Node::Word(word.clone()), prefix]);
        }
        _ => {}
    }
}

fn within_limits(root: Node) -> Result<Node, String> {
    let (mut level, mut levels, mut terms) = (vec![&root], 0, 0);
    while !level.is_empty() {
        let branches = level.into_iter().flat_map(|node| match node {
            Node::And(nodes) | Node::Or(nodes) if !nodes.is_empty() => &nodes[..],
            Node::Not(node) => std::slice::from_ref(&**node),
            // A long number stands beside the terms that it was typed as.
            Node::Number(_) => &[],
            _ => {
                terms += 1;
                &[]
            }
        });
        (level, levels) = (branches.collect(), levels + 1);
    }
    match (terms, levels) {
        (terms, _) if terms > MAX_TERMS => {
            Err(format!("the query has more terms than the limit of {MAX_TERMS}"))
        }
        (_, levels) if levels > MAX_LEVELS => {
            Err(format!("the query is nested deeper than the limit of {MAX_LEVELS} parts"))
        }
        _ => Ok(root),
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""))
}

impl FromStr for Query {
    type Err = Error;

    fn from_str(source: &str) -> Result<Query> {
        Query::parse_in(source, &Zone::default())
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.shown)
    }
}
