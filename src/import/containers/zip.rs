//! A zip file.

use std::io::{self, BufReader, Read, Seek};

use zip::ZipArchive;
use zip::result::ZipError;

use super::listing::{self, SPECIAL};
use super::{Container, Content, MAX_COPY_BYTES, Member, Place, ReadMember, member};
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::{Job, spool};

pub(super) trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

/// Reads a zip file that comes as a stream. Its list of members is at its end, so it is copied.
pub(super) fn read_stream(
    job: &Job,
    mut window: Window,
    place: Place,
    read_member: ReadMember,
) -> Result<()> {
    let failed = |cause| Error::io("copying it to a temporary file", cause).in_file(place.name);
    let mut copy = spool::private_file()?;
    let limit = if place.layers == 0 { u64::MAX } else { MAX_COPY_BYTES };
    if io::copy(&mut window.by_ref().take(limit), &mut copy).map_err(failed)? == limit {
        let why = format!("this inner zip file is past the limit of {} GiB", limit >> 30);
        return Err(window.file_error(ErrorKind::Limit, why));
    }
    drop(window);
    read(job, &mut BufReader::new(copy), place, read_member)
}

pub(super) fn read(
    job: &Job,
    file: &mut dyn Seekable,
    place: Place,
    read_member: ReadMember,
) -> Result<()> {
    let inside = member::one_layer_in(place)?;
    let failed = |cause| zip_error(place.name, cause);
    let mut zip = ZipArchive::new(file).map_err(failed)?;
    let (mut members, mut has_odd_paths) = (Vec::new(), false);
    for index in 0..zip.len() {
        let entry = zip.by_index_data(index).map_err(failed)?;
        let path = match listing::decoded_path(job, entry.name_raw()) {
            Some(path) => path,
            // The format's own default is the code page of DOS.
            None => {
                has_odd_paths = true;
                entry.name().map_err(failed)?.into_owned()
            }
        };
        if !path.ends_with(['/', '\\']) {
            let path = listing::tidy_path(&path, place.name)?;
            members.push(Member { path, index, unread: entry.is_symlink().then_some(SPECIAL) });
        }
    }
    if members.iter().any(|it| it.path == "[Content_Types].xml" || it.path == "mimetype") {
        let advice = "save it as CSV or as plain text";
        return member::not_messages(job, place, "an office document", advice);
    }
    // Members that share their bytes expand without bound, and of two with one name one is hidden.
    if zip.has_overlapping_files().map_err(failed)? || zip.has_duplicate_names() {
        let why = "members of this zip file share their data or their name; unpack it first";
        return Err(Error::new(ErrorKind::Input, why).in_file(place.name));
    }
    if has_odd_paths {
        listing::report_odd_paths(job, place.name);
    }
    listing::read(job, &mut zip, members, inside, read_member)
}

impl Container for ZipArchive<&mut dyn Seekable> {
    fn open(&mut self, member: &Member, name: &str) -> Result<Content<'_>> {
        let reader = self.by_index(member.index).map_err(|cause| zip_error(name, cause))?;
        Ok(Content::Packed(Box::new(reader)))
    }
}

fn zip_error(name: &str, cause: ZipError) -> Error {
    let error = match cause {
        ZipError::Io(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => Error::from(cause),
        ZipError::Io(_) | ZipError::InvalidArchive(_) => Error::new(
            ErrorKind::Damaged,
            format!("the zip file is cut short or damaged ({cause})"),
        ),
        _ => Error::new(ErrorKind::Input, format!("{cause}; unpack the zip file first")),
    };
    error.in_file(name)
}
