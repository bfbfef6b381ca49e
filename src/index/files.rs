//! A bundle's parts, shown to tantivy as the files of an index with one segment.
//!
//! A part is named by its file's extension, since tantivy makes up the rest of the name. Nothing
//! here opens a file or takes a lock, so an archive can be read on read-only media.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, io};

use ownedbytes::OwnedBytes;
use tantivy::directory::error::{DeleteError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    AntiCallToken, FileHandle, TerminatingWrite, WatchCallback, WatchHandle, WritePtr,
};
use tantivy::{Directory, HasLen};

use super::bundle::{Bundle, BundlePart, BundleWriter};
use crate::error::Result;

/// The file of postings, which is too large to keep in memory while it is written.
const POSTINGS: &str = "idx";

/// The name of the part that holds a file. Tantivy's list of its files, which is hidden, has none.
fn part_name(path: &Path) -> Option<&str> {
    path.to_str().filter(|name| !name.starts_with('.'))?.rsplit('.').next()
}

/// What tantivy has written so far.
pub(super) struct WrittenFiles {
    /// Its open part is the postings.
    bundle: Option<BundleWriter>,
    others: BTreeMap<String, Vec<u8>>,
}

#[derive(Clone)]
pub(super) enum Files {
    Stored(Bundle),
    New(Arc<Mutex<WrittenFiles>>),
}

impl Files {
    /// Runs `write` on an empty folder, and adds the files that it makes to `bundle`.
    pub(super) fn capture<T>(
        bundle: BundleWriter,
        write: impl FnOnce(Files) -> Result<T>,
    ) -> Result<(BundleWriter, T)> {
        let written = WrittenFiles { bundle: Some(bundle), others: BTreeMap::new() };
        let written = Arc::new(Mutex::new(written));
        let value = write(Files::New(Arc::clone(&written)))?;
        let mut written = lock(&written);
        let mut bundle = written.bundle.take().ok_or_else(read_only)?;
        bundle.part(POSTINGS, &[])?;
        written.others.iter().try_for_each(|(name, bytes)| bundle.part(name, bytes))?;
        Ok((bundle, value))
    }

    fn part(&self, path: &Path) -> Option<Arc<BundlePart>> {
        match self {
            Files::Stored(bundle) => bundle.find(part_name(path)?),
            Files::New(_) => None,
        }
    }

    fn new_file(&self, path: &Path) -> io::Result<NewFile> {
        let Files::New(written) = self else { return Err(read_only()) };
        Ok(NewFile { name: part_name(path).map(String::from), written: Arc::clone(written) })
    }
}

fn lock(written: &Mutex<WrittenFiles>) -> MutexGuard<'_, WrittenFiles> {
    written.lock().unwrap_or_else(PoisonError::into_inner)
}

fn read_only() -> io::Error {
    io::ErrorKind::ReadOnlyFilesystem.into()
}

struct NewFile {
    name: Option<String>,
    written: Arc<Mutex<WrittenFiles>>,
}

impl io::Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut written = lock(&self.written);
        match self.name.as_deref() {
            Some(POSTINGS) => written.bundle.as_mut().ok_or_else(read_only)?.append(bytes)?,
            Some(name) => written.others.entry(name.into()).or_default().extend_from_slice(bytes),
            None => {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl TerminatingWrite for NewFile {
    fn terminate_ref(&mut self, _: AntiCallToken) -> io::Result<()> {
        Ok(())
    }
}

impl HasLen for BundlePart {
    fn len(&self) -> usize {
        BundlePart::len(self)
    }
}

impl FileHandle for BundlePart {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        Ok(self.read(range)?)
    }
}

impl Directory for Files {
    fn get_file_handle(&self, path: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        Ok(self.part(path).ok_or_else(|| OpenReadError::FileDoesNotExist(path.into()))?)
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
        let file = self.new_file(path);
        let file = file.map_err(|cause| OpenWriteError::wrap_io_error(cause, path.into()))?;
        Ok(io::BufWriter::new(Box::new(file)))
    }

    fn atomic_write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        io::Write::write_all(&mut self.new_file(path)?, bytes)
    }

    fn sync_directory(&self) -> io::Result<()> {
        Ok(())
    }

    fn watch(&self, _: WatchCallback) -> tantivy::Result<WatchHandle> {
        Ok(WatchHandle::empty())
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the index's parts")
    }
}
