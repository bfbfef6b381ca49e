//! A buffer over a reader that can look any distance ahead, and knows its file and line.

use std::fmt::Display;
use std::io::{self, BufRead, Read};

use memchr::{memchr_iter, memchr2};

use crate::error::{Error, ErrorKind, Result};
use crate::message::MAX_MESSAGE_BYTES;

pub(in crate::import) const NOT_UTF8: &str = "the text is not valid UTF-8; name its encoding with \
    ‹encoding› (such as gb18030, windows-1251, windows-1252 or windows-1256)";

/// The buffer starts small for folders of small files, and soon reaches a size that stays in cache.
const FIRST_BYTES: usize = 8 << 10;
const USUAL_BYTES: usize = 256 << 10;

pub(in crate::import) struct Window<'r> {
    name: String,
    reader: Box<dyn Read + 'r>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    failed: bool,
    /// Lines are counted only on demand: `line` is that of the byte at `counted`.
    counted: usize,
    line: u64,
    after_cr: bool,
}

/// The size of the line at the front of a window.
#[derive(Clone, Copy)]
pub(in crate::import) struct LineSize {
    pub(in crate::import) text: usize,
    pub(in crate::import) with_end: usize,
}

impl<'r> Window<'r> {
    pub(in crate::import) fn new(name: &str, reader: impl Read + 'r) -> Window<'r> {
        Window {
            name: name.to_owned(),
            reader: Box::new(reader),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            ended: false,
            failed: false,
            counted: 0,
            line: 1,
            after_cr: false,
        }
    }

    pub(in crate::import) fn name(&self) -> &str {
        &self.name
    }

    /// Whether the reader beneath has failed, so that nothing after this place can be trusted.
    pub(in crate::import) fn has_failed(&self) -> bool {
        self.failed
    }

    /// The bytes that are read and not yet consumed.
    pub(in crate::import) fn data(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(in crate::import) fn advance(&mut self, count: usize) {
        self.start = (self.start + count).min(self.end);
    }

    /// The same for whole lines whose ends the caller has counted, which saves counting them again.
    pub(in crate::import) fn advance_lines(&mut self, count: usize, line_ends: u64) {
        self.line = self.line() + line_ends;
        self.advance(count);
        (self.counted, self.after_cr) = (self.start, false);
    }

    /// Adds to [`Window::data`], or returns false at the end of the input.
    pub(in crate::import) fn more(&mut self) -> Result<bool> {
        if !self.ended && self.end == self.buffer.len() {
            self.make_room();
        }
        while !self.ended {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(count) => {
                    self.end += count;
                    return Ok(true);
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                // An error of our own, from a layer below, already names its place.
                Err(cause) => {
                    self.failed = true;
                    let named = cause.downcast::<Error>();
                    return Err(
                        named.unwrap_or_else(|cause| Error::from(cause).in_file(&self.name))
                    );
                }
            }
        }
        Ok(false)
    }

    fn make_room(&mut self) {
        self.line();
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.counted, self.end) = (0, 0, self.end - self.start);
        let usual = (self.buffer.len() * 2).clamp(FIRST_BYTES, USUAL_BYTES);
        let size = usual.max(self.end + self.end / 2).max(self.buffer.len());
        self.buffer.reserve_exact(size - self.buffer.len());
        self.buffer.resize(size, 0);
    }

    /// The next `count` bytes, or fewer at the end of the input.
    pub(in crate::import) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        while self.end - self.start < count && self.more()? {}
        Ok(&self.buffer[self.start..self.end.min(self.start + count)])
    }

