//! An index file: tantivy's files end to end, with a checksum per page.
//!
//! Tantivy trusts the bytes that it reads. So each page is checked the first time that it is read,
//! and damage becomes an error, never a wrong answer. Nothing here opens a file for writing.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{fmt, io};

use ownedbytes::OwnedBytes;
use serde::{Deserialize, Serialize};
use tantivy::directory::error::{DeleteError, OpenReadError, OpenWriteError};
use tantivy::directory::{FileHandle, WatchCallback, WatchHandle, WritePtr};
use tantivy::index::SegmentId;
use tantivy::{Directory, HasLen};

use crate::error::{Error, Result};
use crate::store::{checksum, damaged, read_trailer, trailer, verified};

/// Raised whenever folding, the terms' form or tantivy's format changes. An index of another
/// version is rebuilt from the store.
const VERSION: u32 = 1;
const PAGE: usize = 4096;
/// The part that is not tantivy's: sorted 64-bit words, each a short fingerprint above an ordinal.
pub(super) const FINGERPRINTS: &str = "fingerprints";

/// A bundle holds one tantivy segment, so all can use one name for it.
pub(super) fn segment_id() -> SegmentId {
    SegmentId::from_uuid_string(&"0".repeat(32)).expect("32 hexadecimal digits are a UUID")
}

#[derive(Serialize, Deserialize)]
struct Contents<'a> {
    version: u32,
    /// The seal of the segment that it indexes.
    seal: u32,
    /// Each part's name and length. A part starts a new page, and is padded to a multiple of 8.
    #[serde(borrow)]
    parts: Vec<(&'a str, usize)>,
    checksums: &'a [u8],
}

pub(super) fn write<'a>(
    seal: u32,
    files: impl Iterator<Item = (&'a str, &'a [u8])>,
    write: &mut dyn FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (mut parts, mut checksums) = (Vec::new(), Vec::new());
    for (name, bytes) in files {
        let padding = &[0; 8][..bytes.len().next_multiple_of(8) - bytes.len()];
        for page in bytes.chunks(PAGE) {
            let padding = if page.len() < PAGE { padding } else { &[] };
            checksums.extend(checksum(&[page, padding]).to_le_bytes());
        }
        write(bytes)?;
        write(padding)?;
        parts.push((name, bytes.len()));
    }
    write(&trailer(&Contents { version: VERSION, seal, parts, checksums: &checksums }))
}

pub(super) struct Part {
    path: PathBuf,
    name: String,
    length: usize,
    padded: OwnedBytes,
    checksums: OwnedBytes,
    checked: Vec<AtomicBool>,
}

impl Part {
    pub(super) fn read(&self, range: Range<usize>) -> Result<OwnedBytes> {
        if range.start > range.end || range.end > self.length {
            return Err(unreadable(&self.path));
        }
        for page in range.start / PAGE..range.end.div_ceil(PAGE) {
            if !self.checked[page].load(Ordering::Relaxed) {
                let bytes = &self.padded[page * PAGE..self.padded.len().min((page + 1) * PAGE)];
                if !verified(&[bytes], u32::from_le_bytes(self.checksums.as_chunks().0[page])) {
                    return Err(unreadable(&self.path));
                }
                self.checked[page].store(true, Ordering::Relaxed);
            }
        }
        Ok(self.padded.slice(range))
    }
}

pub(super) fn unreadable(path: &Path) -> Error {
    damaged(path.display(), "the index fails its check; `compact` rebuilds it from the store")
}

impl HasLen for Part {
    fn len(&self) -> usize {
        self.length
    }
}

impl FileHandle for Part {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        Ok(self.read(range)?)
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Bundle(Vec<Arc<Part>>);

impl Bundle {
    /// The bundle in `bytes`, unless it is damaged, of another version or for another segment.
    pub(super) fn open(path: &Path, bytes: &OwnedBytes, seal: u32) -> Option<Bundle> {
        let (contents, body) = read_trailer::<Contents>(bytes)?;
        (contents.version == VERSION && contents.seal == seal).then_some(())?;
        let at = contents.checksums.as_ptr() as usize - bytes.as_ptr() as usize;
        let (mut body, mut checksums) =
            (bytes.slice(0..body.len()), bytes.slice(at..at + contents.checksums.len()));
        let take = |from: &mut OwnedBytes, length: usize| {
            (length <= from.len()).then(|| {
                let head = from.slice(0..length);
                from.advance(length);
                head
            })
        };
        let parts = contents.parts.into_iter().map(|(name, length)| {
            let padded = take(&mut body, length.checked_next_multiple_of(8)?)?;
            let pages = length.div_ceil(PAGE);
            let checked = (0..pages).map(|_| AtomicBool::new(false)).collect();
            let checksums = take(&mut checksums, pages * 4)?;
            Some(Arc::new(Part {
                path: path.into(),
                name: name.into(),
                length,
                padded,
                checksums,
                checked,
            }))
        });
        let parts = parts.collect::<Option<_>>()?;
        body.is_empty().then_some(Bundle(parts))
    }

    pub(super) fn part(&self, name: impl AsRef<Path>) -> Option<&Arc<Part>> {
        self.0.iter().find(|part| name.as_ref().as_os_str() == part.name.as_str())
    }

    /// Checks every page.
    pub(super) fn verify(&self) -> Result<()> {
        self.0.iter().try_for_each(|part| part.read(0..part.length).map(drop))
    }
}

fn read_only() -> io::Error {
    io::ErrorKind::ReadOnlyFilesystem.into()
}

impl Directory for Bundle {
    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        let part = self.part(path).ok_or_else(|| OpenReadError::FileDoesNotExist(path.into()))?;
        Ok(Arc::clone(part) as Arc<dyn FileHandle>)
    }

    fn exists(&self, path: &Path) -> Result<bool, OpenReadError> {
        Ok(self.part(path).is_some())
    }

    fn atomic_read(&self, path: &Path) -> Result<Vec<u8>, OpenReadError> {
        let bytes = self.open_read(path)?.read_bytes();
        Ok(bytes.map_err(|cause| OpenReadError::wrap_io_error(cause, path.into()))?.to_vec())
    }

    fn delete(&self, path: &Path) -> Result<(), DeleteError> {
        Err(DeleteError::IoError { io_error: Arc::new(read_only()), filepath: path.into() })
    }

    fn open_write(&self, path: &Path) -> Result<WritePtr, OpenWriteError> {
        Err(OpenWriteError::wrap_io_error(read_only(), path.into()))
    }

    fn atomic_write(&self, _: &Path, _: &[u8]) -> io::Result<()> {
        Err(read_only())
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}
