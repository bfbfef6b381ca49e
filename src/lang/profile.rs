//! What a language's folder supplies.

use super::automaton::WordAutomaton;
use super::patterns::words_beginning_with;
use super::syllables::SoundOf;
use super::words::Apostrophe;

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
    /// What a bare word finds.
    pub bare: fn(&str) -> WordAutomaton,
    /// The same text in the language's other scripts. The text is the parts of a word between stars.
    pub transliterations: fn(&[String]) -> Vec<Vec<String>>,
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
            bare: words_beginning_with,
            transliterations: |_| Vec::new(),
        }
    }
}
