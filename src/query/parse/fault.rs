//! Pointing at the place where a query goes wrong.

use unicode_normalization::char::is_combining_mark;

use super::marks::is_direction_mark;
use crate::error::{Error, ErrorKind};

/// How many characters of the query are shown on each side of the place.
const SHOWN: usize = 36;

pub(super) struct Fault {
    kind: ErrorKind,
    /// An offset in the query, in bytes.
    at: usize,
    cause: String,
}

impl Fault {
    pub(super) fn new(at: usize, cause: &str) -> Fault {
        Fault { kind: ErrorKind::Query, at, cause: cause.to_owned() }
    }

    pub(super) fn limit(at: usize, cause: String) -> Fault {
        Fault { kind: ErrorKind::Limit, at, cause }
    }

    /// The error for a person: the position and the cause, then the query over a caret.
    pub(super) fn in_query(self, source: &str) -> Error {
        let Fault { kind, at, cause } = self;
        if source.trim().is_empty() {
            return Error::new(kind, cause);
        }
        let (before, after) = source.split_at(at);
        let position = before.chars().count();
        let hidden = position.saturating_sub(SHOWN);
        let lead = if hidden > 0 { "…" } else { "" };
        let trail = if after.chars().nth(SHOWN).is_some() { "…" } else { "" };
        let before = format!("{lead}{}", escaped(before.chars().skip(hidden)));
        let after = escaped(after.chars().take(SHOWN));
        let indent = " ".repeat(before.chars().map(width).sum());
        let place = format!("character {} of the query", position + 1);
        Error::new(kind, format!("{place}: {cause}\n  {before}{after}{trail}\n  {indent}^"))
            .at_position(at)
    }
}

fn escaped(chars: impl Iterator<Item = char>) -> String {
    let mut text = String::new();
    for c in chars {
        if c.is_control() || is_direction_mark(c) || matches!(c, '\u{2028}' | '\u{2029}') {
            text.extend(c.escape_default());
        } else {
            text.push(c);
        }
    }
    text
}

/// The columns that `c` takes on most terminals.
fn width(c: char) -> usize {
    match c {
        '\u{200B}'..='\u{200D}' => 0,
        _ if is_combining_mark(c) => 0,
        '\u{2E80}'..='\u{9FFF}' | '\u{AC00}'..='\u{D7A3}' | '\u{FF01}'..='\u{FF60}' => 2,
        '\u{1F300}'..='\u{1FAFF}' | '\u{20000}'..='\u{3FFFF}' => 2,
        _ => 1,
    }
}
