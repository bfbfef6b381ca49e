//! English.

use frostem::Algorithm;

use super::paradigms::Paradigms;
use super::stemmer::Stemmer;
use crate::lang::automaton::Closeness;
use crate::lang::patterns::{PatternStep, Patterns};

pub(super) static STEMMER: Stemmer = Stemmer {
    language: "English",
    reads: |word| word.bytes().all(|byte| byte.is_ascii_lowercase()),
    stem: |word| frostem::Stemmer::new(Algorithm::English).stem(word),
    has_stem: Stemmer::gives,
    add_candidates,
    irregular: include_str!("english.txt"),
    paradigms: Paradigms::NONE,
};

/// The first letters of the endings that the stemmer removes.
const ENDINGS: &str = "aefilmnosuy";

fn add_candidates(stem: &str, patterns: &mut Patterns) {
    let mut add = |start: &str, rest: &[PatternStep]| {
        patterns.add(
            start.chars().map(PatternStep::Unmarked).chain(rest.iter().copied()),
            Closeness::Form,
        );
    };
    add(stem, &[PatternStep::Marks]);
    add(stem, &[PatternStep::OneOf(ENDINGS), PatternStep::Star]);
    let (start, last) = stem.split_at(stem.len() - 1);
    match last {
        // hope and hoping, happi and happy, sky and skies
        "e" | "i" | "y" if !start.is_empty() => {
            add(start, &[PatternStep::OneOf("aeiy"), PatternStep::Star]);
            // die and dying
            if let Some(start) = stem.strip_suffix("ie") {
                add(start, &[PatternStep::Unmarked('y'), PatternStep::Star]);
            }
        }
        // possibl and possibility
        "l" if start.ends_with('b') => add(start, &[PatternStep::Unmarked('i'), PatternStep::Star]),
        _ => {}
    }
    // run and running
    if let Some(last) = last.chars().next() {
        add(stem, &[PatternStep::Unmarked(last), PatternStep::OneOf("ei"), PatternStep::Star]);
    }
}
