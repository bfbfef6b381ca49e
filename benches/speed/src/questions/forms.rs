//! The terms that tantivy is given for a bare word: all those that boghum highlights in its hits.
//!
//! tantivy is so spared finding the word's forms. Its count must still equal boghum's, which shows
//! that boghum has missed no message with any of the terms.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::Result;
use boghum::{Archive, Order};
use serde::{Deserialize, Serialize};

use super::{Clause, Question};
use crate::peers::tokens;
use crate::work::{Work, load, save};

/// What a bare word found when its hits were last read.
#[derive(Serialize, Deserialize)]
struct Forms {
    hits: u64,
    terms: Vec<String>,
}

/// Gives each bare word its terms. They are kept until the word's count changes.
pub fn fill_in(questions: &mut [Question], archive: &Archive, work: &Work) -> Result<()> {
    let path = work.path("forms.json");
    let mut known: BTreeMap<String, Forms> = load(&path).unwrap_or_default();
    for clause in questions.iter_mut().flat_map(|question| &mut question.clauses) {
        let Clause::Bare { word, terms } = clause else { continue };
        let hits = archive.search(&word.parse()?)?.count();
        if known.get(word).is_none_or(|forms| forms.hits != hits) {
            known.insert(word.clone(), Forms { hits, terms: highlighted(archive, word)? });
            save(&path, &known)?;
        }
        terms.clone_from(&known[word].terms);
    }
    Ok(())
}

fn highlighted(archive: &Archive, word: &str) -> Result<Vec<String>> {
    // A highlight may be only a part of a term, as in `500yuan`. So each is kept with all that
    // surrounds it up to the next white space.
    let mut seen = HashSet::new();
    let mut terms = BTreeSet::new();
    for hit in archive.search(&word.parse()?)?.hits(Order::Relevance, ..)? {
        let hit = hit?;
        let text = hit.message().text();
        for range in hit.ranges() {
            let is_attached = |c: char| !c.is_whitespace();
            let start = text[..range.start].trim_end_matches(is_attached).len();
            let end = text.len() - text[range.end..].trim_start_matches(is_attached).len();
            let inside = range.start - start..range.end - start;
            if !seen.insert((text[start..end].to_owned(), inside.clone())) {
                continue;
            }
            for token in tokens(&text[start..end], archive.language()) {
                if token.offset_from < inside.end && inside.start < token.offset_to {
                    terms.insert(token.text);
                }
            }
        }
    }
    Ok(terms.into_iter().collect())
}
