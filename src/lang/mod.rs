//! What are this language's letters, syllables, spellings and word forms?

mod language;
mod profile;
mod syllables;

mod kk;
mod ky;
mod tr;
mod ug;
mod und;
mod uz;
mod vi;

pub use language::Language;
pub(crate) use syllables::syllables;
