//! An archive's folder. Every change to the disk passes through here.

use std::collections::BTreeMap;
use std::fs::{self, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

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
    Imports,
    /// Stands in for [`File::Draft`] while an old one cannot be removed.
    Draft,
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
            File::Numbered(Kind::Imports, number) => format!("{number:06}.imports"),
            File::Numbered(Kind::Draft, number) => format!("{number:06}.draft"),
            File::Numbered(Kind::Index, number) => format!("{INDEX_FOLDER}/{number:06}.index"),
        }
    }

    /// The file of this name in the subfolder `prefix`, unless it is none of ours.
    fn parse(prefix: &str, name: &str) -> Option<File> {
        let number = name.split('.').next().and_then(|number| number.parse().ok());
        let kinds =
            [Kind::Table, Kind::Segment, Kind::Index, Kind::Inputs, Kind::Imports, Kind::Draft]
                .into_iter();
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

    /// Makes the folder, or takes one that holds nothing but what an interrupted start left.
    pub(crate) fn create(&self) -> Result<()> {
        self.make_folder(&self.path)?;
        let names = self.change(&self.path, || names_in(&self.path))?;
        if names.iter().any(|name| name != LOCK && *name != *File::Draft.name()) {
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
        let unmapped = |cause: io::Error| {
            let why = format!("it cannot be mapped into memory: {cause}");
            // Whatever the system calls this failure, the file is there.
            let kind = Some(cause.kind()).filter(|&kind| kind != io::ErrorKind::NotFound);
            io::Error::new(kind.unwrap_or(io::ErrorKind::Other), why)
        };
        #[cfg(test)]
        self.faults.answer(super::faults::Call::Map).map_err(unmapped)?;
        // SAFETY: boghum never changes bytes that it has written; it only appends and unlinks.
        let map = unsafe { Mmap::map(file) }.map_err(unmapped)?;
        // Only a hint: what comes from disk is then cached in huge pages too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(OwnedBytes::new(map))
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
        self.change(&self.path_of(to), || {
            let renamed = patiently(|| {
                #[cfg(test)]
                self.faults.answer(super::faults::Call::Rename)?;
                fs::rename(self.path_of(from), self.path_of(to))
            });
            #[cfg(test)]
            let renamed = renamed.and(self.faults.answer(super::faults::Call::ConfirmRename));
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
        self.change(path, || {
            let synced = fs::File::open(path)?.sync_all();
            #[cfg(test)]
            let synced = synced.and(self.faults.answer(super::faults::Call::SyncFolder));
            // Shared folders of virtual machines and some network drives cannot sync a folder at all.
            let cannot = [io::ErrorKind::InvalidInput, io::ErrorKind::Unsupported];
            synced.or_else(|cause| if cannot.contains(&cause.kind()) { Ok(()) } else { Err(cause) })
        })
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

    /// Room for passing data: memory, and past a few megabytes a file here that has no name.
    pub(crate) fn scratch(&self) -> SpooledTempFile {
        SpooledTempFile::new_in(
            if self.memory.is_some() { usize::MAX } else { 4 << 20 },
            &self.path,
        )
    }

    /// A file here that has no name, vanishes when closed, and is readable by its owner alone.
    pub(crate) fn unnamed_file(&self) -> Result<fs::File> {
        self.use_unnamed(|| {
            let file = tempfile::tempfile_in(&self.path)?;
            // On Linux a file that never had a name gets its mode from the umask. A file system
            // without modes refuses this, and nobody can open the file by name in any case.
            #[cfg(target_os = "linux")]
            let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600));
            Ok(file)
        })
    }

    /// Does something to a file without a name, and says in the error where that is.
    pub(super) fn use_unnamed<T>(&self, step: impl FnOnce() -> io::Result<T>) -> Result<T> {
        #[cfg(test)]
        self.faults.pass().map_err(|cause| self.unnamed_error(cause))?;
        step().map_err(|cause| self.unnamed_error(cause))
    }

    pub(crate) fn unnamed_error(&self, cause: io::Error) -> Error {
        Error::io(format_args!("a temporary file in {}", self.path.display()), cause)
    }

    /// What `fill` writes, mapped from a file without a name and aligned to a page.
    pub(crate) fn map_unnamed(
        &self,
        fill: impl FnOnce(&mut io::BufWriter<&mut dyn Write>) -> io::Result<()>,
    ) -> Result<OwnedBytes> {
        let write_to = |out: &mut dyn Write| {
            let mut out = io::BufWriter::with_capacity(256 << 10, out);
            fill(&mut out).and_then(|()| out.flush())
        };
        if self.memory.is_some() {
            let mut bytes = Vec::new();
            return self.use_unnamed(|| write_to(&mut bytes).and_then(|()| aligned_copy(&bytes)));
        }
        let mut file = self.unnamed_file()?;
        self.use_unnamed(|| write_to(&mut file).and_then(|()| self.map_open(&file)))
    }
}

/// Tries `step` again for about two seconds while another program holds its file. On Windows, virus
/// scanners and indexers do that to each new file for a moment.
fn patiently<T>(mut step: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let is_held = |cause: &io::Error| match cause.raw_os_error() {
        Some(ACCESS_DENIED | SHARING_VIOLATION) if cfg!(windows) => true,
        _ => cause.kind() == io::ErrorKind::ResourceBusy,
    };
    for pause in [1, 4, 15, 30, 50, 100, 200, 400, 400, 800].map(Duration::from_millis) {
        match step() {
            Err(cause) if is_held(&cause) => std::thread::sleep(pause),
            outcome => return outcome,
        }
    }
    step()
}

fn names_in(folder: &Path) -> io::Result<Vec<std::ffi::OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

/// Whether this is how a system says that there is no such folder.
fn is_absence(kind: io::ErrorKind) -> bool {
    matches!(kind, io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

fn aligned_copy(bytes: &[u8]) -> io::Result<OwnedBytes> {
    let mut map = MmapMut::map_anon(bytes.len())?;
    map.copy_from_slice(bytes);
    Ok(OwnedBytes::new(map.make_read_only()?))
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

    pub(super) fn path(&self) -> PathBuf {
        self.folder.path_of(self.file)
    }

    pub(crate) fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let room = PIECE - (self.length % PIECE as u64) as usize;
            let (head, rest) = bytes.split_at(room.min(bytes.len()));
            self.buffer.extend_from_slice(head);
            self.length += head.len() as u64;
            if head.len() == room {
                self.flush()?;
            }
            bytes = rest;
        }
        Ok(())
    }

    /// All that has been written, aligned to a page.
    pub(super) fn map_so_far(&mut self) -> Result<OwnedBytes> {
        self.flush()?;
        match self.disk {
            Some(_) => self.folder.map(self.file),
            None => {
                aligned_copy(&self.buffer).map_err(|cause| Error::io(self.path().display(), cause))
            }
        }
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
                memory.files().insert(self.file, aligned_copy(&self.buffer)?);
            }
            self.disk.as_ref().map_or(Ok(()), fs::File::sync_all)
        })
    }
}
