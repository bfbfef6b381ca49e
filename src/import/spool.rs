//! What an input has to keep for a while, in the system's temporary folder.

use std::fs::File;
use std::io;

use super::Job;
use crate::error::{Error, Result};
use crate::store::{self, Folder};

fn temporary_folder() -> Folder {
    Folder::at(&std::env::temp_dir())
}

/// Records that wait for something later in their input, each with the line at which it began.
pub(super) struct ImportSpool(store::Spool);

impl ImportSpool {
    pub(super) fn new() -> ImportSpool {
        ImportSpool(store::Spool::new(&temporary_folder()))
    }

    pub(super) fn push(&mut self, line: u64, record: &[u8]) -> Result<()> {
        self.0.push(&[&line.to_le_bytes(), record])
    }

    /// Gives each record back with its line, in order.
    pub(super) fn drain(
        self,
        job: &Job,
        mut take: impl FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.0.drain(|bytes| {
            let cut_short = || failed(io::ErrorKind::UnexpectedEof.into());
            let (line, record) = bytes.split_first_chunk().ok_or_else(cut_short)?;
            take(u64::from_le_bytes(*line), record)?;
            job.advance(0, record.len() as u64)
        })
    }
}

/// A temporary file that has no name, vanishes when closed, and is readable by its owner alone.
pub(super) fn private_file() -> Result<File> {
    temporary_folder().unnamed_file()
}

pub(super) fn failed(cause: io::Error) -> Error {
    temporary_folder().unnamed_error(cause)
}
