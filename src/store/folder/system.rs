//! What a folder asks of the operating system, and the ways in which systems differ.

use std::fs::{self, OpenOptions};
use std::io;
use std::path::Path;
use std::time::Duration;

use memmap2::MmapMut;
use ownedbytes::OwnedBytes;

/// Tries `step` again for about two seconds while another program holds its file. On Windows, virus
/// scanners and indexers do that to each new file for a moment, and so does each reader to the
/// manifest. A busy reader leaves only short gaps, so the tries are many and close together.
pub(super) fn patiently<T>(mut step: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    const TRIES: usize = 500;
    const PAUSE: Duration = Duration::from_millis(4);
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    let is_held = |cause: &io::Error| match cause.raw_os_error() {
        Some(ACCESS_DENIED | SHARING_VIOLATION) if cfg!(windows) => true,
        _ => cause.kind() == io::ErrorKind::ResourceBusy,
    };
    for _ in 0..TRIES {
        match step() {
            Err(cause) if is_held(&cause) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    step()
}

pub(super) fn names_in(folder: &Path) -> io::Result<Vec<std::ffi::OsString>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
}

/// Whether this is how a system says that there is no such folder.
pub(super) fn is_absence(kind: io::ErrorKind) -> bool {
    matches!(kind, io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

pub(super) fn aligned_copy(bytes: &[u8]) -> io::Result<OwnedBytes> {
    let mut map = MmapMut::map_anon(bytes.len())?;
    map.copy_from_slice(bytes);
    Ok(OwnedBytes::new(map.make_read_only()?))
}

pub(super) fn private() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
}
