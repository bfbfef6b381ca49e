//! An archive's folder. Every change to the disk passes through here.

use std::collections::BTreeMap;
use std::fs::{self, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use memmap2::{Mmap, MmapMut};
use ownedbytes::OwnedBytes;
use tempfile::SpooledTempFile;

use crate::error::{Error, ErrorKind, Result};

const LOCK: &str = "boghum.lock";
const INDEX_FOLDER: &str = "index";
/// Files are written in pieces of a huge page, which lets the page cache keep and map them as such.
const PIECE: usize = 2 << 20;

/// The kinds of numbered file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Table,
    Segment,
    Index,
    Inputs,
}

/// A file of an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum File {
    Manifest,
    /// The next manifest, until it is renamed.
    Draft,
    Numbered(Kind, u64),
}

impl File {
    fn name(self) -> String {
        match self {
            File::Manifest => "boghum.manifest".into(),
            File::Draft => "boghum.draft".into(),
            File::Numbered(Kind::Table, number) => format!("{number:06}.table"),
            File::Numbered(Kind::Segment, number) => format!("{number:06}.segment"),
            File::Numbered(Kind::Inputs, number) => format!("{number:06}.inputs"),
            File::Numbered(Kind::Index, number) => format!("{INDEX_FOLDER}/{number:06}.index"),
        }
    }

