//! Which files does an input hold, and which of them are messages?
//!
//! `folder`, `zip` and `tar` each give a list of members and a way to open one. `listing` goes
//! through such a list, after `survey` has found the apps' exports in it and so knows their side
//! files. `file` takes one file to its reader, or back here if it is a container itself.

mod file;
mod folder;
mod listing;
mod survey;
mod tar;
mod zip;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::Job;
use super::apps::App;
use super::bytes::Window;
use super::source::Source;
use crate::error::{Error, Result};

/// The most that the contents of a compressed zip or tar file may take on disk while they are read.
const MAX_COPY_BYTES: u64 = 16 << 30;

/// Where a file is, and how it was reached.
#[derive(Clone, Copy)]
struct Place<'p> {
    /// What errors call it.
    name: &'p str,
    source: Source<'p>,
    standing: Standing,
    /// How many compressed, zip and tar files are around it.
    layers: usize,
}

/// What is known about a file before it is opened.
#[derive(Clone, Copy)]
enum Standing {
    /// The user named it, so it is refused if it holds no messages.
    Named,
    /// It was found in a container, where other kinds of file are to be expected.
    Found,
    /// It lies where the export around it keeps its messages.
    Expected(&'static App),
    /// It lies among an export's side files, and is read only if it is some app's export itself.
    Doubtful,
}

/// A file in a container.
struct Member {
    /// Its path from the container on, with `/` between the parts.
    path: String,
    /// The number by which its container knows it.
    index: usize,
    /// What it is, if the container can tell that it is nothing to read.
    unread: Option<&'static str>,
}

enum Content<'c> {
    OnDisk(File),
    Packed(Box<dyn Read + 'c>),
}

trait Container {
    /// Opens `member`, which errors call `name`.
    fn open(&mut self, member: &Member, name: &str) -> Result<Content<'_>>;

    /// The bytes of the user's input that are done with when `member` is passed over.
    fn raw_size(&self, _member: &Member) -> u64 {
        0
    }
}

pub(super) fn read_path(job: &Job, path: &Path) -> Result<()> {
    let name = path.display().to_string();
    // An export's folder often names its chat, also when it is the working directory.
    let whole = std::path::absolute(path).map_err(|cause| Error::from(cause).in_file(&name))?;
    let whole = folder::with_slashes(&whole);
    let place = Place::named(&name, whole.trim_end_matches('/'));
    if path.is_dir() {
        return folder::read(job, path, place);
    }
    let file = File::open(path).map_err(|cause| Error::from(cause).in_file(&name))?;
    file::read_on_disk(job, file, place)
}

pub(super) fn read_stream(job: &Job, name: &str, reader: &mut dyn Read) -> Result<()> {
    let path = folder::with_slashes(Path::new(name));
    file::read(job, Window::new(name, job.counted(reader)), Place::named(name, &path))
}

impl<'p> Place<'p> {
    fn named(name: &'p str, path: &'p str) -> Place<'p> {
        Place { name, source: Source { path, names: None }, standing: Standing::Named, layers: 0 }
    }
}
