//! Messages that give their sender or chat only as an id, which another part of the file explains.
//!
//! The records that explain ids go into a [`Directory`] as they are met. Each message is then
//! resolved with it, before the app's `Fields` are read.

use rustc_hash::FxHashMap;

use crate::import::shapes::described::{Chat, Record};

/// The most ids that one file may explain.
const MAX_IDS: usize = 1_000_000;

/// The most that those ids and their names may take together.
const MAX_BYTES: usize = 64 << 20;

pub(in crate::import) struct Links {
    pub(in crate::import) place: NamesPlace,
    /// Notes what a record says about an id.
    pub(in crate::import) add: fn(&Record, &mut Directory),
    pub(in crate::import) resolve: fn(&Record, &Directory) -> Resolved,
}

/// Where the records are that explain ids.
pub(in crate::import) enum NamesPlace {
    /// In the list at `key` of a chat's object. It may follow the messages, so those that have the
    /// member `needed_by` wait for it.
    List { key: &'static str, needed_by: &'static str },
    /// Among the messages, before any that needs them. Each has one of these keys.
    EarlierRecords(&'static [&'static str]),
}

/// What an app has worked out about a message.
#[derive(Default)]
pub(in crate::import) struct Resolved {
    /// Members to add to the record, for the app's `Fields` to find: each one's name and text.
    pub(in crate::import) members: Vec<(&'static str, Option<String>)>,
    /// The message's chat, in a file that mixes several.
    pub(in crate::import) chat: Option<Chat>,
    /// What the user has to be told, such as that an id is not explained.
    pub(in crate::import) flaws: Vec<String>,
}

/// The person or the chat that an id stands for.
#[derive(Clone, Default)]
pub(in crate::import) struct Named {
    pub(in crate::import) name: Option<String>,
    /// An id that is the same in every export, unlike the one that the file refers to it by.
    pub(in crate::import) lasting_id: Option<String>,
}

/// The ids that a file has explained so far. Each `kind` of id is numbered on its own.
#[derive(Default)]
pub(in crate::import) struct Directory {
    entries: FxHashMap<(&'static str, String), Named>,
    bytes: usize,
    /// An entry was left out, because of a limit.
    has_overflowed: bool,
}

impl Directory {
    pub(in crate::import) fn get(&self, kind: &'static str, id: &str) -> Option<&Named> {
        self.entries.get(&(kind, id.to_owned()))
    }

    pub(in crate::import) fn insert(&mut self, kind: &'static str, id: String, named: Named) {
        let length = |text: &Option<String>| text.as_ref().map_or(0, String::len);
        let bytes = self.bytes + id.len() + length(&named.name) + length(&named.lasting_id);
        if self.entries.len() == MAX_IDS || bytes > MAX_BYTES {
            self.has_overflowed = true;
            return;
        }
        self.bytes = bytes;
        self.entries.insert((kind, id), named);
    }
}

impl Links {
    /// Adds `record` to `directory`, or tells which limit it is past.
    pub(super) fn note(&self, record: &Record, directory: &mut Directory) -> Result<(), String> {
        (self.add)(record, directory);
        if std::mem::take(&mut directory.has_overflowed) {
            return Err(format!(
                "this file names more people and chats than the limit of {MAX_IDS} ids or {} MiB",
                MAX_BYTES >> 20
            ));
        }
        Ok(())
    }

    /// Whether `key` is that of the list of names.
    pub(super) fn is_list(&self, key: &str) -> bool {
        matches!(self.place, NamesPlace::List { key: wanted, .. } if wanted == key)
    }

    /// Whether the message `json` may need the list of names. A wrong yes only makes it wait.
    pub(super) fn may_need_list(&self, json: &str) -> bool {
        matches!(self.place, NamesPlace::List { needed_by, .. } if json.contains(needed_by))
    }

    /// Whether `record`, which stands among the messages, is none itself.
    pub(super) fn is_earlier_record(&self, record: &Record) -> bool {
        let NamesPlace::EarlierRecords(keys) = self.place else { return false };
        keys.iter().any(|key| record.json(key).is_some())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_directory_takes_no_more_ids_than_its_limit() {
        let mut directory = Directory::default();
        for id in 0..MAX_IDS {
            directory.insert("person", id.to_string(), Named::default());
        }
        assert!(!directory.has_overflowed);
        directory.insert("person", "one more".into(), Named::default());
        assert!(directory.has_overflowed && directory.get("person", "one more").is_none());
    }
}
