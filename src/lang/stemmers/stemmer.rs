//! What a language without a grammar supplies.

use std::borrow::Cow;

use super::paradigms::Paradigms;
use crate::lang::patterns::Patterns;

/// `reads` and `add_candidates` take words without marks.
pub(super) struct Stemmer {
    pub language: &'static str,
    /// Whether a word is in the language's script.
    pub reads: fn(&str) -> bool,
    pub stem: fn(&str) -> Cow<'_, str>,
    /// Whether a word has one of these stems.
    pub has_stem: fn(&Stemmer, &str, &[String]) -> bool,
    /// Adds patterns that accept every word with this stem.
    pub add_candidates: fn(&str, &mut Patterns),
    /// Lines of forms of one word that have different stems.
    pub irregular: &'static str,
    pub paradigms: Paradigms,
}

impl Stemmer {
    pub(super) fn gives(&self, word: &str, stems: &[String]) -> bool {
        let own = (self.stem)(word);
        stems.iter().any(|stem| *stem == own)
    }

    /// The stem of `word`, and then those on each line of irregular forms that has that stem.
    pub(super) fn stems_of(&self, word: &str) -> Vec<String> {
        let own = (self.stem)(word);
        if own.is_empty() {
            return Vec::new();
        }
        // A word may differ from its stem in the stem's last letter, as fly does from fli.
        let last = own.char_indices().skip(2).last().map_or(own.len(), |(at, _)| at);
        let (text, mut stems) = (self.irregular, vec![own.to_string()]);
        for at in memchr::memmem::find_iter(text.as_bytes(), &own.as_bytes()[..last]) {
            let form = text[at..].split([' ', '\n']).next().unwrap_or_default();
            if !text[..at].ends_with([' ', '\n']) || (self.stem)(form) != own {
                continue;
            }
            let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
            let line = text[start..].lines().next().filter(|line| !line.starts_with('#'));
            for stem in line.unwrap_or_default().split_ascii_whitespace().map(self.stem) {
                if !stems.iter().any(|known| *known == stem) {
                    stems.push(stem.into_owned());
                }
            }
        }
        stems
    }
}
