//! Which files does an input hold, and which of them are messages?
//!
//! `folder`, `zip` and `tar` each give a list of what they hold, and a way to open one `member`.
//! `listing` goes through such a list, after `survey` has found the apps' exports in it and so
//! knows their side files, and `refusals` those that no reader fits. `file` takes one file to its
//! reader as `text`, or back here if it is a container itself.

mod file;
mod folder;
mod listing;
mod member;
mod refusals;
mod survey;
mod tar;
mod text;
mod zip;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::Job;
use super::bytes::Window;
use crate::error::{Error, Result};
use member::{Container, Content, MAX_COPY_BYTES, Member, Place, ReadMember, Standing};

pub(super) fn read_path(job: &Job, path: &Path) -> Result<()> {
    let name = path.display().to_string();
    // An export's folder often names its chat, also when it is the working directory.
    let whole = std::path::absolute(path).map_err(|cause| Error::from(cause).in_file(&name))?;
    let whole = folder::with_slashes(&whole);
    let place = Place::named(&name, whole.trim_end_matches('/'));
    if path.is_dir() {
        return folder::read(job, path, place, file::read_member);
    }
    let file = File::open(path).map_err(|cause| Error::from(cause).in_file(&name))?;
    file::read_on_disk(job, file, place)
}

pub(super) fn read_stream(job: &Job, name: &str, reader: &mut dyn Read) -> Result<()> {
    let path = folder::with_slashes(Path::new(name));
    file::read(job, Window::new(name, job.counted(reader)), Place::named(name, &path))
}
