//! The ways in which a bare word or a name is read, joined into one automaton.
//!
//! A chat mixes languages, so a word is read in the archive's language, in Turkish, and by the
//! stemmer of its script. The readings depend on the word and the language alone, never on an
//! archive, so that several archives answer as one.

use super::automaton::{Closeness, Kinds, Nfa};
use super::marks::without_marks;
use super::patterns::{PatternPosition, PatternStep, Patterns};
use super::profile::{Prefixes, Profile};
use super::stemmers::Stemmed;
use super::tr;
use super::turkic::{FormEnding, FormState, Forms};

pub(super) struct Readings {
    word: String,
    /// The word itself, with other marks, and as a prefix.
    plain: Patterns,
    stemmed: Vec<Stemmed>,
    inflected: Vec<Forms>,
}

impl Readings {
    pub(super) fn of_name(word: &str, profile: &Profile) -> Readings {
        let forms = profile.grammar.and_then(|grammar| Forms::uninflected(grammar, word));
        let plain = plain(word, profile, Prefixes::None);
        Readings { word: word.into(), plain, stemmed: Vec::new(), inflected: Vec::from_iter(forms) }
    }

    pub(super) fn of_bare_word(word: &str, profile: &Profile, prefixes: Prefixes) -> Readings {
        let own = profile.grammar.and_then(|grammar| Forms::inflected(grammar, word));
        let is_turkish = profile.grammar.is_some_and(|own| std::ptr::eq(own, &tr::GRAMMAR));
        let is_surely_turkish = word.contains(tr::OWN_LETTERS);
        let may_be_turkish = is_surely_turkish
            || !profile.marks_make_words
                && word.chars().all(|c| matches!(c, 'a'..='z' | 'â'..='ü'));
        let is_native = own.as_ref().is_some_and(Forms::is_known);
        let mut stemmed = Vec::from_iter(Stemmed::by_script(word, profile, is_native));
        let mut turkish = None;
        if may_be_turkish && !is_turkish {
            turkish = Forms::borrowed(&tr::GRAMMAR, word, own.as_ref(), is_surely_turkish);
            if !word.is_ascii() || turkish.as_ref().is_some_and(Forms::is_known) {
                stemmed.extend(Stemmed::turkish(word));
            }
        }
        let inflected = own.into_iter().chain(turkish.filter(Forms::has_stems)).collect();
        Readings { word: word.into(), plain: plain(word, profile, prefixes), stemmed, inflected }
    }
}

fn plain(word: &str, profile: &Profile, prefixes: Prefixes) -> Patterns {
    let (mut patterns, letters) = (Patterns::default(), without_marks(word));
    let typed = word.chars().map(PatternStep::Char);
    patterns.add(typed.clone(), Closeness::Typed);
    if prefixes != Prefixes::None {
        patterns.add(typed.chain([PatternStep::Star]), Closeness::Loose);
        patterns.description += ", and words that begin with it";
    }
    let is_meant_as_it_stands = profile.marks_make_words && letters != word;
    if is_meant_as_it_stands {
        patterns.add(letters.chars().map(PatternStep::Char), Closeness::Loose);
        patterns.description.insert_str(0, " with its accents or with none");
    } else if !letters.is_empty() {
        let rest =
            if prefixes == Prefixes::WithAnyMarks { PatternStep::Star } else { PatternStep::Marks };
        patterns.add(letters.chars().map(PatternStep::Unmarked).chain([rest]), Closeness::Loose);
        patterns.description.insert_str(0, " with any accents");
    }
    patterns
}

/// Something that belongs to one of the readings: a state, or an ending. They are judged in this
/// order, which has the slowest last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum OfReading<Plain, Inflected> {
    Plain(Plain),
    Inflected(u8, Inflected),
    Stemmed(u8, Plain),
}

impl Readings {
    fn candidates(&self, index: u8) -> &Patterns {
        &self.stemmed[usize::from(index)].candidates
    }
}

impl Nfa for Readings {
    type State = OfReading<PatternPosition, FormState>;
    type Ending = OfReading<Closeness, FormEnding>;

    fn starts(&self, mut emit: impl FnMut(Self::State)) {
        self.plain.starts(|start| emit(OfReading::Plain(start)));
        for (index, stemmed) in (0..).zip(&self.stemmed) {
            stemmed.candidates.starts(|start| emit(OfReading::Stemmed(index, start)));
        }
        for (index, forms) in (0..).zip(&self.inflected) {
            forms.starts(|start| emit(OfReading::Inflected(index, start)));
        }
    }

    fn kinds(&self, c: char) -> Kinds {
        let patterns = self
            .stemmed
            .iter()
            .fold(self.plain.kinds(c), |kinds, it| kinds | it.candidates.kinds(c));
        self.inflected.iter().fold(patterns, |kinds, forms| kinds | forms.kinds(c))
    }

    fn expects(&self, state: Self::State) -> Kinds {
        match state {
            OfReading::Plain(at) => self.plain.expects(at),
            OfReading::Stemmed(index, at) => self.candidates(index).expects(at),
            OfReading::Inflected(index, at) => self.inflected[usize::from(index)].expects(at),
        }
    }

    fn step(&self, state: Self::State, c: char, mut emit: impl FnMut(Self::State)) {
        match state {
            OfReading::Plain(at) => self.plain.step(at, c, |next| emit(OfReading::Plain(next))),
            OfReading::Stemmed(index, at) => {
                self.candidates(index).step(at, c, |next| emit(OfReading::Stemmed(index, next)));
            }
            OfReading::Inflected(index, at) => {
                let forms = &self.inflected[usize::from(index)];
                forms.step(at, c, |next| emit(OfReading::Inflected(index, next)));
            }
        }
    }

    fn ending(&self, state: Self::State) -> Option<Self::Ending> {
        Some(match state {
            OfReading::Plain(at) => OfReading::Plain(self.plain.ending(at)?),
            OfReading::Stemmed(index, at) => {
                OfReading::Stemmed(index, self.candidates(index).ending(at)?)
            }
            OfReading::Inflected(index, at) => {
                OfReading::Inflected(index, self.inflected[usize::from(index)].ending(at)?)
            }
        })
    }

    fn closeness(&self, ending: Self::Ending, word: &str) -> Option<Closeness> {
        match ending {
            OfReading::Plain(closeness) => Some(closeness),
            OfReading::Stemmed(index, _) => self.stemmed[usize::from(index)].closeness(word),
            OfReading::Inflected(index, ending) => {
                self.inflected[usize::from(index)].closeness(ending, word)
            }
        }
    }

    fn at_best(&self, ending: Self::Ending) -> Closeness {
        match ending {
            OfReading::Plain(closeness) => closeness,
            OfReading::Stemmed(index, _) => self.stemmed[usize::from(index)].at_best,
            OfReading::Inflected(index, ending) => {
                self.inflected[usize::from(index)].at_best(ending)
            }
        }
    }

    fn describe(&self) -> String {
        let mut lines = vec![format!("{}{}", self.word, self.plain.description)];
        lines.extend(self.inflected.iter().map(Forms::describe));
        lines.extend(self.stemmed.iter().map(Stemmed::describe));
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests;
