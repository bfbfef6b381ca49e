//! What a clause asks of a message's text.

use super::words::Words;
use crate::lang::{Closeness, WordStanding};

/// A message passes if its text or its subject holds any of the readings.
pub(in crate::query) struct TextTest {
    /// The first is the clause as it was typed, and gives it its weight.
    pub(in crate::query) readings: Vec<Reading>,
    pub(in crate::query) grading: Grading,
}

/// How a hit's rank depends on how close its words are to those that were typed.
#[derive(Clone, Copy)]
pub(in crate::query) enum Grading {
    None,
    /// A closer form comes first, however long its message is.
    Strict,
    /// A closer form counts for more, but so does one that the message repeats.
    Soft,
}

impl TextTest {
    pub(super) fn plain(reading: Reading) -> TextTest {
        TextTest { readings: vec![reading], grading: Grading::None }
    }
}

pub(in crate::query) enum Reading {
    Row(WordRow),
    /// These ASCII digits, in one group or several.
    Number(String),
}

/// Words in a row. A row without slots is found nowhere.
pub(in crate::query) struct WordRow {
    pub(in crate::query) slots: Vec<Slot>,
    pub(in crate::query) level: Level,
    /// No occurrence counts as closer than this.
    pub(in crate::query) closest: Closeness,
}

/// What a row sees of a word that has parts, such as 500يۈەن.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::query) enum Level {
    Words,
    Parts,
    /// Only for a row of one slot.
    Both,
}

impl Level {
    pub(super) fn sees(self, standing: WordStanding) -> bool {
        !matches!(
            (self, standing),
            (Level::Words, WordStanding::Part) | (Level::Parts, WordStanding::Compound)
        )
    }
}

/// One place in a row.
pub(in crate::query) struct Slot {
    pub(in crate::query) words: Words,
    /// Its word as the query has it, or nothing for one with stars.
    pub(in crate::query) typed: String,
    /// Whether nothing at all may stand between its word and the one before, as inside 北京.
    pub(in crate::query) joined: bool,
    /// The signs that must follow its word, as in C++. Any or none may, if this is empty.
    pub(in crate::query) sign: String,
}

impl WordRow {
    /// How close a word counts as, given what its slot makes of it.
    pub(in crate::query) fn closeness(&self, of_word: Closeness, is_part: bool) -> Closeness {
        of_word.min(if is_part { Closeness::Form } else { Closeness::Identical }).min(self.closest)
    }

    pub(in crate::query) fn has_sign(&self) -> bool {
        self.slots.iter().any(|slot| !slot.sign.is_empty())
    }
}

/// The run of `+` and `#` that `text` begins with.
pub(super) fn leading_sign(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(['+', '#']).len()]
}

pub(super) fn is_digits(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}
