//! What an export says outside the file of messages: in its path, and in the files beside it.

use std::path::Path;

use rustc_hash::FxHashMap;

/// The names that an export's other files give to ids, such as those in Slack's `users.json`.
#[derive(Default)]
pub(super) struct NamesById {
    pub(super) by_id: FxHashMap<String, String>,
    /// The chats that have a file about themselves, by id, each with the name that it gives.
    pub(super) chats: FxHashMap<String, Option<String>>,
    pub(super) owner: Option<Owner>,
}

/// The person whose account was exported.
pub(super) struct Owner {
    pub(super) id: String,
    pub(super) name: String,
}

impl NamesById {
    pub(super) fn count(&self) -> usize {
        self.by_id.len() + self.chats.len()
    }

    /// The id of the export's chat, if it has just one.
    pub(super) fn only_chat(&self) -> Option<&str> {
        if self.chats.len() == 1 { self.chats.keys().next().map(String::as_str) } else { None }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Source<'s> {
    /// The file's whole path with `/` between its parts, going on into zip and tar files.
    pub(super) path: &'s str,
    pub(super) names: Option<&'s NamesById>,
}

impl<'s> Source<'s> {
    /// The file's name, without the endings that compression adds.
    pub(super) fn file(&self) -> &'s str {
        let mut name = self.path.rsplit('/').next().unwrap_or_default();
        while let Some((rest, ending)) = name.rsplit_once('.')
            && ["gz", "zst", "xz", "bz2"].iter().any(|known| ending.eq_ignore_ascii_case(known))
        {
            name = rest;
        }
        name
    }

    /// The ending of the file's name, in lower case.
    pub(super) fn ending(&self) -> String {
        Path::new(self.file()).extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The file's name without its ending. A stream, whose name has none, has no stem.
    pub(super) fn stem(&self) -> Option<&'s str> {
        self.file().rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty())
    }

    /// The name of the folder, or the zip or tar file, that holds the file.
    pub(super) fn folder(&self) -> Option<&'s str> {
        self.path.rsplit('/').nth(1).filter(|name| !matches!(*name, "" | "." | ".."))
    }

    pub(super) fn name_of(&self, id: &str) -> Option<&'s str> {
        self.names?.by_id.get(id).map(String::as_str)
    }
}
