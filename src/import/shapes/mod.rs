//! The shapes that files of messages have, each with one reader.
//!
//! `lines`, `json` and `table` read the user's own files, and `record` finds the parts of a message
//! among the fields of the last two, by the `meaning` of their names. For an app's export, `described`
//! takes that job over, going by the app's description. `transcript` reads text in which a heading
//! starts each message, `page` reads web pages of messages, `mail` reads mail, and `html` gives the
//! tags and the text of markup to whoever needs them.
//!
//! All of them keep a message's other fields as `raw_json`.

pub(super) mod described;
pub(super) mod html;
pub(super) mod json;
pub(super) mod lines;
pub(super) mod mail;
pub(super) mod meaning;
pub(super) mod page;
pub(super) mod raw_json;
pub(super) mod record;
pub(super) mod table;
pub(super) mod transcript;
