//! Looking at input files, so that their reading can be shared out.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Take};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use boghum::{ImportOptions, Preview};
use memchr::memchr2_iter;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use xxhash_rust::xxh3::Xxh3;

use crate::failure::Outcome;

/// The options that Python gave as keywords.
pub fn import_options(given: &Bound<PyDict>) -> Outcome<ImportOptions> {
    let text = |name: &str| -> PyResult<Option<String>> {
        given.get_item(name)?.map_or(Ok(None), |value| value.extract())
    };
    let mut options = ImportOptions::default();
    options.format = text("format")?.map(|name| name.parse()).transpose()?.unwrap_or_default();
    options.date_order = text("date_order")?.map(|name| name.parse()).transpose()?;
    (options.encoding, options.timezone) = (text("encoding")?, text("timezone")?);
    (options.text_field, options.from_field) = (text("text_field")?, text("from_field")?);
    (options.date_field, options.chat_field) = (text("date_field")?, text("chat_field")?);
    options.skip_bad = given.get_item("skip_bad")?.map_or(Ok(false), |value| value.is_truthy())?;
    Ok(options)
}

fn named(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// The bytes of a file between two offsets.
pub fn open_range(path: &Path, start: u64, end: u64) -> io::Result<Take<File>> {
    let open = || {
        let mut file = File::open(path)?;
        if file.metadata()?.len() < end {
            return Err(io::Error::other("the file has shrunk since the job began"));
        }
        file.seek(SeekFrom::Start(start))?;
        Ok(file.take(end.saturating_sub(start)))
    };
    open().map_err(|error| named(path, error))
}

/// Which of `lines`, `jsonl` and `csv` a file is, if any, as far as its first `length` bytes show.
#[pyfunction]
pub fn recognise(
    py: Python,
    path: PathBuf,
    length: u64,
    options: &Bound<PyDict>,
) -> Outcome<Option<&'static str>> {
    let (options, name) = (import_options(options)?, path.to_string_lossy());
    py.detach(|| {
        let mut preview = Preview::default();
        // What is cut short may well be an error. A real fault is reported by the import.
        let _ = preview.read_from(&name, open_range(&path, 0, length)?, &options);
        let sample = preview.samples().first().filter(|sample| sample.name == name);
        Ok(match sample.map(|sample| sample.what) {
            Some("lines of text") => Some("lines"),
            Some("JSON records") => Some("jsonl"),
            Some("a table") => Some("csv"),
            _ => None,
        })
    })
}

/// The hash of a file's bytes between two offsets, and how many lines end there. Lists of shards
/// depend on the hash, so it has to stay as it is.
#[pyfunction]
pub fn scan(py: Python, path: PathBuf, start: u64, end: u64) -> Outcome<(u128, u64)> {
    py.detach(|| {
        let bytes = open_range(&path, start.saturating_sub(1), end)?;
        let (mut reader, mut before) = (BufReader::with_capacity(1 << 18, bytes), [0]);
        if start > 0 {
            reader.read_exact(&mut before).map_err(|error| named(&path, error))?;
        }
        let (mut hash, mut line_ends) = (Xxh3::new(), 0);
        loop {
            let bytes = reader.fill_buf().map_err(|error| named(&path, error))?;
            let Some(&last) = bytes.last() else { return Ok((hash.digest128(), line_ends)) };
            // A CRLF is counted at its CR.
            let previous = |at: usize| at.checked_sub(1).map_or(before[0], |at| bytes[at]);
            let ends_line = |&at: &usize| bytes[at] == b'\r' || previous(at) != b'\r';
            line_ends += memchr2_iter(b'\r', b'\n', bytes).filter(ends_line).count() as u64;
            hash.update(bytes);
            let length = bytes.len();
            reader.consume(length);
            before = [last];
        }
    })
}

/// A lock on a file, which the system gives up if its process dies. Making one waits for it.
#[pyclass(frozen, module = "boghum._native")]
pub struct FileLock(Mutex<Option<File>>);

#[pymethods]
impl FileLock {
    #[new]
    fn new(py: Python, path: PathBuf) -> Outcome<FileLock> {
        let lock = || {
            let file = File::options().write(true).create(true).truncate(false).open(&path)?;
            file.lock().map(|()| file)
        };
        let file = py.detach(lock).map_err(|error| named(&path, error))?;
        Ok(FileLock(Mutex::new(Some(file))))
    }

    fn close(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
    }
}
