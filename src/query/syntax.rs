//! The parts of a query, before any language has read them.

use std::ops::RangeInclusive;

use crate::index::NameField;

/// A query with more characters is refused.
pub(super) const MAX_CHARACTERS: usize = 10_000;
pub(super) const MAX_TERMS: usize = 1_000;
pub(super) const MAX_DEPTH: usize = 32;
/// A wildcard's automaton can grow with the square of its length.
pub(super) const MAX_WILDCARD: usize = 256;
/// A number with so many digits is found however it is grouped.
pub(super) const LONG_NUMBER: RangeInclusive<usize> = 7..=32;
pub(super) const NANOSECONDS_IN_SECOND: i128 = 1_000_000_000;

/// A part of a query. Text is as it was typed, not yet folded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Node {
    /// A bare word. It holds several words if it is `12:30` or `a-b`.
    Word(String),
    /// A link's words, in a row and in any script.
    Link(String),
    /// Quoted text.
    Phrase(String),
    /// Quoted text before a `~`, whose words are each read as a bare word.
    LoosePhrase(String),
    /// Plain text, of whose words a hit has any.
    AnyWord(String),
    /// The parts between stars. Only the first and the last may be empty.
    Wildcard(Vec<String>),
    /// The text before a `~`.
    Fuzzy(String),
    /// The ASCII digits of a long number that was typed as several terms.
    Number(String),
    Name(NameField, TypedValue),
    /// The value of the other field with this name.
    Field(String, TypedValue),
    Id(String),
    /// Nanoseconds since 1970. An open end is the least or the greatest `i128`.
    Date(RangeInclusive<i128>),
    /// Without any nodes, this is every message.
    And(Vec<Node>),
    Or(Vec<Node>),
    Not(Box<Node>),
}

/// What a name or another field has to be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum TypedValue {
    /// It holds these words in a row.
    Words(String),
    Whole(String),
}
