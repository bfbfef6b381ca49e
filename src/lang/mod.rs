//! What are this language's letters, syllables, spellings and word forms?

mod automaton;
mod characters;
mod fold;
mod language;
mod patterns;
mod profile;
mod syllables;
mod words;

mod kk;
mod ky;
mod tr;
mod ug;
mod und;
mod uz;
mod vi;

#[allow(unused_imports)]
pub(crate) use automaton::Closeness;
pub use language::Language;
pub(crate) use syllables::syllables;
pub(crate) use {
    automaton::WordAutomaton,
    characters::{ascii_digit, is_plain_letter},
    words::Tokenizer,
};
