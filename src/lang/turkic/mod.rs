//! The spellings and word forms of the Turkic languages, for which each supplies only data.
//!
//! `rules` says what that data is, and a `Grammar` is made from it on first use. A grammar works on
//! *letters*, which are the same in every script: the `alphabet` knows the characters that may stand
//! for each, and a `lattice` holds all the ways to read a typed word. A word is a stem, in one of its
//! `shapes`, and then a path through the `suffixes`, whose letters follow the `harmony`.
//!
//! The `parser` runs the grammar backwards, to find the stems that could give a typed word, and
//! `analysis` weighs them by the `evidence` that `counting` took from training text. `stems` chooses
//! among them, and `forms` runs the grammar forwards from those, as an automaton over the words of an
//! index.

mod alphabet;
mod analysis;
#[cfg(test)]
pub(super) mod counting;
mod evidence;
mod forms;
mod grammar;
mod harmony;
mod lattice;
mod parser;
pub(super) mod rules;
mod shapes;
mod stems;
mod suffixes;
#[cfg(test)]
mod tests;

pub(super) use alphabet::Alphabet;
pub(super) use forms::{FormEnding, FormState, Forms};
pub(super) use grammar::Grammar;
