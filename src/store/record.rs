//! Checksummed values: the small files of an archive, and the directories at the end of large ones.

use std::fmt::Display;
use std::io;

use serde::{Deserialize, Serialize};

use super::{File, Folder};
use crate::error::{Error, ErrorKind, Result};

pub(crate) fn checksum(parts: &[&[u8]]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize()
}

/// Whether `parts` have this checksum. A fuzzer is let through, to reach what lies behind.
pub(crate) fn verified(parts: &[&[u8]], expected: u32) -> bool {
    cfg!(fuzzing) || checksum(parts) == expected
}

pub(crate) fn damaged(place: impl Display, why: impl Display) -> Error {
    Error::new(ErrorKind::Damaged, format!("{place}: damaged: {why}"))
}

pub(super) fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("the store's types are plain data of known length")
}

/// `value`, its length and its checksum, to be read from the end.
pub(crate) fn trailer(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = to_bytes(value);
    bytes.extend((bytes.len() as u32).to_le_bytes());
    bytes.extend(checksum(&[&bytes]).to_le_bytes());
    bytes
}

/// The value of the [`trailer`] that `bytes` end with, and the bytes before it.
pub(crate) fn read_trailer<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<(T, &'a [u8])> {
    let (covered, expected) = bytes.split_last_chunk()?;
    let (rest, length) = covered.split_last_chunk()?;
    let (before, value) =
        rest.split_at(rest.len().checked_sub(u32::from_le_bytes(*length) as usize)?);
    verified(&[value, length], u32::from_le_bytes(*expected)).then_some(())?;
    Some((postcard::from_bytes(value).ok()?, before))
}

/// A small file on which much depends: `value` twice over, so that one damaged copy loses nothing.
pub(crate) fn record(value: &impl Serialize) -> Vec<u8> {
    trailer(value).repeat(2)
}

/// The value of a [`record`], from whichever copy is whole.
pub(crate) fn read_record<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    // A file that was cut has lost its middle as a landmark, so the first copy's end is sought.
    let closes_first_copy =
        |&end: &usize| bytes[end - 8..end - 4] == ((end - 8) as u32).to_le_bytes();
    let ends =
        [bytes.len()].into_iter().chain((8..=bytes.len()).filter(closes_first_copy).take(16));
    ends.into_iter().find_map(|end| Some(read_trailer(&bytes[..end])?.0))
}

/// What `parse` makes of a file. If that is nothing, or the file is missing, it is damaged for the
/// reason `why`.
pub(crate) fn load_record<T>(
    folder: &Folder,
    file: File,
    why: &str,
    parse: impl FnOnce(&[u8]) -> Option<T>,
) -> Result<T> {
    let value = match folder.read(file) {
        Err(error) if error.io_kind() == Some(io::ErrorKind::NotFound) => None,
        bytes => parse(&bytes?),
    };
    value.ok_or_else(|| damaged(folder.path_of(file).display(), why))
}

/// Whether both copies in a [`record`] are whole.
pub(super) fn is_intact(bytes: &[u8]) -> bool {
    let (first, second) = bytes.split_at(bytes.len() / 2);
    first == second && read_trailer::<()>(first).is_some_and(|((), before)| before.is_empty())
}
