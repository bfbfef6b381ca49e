//! A file or standard input, read under its name.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::Path;

use crate::failure::Failure;
use crate::output::{Output, named};
use crate::progress;

/// A longer line is taken in several stretches.
const STRETCH_BYTES: u64 = 1 << 20;

pub struct NamedInput {
    pub name: String,
    /// Present for a regular file.
    pub metadata: Option<Metadata>,
    pub is_terminal: bool,
    reader: Box<dyn Read>,
}

impl NamedInput {
    /// Opens `path`, where `-` is standard input.
    pub fn open(path: &Path) -> Result<NamedInput, Failure> {
        if path == Path::new("-") {
            let (name, is_terminal) = ("standard input".into(), io::stdin().is_terminal());
            return Ok(NamedInput {
                name,
                metadata: None,
                is_terminal,
                reader: Box::new(io::stdin()),
            });
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(Failure::new(format!("{name}: this is a folder, not a file")));
        }
        let file = File::open(path).map_err(|cause| named(&name, cause))?;
        let metadata = file.metadata().ok().filter(Metadata::is_file);
        Ok(NamedInput { name, metadata, is_terminal: false, reader: Box::new(file) })
    }

    /// Shows a bar while it is read, if the result goes to a file. In a pipeline the bar would be
    /// drawn across another program's output.
    pub fn with_progress(mut self, verb: &'static str, output: &Output) -> NamedInput {
        if output.is_file() && !self.is_terminal {
            let bar = progress::bytes(verb, self.metadata.as_ref().map(Metadata::len));
            self.reader = Box::new(bar.wrap_read(self.reader));
        }
        self
    }

    /// Emits the text line by line, from UTF-8 or UTF-16 that may be compressed.
    pub fn read_text(self, emit: impl FnMut(&str) -> Result<(), Failure>) -> Result<(), Failure> {
        if self.is_terminal {
            // Telling the encoding would wait for far more than the line that was typed.
            stretches(io::stdin().lock(), emit)
        } else {
            stretches(boghum::read_text(&self.name, self.reader)?, emit)
        }
    }
}

impl Read for NamedInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|cause| named(&self.name, cause))
    }
}

fn stretches(
    mut text: impl BufRead,
    mut emit: impl FnMut(&str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let mut line = Vec::new();
    loop {
        let read = text.by_ref().take(STRETCH_BYTES).read_until(b'\n', &mut line)?;
        let mut end = line.len();
        if read as u64 == STRETCH_BYTES {
            let after_word = line.iter().rposition(u8::is_ascii_whitespace).map(|at| at + 1);
            let before_character = || line.iter().rposition(|byte| !(0x80..0xC0).contains(byte));
            end = after_word.or_else(before_character).unwrap_or(end);
        }
        emit(&String::from_utf8_lossy(&line[..end]))?;
        line.drain(..end);
        if read == 0 {
            return Ok(());
        }
    }
}
