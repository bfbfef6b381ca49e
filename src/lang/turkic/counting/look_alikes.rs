//! Telling a stem's forms from the words that only look like them.

use super::model::{CountedWord, Model, WordParse};
use crate::lang::turkic::grammar::Grammar;

/// A word is not a form of a stem that has less of it than this, if a solid stem has it instead.
const LEAST_SHARE: f32 = 0.03;
/// The weight from other words that makes a stem solid.
const SOLID: f64 = 3.0;
/// Nor is it a form if it is this many times as frequent as such a form would be.
const TOO_FREQUENT: f64 = 200.0;
/// A rarer word says too little of its frequency.
const LEAST_COUNT: u32 = 5;

pub(super) struct LookAlikes<'a, 'g> {
    grammar: &'g Grammar,
    model: &'a Model,
    /// How often running text has the forms of each stem.
    occurrences: Vec<f64>,
}

impl<'a, 'g> LookAlikes<'a, 'g> {
    pub(super) fn new(grammar: &'g Grammar, model: &'a Model) -> Self {
        let mut occurrences = vec![0.0; model.stems.len()];
        for word in &model.words {
            for candidate in &word.candidates {
                occurrences[candidate.stem] += f64::from(candidate.share) * f64::from(word.count);
            }
        }
        LookAlikes { grammar, model, occurrences }
    }

    /// The stems that could give `word`, but that it is no form of.
    pub(super) fn false_stems(&self, word: &CountedWord) -> Vec<&'a str> {
        let stems = &self.model.stems;
        let is_solid =
            |it: &WordParse| it.share > 0.3 && stems[it.stem].weight - word.weight() >= SOLID;
        let has_solid_stem = word.count > 1 && word.candidates.iter().any(is_solid);
        let mut found: Vec<&str> =
            word.candidates.iter().map(|it| &*stems[it.stem].letters).collect();
        found.sort_unstable();
        found.dedup();
        found.retain(|&letters| {
            let is_meant = |stem: usize| stems[stem].letters == letters;
            let is_taken = has_solid_stem && word.share_of(is_meant) < LEAST_SHARE;
            letters != word.letters && (is_taken || self.is_too_frequent(word, is_meant))
        });
        found
    }

    /// This finds the words that take no suffixes, as belki (perhaps) is no form of bel (waist).
    fn is_too_frequent(&self, word: &CountedWord, is_meant: impl Fn(usize) -> bool) -> bool {
        let candidates = || word.candidates.iter().filter(|it| is_meant(it.stem));
        // Two suffixes in a row are seldom met by chance.
        let has_one_suffix =
            |it: &WordParse| self.grammar.suffixes.written(&it.suffixes).count() <= 1;
        let count = f64::from(word.count);
        let expected = |it: &WordParse| {
            let own = f64::from(word.share_of(|stem| stem == it.stem)) * count;
            let others = (self.occurrences[it.stem] - own).max(0.0);
            (others + self.model.stems[it.stem].weight) * it.likelihood(&self.model.suffix_shares)
        };
        word.count >= LEAST_COUNT
            && candidates().all(has_one_suffix)
            && count > TOO_FREQUENT * candidates().map(expected).sum::<f64>()
    }
}
