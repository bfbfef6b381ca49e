//! Arabic.

use frostem::Algorithm;

use super::paradigms::Paradigms;
use super::stemmer::Stemmer;
use crate::lang::automaton::Closeness;
use crate::lang::patterns::{PatternStep, Patterns};

pub(super) static STEMMER: Stemmer = Stemmer {
    language: "Arabic",
    reads: |word| word.chars().all(|c| matches!(c, 'ء'..='ي')),
    stem: |word| frostem::Stemmer::new(Algorithm::Arabic).stem(word),
    has_stem: Stemmer::gives,
    add_candidates,
    irregular: "",
    paradigms: Paradigms::NONE,
};

/// The letters of the article, the conjunctions, the prepositions and the prefixes of verbs.
const PREFIXES: &str = "ابتسفكلنوي";
/// The most of those that the stemmer takes from one word, as from وبال.
const MOST_PREFIXES: usize = 5;

fn add_candidates(stem: &str, patterns: &mut Patterns) {
    // The stemmer writes each of these in one way.
    let step = |c| match c {
        'ي' => PatternStep::OneOf("يىئ"),
        'و' => PatternStep::OneOf("وؤ"),
        'ء' => PatternStep::OneOf("ءئؤا"),
        _ => PatternStep::Unmarked(c),
    };
    // It also gives the first letter of يستعمل and its like as ا.
    let stem = stem.strip_prefix('ا').filter(|rest| rest.starts_with("ست")).unwrap_or(stem);
    for prefixes in 0..=MOST_PREFIXES {
        let start = std::iter::repeat_n(PatternStep::OneOf(PREFIXES), prefixes);
        patterns
            .add(start.chain(stem.chars().map(step)).chain([PatternStep::Star]), Closeness::Form);
    }
}
