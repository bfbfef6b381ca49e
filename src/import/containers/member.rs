//! A file in a container, and what is known of it from where it lies.

use std::fs::File;
use std::io::Read;

use crate::error::{Error, ErrorKind, Result};
use crate::import::Job;
use crate::import::apps::App;
use crate::import::bytes::{self, MAX_LAYERS};
use crate::import::source::Source;

/// The most that the contents of a compressed zip or tar file may take on disk while they are read.
pub(super) const MAX_COPY_BYTES: u64 = 16 << 30;

/// Where a file is, and how it was reached.
#[derive(Clone, Copy)]
pub(super) struct Place<'p> {
    /// What errors call it.
    pub(super) name: &'p str,
    pub(super) source: Source<'p>,
    pub(super) standing: Standing,
    /// How many compressed, zip and tar files are around it.
    pub(super) layers: usize,
}

impl<'p> Place<'p> {
    pub(super) fn named(name: &'p str, path: &'p str) -> Place<'p> {
        Place { name, source: Source { path, names: None }, standing: Standing::Named, layers: 0 }
    }
}

/// What is known about a file before it is opened.
#[derive(Clone, Copy)]
pub(super) enum Standing {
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
pub(super) struct Member {
    /// Its path from the container on, with `/` between the parts.
    pub(super) path: String,
    /// The number by which its container knows it.
    pub(super) index: usize,
    /// What it is, if the container can tell that it is nothing to read.
    pub(super) unread: Option<&'static str>,
}

pub(super) enum Content<'c> {
    OnDisk(File),
    Packed(Box<dyn Read + 'c>),
}

pub(super) trait Container {
    /// Opens `member`, which errors call `name`.
    fn open(&mut self, member: &Member, name: &str) -> Result<Content<'_>>;

    /// The bytes of the user's input that are done with when `member` is passed over.
    fn raw_size(&self, _member: &Member) -> u64 {
        0
    }
}

/// Reads an opened member. It may be a container itself, so the way back to `file` is handed down.
pub(super) type ReadMember = fn(&Job, Content, Place) -> Result<()>;

pub(super) const SIDE_FILE: &str = "an attachment or a side file of an export";

/// What errors call a member. Its path comes from a file, and may end up on a terminal.
pub(super) fn name_of(member: &Member, container: Place) -> String {
    let path = member.path.replace(char::is_control, "\u{FFFD}");
    format!("{}/{path}", container.name.trim_end_matches('/'))
}

/// The place of the members of the zip or tar file at `place`.
pub(super) fn one_layer_in(place: Place) -> Result<Place> {
    if place.layers >= MAX_LAYERS {
        return Err(bytes::too_many_layers(place.name));
    }
    Ok(Place { layers: place.layers + 1, ..place })
}

/// Passes over a file that was only found, and refuses one that the user named.
pub(super) fn not_messages(
    job: &Job,
    place: Place,
    what: &'static str,
    advice: &str,
) -> Result<()> {
    if matches!(place.standing, Standing::Named) {
        return Err(
            Error::new(ErrorKind::Input, format!("this is {what}; {advice}")).in_file(place.name)
        );
    }
    job.pass_over(place.name, what);
    Ok(())
}
