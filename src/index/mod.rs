//! Which messages hold this word? Everything that names tantivy is here.
//!
//! Each segment of the store has one index file, which holds one tantivy segment. A message's
//! ordinal in the one is its document in the other.

mod analyzer;
mod builder;
mod bundle;
#[allow(dead_code)]
mod fingerprint;
#[allow(dead_code)]
mod reader;
mod schema;
mod shard;
mod spellings;
mod terms;

pub(crate) use analyzer::{Analyzer, Tokens};
pub(crate) use builder::IndexBuilder;
use fingerprint::{Fingerprint, is_identified};
pub(crate) use reader::{Index, Lengths, Term};
pub(crate) use schema::Field;
pub(crate) use shard::Shard;
