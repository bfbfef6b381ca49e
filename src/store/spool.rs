//! A queue for records that have to wait. A long one moves to a file without a name.

use std::fs;
use std::io::{BufReader, Read, Seek, Write};

use super::Folder;
use crate::error::Result;

/// Beyond this the queue moves to its file.
const MEMORY_BYTES: usize = 2 << 20;

pub(crate) struct Spool {
    folder: Folder,
    older: Option<fs::File>,
    newer: Vec<u8>,
    records: u64,
}

impl Spool {
    /// A queue whose file will lie in `folder`. For a folder in memory it never has one.
    pub(crate) fn new(folder: &Folder) -> Spool {
        Spool { folder: folder.clone(), older: None, newer: Vec::new(), records: 0 }
    }

    /// Adds one record, which is these parts end to end.
    pub(crate) fn push(&mut self, parts: &[&[u8]]) -> Result<()> {
        self.records += 1;
        self.newer.extend(parts.iter().map(|part| part.len()).sum::<usize>().to_le_bytes());
        parts.iter().for_each(|part| self.newer.extend_from_slice(part));
        if self.newer.len() > MEMORY_BYTES && !self.folder.is_in_memory() {
            let older = self.older.take().map_or_else(|| self.folder.unnamed_file(), Ok)?;
            let older = self.older.insert(older);
            self.folder.use_unnamed(|| older.write_all(&self.newer))?;
            self.newer.clear();
        }
        Ok(())
    }

    /// Gives each record back, in order.
    pub(crate) fn drain(self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut queue: Box<dyn Read> = Box::new(&self.newer[..]);
        if let Some(mut older) = self.older {
            self.folder.use_unnamed(|| older.rewind())?;
            queue = Box::new(BufReader::with_capacity(64 << 10, older).chain(queue));
        }
        let (mut length, mut record) = ([0; size_of::<usize>()], Vec::new());
        for _ in 0..self.records {
            let read = queue.read_exact(&mut length).and_then(|()| {
                record.resize(usize::from_le_bytes(length), 0);
                queue.read_exact(&mut record)
            });
            read.map_err(|cause| self.folder.unnamed_error(cause))?;
            take(&record)?;
        }
        Ok(())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::MetadataExt;

    use super::*;

    #[test]
    fn a_long_queue_keeps_its_order_in_a_private_file_without_a_name() {
        let record = |place: u8| vec![place; MEMORY_BYTES / 3];
        let mut spool = Spool::new(&Folder::at(&std::env::temp_dir()));
        (0..8).for_each(|place| spool.push(&[&[place], &record(place)[1..]]).unwrap());
        let file = spool.older.as_ref().unwrap().metadata().unwrap();
        assert_eq!((file.mode() & 0o777, file.nlink()), (0o600, 0));

        let mut records = Vec::new();
        let take = |bytes: &[u8]| {
            records.push(bytes.to_vec());
            Ok(())
        };
        spool.drain(take).unwrap();
        assert!(records == Vec::from_iter((0..8).map(record)));
    }
}
