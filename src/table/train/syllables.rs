//! The paper's kind of table: the most frequent syllables.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::size::fits_an_entry;
use super::words::Counted;
use crate::lang::{Language, syllables};
use crate::table::Scheme;

/// What the paper puts first in a Uyghur B12 table: the hamza and the 32 letters, then ten marks.
const UYGHUR_CHARACTERS: &str = "ئابتجخدرزسشغفقكلمنوىيپچژڭگھۆۇۈۋېە\
    \u{60C}\u{61B}\u{61F}\u{640}\u{AB}\u{BB}\u{2005}\u{200E}\u{200F}\u{2026}";

/// The rows of a table of the syllables of `words`, with their counts.
pub(super) fn most_frequent(
    words: &[Counted<&str>],
    scheme: Scheme,
    language: Language,
) -> Vec<Counted<String>> {
    let mut counts = FxHashMap::<&str, u64>::default();
    for &Counted { text, count } in words {
        syllables(text, language, |syllable| *counts.entry(syllable).or_default() += count);
    }

    let is_papers = scheme == Scheme::B12 && language == Language::Uyghur;
    let fixed = if is_papers { UYGHUR_CHARACTERS } else { "" };
    let row = |text: String| Counted { count: counts.get(&*text).copied().unwrap_or(0), text };
    let mut rows: Vec<_> = fixed.chars().map(String::from).map(row).collect();

    let deserves_code = |text: &str| match text.parse::<char>() {
        Ok(c) => !is_papers && scheme.literal_cost(c) > 1,
        Err(_) => fits_an_entry(text),
    };
    let mut ranked: Vec<_> = counts.into_iter().filter(|&(text, _)| deserves_code(text)).collect();
    ranked.sort_unstable_by_key(|&(text, count)| (Reverse(count), text));
    ranked.truncate(scheme.capacity() - rows.len());
    ranked.sort_unstable();
    rows.extend(ranked.into_iter().map(|(text, count)| Counted { text: text.to_owned(), count }));
    rows
}
