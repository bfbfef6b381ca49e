//! A folder of archives that are one collection.
//!
//! Its list is in `docs/internals/archive-format.md`.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::Archive;
use crate::error::{Error, ErrorKind, Result};
use crate::store::Folder;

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
    /// Such a folder has a list of its shards, as the Python package writes it, or else holds archives
    /// and nothing that may be an export. Those are taken in the order of their names. Hidden, empty
    /// and system files, a README, pictures and the like make no difference.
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

/// The archives in `folder`, if there are any and all else in it is stray.
fn archives_alone(folder: &Path) -> Option<Vec<PathBuf>> {
    if Archive::exists(folder) {
        return None;
    }
    let mut archives = Vec::new();
    for entry in fs::read_dir(folder).ok()? {
        let path = entry.ok()?.path();
        let name = path.file_name()?.to_string_lossy();
        if name.starts_with('.') {
            continue;
        }
        if Archive::exists(&path) {
            archives.push(path);
        } else if !Folder::is_system_file(&name) && !is_stray(&path) {
            return None;
        }
    }
    archives.sort();
    (!archives.is_empty()).then_some(archives)
}

/// Whether this is empty, or its name shows that it is no export. Any other text file may be one,
/// since each of its lines can be a message.
fn is_stray(path: &Path) -> bool {
    const NAMES: &str = "readme read_me read-me license licence copying notice changelog \
                         checksums md5sums sha1sums sha256sums sha512sums makefile";
    const ENDINGS: &str = "bmp gif heic ico jpeg jpg png svg webp doc docx odt pdf rtf \
                           bat cmd exe ps1 py sh cfg conf inf ini toml desktop lnk url webloc \
                           asc md5 par2 sfv sha1 sha256 sha512 sig";
    let Ok(metadata) = fs::metadata(path) else { return false };
    if metadata.is_dir() {
        return fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none());
    }
    let is_among = |words: &str, part: Option<&OsStr>| {
        part.is_some_and(|part| words.split(' ').any(|word| part.eq_ignore_ascii_case(word)))
    };
    // The name decides only for a text: `notice.json` may be the export of a chat.
    let is_text = path.extension().is_none() || is_among("txt md rst", path.extension());
    metadata.len() == 0
        || is_among(ENDINGS, path.extension())
        || (is_text && is_among(NAMES, path.file_stem()))
}
