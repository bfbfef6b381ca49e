//! An archive's folder. Every change to the disk passes through here.
//!
//! A [`Folder`] locks, lists, maps, renames and removes the files that `names` knows, on disk or in
//! memory. `writer` fills a new one, and `unnamed` makes temporary ones. `system` has the calls that
//! they share, such as the waiting for a file that a virus scanner holds, and `sync` puts
//! a file on the disk.

mod names;
mod sync;
mod system;
mod unnamed;
mod writer;

use std::collections::BTreeMap;
use std::fs::{self, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ownedbytes::OwnedBytes;

pub(crate) use self::names::{File, Kind};
use self::names::{INDEX_FOLDER, LOCK};
use self::system::{is_absence, names_in, patiently, private};
pub(crate) use self::writer::FileWriter;
use crate::error::{Error, ErrorKind, Result};
use crate::mapping;

#[derive(Debug, Default)]
struct Memory {
    files: Mutex<BTreeMap<File, OwnedBytes>>,
    locked: AtomicBool,
}

impl Memory {
    fn files(&self) -> MutexGuard<'_, BTreeMap<File, OwnedBytes>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A folder on disk, or its likeness in memory.
#[derive(Clone, Debug)]
pub(crate) struct Folder {
    path: Arc<Path>,
    memory: Option<Arc<Memory>>,
    #[cfg(test)]
    pub(crate) faults: Arc<crate::store::faults::Faults>,
}

impl Folder {
    pub(crate) fn at(path: &Path) -> Folder {
        Folder {
            path: path.into(),
            memory: None,
            #[cfg(test)]
            faults: Arc::default(),
        }
    }

    pub(crate) fn in_memory() -> Folder {
        Folder { memory: Some(Arc::default()), ..Folder::at(Path::new("(memory)")) }
    }

    pub(super) fn is_in_memory(&self) -> bool {
        self.memory.is_some()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn path_of(&self, file: File) -> PathBuf {
        self.path.join(file.name())
    }

    /// Makes one change to `path`, and names it in the error.
    fn change<T>(&self, path: &Path, change: impl FnOnce() -> io::Result<T>) -> Result<T> {
        #[cfg(test)]
        self.faults.pass().map_err(|cause| Error::io(path.display(), cause))?;
        change().map_err(|cause| Error::io(path.display(), cause))
    }

    fn make_folder(&self, path: &Path) -> Result<()> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        self.change(path, || builder.recursive(true).create(path))
    }

    /// Makes the folder, or takes one that holds nothing but what an interrupted start left, and
    /// what a system puts into any folder.
    pub(crate) fn create(&self) -> Result<()> {
        self.make_folder(&self.path)?;
        let names = self.change(&self.path, || names_in(&self.path))?;
        let may_stay =
            |name: &str| name == LOCK || name == File::Draft.name() || Folder::is_system_file(name);
        if !names.iter().all(|name| may_stay(&name.to_string_lossy())) {
            let why = io::Error::new(io::ErrorKind::AlreadyExists, "the folder is not empty");
            return Err(Error::io(self.path.display(), why));
        }
        let parent = self.path.parent().filter(|parent| !parent.as_os_str().is_empty());
        match self.sync_folder(parent.unwrap_or(Path::new("."))) {
            // A parent that may be entered but not read cannot be synced, which is no reason to stop.
            Err(error) if error.io_kind() == Some(io::ErrorKind::PermissionDenied) => Ok(()),
            synced => synced,
        }
    }

    /// Takes the one writer's place. The system frees it when the process ends, however it ends.
    pub(crate) fn lock(&self) -> Result<Lock> {
        let taken = || {
            let why =
                "another import, deletion or compaction is writing to it; try again when that ends";
            Error::new(ErrorKind::Locked, why).at(self.path.display())
        };
        if let Some(memory) = &self.memory {
            let free = !memory.locked.swap(true, Ordering::Acquire);
            return free
                .then(|| Lock { memory: Some(Arc::clone(memory)), file: None })
                .ok_or_else(taken);
        }
        let path = self.path.join(LOCK);
        let file = self.change(&path, || private().create(true).open(&path))?;
        match file.try_lock() {
            Ok(()) => Ok(Lock { memory: None, file: Some(file) }),
            Err(TryLockError::WouldBlock) => Err(taken()),
            Err(TryLockError::Error(cause)) => Err(Error::io(path.display(), cause)),
        }
    }

    /// A copy of a small file.
    pub(crate) fn read(&self, file: File) -> Result<Vec<u8>> {
        if self.memory.is_some() {
            return Ok(self.map(file)?.to_vec());
        }
        let path = self.path_of(file);
        patiently(|| fs::read(&path)).map_err(|cause| Error::io(path.display(), cause))
    }

    /// The file's length in bytes, which is 0 if it is gone.
    pub(crate) fn length(&self, file: File) -> Result<u64> {
        if let Some(memory) = &self.memory {
            return Ok(memory.files().get(&file).map_or(0, |bytes| bytes.len() as u64));
        }
        let path = self.path_of(file);
        match fs::metadata(&path) {
            Ok(metadata) => Ok(metadata.len()),
            Err(cause) if is_absence(cause.kind()) => Ok(0),
            Err(cause) => Err(Error::io(path.display(), cause)),
        }
    }

    /// The whole file, aligned to a page.
    pub(crate) fn map(&self, file: File) -> Result<OwnedBytes> {
        let path = self.path_of(file);
        let bytes = match &self.memory {
            Some(memory) => {
                memory.files().get(&file).cloned().ok_or(io::ErrorKind::NotFound.into())
            }
            None => fs::File::open(&path).and_then(|file| self.map_open(&file)),
        };
        bytes.map_err(|cause| Error::io(path.display(), cause))
    }

    #[allow(unsafe_code)]
    fn map_open(&self, file: &fs::File) -> io::Result<OwnedBytes> {
        #[cfg(test)]
        self.faults.answer(crate::store::faults::Call::Map).map_err(mapping::unmapped)?;
        // SAFETY: boghum never changes bytes that it has written; it only appends and unlinks.
        let map = unsafe { mapping::map(file) }?;
        // Only a hint: what comes from disk is then cached in huge pages too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(OwnedBytes::new(map))
    }

    pub(crate) fn rename(&self, from: File, to: File) -> Result<()> {
        if let Some(memory) = &self.memory {
            let mut files = memory.files();
            let moved = files.remove(&from).map(|bytes| (to, bytes));
            files.extend(moved);
            return Ok(());
        }
        self.change(&self.path_of(to), || {
            let renamed = patiently(|| {
                #[cfg(test)]
                self.faults.answer(crate::store::faults::Call::Rename)?;
                fs::rename(self.path_of(from), self.path_of(to))
            });
            #[cfg(test)]
            let renamed =
                renamed.and(self.faults.answer(crate::store::faults::Call::ConfirmRename));
            renamed
        })
    }

    pub(crate) fn remove(&self, file: File) -> Result<()> {
        if let Some(memory) = &self.memory {
            memory.files().remove(&file);
            return Ok(());
        }
        self.change(&self.path_of(file), || {
            #[cfg(test)]
            self.faults.answer_removal(&self.path_of(file))?;
            fs::remove_file(self.path_of(file))
        })
    }

    /// Puts the names of the files on the disk.
    pub(crate) fn sync(&self) -> Result<()> {
        if self.memory.is_some() {
            return Ok(());
        }
        match self.sync_folder(&self.path.join(INDEX_FOLDER)) {
            Err(error) if !error.io_kind().is_some_and(is_absence) => Err(error),
            _ => self.sync_folder(&self.path),
        }
    }

    fn sync_folder(&self, path: &Path) -> Result<()> {
        // Only Unix opens a folder as a file.
        if cfg!(not(unix)) {
            return Ok(());
        }
        self.change(path, || sync::sync(&fs::File::open(path)?))
    }

    /// Our files in order. Anything else in the folder is the user's, and is left alone.
    pub(crate) fn list(&self) -> Result<Vec<File>> {
        if let Some(memory) = &self.memory {
            return Ok(memory.files().keys().copied().collect());
        }
        let mut files = Vec::new();
        for prefix in [String::new(), format!("{INDEX_FOLDER}/")] {
            let path = self.path.join(&prefix);
            let names = match names_in(&path) {
                Err(cause) if !prefix.is_empty() && is_absence(cause.kind()) => continue,
                names => names.map_err(|cause| Error::io(path.display(), cause))?,
            };
            files.extend(names.iter().filter_map(|name| File::parse(&prefix, name.to_str()?)));
        }
        files.sort_unstable();
        Ok(files)
    }
}

/// The right to write, until it is dropped.
#[derive(Debug)]
pub(crate) struct Lock {
    memory: Option<Arc<Memory>>,
    file: Option<fs::File>,
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.memory.iter().for_each(|memory| memory.locked.store(false, Ordering::Release));
        // Closing is not enough while a child process that is being started shares the file.
        let _ = self.file.as_ref().map(fs::File::unlock);
    }
}
