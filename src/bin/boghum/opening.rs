//! Opening an archive to read it.

use std::path::Path;
use std::sync::Once;

use boghum::Archive;

use crate::terminal::note;

/// Says, once for the whole command, if searching will be slow for want of a usable index.
pub fn open_archive(path: &Path) -> boghum::Result<Archive> {
    static SAID: Once = Once::new();
    let archive = Archive::open(path)?;
    if !archive.has_usable_index()? {
        let path = path.display();
        let notice = if archive.has_outdated_index()? {
            format!(
                "{path}: the index is out of date, so searches are slow; \
                 `boghum compact {path}` brings it up to date"
            )
        } else {
            format!(
                "{path}: the index is missing or unreadable, so searches are slow; \
                 `boghum compact {path}` rebuilds it"
            )
        };
        SAID.call_once(|| note(notice));
    }
    Ok(archive)
}
