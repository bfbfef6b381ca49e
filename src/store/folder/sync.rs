//! Putting a file or a folder on the disk, as far as its file system can.
//!
//! The command compiles this file too, for `-o FILE`, so it uses nothing else of the library.

use std::fs::File;
use std::io;

/// Syncs `file` in the strongest way that its file system supports, which may be not at all.
pub(super) fn sync(file: &File) -> io::Result<()> {
    // On macOS `sync_all` is `F_FULLFSYNC`, which SMB shares refuse although they honour `fsync`.
    first_supported(&[&|| file.sync_all(), &|| plain_fsync(file)])
}

/// Tries the next way only if this one is not supported. After a real failure the system may have
/// dropped the unwritten bytes, and a second sync would then report success.
fn first_supported(ways: &[&dyn Fn() -> io::Result<()>]) -> io::Result<()> {
    for way in ways {
        match way() {
            Err(cause) if is_unsupported(&cause) => {}
            outcome => return outcome,
        }
    }
    // Shared folders of virtual machines and some network drives cannot sync at all.
    Ok(())
}

#[cfg(unix)]
fn plain_fsync(file: &File) -> io::Result<()> {
    Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?)
}

/// Other systems have only the one way.
#[cfg(not(unix))]
fn plain_fsync(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

fn is_unsupported(cause: &io::Error) -> bool {
    // These have no `ErrorKind` on some systems, such as ENOTSUP on macOS.
    #[cfg(unix)]
    let codes = {
        use rustix::io::Errno;
        [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY].map(Errno::raw_os_error)
    };
    #[cfg(not(unix))]
    let codes = {
        const INVALID_FUNCTION: i32 = 1;
        const NOT_SUPPORTED: i32 = 50;
        [INVALID_FUNCTION, NOT_SUPPORTED]
    };
    matches!(cause.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported)
        || cause.raw_os_error().is_some_and(|code| codes.contains(&code))
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind::{StorageFull, Unsupported};

    use super::first_supported;

    #[test]
    fn the_weaker_sync_answers_only_for_one_that_is_not_supported() {
        let unsupported = || Err(Unsupported.into());
        let full = || Err(StorageFull.into());
        let works = || Ok(());
        assert_eq!(first_supported(&[&unsupported, &full]).unwrap_err().kind(), StorageFull);
        assert_eq!(first_supported(&[&full, &works]).unwrap_err().kind(), StorageFull);
        assert!(first_supported(&[&works, &full]).is_ok());
        assert!(first_supported(&[&unsupported, &unsupported]).is_ok());
    }
}
