//! Turkish, in an archive of another language.
//!
//! The Turkish grammar finds far more forms. But where a word could also be of the archive's language,
//! the grammar holds back, and this still finds the nearest ones.

use frostem::Algorithm;

use super::paradigms::Paradigms;
use super::stemmer::Stemmer;
use crate::lang::automaton::Closeness;
use crate::lang::patterns::{PatternStep, Patterns};

pub(super) static STEMMER: Stemmer = Stemmer {
    language: "Turkish",
    reads: |word| word.bytes().all(|byte| byte.is_ascii_lowercase()),
    stem: |word| frostem::Stemmer::new(Algorithm::Turkish).stem(word),
    has_stem: Stemmer::gives,
    add_candidates,
    irregular: "",
    paradigms: Paradigms::NONE,
};

fn add_candidates(stem: &str, patterns: &mut Patterns) {
    // The stemmer adds a vowel to a final d or g, and takes the voice from other final consonants.
    let stem = stem.strip_suffix(['i', 'u']).filter(|it| it.ends_with(['d', 'g'])).unwrap_or(stem);
    let mut start = stem.chars();
    let last = match start.next_back() {
        Some('p') => PatternStep::OneOf("pb"),
        Some('t') => PatternStep::OneOf("td"),
        Some('k') => PatternStep::OneOf("kg"),
        Some(last) => PatternStep::Unmarked(last),
        None => return,
    };
    patterns
        .add(start.map(PatternStep::Unmarked).chain([last, PatternStep::Star]), Closeness::Form);
}
