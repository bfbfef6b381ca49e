//! From the text of a query to its nodes.
//!
//! `tokens` cuts the text, passing over `marks` of direction, and the parser here follows this
//! grammar. `dates` and `numbers` read those values, and a `fault` points at a place in the text.
//!
//! ```text
//! any  = all { "OR" all }
//! all  = term { ["AND"] term }
//! term = { "-" | "NOT" } [field ":" ["="]] ( bare | quoted ["~"] | "(" any ")" )
//! ```

mod dates;
mod fault;
mod marks;
mod numbers;
#[cfg(test)]
mod tests;
mod tokens;

use std::iter::Peekable;
use std::vec;

use self::fault::Fault;
use self::numbers::with_long_numbers;
use self::tokens::{PlacedToken, QueryField, Token, is_link, tokens};
use super::syntax::{MAX_CHARACTERS, MAX_DEPTH, MAX_TERMS, MAX_WILDCARD, Node, TypedValue};
use crate::error::{Error, ErrorKind, Result};
use crate::lang::{Language, Tokenizer, ascii_digit};
use crate::message::Zone;

/// Dates are read in `zone`.
pub(super) fn parse(source: &str, zone: &Zone) -> Result<Node> {
    if source.chars().nth(MAX_CHARACTERS).is_some() {
        let message = format!("the query is longer than the limit of {MAX_CHARACTERS} characters");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let parsed = tokens(source).and_then(|tokens| {
        QueryParser { tokens: tokens.into_iter().peekable(), zone, terms: 0, depth: 0 }.query()
    });
    parsed.map_err(|fault| fault.in_query(source))
}

/// All the terms between the spaces of `text`, none of which is syntax.
pub(super) fn plain_terms(text: &str) -> Node {
    let term =
        |term: &str| if is_link(term) { Node::Link(term.into()) } else { Node::Word(term.into()) };
    let terms = text.split_whitespace().filter(|term| has_word(term)).map(term).collect();
    combine(with_long_numbers(terms), Node::And).unwrap_or(Node::Or(Vec::new()))
}

/// A node, or `None` for punctuation alone, which asks for nothing.
type Parsed = Result<Option<Node>, Fault>;

const BY_WHOLE_WORDS: &str = "a name is matched by whole words, without * or ~";

#[derive(Clone, Copy, PartialEq)]
enum Quotes {
    None,
    Plain,
    /// With a `~` after them.
    Loose,
}

/// What to report if no term comes next.
#[derive(Clone, Copy)]
struct IfMissing<'a> {
    at: usize,
    cause: &'a str,
}

struct QueryParser<'a> {
    tokens: Peekable<vec::IntoIter<PlacedToken>>,
    zone: &'a Zone,
    terms: usize,
    depth: usize,
}

