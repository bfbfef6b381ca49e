//! A folder on disk.

use std::fs::File;
use std::io;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::listing::{self, ARCHIVE, HIDDEN, MANIFEST, SPECIAL};
use super::{Container, Content, Member, Place, ReadMember};
use crate::error::{Error, ErrorKind, Result};
use crate::import::Job;

struct FolderOnDisk<'f> {
    root: &'f Path,
    /// The paths that are not Unicode, which a member's own path only resembles, by its index.
    odd_paths: FxHashMap<usize, PathBuf>,
}

pub(super) fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(MAIN_SEPARATOR, "/")
}

pub(super) fn read(job: &Job, root: &Path, place: Place, read_member: ReadMember) -> Result<()> {
    if root.join(MANIFEST).is_file() {
        let why = "this is an archive; import what `boghum export` prints for it instead";
        return Err(Error::new(ErrorKind::Input, why).in_file(place.name));
    }
    let (mut folder, mut members) =
        (FolderOnDisk { root, odd_paths: FxHashMap::default() }, Vec::new());
    let mut walk = WalkDir::new(root).min_depth(1).into_iter();
    while let Some(entry) = walk.next() {
        job.advance(0, 1 << 10)?;
        let entry = match entry {
            Ok(entry) => entry,
            Err(cause) => {
                job.recover(Err(unlisted(root, cause)))?;
                continue;
            }
        };
        let path = entry.path();
        let unread = if entry.file_type().is_dir() {
            let Some(what) = closed_folder(path) else { continue };
            walk.skip_current_dir();
            Some(what)
        } else {
            (!entry.file_type().is_file() && !path.is_file()).then_some(SPECIAL)
        };
        let (inside, index) = (path.strip_prefix(root).unwrap_or(path), members.len());
        if inside.to_str().is_none() {
            folder.odd_paths.insert(index, path.to_owned());
        }
        members.push(Member { path: with_slashes(inside), index, unread });
    }
    listing::read(job, &mut folder, members, place, read_member)
}

/// The walker's own message leaves out what the system said.
fn unlisted(root: &Path, cause: walkdir::Error) -> Error {
    let name = cause.path().unwrap_or(root).display().to_string();
    let cause = cause.into_io_error().unwrap_or_else(|| io::Error::other("it contains itself"));
    Error::from(cause).in_file(name)
}

/// What the folder at `path` is, if it is not to be entered.
fn closed_folder(path: &Path) -> Option<&'static str> {
    let name = path.file_name()?.to_string_lossy();
    let holds = |inner: &str| path.join(inner).is_dir();
    if listing::is_hidden(&name, holds) {
        return Some(HIDDEN);
    }
    path.join(MANIFEST).is_file().then_some(ARCHIVE)
}

impl FolderOnDisk<'_> {
    fn path_of(&self, member: &Member) -> PathBuf {
        self.odd_paths.get(&member.index).cloned().unwrap_or_else(|| self.root.join(&member.path))
    }
}

impl Container for FolderOnDisk<'_> {
    fn open(&mut self, member: &Member, name: &str) -> Result<Content<'_>> {
        File::open(self.path_of(member))
            .map(Content::OnDisk)
            .map_err(|cause| Error::from(cause).in_file(name))
    }

    fn raw_size(&self, member: &Member) -> u64 {
        self.path_of(member).metadata().map_or(0, |file| file.len())
    }
}
