//! A folder of archives that are one collection.
//!
//! Its list is in `docs/internals/archive-format.md`.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::Deserialize;

use super::Archive;
use crate::error::{Error, ErrorKind, Result};

const LIST: &str = ".shards.json";
const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Versioned {
    version: u64,
}

#[derive(Deserialize)]
struct ShardList {
    shards: Vec<String>,
}

impl Archive {
    /// The paths of the shards in `folder`, in order, if it is a folder of shards. Each is an ordinary
    /// archive, to open and give to [`Archive::search_all`].
    ///
    /// Such a folder has a list of its shards, as the Python package writes it, or else holds nothing
    /// but archives and hidden files. Those are taken in the order of their names.
    pub fn shards(folder: impl AsRef<Path>) -> Result<Option<Vec<PathBuf>>> {
        let folder = folder.as_ref();
        let list = folder.join(LIST);
        if !list.is_file() {
            return Ok(archives_alone(folder));
        }
        let bytes = fs::read(&list).map_err(|cause| Error::io(list.display(), cause))?;
        let names = listed(&bytes).map_err(|error| error.at(list.display()))?;
        Ok(Some(names.iter().map(|name| folder.join(name)).collect()))
    }
}

fn listed(bytes: &[u8]) -> Result<Vec<String>> {
    let damaged = |why: String| {
        Error::new(ErrorKind::Damaged, format!("the list of shards is damaged: {why}"))
    };
    let unreadable = |cause: serde_json::Error| damaged(cause.to_string());
    let Versioned { version } = serde_json::from_slice(bytes).map_err(unreadable)?;
    if version != VERSION {
        let why = format!("the list of shards is of version {version}; use a newer boghum");
        return Err(Error::new(ErrorKind::Version, why));
    }
    let ShardList { shards } = serde_json::from_slice(bytes).map_err(unreadable)?;
    match shards.iter().find(|&name| Path::new(name).file_name() != Some(name.as_ref())) {
        Some(name) => Err(damaged(format!("{name:?} is not a name in its folder"))),
        None => Ok(shards),
    }
}

/// What `folder` shows, if that is one archive or more and nothing else.
fn archives_alone(folder: &Path) -> Option<Vec<PathBuf>> {
    let is_shown = |entry: &io::Result<fs::DirEntry>| {
        !entry.as_ref().is_ok_and(|it| it.file_name().as_encoded_bytes().starts_with(b"."))
    };
    let archive = |entry: io::Result<fs::DirEntry>| {
        Some(entry.ok()?.path()).filter(|path| Archive::exists(path))
    };
    let entries = fs::read_dir(folder).ok()?.filter(is_shown);
    let mut paths: Vec<PathBuf> = entries.map(archive).collect::<Option<_>>()?;
    paths.sort();
    (!paths.is_empty() && !Archive::exists(folder)).then_some(paths)
}
