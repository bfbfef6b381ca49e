//! A queue for records that have to wait for something later in their input.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::Job;
use crate::error::{Error, Result};

/// Beyond this the queue moves to a temporary file, which has no name and vanishes when closed.
const MEMORY_BYTES: usize = 8 << 20;

pub(super) struct Spool {
    file: BufWriter<SpooledTempFile>,
    records: u64,
}

impl Spool {
    pub(super) fn new() -> Spool {
        Spool { file: BufWriter::new(file()), records: 0 }
    }

    /// Adds a record that began at `line`.
    pub(super) fn push(&mut self, line: u64, record: &[u8]) -> Result<()> {
        self.records += 1;
        let parts = [&line.to_le_bytes(), &(record.len() as u64).to_le_bytes(), record];
        parts.iter().try_for_each(|part| self.file.write_all(part)).map_err(failed)
    }

    /// Gives each record back with its line, in order.
    pub(super) fn drain(
        self,
        job: &Job,
        mut take: impl FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut file = self.file.into_inner().map_err(|cause| failed(cause.into_error()))?;
        file.rewind().map_err(failed)?;
        let mut file = BufReader::new(file);
        let mut record = Vec::new();
        for _ in 0..self.records {
            let mut numbers = [[0; 8]; 2];
            file.read_exact(numbers.as_flattened_mut()).map_err(failed)?;
            let [line, length] = numbers.map(u64::from_le_bytes);
            record.resize(length as usize, 0);
            file.read_exact(&mut record).map_err(failed)?;
            take(line, &record)?;
            job.advance(0, length)?;
        }
        Ok(())
    }
}

pub(super) fn file() -> SpooledTempFile {
    SpooledTempFile::new(MEMORY_BYTES)
}

pub(super) fn failed(cause: io::Error) -> Error {
    Error::io(format_args!("a temporary file in {}", std::env::temp_dir().display()), cause)
}
