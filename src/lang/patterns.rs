//! The automata that need no grammar: exact words, wildcards and words within one edit.

use super::Language;
use super::automaton::{Nfa, WordAutomaton};

impl WordAutomaton {
    /// This folded word alone.
    pub(crate) fn exact(word: &str) -> WordAutomaton {
        one_of_each(word.chars().map(Step::Char), format!("exactly {word}"))
    }

    /// What this folded word finds when it stands bare in a query.
    pub(crate) fn bare(word: &str, language: Language) -> WordAutomaton {
        (language.profile().bare)(word).typed_as(word)
    }

    /// This folded word, uninflected, in any of the language's scripts and spellings.
    #[allow(dead_code)]
    pub(crate) fn name(word: &str, language: Language) -> WordAutomaton {
        WordAutomaton::wildcard(&[word.to_owned()], language).typed_as(word)
    }

    /// The words that are these folded `parts` with anything between them, in any of the language's
    /// scripts. A first or last part is empty for a leading or trailing star. One part alone is that
    /// word, uninflected, in any script.
    pub(crate) fn wildcard(parts: &[String], language: Language) -> WordAutomaton {
        let (patterns, listed) = Patterns::in_every_script(parts, language);
        WordAutomaton::new(patterns, format!("words like {listed}"))
    }

    /// The words within one insertion, deletion, replacement or swap of neighbours of this folded
    /// word, in any of the language's scripts.
    pub(crate) fn fuzzy(word: &str, language: Language) -> WordAutomaton {
        let (patterns, listed) = Patterns::in_every_script(&[word.to_owned()], language);
        let patterns = Patterns { first_edit: Edit::Unused, ..patterns };
        WordAutomaton::new(patterns, format!("within one edit of {listed}")).typed_as(word)
    }
}

pub(super) fn words_beginning_with(word: &str) -> WordAutomaton {
    let steps = word.chars().map(Step::Char).chain([Step::Star]);
    one_of_each(steps, format!("words that begin with {word}"))
}

/// The words that take each of `steps` in turn.
pub(super) fn one_of_each(steps: impl Iterator<Item = Step>, description: String) -> WordAutomaton {
    let steps = steps.chain([Step::End]).collect();
    WordAutomaton::new(Patterns { steps, starts: vec![0], first_edit: Edit::Spent }, description)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Char(char),
    /// Any one of these characters.
    OneOf(&'static str),
    /// Any number of any characters.
    Star,
    End,
}

/// What has become of the one edit that a word may have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Edit {
    Unused,
    /// The next step's character has been read ahead of this one's.
    Swapping,
    Spent,
}

/// Alternative patterns, laid end to end.
struct Patterns {
    steps: Vec<Step>,
    starts: Vec<u32>,
    first_edit: Edit,
}

impl Patterns {
    fn in_every_script(parts: &[String], language: Language) -> (Patterns, String) {
        let (mut steps, mut starts, mut listed) = (Vec::new(), Vec::new(), Vec::new());
        let others = (language.profile().transliterations)(parts);
        for parts in others.iter().map(Vec::as_slice).chain([parts]).rev() {
            let shown = parts.join("*");
            if listed.contains(&shown) {
                continue;
            }
            listed.push(shown);
            starts.push(steps.len() as u32);
            for (index, part) in parts.iter().enumerate() {
                if index > 0 && steps.last() != Some(&Step::Star) {
                    steps.push(Step::Star);
                }
                steps.extend(part.chars().map(Step::Char));
            }
            steps.push(Step::End);
        }
        (Patterns { steps, starts, first_edit: Edit::Spent }, listed.join(", "))
    }
}

impl Nfa for Patterns {
    type State = (u32, Edit);
    type Edge = (Option<char>, Self::State);

    fn starts(&self) -> Vec<Self::State> {
        self.starts.iter().map(|&at| (at, self.first_edit)).collect()
    }

    fn alphabet(&self) -> Vec<char> {
        let mut alphabet = Vec::new();
        for step in &self.steps {
            match step {
                Step::Char(c) => alphabet.push(*c),
                Step::OneOf(set) => alphabet.extend(set.chars()),
                Step::Star | Step::End => {}
            }
        }
        alphabet
    }

    fn transitions((on, next): Self::Edge, mut emit: impl FnMut(Option<char>, Self::State)) {
        emit(on, next);
    }

    fn expand(&self, (at, edit): Self::State, edges: &mut Vec<Self::Edge>) -> bool {
        let step = self.steps[at as usize];
        let mut accepts = false;
        match step {
            Step::Char(c) if edit == Edit::Swapping => edges.push((Some(c), (at + 2, Edit::Spent))),
            Step::Char(c) => edges.push((Some(c), (at + 1, edit))),
            Step::OneOf(set) => edges.extend(set.chars().map(|c| (Some(c), (at + 1, edit)))),
            Step::Star => {
                edges.push((None, (at, edit)));
                accepts = self.expand((at + 1, edit), edges);
            }
            Step::End => accepts = true,
        }
        if edit == Edit::Unused {
            edges.push((None, (at, Edit::Spent)));
            if step != Step::End {
                edges.push((None, (at + 1, Edit::Spent)));
                accepts |= self.expand((at + 1, Edit::Spent), edges);
                if let Step::Char(next) = self.steps[at as usize + 1] {
                    edges.push((Some(next), (at, Edit::Swapping)));
                }
            }
        }
        accepts
    }
}

#[cfg(test)]
mod tests;