    /// Brings the next line, which LF, CRLF or CR ends, into [`Window::data`].
    pub(in crate::import) fn next_line(&mut self) -> Result<Option<LineSize>> {
        let mut searched = 0;
        loop {
            let found = memchr2(b'\n', b'\r', &self.data()[searched..]);
            searched = found.map_or(self.data().len(), |at| searched + at);
            if searched > MAX_MESSAGE_BYTES {
                return Err(self.too_long("line", MAX_MESSAGE_BYTES));
            }
            if found.is_some() {
                let crlf = self.data()[searched] == b'\r'
                    && self.peek(searched + 2)?.get(searched + 1) == Some(&b'\n');
                let with_end = searched + 1 + usize::from(crlf);
                return Ok(Some(LineSize { text: searched, with_end }));
            }
            if !self.more()? {
                return Ok(
                    (searched > 0).then_some(LineSize { text: searched, with_end: searched })
                );
            }
        }
    }

    /// Passes over a line of any length.
    pub(in crate::import) fn skip_line(&mut self) -> Result<()> {
        loop {
            if let Some(at) = memchr2(b'\n', b'\r', self.data()) {
                self.advance(at);
                let crlf = self.peek(2)? == b"\r\n";
                self.advance(1 + usize::from(crlf));
                return Ok(());
            }
            self.start = self.end;
            if !self.more()? {
                return Ok(());
            }
        }
    }

    /// The first `count` bytes of [`Window::data`], which must be UTF-8.
    pub(in crate::import) fn text(&self, count: usize) -> Result<&str> {
        let bytes = &self.data()[..count];
        simdutf8::basic::from_utf8(bytes).map_err(|_| {
            let valid = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
            self.error_at(self.line_of(valid), ErrorKind::Input, NOT_UTF8)
        })
    }

    /// The number of the line at the front.
    pub(in crate::import) fn line(&mut self) -> u64 {
        if self.counted < self.start {
            self.line = self.line_of(0);
            self.after_cr = self.buffer[self.start - 1] == b'\r';
            self.counted = self.start;
        }
        self.line
    }

    /// The number of the line that holds this byte of [`Window::data`].
    pub(in crate::import) fn line_of(&self, offset: usize) -> u64 {
        let passed = &self.buffer[self.counted..self.start + offset];
        let second_half = self.after_cr && passed.first() == Some(&b'\n');
        self.line + count_line_ends(passed) - u64::from(second_half)
    }

    /// An error at the line at the front.
    pub(in crate::import) fn error(&self, kind: ErrorKind, why: impl Display) -> Error {
        self.error_at(self.line_of(0), kind, why)
    }

    pub(in crate::import) fn error_at(
        &self,
        line: u64,
        kind: ErrorKind,
        why: impl Display,
    ) -> Error {
        Error::new(kind, why.to_string()).in_line(&self.name, line)
    }

    /// An error about the input as a whole.
    pub(in crate::import) fn file_error(&self, kind: ErrorKind, why: impl Display) -> Error {
        Error::new(kind, why.to_string()).in_file(&self.name)
    }

    pub(in crate::import) fn too_long(&self, what: &str, limit: usize) -> Error {
        let why = format!("this {what} is longer than the limit of {} MiB", limit >> 20);
        self.error(ErrorKind::Limit, why)
    }
}

/// How many times LF, CRLF or CR occurs.
pub(in crate::import) fn count_line_ends(bytes: &[u8]) -> u64 {
    let lone_crs = memchr_iter(b'\r', bytes).filter(|at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr_iter(b'\n', bytes).count() + lone_crs.count()) as u64
}

impl Read for Window<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.advance(count);
        Ok(count)
    }
}

impl BufRead for Window<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(self.data())
    }

    fn consume(&mut self, count: usize) {
        self.advance(count);
    }
}

/// A reader that fails once it has given the bytes that are `left`, which its owner tops up. It
/// bounds what another crate's parser may gather.
pub(in crate::import) struct Rationed<'l, R> {
    pub(in crate::import) reader: R,
    pub(in crate::import) left: &'l std::cell::Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.left.get() == 0 {
            return Err(io::ErrorKind::QuotaExceeded.into());
        }
        let count = self.reader.by_ref().take(self.left.get()).read(out)?;
        self.left.set(self.left.get() - count as u64);
        Ok(count)
    }
}
