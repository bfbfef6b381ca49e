//! Reading the queries of quickwit-oss/search-benchmark-game.
//!
//! Each line is like `{"query": "+python -snake", "tags": ["negated"]}`. As in Lucene, a hit must
//! have a word or a phrase with `+`, must lack a word with `-`, and may have any other.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use super::{Clause, Kind, Question};

#[derive(Deserialize)]
struct Line {
    query: String,
    tags: Vec<String>,
}

pub fn questions(path: &Path) -> Result<Vec<Question>> {
    let question = |line: &str| {
        let Line { query, tags } = serde_json::from_str(line)?;
        let kind = match tags.first().map(String::as_str) {
            Some("term") => Kind::GameTerm,
            Some("intersection") => Kind::GameIntersection,
            Some("union") => Kind::GameUnion,
            Some("phrase") => Kind::GamePhrase,
            _ => Kind::GameOther,
        };
        Ok(Question { kind, clauses: clauses(&query)?, hits_without_term: 0 })
    };
    let file = fs::read_to_string(path).with_context(|| path.display().to_string())?;
    file.lines().map(question).collect()
}

fn clauses(query: &str) -> Result<Vec<Clause>> {
    let mut required = Vec::new();
    let mut optional = Vec::new();
    for item in items(query) {
        if let Some((_, phrase)) = item.trim_end_matches('"').split_once('"') {
            required.push(Clause::Phrase(phrase.split(' ').map(String::from).collect()));
        } else if let Some(word) = item.strip_prefix('+') {
            required.push(Clause::Word(word.into()));
        } else if let Some(word) = item.strip_prefix('-') {
            required.push(Clause::Without(word.into()));
        } else {
            optional.push(item.to_owned());
        }
    }
    match (required.first(), &optional[..]) {
        (Some(_), []) => {}
        (None, [word]) => required.push(Clause::Word(word.clone())),
        (None, [_, ..]) => required.push(Clause::AnyOf(optional)),
        (Some(Clause::Word(word)), _) => {
            required[0] = Clause::WordAndOptional { word: word.clone(), optional };
        }
        _ => bail!("the query `{query}` has a form that cannot be given to boghum"),
    }
    Ok(required)
}

/// Splits a query at the spaces outside quotes.
fn items(query: &str) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let items = query.split(move |c| {
        is_quoted ^= c == '"';
        c == ' ' && !is_quoted
    });
    items.filter(|item| !item.is_empty())
}
