//! JSON: records one to a line, in an array or under a key, and Telegram's export.
//!
//! `scan` finds where each record ends without parsing it, and serde_json parses one at a time.
//! That keeps other fields' raw text, and lets Telegram's invalid escapes be mended first.

mod recognise;
mod records;
mod scan;
mod telegram;
mod value;

pub(super) use recognise::{is_telegram, recognises};
pub(super) use records::read as read_records;
pub(super) use telegram::read as read_telegram;
pub(super) use value::{minify, name_inside, quote, scalar};
