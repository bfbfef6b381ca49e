//! Mapping a file into memory, to read it.

use std::fs::File;
use std::io;

use memmap2::{Mmap, MmapOptions};

/// The whole of `file`. The error's kind is never `NotFound`, whatever the system calls its failure.
///
/// # Safety
///
/// The bytes that the file has now must not change while the map lives.
#[allow(unsafe_code)]
pub(crate) unsafe fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: the caller's promise is passed on.
    let shared = unsafe { Mmap::map(file) };
    // A file system in user space that bypasses the cache, as some network drives do, gives only
    // private maps. Nothing is written to one, so it serves as well.
    // SAFETY: as above.
    let private = |cause| unsafe { MmapOptions::new().map_copy_read_only(file) }.or(Err(cause));
    shared.or_else(private).map_err(unmapped)
}

pub(crate) fn unmapped(cause: io::Error) -> io::Error {
    let kind = Some(cause.kind()).filter(|&kind| kind != io::ErrorKind::NotFound);
    let why = format!("it cannot be mapped into memory: {cause}");
    io::Error::new(kind.unwrap_or(io::ErrorKind::Other), why)
}
