//! The sound rules that choose the letters of a suffix.

use super::alphabet::{Alphabet, FOREIGN, LetterSet};
use super::rules::{Owed, Rules, WordClass};

/// A set of a language's harmonies, with one bit for each.
pub(super) type Harmonies = u8;

pub(super) const BACK_OR_FRONT: Harmonies = 0b11;
pub(super) const EVERY_HARMONY: Harmonies = Harmonies::MAX;

/// All that the next letter of a suffix depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Context {
    /// The harmonies that the word may have here.
    pub harmonies: Harmonies,
    /// The number of the last letter.
    pub last: u8,
    pub owed: Owed,
}

/// A letter that a symbol may become.
#[derive(Clone, Copy)]
pub(super) struct SymbolOutcome {
    pub letter: u8,
    after: LetterSet,
    harmonies: Harmonies,
    owed: Owed,
    is_link: bool,
}

pub(super) struct Harmony {
    rules: &'static Rules,
    pub vowels: LetterSet,
    neutral: LetterSet,
    /// The harmony that each letter sets, or none.
    of_letter: [Harmonies; FOREIGN as usize + 1],
}

impl Harmony {
    pub(super) fn new(rules: &'static Rules, alphabet: &Alphabet) -> Harmony {
        let mut of_letter = [0; _];
        for (index, vowels) in rules.harmonies.iter().enumerate() {
            vowels
                .chars()
                .for_each(|vowel| of_letter[usize::from(alphabet.number(vowel))] |= 1 << index);
        }
        Harmony { rules, vowels: alphabet.vowels, neutral: alphabet.set(rules.neutral), of_letter }
    }

    /// Adds what the symbol or letter `name` may become.
    pub(super) fn add_outcomes(
        &self,
        name: char,
        alphabet: &Alphabet,
        outcomes: &mut Vec<SymbolOutcome>,
    ) {
        let is_link = name == 'I';
        let mut add = |letter, after, harmonies, owed| {
            outcomes.push(SymbolOutcome {
                letter: alphabet.number(letter),
                after,
                harmonies,
                owed,
                is_link,
            });
        };
        if !alphabet.is_foreign(name) {
            add(name, LetterSet::MAX, EVERY_HARMONY, Owed::Nothing);
        }
        for symbol in self.rules.symbols.iter().filter(|symbol| symbol.name == name) {
            let after = if symbol.after.is_empty() {
                LetterSet::MAX
            } else {
                alphabet.set(symbol.after) | 1 << FOREIGN
            };
            let letters =
                || symbol.letters.chars().cycle().take(self.rules.harmonies.len()).enumerate();
            for (first, letter) in letters() {
                let same = letters().filter(|&(_, other)| other == letter);
                let harmonies =
                    same.fold(0, |harmonies: Harmonies, (index, _)| harmonies | 1 << index);
                if harmonies.trailing_zeros() as usize == first {
                    add(letter, after, harmonies, symbol.owed);
                }
            }
        }
    }

    /// The context after `outcome`, if it may stand in `context`.
    #[inline]
    pub(super) fn after(&self, context: Context, outcome: &SymbolOutcome) -> Option<Context> {
        let (bit, harmonies) = (1 << outcome.letter, context.harmonies & outcome.harmonies);
        if harmonies == 0 || outcome.after & 1 << context.last == 0 {
            return None;
        }
        let owed = match (context.owed, self.vowels & bit != 0) {
            (Owed::Nothing, _) | (Owed::Vowel, true) => outcome.owed,
            (Owed::Link, true) if outcome.is_link => outcome.owed,
            (Owed::Syllable, false) => Owed::Vowel,
            _ => return None,
        };
        let harmonies = match self.of_letter[usize::from(outcome.letter)] {
            0 if self.neutral & bit != 0 => (harmonies | harmonies >> 2) & BACK_OR_FRONT,
            0 => harmonies,
            own => own,
        };
        Some(Context { harmonies, last: outcome.letter, owed })
    }

    /// The context after `shape`, which is a shape of `stem`.
    pub(super) fn after_stem(
        &self,
        alphabet: &Alphabet,
        stem: &str,
        class: WordClass,
        shape: &str,
        owed: Owed,
    ) -> Context {
        // The last letter that bears on harmony.
        let decisive = |word: &str| {
            word.chars().rev().map(|letter| alphabet.number(letter)).find(|&letter| {
                letter == FOREIGN || (self.vowels | self.neutral) & 1 << letter != 0
            })
        };
        let of = |letter: u8| self.of_letter[usize::from(letter)];
        let is_loanword = class == WordClass::Noun
            && self.rules.disharmonic.iter().any(|end| stem.ends_with(end));
        let of_stem = match decisive(stem) {
            Some(letter) if self.neutral & 1 << letter != 0 => BACK_OR_FRONT,
            Some(letter) if letter != FOREIGN && !is_loanword => of(letter),
            _ => EVERY_HARMONY,
        };
        // A vowel that has dropped or changed may still count, or the one now last may: vakti, oynuyor.
        let harmonies = of_stem | decisive(shape).map_or(0, of);
        let last = shape.chars().next_back().map_or(FOREIGN, |letter| alphabet.number(letter));
        Context { harmonies, last, owed }
    }
}
