//! Word forms in the languages for which there is no grammar here.
//!
//! A stemmer only maps a word to its stem, and cannot list the words that have a stem. So each file
//! pairs one with patterns that let all those words through, and few others. The stemmer then judges
//! what the patterns accept. English, Russian and Arabic use Snowball's stemmers, and Korean a list
//! of particles. The script of the word chooses among them. Lists of irregular words, and
//! `paradigms`, add the forms that a stemmer leaves apart.

mod arabic;
mod english;
mod korean;
mod paradigms;
mod russian;
mod stemmer;

use std::collections::BTreeSet;

use super::automaton::Closeness;
use super::marks::without_marks;
use super::patterns::Patterns;
use super::profile::Profile;
use paradigms::Shape;
use stemmer::Stemmer;

/// A longer run of letters is no word of these languages. It is in bytes.
const LONGEST: usize = 96;

/// The words that a stemmer joins with a typed word.
pub(super) struct Stemmed {
    stemmer: &'static Stemmer,
    /// The word's stem, and those of its irregular forms.
    stems: Vec<String>,
    /// The shapes that its stem may have in other forms.
    shapes: Vec<Shape>,
    pub candidates: Patterns,
    closeness: Closeness,
    word: String,
}

impl Stemmed {
    /// If the word `is_native`, a known one of the archive's language, then its forms in another
    /// language are less likely to be meant, and count as loose.
    pub(super) fn new(word: &str, profile: &Profile, is_native: bool) -> Option<Stemmed> {
        let letters = without_marks(word);
        let is_meant_as_it_stands = profile.marks_make_words && letters != word;
        if letters.is_empty() || letters.len() > LONGEST {
            return None;
        }
        let stemmer = [&english::STEMMER, &russian::STEMMER, &korean::STEMMER]
            .into_iter()
            .chain(profile.stems_arabic.then_some(&arabic::STEMMER))
            .find(|stemmer| (stemmer.reads)(&letters))
            .filter(|_| !(is_meant_as_it_stands && letters.is_ascii()))?;
        let (stems, mut candidates) = (stemmer.stems_of(&letters), Patterns::default());
        let shapes = stemmer.paradigms.shapes_of(&letters);
        let starts = stems.iter().chain(shapes.iter().map(|shape| &shape.letters));
        for start in starts.collect::<BTreeSet<_>>() {
            (stemmer.add_candidates)(start, &mut candidates);
        }
        let closeness = if is_native { Closeness::Loose } else { Closeness::Form };
        Some(Stemmed { stemmer, stems, shapes, candidates, closeness, word: letters })
    }

    pub(super) fn closeness(&self, word: &str) -> Option<Closeness> {
        let letters = without_marks(word);
        let is_its_stem = |stem: &String| (self.stemmer.is_stem_of)(self.stemmer, stem, &letters);
        // The typed word with other marks is a spelling of it, and no other form.
        let closeness = if letters == self.word { Closeness::Loose } else { self.closeness };
        let is_its_shape = |shape| self.stemmer.paradigms.is_form(shape, &letters);
        (self.stems.iter().any(is_its_stem) || self.shapes.iter().any(is_its_shape))
            .then_some(closeness)
    }

    pub(super) fn describe(&self) -> String {
        format!("as {}: words with the stem {}", self.stemmer.language, self.stems.join(" or "))
    }
}
