//! A queue for records that have to wait for something later in their input.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use super::Job;
use crate::error::{Error, Result};

/// Beyond this the queue moves to a temporary file.
const MEMORY_BYTES: usize = 8 << 20;

pub(super) struct Spool {
    older: Option<File>,
    newer: Vec<u8>,
    records: u64,
}

impl Spool {
    pub(super) fn new() -> Spool {
        Spool { older: None, newer: Vec::new(), records: 0 }
    }

    /// Adds a record that began at `line`.
    pub(super) fn push(&mut self, line: u64, record: &[u8]) -> Result<()> {
        self.records += 1;
        self.newer.extend(line.to_le_bytes());
        self.newer.extend((record.len() as u64).to_le_bytes());
        self.newer.extend(record);
        if self.newer.len() > MEMORY_BYTES {
            let older = self.older.take().map_or_else(private_file, Ok).map_err(failed)?;
            self.older.insert(older).write_all(&self.newer).map_err(failed)?;
            self.newer.clear();
        }
        Ok(())
    }

    /// Gives each record back with its line, in order.
    pub(super) fn drain(
        self,
        job: &Job,
        mut take: impl FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut queue: Box<dyn Read> = Box::new(&self.newer[..]);
        if let Some(mut older) = self.older {
            older.rewind().map_err(failed)?;
            queue = Box::new(BufReader::new(older).chain(queue));
        }
        let mut record = Vec::new();
        for _ in 0..self.records {
            let mut numbers = [[0; 8]; 2];
            queue.read_exact(numbers.as_flattened_mut()).map_err(failed)?;
            let [line, length] = numbers.map(u64::from_le_bytes);
            record.resize(length as usize, 0);
            queue.read_exact(&mut record).map_err(failed)?;
            take(line, &record)?;
            job.advance(0, length)?;
        }
        Ok(())
    }
}

/// A temporary file that has no name, vanishes when closed, and is readable by its owner alone.
pub(super) fn private_file() -> io::Result<File> {
    let file = tempfile::tempfile()?;
    // On Linux a file that never had a name gets its mode from the umask.
    #[cfg(target_os = "linux")]
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600))?;
    Ok(file)
}

pub(super) fn failed(cause: io::Error) -> Error {
    Error::io(format_args!("a temporary file in {}", std::env::temp_dir().display()), cause)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;
    use crate::import::ImportOptions;
    use crate::import::tests::Found;

    #[test]
    fn a_long_queue_keeps_its_order_in_a_private_file_without_a_name() {
        let record = |line: u64| vec![line as u8; MEMORY_BYTES / 3];
        let mut spool = Spool::new();
        (0..8).for_each(|line| spool.push(line, &record(line)).unwrap());
        let file = spool.older.as_ref().unwrap().metadata().unwrap();
        assert_eq!((file.mode() & 0o777, file.nlink()), (0o600, 0));

        let mut lines = Vec::new();
        let take = |line, bytes: &[u8]| {
            lines.push((line, bytes == record(line)));
            Ok(())
        };
        Job::run("in", &ImportOptions::default(), &mut Found::default(), |job| {
            spool.drain(job, take)
        })
        .unwrap();
        assert_eq!(lines, Vec::from_iter((0..8).map(|line| (line, true))));
    }
}
