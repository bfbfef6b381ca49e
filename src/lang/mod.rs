//! What are this language's letters, syllables, spellings and word forms?
//!
//! Each language is a folder with a `Profile`, and `profiles` lists them. On the side of the text,
//! `words` splits it by the roles in `characters`, `fold` gives each word its index term, and
//! `syllables` splits words by the profile's `sounds`. All looseness is on the side of the query:
//! `terms` makes a `WordAutomaton` for each kind of term, which `automaton` runs. Exact words and
//! wildcards are `patterns`. A bare word joins several `readings`: itself with other `marks`, its
//! forms by a `turkic` grammar, and those that one of the `stemmers` gives.
//!
//! `language` has the tags, such as `ug`, by which the folders are named; `und` is any other
//! language. `parts` splits a word where digits or another script begin, and `recount` makes the
//! tables of stems from training text.

mod automaton;
mod characters;
mod fold;
mod language;
mod marks;
#[cfg(feature = "archive")]
mod parts;
mod patterns;
mod profile;
mod profiles;
mod readings;
mod sounds;
mod stemmers;
mod syllables;
mod terms;
mod turkic;
mod words;

mod kk;
mod ky;
mod tr;
mod ug;
mod und;
mod uz;
mod vi;

#[cfg(test)]
mod recount;

pub(crate) use automaton::Closeness;
pub use language::Language;
#[cfg(feature = "archive")]
pub(crate) use parts::{PartSplitter, WordStanding, has_parts, script};
pub(crate) use syllables::syllables;
pub(crate) use terms::in_every_script;
#[cfg(feature = "archive")]
pub(crate) use words::{Word, starts_afresh};
pub(crate) use {
    automaton::WordAutomaton,
    characters::{CharClass, ascii_digit, is_plain_letter},
    words::Tokenizer,
};
