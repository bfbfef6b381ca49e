//! Choosing the stems that a typed word is read as, and telling their forms from other words.

use super::analysis::{Analysis, analyses_of_query, likeliest_known};
use super::grammar::Grammar;
use super::lattice::{Lattice, LatticeNode};
use super::parser::Departures;
use super::rules::WordClass;

/// The most analyses that are followed.
const MOST_STEMS: usize = 5;
/// An analysis is followed if it is this likely beside the best.
const LEAST_LIKELIHOOD: f32 = 0.25;
/// The same for a stem that is `MUCH_HEAVIER` than the best.
const LEAST_LIKELIHOOD_OF_HEAVY: f32 = 0.01;
const MUCH_HEAVIER: f32 = 3.0;
/// A stem is a rival to another if it has this much of its weight.
const RIVAL: f32 = 0.1;

pub(super) struct Stems {
    /// The likeliest first.
    pub list: Vec<Analysis>,
    /// Whether the word, in a standard spelling, is a form of a known stem.
    pub is_known: bool,
    /// How likely the word is among all the words of the language.
    pub likelihood: f32,
}

/// A frequent form, such as anam (my mother), may have been counted as a stem. Its true stem is then
/// less likely than it, but of the same class and much heavier. A word with no known stem may also be
/// a loose spelling of any heavy one.
fn is_followed(analysis: &Analysis, best: &Analysis) -> bool {
    let is_alike = analysis.class == best.class && analysis.departures.is_empty();
    let is_heavy = (is_alike || best.weight() == 0.0)
        && analysis.weight() >= best.weight().max(3.0) * MUCH_HEAVIER;
    let least = if is_heavy { LEAST_LIKELIHOOD_OF_HEAVY } else { LEAST_LIKELIHOOD };
    analysis.likelihood >= best.likelihood * least
}

impl Stems {
    pub(super) fn choose(grammar: &Grammar, lattice: &Lattice) -> Stems {
        let mut list = analyses_of_query(grammar, lattice);
        let letters: String = lattice.plain.iter().map(|link| link.letter).collect();
        list.retain(|it| !it.entry.look_alikes.split(' ').any(|word| word == letters));
        let best = list.first().cloned();
        list.retain(|analysis| best.as_ref().is_some_and(|best| is_followed(analysis, best)));
        list.truncate(MOST_STEMS);
        let is_known = list.iter().any(|it| it.weight() > 0.0 && it.departures.is_empty());
        let likelihood = best.map_or(0.0, |best| best.likelihood) / grammar.evidence.total;
        let mut stems = Stems { list, is_known, likelihood };
        stems.add_whole_word(grammar, letters, lattice.end);
        stems
    }

    /// Whatever else a word may be, it may be a dictionary form. It is no verb if it is known as a noun
    /// alone.
    fn add_whole_word(&mut self, grammar: &Grammar, stem: String, end: LatticeNode) {
        let entry = grammar.evidence.stems.find(&stem).unwrap_or_default();
        let may_be_verb = entry.verb > entry.noun * 0.05 || entry.noun < 3.0;
        for (class, is_possible) in [(WordClass::Noun, true), (WordClass::Verb, may_be_verb)] {
            if is_possible
                && grammar.may_be(&stem, class)
                && !self.list.iter().any(|it| it.class == class && it.stem == stem)
            {
                let (stem, departures) = (stem.clone(), Departures::default());
                self.list.push(Analysis { stem, class, entry, likelihood: 0.0, end, departures });
            }
        }
    }

    /// Whether the likeliest stem is known, and so short that a slip would make another word of it.
    pub(super) fn bars_slips(&self, grammar: &Grammar) -> bool {
        let alphabet = &grammar.alphabet;
        self.list.first().filter(|_| self.is_known).is_some_and(|Analysis { stem, .. }| {
            stem.matches(|letter| alphabet.is_vowel(letter)).count() == 1
                && stem.contains(alphabet.writing.no_slips_beside)
        })
    }

    /// Whether `word`, which the stem with this number could give, was found to be another word.
    pub(super) fn is_look_alike(&self, grammar: &Grammar, stem: usize, word: &str) -> bool {
        let look_alikes = self.list[stem].entry.look_alikes;
        if look_alikes.is_empty() {
            return false;
        }
        let letters = grammar.alphabet.letters(word);
        look_alikes.split(' ').any(|look_alike| look_alike == letters)
    }

    /// Whether `word`, which could be a loose spelling of a form of the stem with this number, is
    /// better taken as it stands: qilip is not qëlip, and oldu is not öldü.
    pub(super) fn has_rival(&self, grammar: &Grammar, stem: usize, word: &str) -> bool {
        let Some(lattice) = Lattice::standard(&grammar.alphabet, word) else { return false };
        likeliest_known(grammar, &lattice).is_some_and(|rival| {
            !self.list.iter().any(|own| grammar.alphabet.are_alike(&own.stem, &rival.stem))
                && rival.weight() >= self.list[stem].weight() * RIVAL
        })
    }

    /// A line for each stem, in the script of the typed `word`, and one for the spellings.
    pub(super) fn describe(&self, grammar: &Grammar, word: &str) -> String {
        let (language, writing) = (grammar.rules.language, &grammar.rules.writing);
        let script = grammar.alphabet.script_of(word).unwrap_or(0);
        let spellings =
            || writing.scripts.iter().chain(writing.loose).map(|spelling| spelling.name);
        let mut lines = Vec::new();
        for (at, stem) in self.list.iter().enumerate() {
            let has_its_letters = |other: &Analysis| other.stem == stem.stem;
            let class = match stem.class {
                _ if self.list[..at].iter().any(has_its_letters) => continue,
                _ if self.list[at + 1..].iter().any(has_its_letters) => "noun or verb",
                WordClass::Noun => "noun",
                WordClass::Verb => "verb",
            };
            let written = grammar.alphabet.write(&stem.stem, script);
            let mut line = format!("as {language}: the {class} {written}");
            if !stem.departures.is_empty() {
                let used = spellings()
                    .enumerate()
                    .filter(|(number, _)| stem.departures.spellings >> number & 1 != 0);
                let used: Vec<&str> = used.map(|(_, name)| name).collect();
                let how = if used.is_empty() { "a slip".into() } else { used.join(", ") };
                line += &format!(", typed with {how}");
            }
            lines.push(line);
        }
        lines.push(format!(
            "in any {language} spelling: {}",
            spellings().collect::<Vec<_>>().join(", ")
        ));
        lines.join("\n")
    }
}
