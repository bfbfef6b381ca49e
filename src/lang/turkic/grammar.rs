//! A language's rules in the form in which they are run.

use super::alphabet::Alphabet;
use super::evidence::Evidence;
use super::harmony::Harmony;
use super::rules::{Rules, WordClass};
use super::shapes::{Sequel, StemShapes};
use super::suffixes::{SuffixPlace, Suffixes};

pub(in crate::lang) struct Grammar {
    pub(super) rules: &'static Rules,
    pub alphabet: Alphabet,
    pub(super) suffixes: Suffixes,
    pub(super) shapes: StemShapes,
    pub(super) evidence: Evidence,
}

impl Grammar {
    pub(in crate::lang) fn new(rules: &'static Rules) -> Grammar {
        let alphabet = Alphabet::new(&rules.writing);
        let suffixes = Suffixes::new(rules.suffixes, &alphabet, Harmony::new(rules, &alphabet));
        let shapes = StemShapes::new(rules, &alphabet, &suffixes);
        let evidence = Evidence::new(rules.evidence, &suffixes.list);
        Grammar { rules, alphabet, suffixes, shapes, evidence }
    }

    /// Whether `stem` has the shape of a word of this class.
    pub(super) fn may_be(&self, stem: &str, class: WordClass) -> bool {
        let is_vowel = |letter| self.alphabet.is_vowel(letter);
        // Kazakh у and и are consonants to a suffix, but may carry a syllable.
        let is_syllabic = |letter| is_vowel(letter) || self.rules.neutral.contains(letter);
        let is_open_syllable =
            stem.ends_with(is_vowel) && !stem.trim_end_matches(is_vowel).contains(is_syllabic);
        match class {
            _ if stem.chars().nth(1).is_none() => {
                stem.starts_with(|c: char| c.is_ascii_digit()) && class == WordClass::Noun
            }
            WordClass::Noun => true,
            WordClass::Verb if is_open_syllable => self.rules.open_verbs.contains(&stem),
            WordClass::Verb => {
                stem.contains(is_syllabic)
                    && !stem.contains(|letter| self.alphabet.is_foreign(letter))
            }
        }
    }

    /// Where the suffixes begin after `shape`, which is a shape of `stem`.
    pub(super) fn place_after(&self, stem: &str, shape: &str, sequel: &Sequel) -> SuffixPlace {
        let harmony = &self.suffixes.harmony;
        let context = harmony.after_stem(&self.alphabet, stem, sequel.class, shape, sequel.owed);
        SuffixPlace { point: sequel.slot, context }
    }
}
