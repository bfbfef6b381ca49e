//! The types of an app's records, and the search for words in a record of any other type.
//!
//! Apps add types faster than readers learn them. So a description lists the types that it leaves
//! out, and never those that it takes: whatever it does not know is a message if it has any words.

use super::Record;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::raw_json::{Extent, scalar};
use crate::import::{Skip, wildcard};

/// The keys under which apps put what somebody wrote.
const TEXT_KEYS: [&str; 5] = ["body", "caption", "content", "message", "text"];

/// The keys under which they put the other words of a card or a poll.
const CARD_KEYS: [&str; 3] = ["description", "question", "title"];

/// The members of a record whose words are not its own.
const FOREIGN_KEYS: [&str; 3] = ["quote", "reactions", "unsigned"];

/// The types that a description knows, as patterns for `wildcard`.
pub(in crate::import) struct Types {
    /// The path of a record's type.
    pub(in crate::import) at: &'static str,
    /// Their text, if they have any, is where the description says.
    pub(in crate::import) messages: &'static [&'static str],
    /// Their text is the app's own.
    pub(in crate::import) notices: &'static [&'static str],
    /// Their text only stands in for a file.
    pub(in crate::import) attachments: &'static [&'static str],
}

impl Types {
    /// For an app whose records have no type.
    pub(in crate::import) const NONE: Types =
        Types { at: "", messages: &[], notices: &[], attachments: &[] };

    fn of(&self, record: &Record) -> Option<String> {
        if self.at.is_empty() { None } else { record.text(self.at) }
    }

    /// Why a record of this type is no message.
    pub(super) fn skip(&self, record: &Record) -> Option<Skip> {
        let name = self.of(record)?;
        if wildcard::matches_any(self.notices, name.trim()) {
            Some(Skip::Notice)
        } else if wildcard::matches_any(self.attachments, name.trim()) {
            Some(Skip::NoText)
        } else {
            None
        }
    }

    /// Whether a record that is not skipped has a type that the description does not know.
    pub(super) fn is_unknown(&self, record: &Record) -> bool {
        self.of(record).is_some_and(|name| !wildcard::matches_any(self.messages, name.trim()))
    }
}

impl Record<'_> {
    /// The first of the record's own members that is a string under a usual name for a text.
    pub(super) fn usual_text(&self) -> Option<String> {
        let is_string = |key: &&str| self.json(key).is_some_and(|json| json.starts_with('"'));
        TEXT_KEYS.into_iter().filter(is_string).find_map(|key| self.text(key))
    }

    /// The strings at any depth whose keys are usual names for a text, each on a line.
    pub(in crate::import) fn words(&self) -> Option<String> {
        let Record::Object(members) = self else { return None };
        let mut words = String::new();
        for (key, json) in &members.0 {
            if !FOREIGN_KEYS.contains(&key.as_ref()) {
                push_words(key, json, &mut words);
            }
        }
        (!words.is_empty()).then_some(words)
    }
}

/// Goes from string to string of `json`, the value of `key`, so that nesting costs nothing.
fn push_words(key: &str, json: &str, words: &mut String) {
    let mut is_wanted = names_words(key);
    let mut previous = "";
    let mut rest = json;
    while let Some(start) = rest.find('"') {
        rest = &rest[start..];
        let length = Extent::default().feed(rest.as_bytes());
        let Some((string, after)) = length.and_then(|it| rest.split_at_checked(it)) else { return };
        rest = after;
        if after.trim_start().starts_with(':') {
            is_wanted = names_words(string.trim_matches('"'));
        } else if is_wanted && string != previous {
            // A text is often repeated at once, for older programs.
            previous = string;
            push_line(words, &scalar(string).unwrap_or_default());
        }
    }
}

/// Whether `key` is a usual name for words, perhaps after a namespace, as in `m.text`.
fn names_words(key: &str) -> bool {
    let name = key.rsplit('.').next().unwrap_or(key);
    TEXT_KEYS.contains(&name) || CARD_KEYS.contains(&name)
}

/// Adds `line` to `text` as a line of its own, unless it is blank.
pub(in crate::import) fn push_line(text: &mut String, line: &str) {
    if is_blank(line) {
        return;
    }
    if !text.is_empty() {
        text.push('\n');
    }
    text.push_str(line);
}
