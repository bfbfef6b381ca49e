//! The automaton for each kind of query term.

use super::automaton::{Closeness, WordAutomaton};
use super::language::Language;
use super::patterns::{PatternStep, Patterns};
use super::profile::Prefixes;
use super::readings::Readings;

impl WordAutomaton {
    /// This folded word alone.
    pub(crate) fn exact(word: &str) -> WordAutomaton {
        let mut patterns = Patterns::default();
        patterns.add(word.chars().map(PatternStep::Char), Closeness::Typed);
        patterns.description = format!("exactly {word}");
        WordAutomaton::new(patterns)
    }

    /// What this folded word finds when it stands bare in a query.
    pub(crate) fn bare(word: &str, language: Language) -> WordAutomaton {
        let profile = language.profile();
        WordAutomaton::new(Readings::of_bare_word(word, profile, profile.prefixes))
    }

    /// The same without the words that merely begin with it.
    pub(crate) fn forms(word: &str, language: Language) -> WordAutomaton {
        WordAutomaton::new(Readings::of_bare_word(word, language.profile(), Prefixes::None))
    }

    /// This folded word, uninflected, in any of the language's scripts and spellings.
    pub(crate) fn name(word: &str, language: Language) -> WordAutomaton {
        WordAutomaton::new(Readings::of_name(word, language.profile()))
    }

    /// The words that are these folded `parts` with anything between them, in any of the language's
    /// scripts. A first or last part is empty for a leading or trailing star. One part alone is that
    /// word, uninflected, in any script.
    pub(crate) fn wildcard(parts: &[String], language: Language) -> WordAutomaton {
        let (mut patterns, written) = (Patterns::default(), in_every_script(parts, language));
        for parts in &written {
            let starred = parts.iter().map(|part| part.chars().map(PatternStep::Char));
            let steps = starred.flat_map(|part| [PatternStep::Star].into_iter().chain(part));
            patterns.add(steps.skip(1), Closeness::Typed);
        }
        patterns.description = format!("words like {}", listed(&written));
        WordAutomaton::new(patterns)
    }

    /// The words within one insertion, deletion, replacement or swap of neighbours of this folded
    /// word, in any of the language's scripts.
    pub(crate) fn fuzzy(word: &str, language: Language) -> WordAutomaton {
        let (mut patterns, written) =
            (Patterns::default(), in_every_script(&[word.into()], language));
        for word in written.iter().flatten() {
            patterns.add(word.chars().map(PatternStep::Char), Closeness::Typed);
            patterns.add_near(word);
        }
        patterns.description = format!("within one edit of {}", listed(&written));
        WordAutomaton::new(patterns)
    }
}

/// The parts of a word between stars, as typed and then in each other way to write them. A word
/// that [`WordAutomaton::wildcard`] accepts holds all the parts of one of these lists.
pub(crate) fn in_every_script(parts: &[String], language: Language) -> Vec<Vec<String>> {
    let mut written = vec![parts.to_vec()];
    for other in (language.profile().transliterations)(parts).into_iter().rev() {
        if !written.contains(&other) {
            written.push(other);
        }
    }
    written
}

fn listed(written: &[Vec<String>]) -> String {
    written.iter().map(|parts| parts.join("*")).collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests;
