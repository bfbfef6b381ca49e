//! Sharing the words of a text among their stems.
//!
//! Each word's weight is shared among its parses in proportion to their likelihood, and the weights of
//! stems and suffixes are the sums of those shares. Repeating the two steps lets the stems that
//! explain many different words win. A word's own weight is left out when its parses are weighed, or
//! else every word would be the best evidence for being a stem itself.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::lang::turkic::evidence::{shares, unseen_weight};
use crate::lang::turkic::grammar::Grammar;
use crate::lang::turkic::lattice::{Lattice, LatticeNode};
use crate::lang::turkic::parser::StemParser;
use crate::lang::turkic::rules::WordClass;

const ROUNDS: usize = 12;
/// The rounds before any stem is taken for a mere form of another.
const FREE_ROUNDS: usize = 4;
/// At first, each letter of a stem makes a parse this much less likely.
const FIRST_GUESS: f64 = 0.3;

pub(super) struct Model {
    pub words: Vec<CountedWord>,
    pub stems: Vec<Stem>,
    pub suffix_weights: Vec<f32>,
    pub suffix_shares: Vec<f32>,
}

pub(super) struct Stem {
    pub letters: String,
    pub class: WordClass,
    pub weight: f64,
    unseen_weight: f64,
    /// Whether it is only a form of a shorter stem.
    is_form: bool,
}

pub(super) struct CountedWord {
    pub letters: String,
    /// How often running text has it. It is zero for a word that only a word list has.
    pub count: u32,
    pub candidates: Vec<WordParse>,
}

/// A parse of a word.
pub(super) struct WordParse {
    pub stem: usize,
    /// Where the stem ends in the word.
    end: LatticeNode,
    shape_share: f32,
    pub suffixes: Vec<u16>,
    /// Its share of the word.
    pub share: f32,
}

impl WordParse {
    /// How likely its stem is to take its shape and its suffixes.
    pub(super) fn likelihood(&self, suffix_shares: &[f32]) -> f64 {
        let shares = self.suffixes.iter().map(|&suffix| suffix_shares[usize::from(suffix)]);
        shares.chain([self.shape_share]).map(f64::from).product()
    }
}

impl CountedWord {
    /// A frequent word counts for more, but not for so much that it outweighs the other forms.
    pub(super) fn weight(&self) -> f64 {
        1.0 + f64::from(self.count.max(1)).ln()
    }

    pub(super) fn share_of(&self, is_meant: impl Fn(usize) -> bool) -> f32 {
        self.candidates.iter().filter(|it| is_meant(it.stem)).map(|it| it.share).sum()
    }

    /// Shares the word among its candidates anew, and moves its weight between their stems to match.
    fn share_out(
        &mut self,
        stems: &mut [Stem],
        likelihood: impl Fn(&CountedWord, &WordParse, &Stem) -> f64,
    ) {
        let likelihoods = self.candidates.iter().map(|it| likelihood(self, it, &stems[it.stem]));
        let likelihoods: Vec<f64> = likelihoods.collect();
        let (total, weight) = (likelihoods.iter().sum::<f64>(), self.weight());
        for (candidate, likelihood) in self.candidates.iter_mut().zip(likelihoods) {
            let share = (likelihood / total) as f32;
            stems[candidate.stem].weight +=
                (f64::from(share) - f64::from(candidate.share)) * weight;
            candidate.share = share;
        }
    }
}

impl Model {
    pub(super) fn fit(grammar: &Grammar, counts: &BTreeMap<String, u32>) -> Model {
        let suffix_weights = vec![0.0; grammar.suffixes.list.len()];
        let suffix_shares = shares(&grammar.suffixes.list, &suffix_weights);
        let mut model =
            Model { words: Vec::new(), stems: Vec::new(), suffix_weights, suffix_shares };
        model.parse_all(grammar, counts);
        for round in 0..ROUNDS {
            if round >= FREE_ROUNDS {
                model.mark_forms();
            }
            model.reweigh();
            model.suffix_shares = shares(&grammar.suffixes.list, &model.suffix_weights);
        }
        model
    }

