//! What a string's runs of letters say about the words of a message that holds it.
//!
//! A message with `ook is op` has a word that ends in `ook`, the word `is`, and a word that begins
//! with `op`. An index can find those without reading any message.

use std::cmp::Reverse;

use crate::lang::{CharClass, is_plain_letter};

/// With more strings than this, their runs would rule out too little to be worth an automaton.
const MAX_STRINGS: usize = 100;
/// How many runs of one string are looked up.
const MAX_RUNS: usize = 3;
/// A run that tells less is in nearly every block.
const MIN_WEIGHT: usize = 4;
/// The rest of a longer run tells nothing more.
const MAX_LETTERS: usize = 32;

/// Plain letters that stand together in a string.
struct LetterRun<'t> {
    letters: &'t str,
    starts_word: bool,
    ends_word: bool,
}

impl LetterRun<'_> {
    /// About how rare its words are.
    fn weight(&self) -> usize {
        self.letters.chars().count() + usize::from(self.starts_word) + usize::from(self.ends_word)
    }

    /// A string that each of its words holds, if that is taken with a space on either side.
    fn spaced(&self) -> String {
        let start = if self.starts_word { " " } else { "" };
        let end = if self.ends_word { " " } else { "" };
        format!("{start}{}{end}", self.letters)
    }
}

/// The runs of `text` that tell most, the best first.
fn best_runs(text: &str) -> Vec<LetterRun<'_>> {
    let parts_words =
        |beside: Option<char>| beside.is_some_and(|c| CharClass::of(c) == CharClass::Separator);
    let (mut best, mut from) = (Vec::new(), 0);
    while let Some(skipped) = text[from..].find(is_plain_letter) {
        let (before, rest) = text.split_at(from + skipped);
        let whole = &rest[..rest.find(|c| !is_plain_letter(c)).unwrap_or(rest.len())];
        let length = whole.char_indices().nth(MAX_LETTERS).map_or(whole.len(), |(at, _)| at);
        best.push(LetterRun {
            letters: &whole[..length],
            starts_word: parts_words(before.chars().next_back()),
            ends_word: parts_words(rest[length..].chars().next()),
        });
        best.sort_by_key(|run| Reverse(run.weight()));
        best.truncate(MAX_RUNS);
        from = before.len() + whole.len();
    }
    best.retain(|run| run.weight() >= MIN_WEIGHT);
    best
}

/// Lists of strings. A message that holds any of `texts` has, for each list, a word that holds one of
/// its strings when it is taken with a space on either side.
pub(super) fn required_words(texts: &[String]) -> Vec<Vec<String>> {
    match texts {
        [text] => best_runs(text).iter().map(|run| vec![run.spaced()]).collect(),
        _ if texts.len() > MAX_STRINGS => Vec::new(),
        _ => {
            let best = |text: &String| best_runs(text).first().map(LetterRun::spaced);
            Vec::from_iter(texts.iter().map(best).collect::<Option<Vec<_>>>())
        }
    }
}
