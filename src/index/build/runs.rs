//! Inverted stretches of a segment in a temporary file, and their merging.
//!
//! A run is its terms in order, each as the length of its key, its number of ordinals, the key and
//! the ordinals.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::rc::Rc;

use tempfile::SpooledTempFile;

use super::invert::Uninverted;
use crate::error::{Error, Result};
use crate::store::Folder;

/// The bytes that are written, or read from one run, at a time.
const BUFFER: usize = 64 << 10;
/// The most memory that a term takes at the end, besides the bytes of its key.
const TERM_BYTES: usize = 8;

pub(super) struct Runs {
    folder: Folder,
    file: SpooledTempFile,
    runs: Vec<Range<u64>>,
    term_bytes: usize,
}

fn failure(folder: &Folder) -> impl Fn(io::Error) -> Error {
    |cause| Error::io(folder.path().display(), cause)
}

impl Runs {
    pub(super) fn new(folder: &Folder) -> Runs {
        Runs { folder: folder.clone(), file: folder.scratch(), runs: Vec::new(), term_bytes: 0 }
    }

    /// The memory that the terms and the merge would take if no two runs shared a term.
    pub(super) fn term_bytes(&self) -> usize {
        self.term_bytes
    }

    /// Adds a run, of messages that follow those of the others.
    pub(super) fn with(mut self, batches: Uninverted) -> Result<Runs> {
        let start = self.runs.last().map_or(0, |run| run.end);
        let (mut file, mut end) = (BufWriter::with_capacity(BUFFER, &mut self.file), start);
        batches.invert(|key, ordinals| {
            let lengths = [key.len() as u32, ordinals.len() as u32];
            for bytes in [bytemuck::cast_slice(&lengths), key, bytemuck::cast_slice(ordinals)] {
                file.write_all(bytes).map_err(failure(&self.folder))?;
                end += bytes.len() as u64;
            }
            self.term_bytes += key.len() + TERM_BYTES;
            Ok(())
        })?;
        file.into_inner().map_err(|error| failure(&self.folder)(error.into_error()))?;
        self.term_bytes += BUFFER.min((end - start) as usize);
        self.runs.push(start..end);
        Ok(self)
    }

    pub(super) fn merge(self) -> Result<Merge> {
        let file = Rc::new(RefCell::new(self.file));
        let reader = |rest: Range<u64>| {
            let buffer = BUFFER.min((rest.end - rest.start) as usize);
            BufReader::with_capacity(buffer, RunReader { file: Rc::clone(&file), rest })
        };
        let mut merge = Merge {
            folder: self.folder,
            runs: self.runs.into_iter().map(reader).collect(),
            heads: BinaryHeap::new(),
            ordinals: vec![0; BUFFER / 4],
        };
        for run in 0..merge.runs.len() {
            merge.read_head(run, Vec::new()).map_err(failure(&merge.folder))?;
        }
        Ok(merge)
    }
}

/// What is left of one run.
struct RunReader {
    file: Rc<RefCell<SpooledTempFile>>,
    rest: Range<u64>,
}

impl Read for RunReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.borrow_mut();
        file.seek(SeekFrom::Start(self.rest.start))?;
        let length = (&mut *file).take(self.rest.end - self.rest.start).read(buffer)?;
        self.rest.start += length as u64;
        Ok(length)
    }
}

/// The next term of a run. Of equal keys the earliest run's comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct RunHead {
    key: Vec<u8>,
    run: usize,
    ordinals: usize,
}

pub(super) struct Merge {
    folder: Folder,
    runs: Vec<BufReader<RunReader>>,
    heads: BinaryHeap<Reverse<RunHead>>,
    ordinals: Vec<u32>,
}

impl Merge {
    /// Reads the run's next key, if it has one, into the room of its last.
    fn read_head(&mut self, run: usize, mut key: Vec<u8>) -> io::Result<()> {
        let reader = &mut self.runs[run];
        if !reader.buffer().is_empty() || !reader.get_ref().rest.is_empty() {
            let mut lengths = [0u32; 2];
            reader.read_exact(bytemuck::cast_slice_mut(&mut lengths))?;
            key.resize(lengths[0] as usize, 0);
            reader.read_exact(&mut key)?;
            self.heads.push(Reverse(RunHead { key, run, ordinals: lengths[1] as usize }));
        }
        Ok(())
    }

    /// The least key that has not been read.
    pub(super) fn next_key(&self) -> Option<Vec<u8>> {
        self.heads.peek().map(|head| head.0.key.clone())
    }

    /// Visits the ordinals of that key from every run, in order and some at a time.
    pub(super) fn read(&mut self, key: &[u8], mut visit: impl FnMut(&[u32])) -> Result<()> {
        let mut read_all = || {
            while self.heads.peek().is_some_and(|head| head.0.key == key)
                && let Some(Reverse(mut head)) = self.heads.pop()
            {
                while head.ordinals > 0 {
                    let some = &mut self.ordinals[..head.ordinals.min(BUFFER / 4)];
                    self.runs[head.run].read_exact(bytemuck::cast_slice_mut(some))?;
                    head.ordinals -= some.len();
                    visit(some);
                }
                self.read_head(head.run, head.key)?;
            }
            Ok(())
        };
        read_all().map_err(failure(&self.folder))
    }
}
