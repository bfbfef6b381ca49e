//! English.

use frostem::Algorithm;

use super::paradigms::Paradigms;
use super::stemmer::Stemmer;
use crate::lang::automaton::Closeness;
use crate::lang::patterns::{Patterns, Step};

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
    let mut add = |start: &str, rest: &[Step]| {
        patterns
            .add(start.chars().map(Step::Unmarked).chain(rest.iter().copied()), Closeness::Form);
    };
    add(stem, &[Step::Marks]);
    add(stem, &[Step::OneOf(ENDINGS), Step::Star]);
    let (start, last) = stem.split_at(stem.len() - 1);
    match last {
        // hope and hoping, happi and happy, sky and skies
        "e" | "i" | "y" if !start.is_empty() => {
            add(start, &[Step::OneOf("aeiy"), Step::Star]);
            // die and dying
            if let Some(start) = stem.strip_suffix("ie") {
                add(start, &[Step::Unmarked('y'), Step::Star]);
            }
        }
        // possibl and possibility
        "l" if start.ends_with('b') => add(start, &[Step::Unmarked('i'), Step::Star]),
        _ => {}
    }
    // run and running
    if let Some(last) = last.chars().next() {
        add(stem, &[Step::Unmarked(last), Step::OneOf("ei"), Step::Star]);
    }
}
