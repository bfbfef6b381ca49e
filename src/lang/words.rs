//! Splitting text into words.

use std::ops::Range;

use super::Language;
use super::characters::{CharRole, FoldEffort, is_letter, is_regional_indicator, role};
use super::fold::fold;
use super::profile::{Apostrophe, Profile};

/// A word of a text.
#[derive(Debug)]
pub(crate) struct Word<'a> {
    /// Its bytes in the text.
    pub range: Range<usize>,
    /// Its index term, which is never empty and holds no space.
    pub folded: &'a str,
    /// Whether it and the word before it are words of one character (Chinese, Japanese, emoji)
    /// with nothing between them.
    pub joined: bool,
}

impl Word<'_> {
    /// The word as `text` has it, with any letters directly before it: a keycap takes its digit
    /// from the end of a run.
    pub(crate) fn spelling<'t>(&self, text: &'t str) -> &'t str {
        let own = &text[self.range.clone()];
        if keycap_length(own).is_none() || !own.starts_with(is_letter) {
            return own;
        }
        &text[text[..self.range.start].trim_end_matches(is_letter).len()..self.range.end]
    }
}

/// Splits text into folded words.
///
/// No word holds white space, and what stands beyond white space never changes a word.
#[derive(Clone)]
pub(crate) struct Tokenizer {
    profile: &'static Profile,
    folded: String,
}

/// How far a word reaches, and what it takes to fold it.
struct WordExtent {
    length: usize,
    effort: FoldEffort,
    /// It is one ideograph or one emoji, and not a run of letters.
    single: bool,
}

impl Tokenizer {
    pub(crate) fn new(language: Language) -> Tokenizer {
        Tokenizer { profile: language.profile(), folded: String::new() }
    }

    /// Emits the words of `text` in order.
    pub(crate) fn words(&mut self, text: &str, mut emit: impl FnMut(Word<'_>)) {
        let (mut start, mut after_single, mut quoted) = (0, false, false);
        while let Some(first) = text[start..].chars().next() {
            let rest = &text[start..];
            let WordExtent { length, effort, single } = match (keycap_length(rest), role(first)) {
                (Some(length), _) => WordExtent { length, effort: FoldEffort::Full, single: true },
                (_, CharRole::Letter(_)) => self.run_of_letters(rest, quoted),
                (_, CharRole::Single) => {
                    let length = single_length(first, rest);
                    let plain = length == 3 && matches!(first, '\u{4E00}'..='\u{9FFF}');
                    let effort = if plain { FoldEffort::None } else { FoldEffort::Full };
                    WordExtent { length, effort, single: true }
                }
                (_, role) => {
                    if role != CharRole::Invisible {
                        (after_single, quoted) = (false, role == CharRole::Apostrophe);
                    }
                    start += first.len_utf8();
                    continue;
                }
            };
            let mut folded = &rest[..length];
            if effort > FoldEffort::None || (self.profile.folds_arabic && !folded.is_ascii()) {
                fold(folded, effort, self.profile, &mut self.folded);
                folded = &self.folded;
            }
            if !folded.is_empty() {
                emit(Word { range: start..start + length, folded, joined: single && after_single });
            }
            (start, after_single, quoted) = (start + length, single, false);
        }
    }

    /// The word that starts `text`.
    fn run_of_letters(&self, text: &str, quoted: bool) -> WordExtent {
        let (mut end, mut effort, mut last) = (0, FoldEffort::None, ' ');
        for (at, c) in text.char_indices() {
            let needed = match role(c) {
                CharRole::Letter(_) if keycap_length(&text[at..]).is_some() => break,
                CharRole::Letter(needed) => needed,
                CharRole::Mark => FoldEffort::Full,
                CharRole::Invisible => continue,
                CharRole::Apostrophe => {
                    let mut after = text[at + c.len_utf8()..].chars();
                    let next = after.find(|&next| role(next) != CharRole::Invisible).unwrap_or(' ');
                    if !(self.profile.keeps_apostrophe)(Apostrophe { last, next, quoted }) {
                        break;
                    }
                    FoldEffort::Full
                }
                CharRole::Single | CharRole::Separator => break,
            };
            effort = effort.max(if at == end { needed } else { FoldEffort::Full });
            (end, last) = (at + c.len_utf8(), c);
        }
        WordExtent { length: end, effort, single: false }
    }
}

/// Whether a text that is cut just before `c` has the same words on either side as the whole has.
#[cfg(feature = "archive")]
pub(crate) fn starts_afresh(c: char) -> bool {
    match role(c) {
        CharRole::Separator => true,
        CharRole::Single => !is_regional_indicator(c),
        _ => false,
    }
}

/// The length of the keycap emoji that starts `text`, if one does.
#[inline]
fn keycap_length(text: &str) -> Option<usize> {
    if !matches!(text.as_bytes(), [b'0'..=b'9' | b'#' | b'*', 0xE2 | 0xEF, ..]) {
        return None;
    }
    let rest = text[1..].strip_prefix('\u{FE0F}').unwrap_or(&text[1..]);
    Some(text.len() - rest.strip_prefix('\u{20E3}')?.len())
}

/// The length of `first`, which starts `text`, with its marks. The parts of a composed emoji are
/// words of their own, so that 👍 is found in 👍🏽, but half a flag means nothing.
fn single_length(first: char, text: &str) -> usize {
    let mut rest = &text[first.len_utf8()..];
    if is_regional_indicator(first) {
        rest = rest.strip_prefix(is_regional_indicator).unwrap_or(rest);
    }
    let attaches = |c| {
        matches!(c, '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}')
            || role(c) == CharRole::Mark
    };
    text.len() - rest.trim_start_matches(attaches).len()
}

#[cfg(test)]
mod tests;
