//! A tar file.
//!
//! It has no list of its members and can only be read from its start, but an export has to be seen
//! whole. So the members that may hold messages are first copied into one temporary file.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tar::{Archive, Entry};

use super::listing::{self, SPECIAL};
use super::{Container, Content, MAX_COPY_BYTES, Member, Place, ReadMember, member, refusals};
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::{HEAD_BYTES, Rationed, Window};
use crate::import::{Job, Remark, spool};

/// Headers and contents are padded to whole blocks, and blocks of zeros mark the end of the file.
const BLOCK_BYTES: u64 = 512;

/// The most that the headers of one member may take, with its long name and its attributes.
const MAX_HEADER_BYTES: u64 = 1 << 20;

/// The most that the list of members may take in memory: about two million usual paths.
const MAX_LIST_BYTES: usize = 256 << 20;

/// The members so far, and the copy of their contents.
struct Unpacked {
    members: Vec<Member>,
    list_bytes: usize,
    has_odd_paths: bool,
    copy: BufWriter<File>,
    /// Where each member lies in the copy.
    extents: Vec<Range<u64>>,
}

pub(super) fn read(
    job: &Job,
    mut window: Window,
    place: Place,
    read_member: ReadMember,
) -> Result<()> {
    let inside = member::one_layer_in(place)?;
    let copy = BufWriter::new(spool::private_file()?);
    let mut unpacked = Unpacked {
        members: Vec::new(),
        list_bytes: 0,
        has_odd_paths: false,
        copy,
        extents: Vec::new(),
    };
    // The members before any damage are still good.
    job.recover_file(unpacked.fill(job, &mut window, place))?;
    unpacked.copy.flush().map_err(spool::failed)?;
    if unpacked.has_odd_paths {
        listing::report_odd_paths(job, place.name);
    }
    let members = std::mem::take(&mut unpacked.members);
    listing::read(job, &mut unpacked, members, inside, read_member)
}

impl Unpacked {
    fn fill(&mut self, job: &Job, window: &mut Window, place: Place) -> Result<()> {
        let ration = Cell::new(MAX_HEADER_BYTES);
        let failed = |cause: io::Error| match ration.get() {
            0 => {
                let why = format!(
                    "a header in this is longer than the limit of {} MiB",
                    MAX_HEADER_BYTES >> 20
                );
                Error::new(ErrorKind::Limit, why).in_file(place.name)
            }
            _ => damaged(place.name, cause),
        };
        // `take` only counts the bytes here.
        let mut counted = window.take(u64::MAX);
        let mut archive = Archive::new(Rationed { reader: &mut counted, left: &ration });
        let mut last_block = 0;
        // Tar files that were joined have zeros between them.
        archive.set_ignore_zeros(true);
        for entry in archive.entries().map_err(failed)? {
            let mut entry = entry.map_err(failed)?;
            last_block = end_of(&entry).div_ceil(BLOCK_BYTES);
            ration.set(u64::MAX);
            let unread = self.add(job, &mut entry, place)?;
            ration.set(unread.saturating_add(MAX_HEADER_BYTES));
        }
        let blocks_read = (u64::MAX - counted.limit()) / BLOCK_BYTES;
        if blocks_read <= last_block {
            // Some programs leave the mark out, so the members that are there are still read.
            let why = "the tar file ends early, without the mark of its end; \
                if it was cut short, its last files are missing";
            let flaw = Error::new(ErrorKind::Damaged, why).in_file(place.name);
            job.remark(Remark::Flaw(flaw.into_problem()));
        }
        Ok(())
    }

    /// Lists `entry`, copies it if it may hold messages, and says how many of its bytes are left.
    fn add(&mut self, job: &Job, entry: &mut Entry<impl Read>, place: Place) -> Result<u64> {
        let (kind, size) = (entry.header().entry_type(), entry.size());
        let raw = entry.path_bytes();
        if kind.is_dir() || kind.is_pax_global_extensions() || raw.ends_with(b"/") {
            return Ok(size);
        }
        let path = listing::decoded_path(job, &raw).unwrap_or_else(|| {
            self.has_odd_paths = true;
            String::from_utf8_lossy(&raw).into_owned()
        });
        let path = listing::tidy_path(&path, place.name)?;
        let is_plain = kind.is_file() || kind.is_contiguous();
        let unread = if is_plain { listing::unread_by_path(&path) } else { Some(SPECIAL) };
        let start = self.extents.last().map_or(0, |extent| extent.end);
        let wanted = match unread {
            None => size,
            Some(_) if refusals::is_script(&path, unread) => size.min(HEAD_BYTES as u64),
            Some(_) => 0,
        };
        self.list_bytes += path.len() + size_of::<Member>() + size_of::<Range<u64>>();
        let refuse = |why: String| {
            Err(Error::new(ErrorKind::Limit, why + "; unpack it first").in_file(place.name))
        };
        if self.list_bytes > MAX_LIST_BYTES {
            return refuse(format!(
                "its list of files is past the limit of {} MiB",
                MAX_LIST_BYTES >> 20
            ));
        }
        if place.layers > 0 && start.saturating_add(wanted) > MAX_COPY_BYTES {
            return refuse(format!(
                "the text in this is past the limit of {} GiB",
                MAX_COPY_BYTES >> 30
            ));
        }
        let (mut buffer, mut left) = ([0; 16 << 10], wanted);
        while left > 0 {
            let piece = &mut buffer[..left.min(16 << 10) as usize];
            entry.read_exact(piece).map_err(|cause| damaged(place.name, cause))?;
            self.copy.write_all(piece).map_err(spool::failed)?;
            left -= piece.len() as u64;
        }
        self.members.push(Member { path, index: self.extents.len(), unread });
        self.extents.push(start..start + wanted);
        Ok(size - wanted)
    }
}

/// Where the contents of `entry` end in the tar file.
fn end_of(entry: &Entry<impl Read>) -> u64 {
    let header = entry.header();
    // The size of a sparse file counts its holes, which are not stored.
    let stored = if header.entry_type().is_gnu_sparse() {
        header.entry_size().unwrap_or(0)
    } else {
        entry.size()
    };
    entry.raw_file_position().saturating_add(stored)
}

fn damaged(name: &str, cause: io::Error) -> Error {
    // An error of our own, from a layer below, already names its place.
    cause.downcast::<Error>().unwrap_or_else(|cause| {
        let why = format!("the tar file is cut short or damaged ({cause})");
        Error::new(ErrorKind::Damaged, why.replace(char::is_control, "\u{FFFD}")).in_file(name)
    })
}

impl Container for Unpacked {
    fn open(&mut self, member: &Member, _: &str) -> Result<Content<'_>> {
        let (copy, extent) = (self.copy.get_mut(), &self.extents[member.index]);
        copy.seek(SeekFrom::Start(extent.start)).map_err(spool::failed)?;
        Ok(Content::Packed(Box::new(copy.take(extent.end - extent.start))))
    }
}
