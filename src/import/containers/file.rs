//! The way from one file to its reader: its compression, its encoding, and then its format.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use super::member::{SIDE_FILE, not_messages};
use super::text::decode;
use super::{Content, Place, Standing, tar, zip};
use crate::error::{Error, ErrorKind, Result};
use crate::import::apps::Head;
use crate::import::bytes::{self, HEAD_BYTES, Window};
use crate::import::detect::{self, Detected};
use crate::import::outlet::Outlet;
use crate::import::{Format, Job};

pub(super) fn read_member(job: &Job, content: Content, place: Place) -> Result<()> {
    match content {
        Content::OnDisk(file) => read_on_disk(job, file, place),
        Content::Packed(reader) => read(job, Window::new(place.name, job.paced(reader)), place),
    }
}

pub(super) fn read_on_disk(job: &Job, mut file: File, place: Place) -> Result<()> {
    let failed = |cause| Error::from(cause).in_file(place.name);
    if file.metadata().map_err(failed)?.is_file() {
        // A zip file on disk is read in place; one from a pipe has to be copied first.
        let start = file.stream_position().map_err(failed)?;
        let mut magic = Vec::new();
        file.by_ref().take(4).read_to_end(&mut magic).map_err(failed)?;
        file.seek(SeekFrom::Start(start)).map_err(failed)?;
        if bytes::is_zip(&magic) {
            return zip::read(job, &mut job.counted(BufReader::new(file)), place, read_member);
        }
    }
    read(job, Window::new(place.name, job.counted(file)), place)
}

pub(super) fn read<'r>(job: &'r Job, window: Window<'r>, place: Place) -> Result<()> {
    let bytes::Unpacked { mut window, layers } =
        bytes::unpack(window, place.layers, |it| Box::new(job.paced(it)))?;
    let place = Place { layers, ..place };
    let head = window.peek(HEAD_BYTES)?;
    if bytes::is_zip(head) {
        return zip::read_stream(job, window, place, read_member);
    }
    if bytes::is_tar(head) {
        return tar::read(job, window, place, read_member);
    }
    if let Some(binary) = bytes::binary_kind(head) {
        let advice = binary.advice.unwrap_or("it is not a text file or a message export");
        return not_messages(job, place, binary.what, advice);
    }
    let is_forced = job.options.format != Format::Auto || job.encoding.is_some();
    let is_mail = matches!(job.options.format, Format::Mbox | Format::AppleMail);
    match (
        decode(job, window, is_forced && matches!(place.standing, Standing::Named), is_mail),
        place.standing,
    ) {
        (Ok(Some(window)), _) => read_text(job, window, place),
        (Ok(None), _) => {
            let advice = "it is not a text file or a message export; \
                if it is text, add ‹format lines› or ‹encoding›";
            not_messages(job, place, "a binary file", advice)
        }
        (Err(error), Standing::Doubtful) if error.kind() == ErrorKind::Input => {
            not_messages(job, place, SIDE_FILE, "")
        }
        (Err(error), _) => Err(error),
    }
}

fn read_text(job: &Job, mut window: Window, place: Place) -> Result<()> {
    let is_doubtful =
        matches!(place.standing, Standing::Doubtful) && !job.options.format.is_plain();
    let bytes = match window.peek(HEAD_BYTES) {
        Err(error) if is_doubtful && error.kind() == ErrorKind::Input => &[],
        bytes => bytes?,
    };
    let (text, mends_text) = (String::from_utf8_lossy(bytes), bytes::is_mostly_utf8(bytes));
    let head = Head { text: &text, source: place.source, is_named: false };
    let detected = match place.standing {
        _ if is_doubtful => detect::beside_export(&head, SIDE_FILE),
        Standing::Expected(app) => detect::format(&head, job.options, Some(app)),
        _ => detect::format(&head, job.options, None),
    };
    let reader = match detected {
        Detected::Messages(reader) => reader,
        Detected::Other { what, advice } => return not_messages(job, place, what, advice),
        Detected::Unsupported { what, advice } => {
            let why =
                format!("this looks like {what}; {advice}, or store its lines with ‹format lines›");
            return Err(Error::new(ErrorKind::Input, why).in_file(place.name));
        }
    };
    job.begin_input(&reader.input(place.name))?;
    let mut outlet = Outlet::new(job, place.name, place.source);
    outlet.mends_text = mends_text;
    let outcome = reader.read(&mut window, &mut outlet);
    outlet.finish(outcome)
}
