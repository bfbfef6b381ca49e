//! JSON: the user's own `records`, and an app's `export`.
//!
//! `scan` steps from record to record without parsing them, and serde_json parses one at a time.
//! That keeps other fields' raw text, and lets `raw_json` mend what programs write that is not
//! JSON. `recognise` looks into the start of a file. An export may have `links` from its
//! messages to names elsewhere in the file, and messages `nested` in others.

mod export;
mod links;
mod nested;
mod recognise;
mod records;
mod scan;

pub(in crate::import) use export::{JsonExport, each_record};
pub(in crate::import) use links::{Directory, Links, Named, NamesPlace, Resolved};
pub(in crate::import) use recognise::{outer_members, peek, recognises};
pub(in crate::import) use records::read as read_records;
