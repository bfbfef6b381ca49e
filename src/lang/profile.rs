//! What a language's folder supplies.

use std::sync::LazyLock;

use super::sounds::SoundOf;
use super::turkic::Grammar;

/// Everything that differs between languages.
pub(super) struct Profile {
    /// The sounds from which syllables are split.
    pub sound: SoundOf,
    /// Whether an apostrophe after a letter belongs to the word.
    pub keeps_apostrophe: fn(Apostrophe) -> bool,
    /// Folds a character where the language differs from Unicode, before it is put in lower case.
    pub letter: fn(char) -> char,
    /// Whether `letter` changes Arabic letters, which otherwise skip folding.
    pub folds_arabic: bool,
    /// Settles a folded word that has more than one right spelling.
    pub respell: fn(&mut String),
    /// The language's spellings and word forms.
    pub grammar: Option<&'static LazyLock<Grammar>>,
    pub prefixes: Prefixes,
    /// Whether so many words differ only in their accents that one typed with any finds no others.
    pub marks_make_words: bool,
    /// Whether a word in Arabic script may be Arabic.
    pub stems_arabic: bool,
    /// The same text in the language's other scripts. The text is the parts of a word between stars.
    pub transliterations: fn(&[String]) -> Vec<Vec<String>>,
}

/// Whether a bare word finds the words that begin with it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prefixes {
    None,
    AsTyped,
    WithAnyMarks,
}

/// The surroundings of an apostrophe that follows a letter.
pub(super) struct Apostrophe {
    /// The character before it.
    pub last: char,
    /// The character after it, or a space at the end of the text.
    pub next: char,
    /// Whether another apostrophe stands just before the word.
    pub quoted: bool,
}

impl Profile {
    /// A language with nothing of its own but its syllables.
    pub(super) const fn new(sound: SoundOf) -> Profile {
        Profile {
            sound,
            keeps_apostrophe: |_| false,
            letter: |c| c,
            folds_arabic: false,
            respell: |_| {},
            grammar: None,
            prefixes: Prefixes::AsTyped,
            marks_make_words: false,
            stems_arabic: false,
            transliterations: |_| Vec::new(),
        }
    }
}