    fn parse_all(&mut self, grammar: &Grammar, counts: &BTreeMap<String, u32>) {
        let (alphabet, stems, mut numbers) =
            (&grammar.alphabet, &mut self.stems, FxHashMap::default());
        for (text, &count) in counts {
            let letters = alphabet.letters(text);
            let is_native = alphabet.script_of(text) == Some(0)
                && !letters.chars().any(|c| alphabet.is_foreign(c));
            let Some(lattice) = Lattice::standard(alphabet, text).filter(|_| is_native) else {
                continue;
            };
            let mut word = CountedWord { letters, count, candidates: Vec::new() };
            StemParser::new(grammar, &lattice).any_stems(&mut |parse| {
                let (letters, class) = (parse.stem.to_owned(), parse.sequel.class);
                let stem = *numbers.entry((letters.clone(), class)).or_insert_with(|| {
                    let unseen_weight = unseen_weight(&letters, class).into();
                    stems.push(Stem { letters, class, weight: 0.0, unseen_weight, is_form: false });
                    stems.len() - 1
                });
                let (shape_share, suffixes) = (parse.sequel.share, parse.suffixes.to_vec());
                word.candidates.push(WordParse {
                    stem,
                    end: parse.end,
                    shape_share,
                    suffixes,
                    share: 0.0,
                });
            });
            word.share_out(stems, |_, candidate, stem| {
                FIRST_GUESS.powi(stem.letters.chars().count() as i32)
                    * f64::from(candidate.shape_share)
            });
            self.words.push(word);
        }
    }

    fn reweigh(&mut self) {
        self.suffix_weights.fill(0.0);
        for word in &mut self.words {
            word.share_out(&mut self.stems, |word, candidate, stem| {
                let own = f64::from(word.share_of(|other| other == candidate.stem)) * word.weight();
                let weight = (stem.weight - own).max(0.0) + stem.unseen_weight;
                if stem.is_form {
                    f64::MIN_POSITIVE
                } else {
                    weight * candidate.likelihood(&self.suffix_shares)
                }
            });
            for candidate in &word.candidates {
                for &suffix in &candidate.suffixes {
                    self.suffix_weights[usize::from(suffix)] +=
                        candidate.share * word.weight() as f32;
                }
            }
        }
    }

    /// Marks each stem that explains hardly a word which one shorter stem does not explain too. A noun
    /// that is mostly used in the plural would otherwise split in two.
    fn mark_forms(&mut self) {
        // For a stem and a shorter one, the weight that the first has from words that both could give.
        let mut overlaps = FxHashMap::<[usize; 2], f64>::default();
        for word in &self.words {
            for long in word.candidates.iter().filter(|it| it.share > 0.001) {
                let shorter = word.candidates.iter().filter(|it| it.end < long.end);
                let mut shorter: Vec<usize> = shorter.map(|it| it.stem).collect();
                shorter.sort_unstable();
                shorter.dedup();
                for short in shorter {
                    *overlaps.entry([long.stem, short]).or_default() +=
                        f64::from(long.share) * word.weight();
                }
            }
        }
        for ([long, short], overlap) in overlaps {
            self.stems[long].is_form |= self.stems[long].is_form_of(&self.stems[short], overlap);
        }
    }
}

impl Stem {
    /// The shorter stem must hold its own, unless both it and the suffix are too long to be there by
    /// chance. A noun that is made from a verb is often a word in its own right, so across classes it
    /// must be much the heavier.
    fn is_form_of(&self, shorter: &Stem, overlap: f64) -> bool {
        let times = if self.class == shorter.class { 0.5 } else { 3.0 };
        let least_weight = (self.weight.min(30.0) * times).max(1.5);
        let [long, short] = [self, shorter].map(|stem| stem.letters.chars().count());
        let is_plain = self.class == shorter.class && short >= 5 && long >= short + 3;
        self.letters != shorter.letters
            && overlap >= 0.9 * self.weight
            && (is_plain || shorter.weight >= least_weight)
    }
}
