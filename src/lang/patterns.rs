//! The automata that need no grammar: exact words, wildcards and words within one edit.

use super::automaton::{ANY, Closeness, Kinds, Nfa};
use super::marks::{is_mark, unmarked};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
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
pub(super) struct Position {
    step: u32,
    edit: Edit,
}

/// Alternative patterns, laid end to end.
#[derive(Default)]
pub(super) struct Patterns {
    steps: Vec<Step>,
    starts: Vec<Position>,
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
    pub(super) fn add(&mut self, steps: impl IntoIterator<Item = Step>, closeness: Closeness) {
        self.starts.push(Position { step: self.steps.len() as u32, edit: Edit::Spent });
        for step in steps {
            match step {
                Step::Char(c) => self.letters.push(unmarked(c)),
                Step::Unmarked(c) => self.letters.push(c),
                Step::OneOf(set) => self.letters.extend(set.chars()),
                Step::Star if self.steps.last() == Some(&Step::Star) => continue,
                Step::Marks | Step::Star | Step::End(_) => {}
            }
            self.steps.push(step);
        }
        self.steps.push(Step::End(closeness));
        self.letters.sort_unstable();
        self.letters.dedup();
    }

    /// Adds the words within one insertion, deletion, replacement or swap of neighbours of `word`.
    pub(super) fn add_near(&mut self, word: &str) {
        let start = Position { step: self.steps.len() as u32, edit: Edit::Unused };
        self.add(word.chars().map(Step::Char), Closeness::Loose);
        self.starts.pop();
        self.starts.push(start);
    }

    /// Visits `from` and each position that it reaches without reading a character.
    fn skip(&self, from: Position, visit: &mut impl FnMut(Position, Step)) {
        let step = self.steps[from.step as usize];
        visit(from, step);
        let next = Position { step: from.step + 1, edit: Edit::Spent };
        match step {
            Step::Star | Step::Marks => self.skip(next, visit),
            Step::Char(_) if from.edit == Edit::Unused => self.skip(next, visit),
            _ => {}
        }
    }
}

impl Nfa for Patterns {
    type State = Position;
    type Ending = Closeness;

    fn starts(&self, emit: impl FnMut(Position)) {
        self.starts.iter().copied().for_each(emit);
    }

    fn kinds(&self, c: char) -> Kinds {
        let letter = unmarked(c);
        let is_named = self.letters.binary_search(&letter).is_ok();
        (if is_named { kind(letter) } else { 0 }) | if is_mark(c) { MARK } else { 0 }
    }

    fn expects(&self, position: Position) -> Kinds {
        let mut kinds = if position.edit == Edit::Unused { ANY } else { 0 };
        self.skip(position, &mut |_, step| {
            kinds |= match step {
                Step::Char(c) => kind(unmarked(c)),
                Step::Unmarked(letter) => kind(letter) | MARK,
                Step::Marks => MARK,
                Step::OneOf(set) => set.chars().map(kind).fold(0, |all, kind| all | kind),
                Step::Star => ANY,
                Step::End(_) => 0,
            }
        });
        kinds
    }

    fn step(&self, position: Position, c: char, mut emit: impl FnMut(Position)) {
        self.skip(position, &mut |Position { step: at, edit }, step| {
            let mut go = |forward, edit| emit(Position { step: at + forward, edit });
            match step {
                Step::Char(wanted) if wanted == c && edit == Edit::Swapping => go(2, Edit::Spent),
                Step::Char(wanted) if wanted == c => go(1, edit),
                Step::Unmarked(letter) if letter == unmarked(c) => go(1, edit),
                Step::Unmarked(_) | Step::Marks if is_mark(c) => go(0, edit),
                Step::OneOf(set) if set.contains(unmarked(c)) => go(1, edit),
                Step::Star => go(0, edit),
                _ => {}
            }
            if edit == Edit::Unused {
                go(0, Edit::Spent);
                if let Step::Char(_) = step {
                    go(1, Edit::Spent);
                    if self.steps[at as usize + 1] == Step::Char(c) {
                        go(0, Edit::Swapping);
                    }
                }
            }
        });
    }

    fn ending(&self, position: Position) -> Option<Closeness> {
        let mut ending = None;
        self.skip(position, &mut |_, step| {
            if let Step::End(closeness) = step {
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