    /// The file of this name in the subfolder `prefix`, unless it is none of ours.
    fn parse(prefix: &str, name: &str) -> Option<File> {
        let number = name.split('.').next().and_then(|number| number.parse().ok());
        let kinds = [Kind::Table, Kind::Segment, Kind::Index, Kind::Inputs].into_iter();
        let numbered = kinds.filter_map(|kind| Some(File::Numbered(kind, number?)));
        numbered
            .chain([File::Manifest, File::Draft])
            .find(|file| file.name().strip_prefix(prefix) == Some(name))
    }
}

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
    pub(crate) faults: Arc<super::faults::Faults>,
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

    /// Makes the folder, or takes one that holds nothing but what an interrupted start left.
    pub(crate) fn create(&self) -> Result<()> {
        self.make_folder(&self.path)?;
        let mut entries = self.change(&self.path, || fs::read_dir(&self.path))?.flatten();
        if entries
            .any(|entry| entry.file_name() != LOCK && entry.file_name() != *File::Draft.name())
        {
            let why = io::Error::new(io::ErrorKind::AlreadyExists, "the folder is not empty");
            return Err(Error::io(self.path.display(), why));
        }
        let parent = self.path.parent().filter(|parent| !parent.as_os_str().is_empty());
        // A parent that may be entered but not read cannot be synced, and that is no reason to stop.
        let _ = self.sync_folder(parent.unwrap_or(Path::new(".")));
        Ok(())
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
        fs::read(&path).map_err(|cause| Error::io(path.display(), cause))
    }

    /// The whole file, aligned to a page.
    #[allow(unsafe_code)]
    pub(crate) fn map(&self, file: File) -> Result<OwnedBytes> {
        let path = self.path_of(file);
        let bytes = match &self.memory {
            Some(memory) => {
                memory.files().get(&file).cloned().ok_or(io::ErrorKind::NotFound.into())
            }
            None => fs::File::open(&path).and_then(|file| {
                // SAFETY: boghum never changes a file once a manifest names it; it only unlinks it.
                let map = unsafe { Mmap::map(&file) }?;
                // Only a hint: what comes from disk is then cached in huge pages too.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                Ok(OwnedBytes::new(map))
            }),
        };
        bytes.map_err(|cause| Error::io(path.display(), cause))
    }

    /// Starts a new file, which is whole and on the disk once it is finished.
    pub(crate) fn start(&self, file: File) -> Result<FileWriter> {
        let path = self.path_of(file);
        let mut disk = None;
        if self.memory.is_none() {
            if let File::Numbered(Kind::Index, _) = file {
                self.make_folder(&self.path.join(INDEX_FOLDER))?;
            }
            disk = Some(self.change(&path, || private().create_new(true).open(&path))?);
        }
        Ok(FileWriter { folder: self.clone(), file, disk, buffer: Vec::new(), length: 0 })
    }

    pub(crate) fn write(&self, file: File, bytes: &[u8]) -> Result<()> {
        let mut writer = self.start(file)?;
        writer.write(bytes)?;
        writer.finish()
    }

    pub(crate) fn rename(&self, from: File, to: File) -> Result<()> {
        if let Some(memory) = &self.memory {
            let mut files = memory.files();
            let moved = files.remove(&from).map(|bytes| (to, bytes));
            files.extend(moved);
            return Ok(());
        }
        self.change(&self.path_of(to), || fs::rename(self.path_of(from), self.path_of(to)))
    }

    pub(crate) fn remove(&self, file: File) -> Result<()> {
        if let Some(memory) = &self.memory {
            memory.files().remove(&file);
            return Ok(());
        }
        self.change(&self.path_of(file), || fs::remove_file(self.path_of(file)))
    }

    /// Puts the names of the files on the disk.
    pub(crate) fn sync(&self) -> Result<()> {
        let index = self.path.join(INDEX_FOLDER);
        let folders =
            [&index, &*self.path].into_iter().filter(|path| self.memory.is_none() && path.is_dir());
        folders.into_iter().try_for_each(|path| self.sync_folder(path))
    }

    fn sync_folder(&self, path: &Path) -> Result<()> {
        // Only Unix opens a folder as a file.
        self.change(path, || if cfg!(unix) { fs::File::open(path)?.sync_all() } else { Ok(()) })
    }

    /// Our files in order. Anything else in the folder is the user's, and is left alone.
    pub(crate) fn list(&self) -> Result<Vec<File>> {
        if let Some(memory) = &self.memory {
            return Ok(memory.files().keys().copied().collect());
        }
        let mut files = Vec::new();
        for prefix in [String::new(), format!("{INDEX_FOLDER}/")] {
            let path = self.path.join(&prefix);
            if prefix.is_empty() || path.is_dir() {
                let entries =
                    fs::read_dir(&path).map_err(|cause| Error::io(path.display(), cause))?;
                files.extend(
                    entries.flatten().filter_map(|e| File::parse(&prefix, e.file_name().to_str()?)),
                );
            }
        }
        files.sort_unstable();
        Ok(files)
    }

    /// Room for passing data: memory, and past a few megabytes a file here that has no name.
    pub(crate) fn scratch(&self) -> SpooledTempFile {
        SpooledTempFile::new_in(
            if self.memory.is_some() { usize::MAX } else { 4 << 20 },
            &self.path,
        )
    }
}

fn private() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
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

pub(crate) struct FileWriter {
    folder: Folder,
    file: File,
    disk: Option<fs::File>,
    buffer: Vec<u8>,
    length: u64,
}

impl FileWriter {
    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    pub(crate) fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        self.length += bytes.len() as u64;
        while self.disk.is_some() && self.buffer.len() + bytes.len() >= PIECE {
            let (head, rest) = bytes.split_at(PIECE - self.buffer.len());
            self.buffer.extend_from_slice(head);
            self.flush()?;
            bytes = rest;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(disk) = &mut self.disk {
            self.folder.change(&self.folder.path_of(self.file), || disk.write_all(&self.buffer))?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.folder.change(&self.folder.path_of(self.file), || {
            if let Some(memory) = &self.folder.memory {
                let mut map = MmapMut::map_anon(self.buffer.len())?;
                map.copy_from_slice(&self.buffer);
                memory.files().insert(self.file, OwnedBytes::new(map.make_read_only()?));
            }
            self.disk.as_ref().map_or(Ok(()), fs::File::sync_all)
        })
    }
}
