//! What are this language's letters, syllables, spellings and word forms?

mod language;
mod syllables;

pub use language::Language;
