//! Word forms in other languages than the archive's.
//!
//! A stemmer only maps a word to its stem, and cannot list the words that have a stem. So each file
//! pairs one with patterns that let all those words through, and few others. The stemmer then judges
//! what the patterns accept. English, Russian, Arabic and Turkish use Snowball's stemmers, and Korean
//! a list of particles. Lists of irregular words, and `paradigms`, add the forms that a stemmer leaves
//! apart.

mod arabic;
mod english;
mod korean;
mod paradigms;
mod russian;
mod stemmer;
mod turkish;

use std::collections::BTreeSet;

use super::automaton::Closeness;
use super::marks::without_marks;
use super::patterns::Patterns;
use super::profile::Profile;
use paradigms::StemVariant;
use stemmer::Stemmer;

/// A longer run of letters is no word of these languages. It is in bytes.
const LONGEST: usize = 96;

/// The words that a stemmer joins with a typed word.
pub(super) struct Stemmed {
    stemmer: &'static Stemmer,
    /// The word's stem, and those of its irregular forms.
    stems: Vec<String>,
    /// The shapes that its stem may have in other forms.
    shapes: Vec<StemVariant>,
    pub candidates: Patterns,
    pub at_best: Closeness,
    word: String,
}

impl Stemmed {
    /// By the stemmer of the word's script. If the word `is_native`, a known one of the archive's
    /// language, then its forms in another language are less likely to be meant, and count as loose.
    pub(super) fn by_script(word: &str, profile: &Profile, is_native: bool) -> Option<Stemmed> {
        let is_accented = profile.marks_make_words && !word.is_ascii();
        let closeness = if is_native { Closeness::Loose } else { Closeness::Form };
        [&russian::STEMMER, &korean::STEMMER]
            .into_iter()
            .chain((!is_accented).then_some(&english::STEMMER))
            .chain(profile.stems_arabic.then_some(&arabic::STEMMER))
            .find_map(|stemmer| Stemmed::new(stemmer, word, closeness))
    }

    pub(super) fn turkish(word: &str) -> Option<Stemmed> {
        Stemmed::new(&turkish::STEMMER, word, Closeness::Loose)
    }

    fn new(stemmer: &'static Stemmer, word: &str, at_best: Closeness) -> Option<Stemmed> {
        let letters = without_marks(word);
        if letters.is_empty() || word.len() > LONGEST || !(stemmer.reads)(&letters) {
            return None;
        }
        let (mut stems, shapes) =
            (stemmer.stems_of(&letters), stemmer.paradigms.shapes_of(&letters));
        // A hamza or a cedilla may change what the stemmer takes off.
        if letters != word {
            let marked = (stemmer.stem)(word).into_owned();
            if !stems.contains(&marked) && !without_marks(&marked).is_empty() {
                stems.push(marked);
            }
        }
        let starts = stems.iter().chain(shapes.iter().map(|shape| &shape.letters));
        let mut candidates = Patterns::default();
        for start in starts.map(|start| without_marks(start)).collect::<BTreeSet<_>>() {
            (stemmer.add_candidates)(&start, &mut candidates);
        }
        Some(Stemmed { stemmer, stems, shapes, candidates, at_best, word: letters })
    }

    pub(super) fn closeness(&self, word: &str) -> Option<Closeness> {
        let (stemmer, letters) = (self.stemmer, without_marks(word));
        let has_a_stem = |word| (stemmer.has_stem)(stemmer, word, &self.stems);
        let is_form = has_a_stem(&letters)
            || letters != word && has_a_stem(word)
            || self.shapes.iter().any(|shape| stemmer.paradigms.is_form(shape, &letters));
        // The typed word with other marks is a spelling of it, and no other form.
        is_form.then_some(if letters == self.word { Closeness::Loose } else { self.at_best })
    }

    pub(super) fn describe(&self) -> String {
        format!("as {}: words with the stem {}", self.stemmer.language, self.stems.join(" or "))
    }
}