impl QueryParser<'_> {
    fn query(&mut self) -> Result<Node, Fault> {
        let root = self.any(None, IfMissing { at: 0, cause: "the query is empty" })?;
        if let Some(left_over) = self.tokens.next() {
            return Err(unopened(left_over.at));
        }
        root.ok_or_else(|| Fault::new(0, "there is no word to search for; grep finds punctuation"))
    }

    fn take(&mut self, wanted: &Token) -> Option<usize> {
        self.tokens.next_if(|next| next.token == *wanted).map(|next| next.at)
    }

    fn any(&mut self, field: Option<&QueryField>, missing: IfMissing) -> Parsed {
        let mut nodes = Vec::from_iter(self.all(field, missing)?);
        while let Some(at) = self.take(&Token::Or) {
            nodes.extend(self.all(field, IfMissing { at, cause: "OR needs a term after it" })?);
        }
        Ok(combine(nodes, Node::Or))
    }

    fn all(&mut self, field: Option<&QueryField>, missing: IfMissing) -> Parsed {
        let mut nodes = Vec::from_iter(self.term(field, missing)?);
        while self.tokens.peek().is_some_and(|next| !matches!(next.token, Token::Or | Token::Close))
        {
            let and = self
                .take(&Token::And)
                .map(|at| IfMissing { at, cause: "AND needs a term after it" });
            nodes.extend(self.term(field, and.unwrap_or(missing))?);
        }
        Ok(combine(with_long_numbers(nodes), Node::And))
    }

    fn term(&mut self, field: Option<&QueryField>, mut missing: IfMissing) -> Parsed {
        let mut negated = false;
        while let Some(at) = self.take(&Token::Not) {
            negated = !negated;
            missing = IfMissing { at, cause: "a negation needs a term after it" };
        }
        let (named, mut field) =
            (self.tokens.next_if(|next| matches!(next.token, Token::Field(_))), field);
        if let Some(PlacedToken { at, token: Token::Field(named) }) = &named {
            field = Some(named);
            missing = IfMissing { at: *at, cause: named.missing_value() };
        }
        let is_first = self.terms == 0 && self.depth == 0 && !negated && field.is_none();
        let missing = || Fault::new(missing.at, missing.cause);
        let PlacedToken { at, token } = self.tokens.next().ok_or_else(missing)?;
        let node = match token {
            Token::Open => self.group(at, field)?,
            Token::Bare(text) => self.leaf(at, text, field, Quotes::None)?,
            Token::Quoted(text) => self.leaf(at, text, field, Quotes::Plain)?,
            Token::LooselyQuoted(text) => self.leaf(at, text, field, Quotes::Loose)?,
            Token::Close if is_first => return Err(unopened(at)),
            Token::Or | Token::And if field.is_none() => {
                return Err(Fault::new(at, "OR and AND need a term before them"));
            }
            _ => return Err(missing()),
        };
        Ok(if negated { node.map(|node| Node::Not(Box::new(node))) } else { node })
    }

    fn group(&mut self, at: usize, field: Option<&QueryField>) -> Parsed {
        const UNCLOSED: &str = "this bracket is never closed";
        if self.depth == MAX_DEPTH {
            let cause = format!("brackets are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Fault::limit(at, cause));
        }
        let cause =
            if self.tokens.peek().is_some() { "these brackets are empty" } else { UNCLOSED };
        self.depth += 1;
        let node = self.any(field, IfMissing { at, cause })?;
        self.depth -= 1;
        self.take(&Token::Close).map(|_| node).ok_or_else(|| Fault::new(at, UNCLOSED))
    }

    fn leaf(
        &mut self,
        at: usize,
        text: String,
        field: Option<&QueryField>,
        quotes: Quotes,
    ) -> Parsed {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(Fault::limit(
                at,
                format!("there are more terms than the limit of {MAX_TERMS}"),
            ));
        }
        let has_pattern = quotes == Quotes::None && (text.contains('*') || text.ends_with('~'));
        let value = |text: String, is_whole: bool| match is_whole {
            true => Ok(TypedValue::Whole(text)),
            false if has_pattern => Err(Fault::new(at, BY_WHOLE_WORDS)),
            false => Ok(TypedValue::Words(text)),
        };
        Ok(Some(match field {
            None if quotes == Quotes::None => return bare(at, text),
            None if !has_word(&text) => return Ok(None),
            None if quotes == Quotes::Loose => Node::LoosePhrase(text),
            None => Node::Phrase(text),
            Some(_) if quotes == Quotes::Loose => {
                return Err(Fault::new(
                    at,
                    "~ goes with words of the text, not with quotes after a field",
                ));
            }
            Some(field) if text.is_empty() => return Err(Fault::new(at, field.missing_value())),
            Some(QueryField::Name { field, is_whole }) => {
                Node::Name(*field, value(text, *is_whole)?)
            }
            Some(QueryField::Other { name, is_whole }) => {
                Node::Field(name.clone(), value(text, *is_whole)?)
            }
            // A keyboard may have no ASCII digits, and an id may have others.
            Some(QueryField::Id) => match text.chars().map(ascii_digit).collect::<String>() {
                folded if folded == text => Node::Id(text),
                folded => Node::Or(vec![Node::Id(text), Node::Id(folded)]),
            },
            Some(QueryField::Date) => {
                Node::Date(dates::range(&text, self.zone).map_err(|cause| Fault::new(at, cause))?)
            }
        }))
    }
}

fn bare(at: usize, text: String) -> Parsed {
    if is_link(&text) {
        return Ok(has_word(&text).then_some(Node::Link(text)));
    }
    if text.chars().all(|c| c == '*') {
        return Ok(Some(Node::Wildcard(vec![String::new(); 2])));
    }
    if !has_word(&text) {
        return Ok(None);
    }
    let parts = parts_between_stars(&text);
    if let Some((word, edits)) = text.rsplit_once('~').filter(|(word, _)| has_word(word)) {
        // Between numbers, a tilde is a range: 3~5.
        let edits: String = edits.chars().map(ascii_digit).collect();
        let counted =
            matches!(edits.as_bytes(), [b'0'..=b'9']) && !word.ends_with(char::is_numeric);
        if edits.is_empty() || counted {
            return match edits.as_str() {
                _ if parts.len() > 1 => Err(Fault::new(at, "a word takes * or ~, not both")),
                "" | "1" => Ok(Some(Node::Fuzzy(word.trim_end_matches('~').to_owned()))),
                _ => Err(Fault::new(at, "~ allows one edit, and takes no other number")),
            };
        }
    }
    if parts.len() == 1 {
        return Ok(Some(Node::Word(text)));
    }
    if text.chars().nth(MAX_WILDCARD).is_some() {
        let cause = format!("a word with * is longer than the limit of {MAX_WILDCARD} characters");
        return Err(Fault::limit(at, cause));
    }
    Ok(Some(Node::Wildcard(parts)))
}

fn has_word(text: &str) -> bool {
    let mut found = false;
    Tokenizer::new(Language::Undetermined).words(text, |_| found = true);
    found
}

fn unopened(at: usize) -> Fault {
    Fault::new(at, "this bracket closes nothing; put quotes around text that holds one")
}

fn combine(mut nodes: Vec<Node>, several: fn(Vec<Node>) -> Node) -> Option<Node> {
    if nodes.len() > 1 { Some(several(nodes)) } else { nodes.pop() }
}

fn parts_between_stars(text: &str) -> Vec<String> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (at, _) in text.match_indices('*') {
        let is_keycap = text[at + 1..].trim_start_matches('\u{FE0F}').starts_with('\u{20E3}');
        if !is_keycap {
            if at > start || at == 0 {
                parts.push(text[start..at].to_owned());
            }
            start = at + 1;
        }
    }
    parts.push(text[start..].to_owned());
    parts
}
