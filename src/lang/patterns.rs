//! The automata that need no grammar: exact words, wildcards and words within one edit.

use super::automaton::{ANY, Closeness, Kinds, Nfa};
use super::marks::{is_mark, unmarked};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum PatternStep {
    Char(char),
    /// This letter with or without a mark, and any separate marks before it.
    Unmarked(char),
    /// Any number of separate marks.
    Marks,
    /// Any one of these letters, with or without a mark.
    OneOf(&'static str),
    /// Any number of any characters.
    Star,
    End(Closeness),
}

/// What has become of the one edit that a word may have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Edit {
    Unused,
    /// The next step's character has been read ahead of this one's.
    Swapping,
    Spent,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PatternPosition {
    step: u32,
    edit: Edit,
}

/// Alternative patterns, laid end to end.
#[derive(Default)]
pub(super) struct Patterns {
    steps: Vec<PatternStep>,
    starts: Vec<PatternPosition>,
    /// The letters that the steps name, without marks and in order.
    letters: Vec<char>,
    pub description: String,
}

/// Patterns use the kinds from this one up, and leave those below to a grammar beside them.
const MARK: Kinds = 1 << 48;

fn kind(letter: char) -> Kinds {
    MARK << (1 + letter as u32 % 14)
}

impl Patterns {
    /// Adds the words that take each of `steps` in turn.
    pub(super) fn add(
        &mut self,
        steps: impl IntoIterator<Item = PatternStep>,
        closeness: Closeness,
    ) {
        self.starts.push(PatternPosition { step: self.steps.len() as u32, edit: Edit::Spent });
        for step in steps {
            match step {
                PatternStep::Char(c) => self.letters.push(unmarked(c)),
                PatternStep::Unmarked(c) => self.letters.push(c),
                PatternStep::OneOf(set) => self.letters.extend(set.chars()),
                PatternStep::Star if self.steps.last() == Some(&PatternStep::Star) => continue,
                PatternStep::Marks | PatternStep::Star | PatternStep::End(_) => {}
            }
            self.steps.push(step);
        }
        self.steps.push(PatternStep::End(closeness));
        self.letters.sort_unstable();
        self.letters.dedup();
    }

    /// Adds the words within one insertion, deletion, replacement or swap of neighbours of `word`.
    pub(super) fn add_near(&mut self, word: &str) {
        let start = PatternPosition { step: self.steps.len() as u32, edit: Edit::Unused };
        self.add(word.chars().map(PatternStep::Char), Closeness::Loose);
        self.starts.pop();
        self.starts.push(start);
    }

    /// Visits `from` and each position that it reaches without reading a character.
    fn skip(&self, from: PatternPosition, visit: &mut impl FnMut(PatternPosition, PatternStep)) {
        let step = self.steps[from.step as usize];
        visit(from, step);
        let next = PatternPosition { step: from.step + 1, edit: Edit::Spent };
        match step {
            PatternStep::Star | PatternStep::Marks => self.skip(next, visit),
            PatternStep::Char(_) if from.edit == Edit::Unused => self.skip(next, visit),
            _ => {}
        }
    }
}

impl Nfa for Patterns {
    type State = PatternPosition;
    type Ending = Closeness;

    fn starts(&self, emit: impl FnMut(PatternPosition)) {
        self.starts.iter().copied().for_each(emit);
    }

    fn kinds(&self, c: char) -> Kinds {
        let letter = unmarked(c);
        let is_named = self.letters.binary_search(&letter).is_ok();
        (if is_named { kind(letter) } else { 0 }) | if is_mark(c) { MARK } else { 0 }
    }

    fn expects(&self, position: PatternPosition) -> Kinds {
        let mut kinds = if position.edit == Edit::Unused { ANY } else { 0 };
        self.skip(position, &mut |_, step| {
            kinds |= match step {
                PatternStep::Char(c) => kind(unmarked(c)),
                PatternStep::Unmarked(letter) => kind(letter) | MARK,
                PatternStep::Marks => MARK,
                PatternStep::OneOf(set) => set.chars().map(kind).fold(0, |all, kind| all | kind),
                PatternStep::Star => ANY,
                PatternStep::End(_) => 0,
            }
        });
        kinds
    }

    fn step(&self, position: PatternPosition, c: char, mut emit: impl FnMut(PatternPosition)) {
        self.skip(position, &mut |PatternPosition { step: at, edit }, step| {
            let mut go = |forward, edit| emit(PatternPosition { step: at + forward, edit });
            match step {
                PatternStep::Char(wanted) if wanted == c && edit == Edit::Swapping => {
                    go(2, Edit::Spent)
                }
                PatternStep::Char(wanted) if wanted == c => go(1, edit),
                PatternStep::Unmarked(letter) if letter == unmarked(c) => go(1, edit),
                PatternStep::Unmarked(_) | PatternStep::Marks if is_mark(c) => go(0, edit),
                PatternStep::OneOf(set) if set.contains(unmarked(c)) => go(1, edit),
                PatternStep::Star => go(0, edit),
                _ => {}
            }
            if edit == Edit::Unused {
                go(0, Edit::Spent);
                if let PatternStep::Char(_) = step {
                    go(1, Edit::Spent);
                    if self.steps[at as usize + 1] == PatternStep::Char(c) {
                        go(0, Edit::Swapping);
                    }
                }
            }
        });
    }

    fn ending(&self, position: PatternPosition) -> Option<Closeness> {
        let mut ending = None;
        self.skip(position, &mut |_, step| {
            if let PatternStep::End(closeness) = step {
                ending = Some(closeness);
            }
        });
        ending
    }

    fn closeness(&self, ending: Closeness, _: &str) -> Option<Closeness> {
        Some(ending)
    }

    fn at_best(&self, ending: Closeness) -> Closeness {
        ending
    }

    fn describe(&self) -> String {
        self.description.clone()
    }
}
