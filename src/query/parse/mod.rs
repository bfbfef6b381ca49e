//! From the text of a query to its nodes.
//!
//! ```text
//! any  = all { "OR" all }
//! all  = term { ["AND"] term }
//! term = { "-" | "NOT" } [field ":"] ( bare | quoted | "(" any ")" )
//! ```

mod dates;
mod fault;
#[cfg(test)]
mod tests;
mod tokens;

use std::iter::Peekable;
use std::vec;

use self::fault::Fault;
use self::tokens::{Field, Token, is_link, tokens};
use super::syntax::Node;
use crate::error::{Error, ErrorKind, Result};
use crate::lang::{Language, Tokenizer, ascii_digit};

const MAX_CHARACTERS: usize = 10_000;
const MAX_TERMS: usize = 1_000;
const MAX_DEPTH: usize = 32;
/// A wildcard's automaton can grow with the square of its length.
const MAX_WILDCARD: usize = 256;

pub(super) fn parse(source: &str) -> Result<Node> {
    if source.chars().nth(MAX_CHARACTERS).is_some() {
        let message = format!("the query is longer than the limit of {MAX_CHARACTERS} characters");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    let parsed = tokens(source).and_then(|tokens| {
        let tokenizer = Tokenizer::new(Language::Undetermined);
        Parser { tokens: tokens.into_iter().peekable(), tokenizer, terms: 0, depth: 0 }.query()
    });
    parsed.map_err(|fault| fault.in_query(source))
}

/// A node, or `None` for punctuation alone, which asks for nothing.
type Parsed = Result<Option<Node>, Fault>;

struct Parser {
    /// Each token with its offset in the query.
    tokens: Peekable<vec::IntoIter<(usize, Token)>>,
    tokenizer: Tokenizer,
    terms: usize,
    depth: usize,
}

impl Parser {
    fn query(&mut self) -> Result<Node, Fault> {
        let root = self.any(None, (0, "the query is empty"))?;
        if let Some((at, _)) = self.tokens.next() {
            return Err(unopened(at));
        }
        root.ok_or_else(|| Fault::new(0, "there is no word to search for; grep finds punctuation"))
    }

    fn take(&mut self, wanted: &Token) -> Option<usize> {
        self.tokens.next_if(|(_, token)| token == wanted).map(|(at, _)| at)
    }

    /// `missing` is the place and the cause to report if no term comes next.
    fn any(&mut self, field: Option<Field>, missing: (usize, &str)) -> Parsed {
        let mut nodes = Vec::from_iter(self.all(field, missing)?);
        while let Some(at) = self.take(&Token::Or) {
            nodes.extend(self.all(field, (at, "OR needs a term after it"))?);
        }
        Ok(combine(nodes, Node::Or))
    }

    fn all(&mut self, field: Option<Field>, missing: (usize, &str)) -> Parsed {
        let mut nodes = Vec::from_iter(self.term(field, missing)?);
        while !matches!(self.tokens.peek(), None | Some((_, Token::Or | Token::Close))) {
            let and = self.take(&Token::And).map(|at| (at, "AND needs a term after it"));
            nodes.extend(self.term(field, and.unwrap_or(missing))?);
        }
        Ok(combine(nodes, Node::And))
    }

    fn term(&mut self, mut field: Option<Field>, mut missing: (usize, &str)) -> Parsed {
        let mut negated = false;
        while let Some(at) = self.take(&Token::Not) {
            (negated, missing) = (!negated, (at, "a negation needs a term after it"));
        }
        if let Some(&(at, Token::Field(named))) = self.tokens.peek() {
            self.tokens.next();
            (field, missing) = (Some(named), (at, named.missing_value()));
        }
        let is_first = self.terms == 0 && self.depth == 0 && !negated && field.is_none();
        let node = match self.tokens.next() {
            Some((at, Token::Open)) => self.group(at, field)?,
            Some((at, Token::Bare(text))) => self.leaf(at, text, field, false)?,
            Some((at, Token::Quoted(text))) => self.leaf(at, text, field, true)?,
            Some((at, Token::Close)) if is_first => return Err(unopened(at)),
            Some((at, Token::Or | Token::And)) if field.is_none() => {
                return Err(Fault::new(at, "OR and AND need a term before them"));
            }
            _ => return Err(Fault::new(missing.0, missing.1)),
        };
        Ok(if negated { node.map(|node| Node::Not(Box::new(node))) } else { node })
    }

    fn group(&mut self, at: usize, field: Option<Field>) -> Parsed {
        const UNCLOSED: &str = "this bracket is never closed";
        if self.depth == MAX_DEPTH {
            let cause = format!("brackets are nested deeper than the limit of {MAX_DEPTH}");
            return Err(Fault::limit(at, cause));
        }
        let cause =
            if self.tokens.peek().is_some() { "these brackets are empty" } else { UNCLOSED };
        self.depth += 1;
        let node = self.any(field, (at, cause))?;
        self.depth -= 1;
        self.take(&Token::Close).map(|_| node).ok_or_else(|| Fault::new(at, UNCLOSED))
    }

    fn leaf(&mut self, at: usize, text: String, field: Option<Field>, quoted: bool) -> Parsed {
        self.terms += 1;
        if self.terms > MAX_TERMS {
            return Err(Fault::limit(
                at,
                format!("there are more terms than the limit of {MAX_TERMS}"),
            ));
        }
        Ok(Some(match field {
            None if quoted => return Ok(self.has_word(&text).then_some(Node::Phrase(text))),
            None => return self.bare(at, text),
            Some(field) if text.is_empty() => return Err(Fault::new(at, field.missing_value())),
            Some(Field::Sender | Field::Chat)
                if !quoted && (text.contains('*') || text.ends_with('~')) =>
            {
                return Err(Fault::new(at, "a name is matched by whole words, without * or ~"));
            }
            Some(Field::Sender) => Node::Sender(text),
            Some(Field::Chat) => Node::Chat(text),
            // A keyboard may have no ASCII digits, and an id may have others.
            Some(Field::Id) => match text.chars().map(ascii_digit).collect::<String>() {
                folded if folded == text => Node::Id(text),
                folded => Node::Or(vec![Node::Id(text), Node::Id(folded)]),
            },
            Some(Field::Date) => {
                Node::Date(dates::range(&text).map_err(|cause| Fault::new(at, cause))?)
            }
        }))
    }

    fn bare(&mut self, at: usize, text: String) -> Parsed {
        if is_link(&text) {
            return Ok(self.has_word(&text).then_some(Node::Word(text)));
        }
        if text.chars().all(|c| c == '*') {
            return Ok(Some(Node::Wildcard(vec![String::new(); 2])));
        }
        if !self.has_word(&text) {
            return Ok(None);
        }
        let parts = parts_between_stars(&text);
        if let Some((word, edits)) = text.rsplit_once('~').filter(|(word, _)| self.has_word(word)) {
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
            let cause =
                format!("a word with * is longer than the limit of {MAX_WILDCARD} characters");
            return Err(Fault::limit(at, cause));
        }
        Ok(Some(Node::Wildcard(parts)))
    }

    fn has_word(&mut self, text: &str) -> bool {
        let mut found = false;
        self.tokenizer.words(text, |_| found = true);
        found
    }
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
