//! The terms that tantivy is given for a bare word: all those that boghum highlights in its hits.
//!
//! tantivy is so spared finding the word's forms. Its count must still equal boghum's, which shows
//! that boghum has missed no message with any of the terms.
//!
//! One kind of hit has no term. A bare word also finds a part of a word, and parts are cut as the word
//! is written: `coⅿⅿit`, with Roman numerals, has the part `it`, but its term `commit` has none. Such
//! hits are counted one by one, and added to tantivy's count.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use anyhow::Result;
use boghum::{Archive, Language, Order};
use serde::{Deserialize, Serialize};

use super::{Clause, Question};
use crate::peers::tokens;
use crate::work::{Work, load, save};

/// What a bare word found when its hits were last read.
#[derive(Serialize, Deserialize)]
struct Forms {
    hits: u64,
    terms: Vec<String>,
    hits_without_term: u64,
}

/// Gives each bare word its terms. They are kept until the word's count changes.
pub fn fill_in(questions: &mut [Question], archive: &Archive, work: &Work) -> Result<()> {
    let path = work.path("forms.json");
    let mut known: BTreeMap<String, Forms> = load(&path).unwrap_or_default();
    for question in questions {
        let [Clause::Bare { word, terms }] = &mut question.clauses[..] else { continue };
        let hits = archive.search(&word.parse()?)?.count();
        if known.get(word).is_none_or(|forms| forms.hits != hits) {
            known.insert(word.clone(), read_hits(archive, word)?);
            save(&path, &known)?;
        }
        terms.clone_from(&known[word].terms);
        question.hits_without_term = known[word].hits_without_term;
    }
    Ok(())
}

fn read_hits(archive: &Archive, word: &str) -> Result<Forms> {
    let search = archive.search(&word.parse()?)?;
    let language = archive.language();
    let mut terms_of_highlight = HashMap::new();
    let mut doubtful_texts = Vec::new();
    for hit in search.hits(Order::Relevance, ..)? {
        let hit = hit?;
        let text = hit.message().text();
        let mut has_term = false;
        for range in hit.ranges() {
            // A highlight may be a part of a term, so all up to the next white space is looked at.
            let is_attached = |c: char| !c.is_whitespace();
            let start = text[..range.start].trim_end_matches(is_attached).len();
            let end = text.len() - text[range.end..].trim_start_matches(is_attached).len();
            let key = (text[start..end].to_owned(), range.start - start..range.end - start);
            let terms = terms_of_highlight
                .entry(key)
                .or_insert_with_key(|(text, highlight)| terms_at(text, highlight, language));
            has_term |= !terms.is_empty();
        }
        if !has_term && !hit.ranges().is_empty() {
            doubtful_texts.push(text.to_owned());
        }
    }
    let terms: BTreeSet<String> = terms_of_highlight.into_values().flatten().collect();
    doubtful_texts
        .retain(|text| tokens(text, language).iter().all(|token| !terms.contains(&token.text)));
    Ok(Forms {
        hits: search.count(),
        terms: terms.into_iter().collect(),
        hits_without_term: doubtful_texts.len() as u64,
    })
}

/// The terms that a highlight touches, except one that has the highlighted part only as it is written.
fn terms_at(text: &str, highlight: &Range<usize>, language: Language) -> Vec<String> {
    let mut terms = Vec::new();
    for token in tokens(text, language) {
        let written = &text[token.offset_from..token.offset_to];
        let is_touched = token.offset_from < highlight.end && highlight.start < token.offset_to;
        let is_part = highlight.len() < written.len();
        let has_roman_numeral = written.chars().any(|c| c.is_numeric() && c.is_alphabetic());
        if is_touched && !(is_part && has_roman_numeral) {
            terms.push(token.text);
        }
    }
    terms
}
