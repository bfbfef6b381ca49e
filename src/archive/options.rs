//! How a writer works, and how it shares out its memory.

use crate::error::{Error, ErrorKind, Result};
use crate::table::Table;

const MIN_MEMORY: usize = 32 << 20;

/// Options for [`Archive::writer_with`](crate::Archive::writer_with).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The memory to stay within, in bytes and mapped files aside: at least 32 MiB, and by default
    /// 512 MiB. A single message takes several times its size, whatever this says.
    pub memory: usize,
    /// The B16 table for an archive that has no messages yet, or for a compaction to change to.
    /// Without one, the archive trains its own once it has 32 KiB of text, and until then takes its
    /// language's.
    pub table: Option<Table>,
    /// Importing adds messages even if the archive already holds them.
    pub keep_duplicates: bool,
    /// A compaction trains a new table even if the archive was given its table, or is tiny.
    pub retrain: bool,
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions { memory: 512 << 20, table: None, keep_duplicates: false, retrain: false }
    }
}

/// The shares of a writer's memory, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) threads: usize,
    /// The messages that go to a thread at one time. Each thread has two such batches.
    pub(super) batch: usize,
    /// Each thread's words. Together they take a quarter, and some of what the program and the runs
    /// leave of their shares.
    pub(super) analyzer: usize,
    /// The terms of one run of the index. One run fills while another is inverted, which takes three
    /// times as much, so together they take half.
    pub(super) run: usize,
    /// What finishing a segment's index may take, once its runs are written.
    pub(super) segment: usize,
    /// The text that a table is trained on, before any of the above is in use.
    pub(super) sample: usize,
}

impl Budget {
    pub(super) fn new(memory: usize, threads: usize) -> Result<Budget> {
        if memory < MIN_MEMORY {
            let why = format!("writing needs at least {}M of memory (‹memory›)", MIN_MEMORY >> 20);
            return Err(Error::new(ErrorKind::Input, why));
        }
        // Words that have to be split again are what makes a write in little memory slow.
        let for_words = ((memory - MIN_MEMORY) / 2).min(10 << 20);
        // The program itself, its buffers, its tables and its allocator take at most this much.
        let memory = memory - ((16 << 20) + memory / 4).min(32 << 20);
        let threads = threads.min(memory / (16 << 20)).max(1);
        // Longer runs would save nothing, so what they leave of their half goes to the words.
        let run = (memory / 8).min(32 << 20);
        let for_words = for_words + (memory / 8 - run) * 2;
        Ok(Budget {
            threads,
            batch: (memory / 64 / threads).min(1 << 20),
            analyzer: ((memory / 4 + for_words) / threads).min(128 << 20),
            run,
            segment: memory / 8 * 3,
            sample: (memory / 16).min(8 << 20),
        })
    }
}
