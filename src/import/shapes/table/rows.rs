//! A table's rows, one at a time.
//!
//! The csv crate accepts anything: one stray quote makes it take the rest of the file as a cell. So
//! each row is first bounded and checked here, and the crate is given only rows that are sound.

use std::collections::VecDeque;

use csv::{Reader, ReaderBuilder, StringRecord};
use memchr::{memchr, memchr_iter, memchr2, memchr3};

use crate::error::{ErrorKind, Result};
use crate::import::MAX_FIELDS;
use crate::import::bytes::Window;
use crate::message::MAX_MESSAGE_BYTES;

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub(super) separator: u8,
    /// A space follows each separator, and is no part of the cell.
    pub(super) padded: bool,
}

pub(super) struct Rows {
    dialect: Dialect,
    parser: Reader<VecDeque<u8>>,
    /// The most cells that any row has had.
    width: usize,
    /// A cell has shown that this table writes a quote as `\"`, and a backslash as `\\`.
    has_backslashes: bool,
}

/// Where a row began, and whether it was all UTF-8. If not, its cells have U+FFFD.
pub(super) struct Start {
    pub(super) line: u64,
    pub(super) is_text: bool,
}

impl Rows {
    pub(super) fn new(dialect: Dialect) -> Rows {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(dialect.separator);
        Rows {
            dialect,
            parser: builder.from_reader(VecDeque::new()),
            width: 0,
            has_backslashes: false,
        }
    }

    /// Reads the next row into `cells`. After an error the row is still at the front.
    pub(super) fn next(
        &mut self,
        window: &mut Window,
        cells: &mut StringRecord,
    ) -> Result<Option<Start>> {
        if window.peek(1)?.is_empty() {
            return Ok(None);
        }
        // A row that failed has left its first cells behind.
        self.parser.get_mut().clear();
        let mut at = 0;
        for count in 1.. {
            if count > MAX_FIELDS {
                let why = format!("this row has more cells than the limit of {MAX_FIELDS}");
                return Err(window.error(ErrorKind::Limit, why));
            }
            at = self.cell(window, at)?;
            if byte_at(window, at)? != Some(self.dialect.separator) {
                break;
            }
            self.parser.get_mut().push_back(self.dialect.separator);
            at += 1 + usize::from(self.dialect.padded && byte_at(window, at + 1)? == Some(b' '));
        }
        let is_text = window.text(at).is_ok();
        if !is_text {
            let mended =
                String::from_utf8_lossy(self.parser.get_mut().make_contiguous()).into_owned();
            *self.parser.get_mut() = mended.into_bytes().into();
        }
        self.parser.get_mut().push_back(b'\n');
        self.parser.read_record(cells).map_err(|fault| window.error(ErrorKind::Input, fault))?;
        self.width = self.width.max(cells.len());
        let line = window.line();
        window.advance(at);
        window.skip_line()?;
        Ok(Some(Start { line, is_text }))
    }

    /// Whether the quote at `start`, which its line does not close, is only text. Programs that
    /// write tabs seldom quote, and then this line and the next are each a whole row.
    fn is_bare_quote(&self, window: &mut Window, start: usize) -> Result<bool> {
        if self.dialect.separator != b'\t' || self.width < 2 {
            return Ok(false);
        }
        let line_end = |bytes: &[u8]| memchr2(b'\n', b'\r', bytes);
        let end = find(window, start, line_end)?;
        if memchr_iter(b'"', &window.data()[start..end]).count().is_multiple_of(2) {
            return Ok(false);
        }
        let next = find(window, end, |bytes| {
            bytes.iter().position(|byte| !matches!(byte, b'\n' | b'\r'))
        })?;
        let next_end = find(window, next, line_end)?;
        let is_whole = |line: &[u8]| memchr_iter(b'\t', line).count() + 1 == self.width;
        Ok(is_whole(&window.data()[..end])
            && (next == next_end || is_whole(&window.data()[next..next_end])))
    }

    /// Hands the parser the quoted cell at `start`, in which a backslash escapes, and gives its end.
    fn escaped_cell(&mut self, window: &mut Window, start: usize) -> Result<usize> {
        let mut at = start + 1;
        self.parser.get_mut().push_back(b'"');
        loop {
            let stop = find(window, at, |bytes| memchr2(b'"', b'\\', bytes))?;
            let ahead = window.peek(stop + 2)?;
            let queue = self.parser.get_mut();
            queue.extend(&ahead[at..stop]);
            let (put, passed): (&[u8], _) = match ahead[stop..] {
                [b'\\' | b'"', b'"'] => (b"\"\"", 2),
                [b'\\', b'\\'] => (b"\\", 2),
                [b'\\', ..] => (b"\\", 1),
                [b'"'] | [b'"', b'\n' | b'\r'] => (b"\"", 0),
                [b'"', next] if next == self.dialect.separator => (b"\"", 0),
                _ => {
                    return Err(window.error_at(
                        window.line_of(start),
                        ErrorKind::Input,
                        BACKSLASHED,
                    ));
                }
            };
            queue.extend(put);
            if passed == 0 {
                return Ok(stop + 1);
            }
            at = stop + passed;
        }
    }

    /// Hands the parser the cell that starts at `start`, in quotes, and gives its end.
    fn cell(&mut self, window: &mut Window, start: usize) -> Result<usize> {
        let separator = self.dialect.separator;
        if byte_at(window, start)? == Some(b'"') && !self.is_bare_quote(window, start)? {
            self.has_backslashes =
                self.has_backslashes || shows_backslashes(window, start, separator)?;
            if self.has_backslashes {
                return self.escaped_cell(window, start);
            }
            let close = closing_quote(window, start + 1)?;
            let end = find(window, close, |bytes| {
                bytes.iter().position(|&byte| byte != b' ' || byte == separator)
            })?;
            if byte_at(window, end)?.is_none_or(|byte| [separator, b'\n', b'\r'].contains(&byte)) {
                self.parser.get_mut().extend(&window.data()[start..close]);
                return Ok(end);
            }
            // `"Yes" she said` is text that merely begins with a quote, if it stays on its line.
            if memchr2(b'\n', b'\r', &window.data()[start..close]).is_some() {
                return Err(window.error_at(window.line_of(start), ErrorKind::Input, UNCLOSED));
            }
        }
        let end = find(window, start, |bytes| memchr3(separator, b'\n', b'\r', bytes))?;
        let queue = self.parser.get_mut();
        queue.push_back(b'"');
        for piece in window.data()[start..end].split_inclusive(|&byte| byte == b'"') {
            queue.extend(piece);
            queue.extend(piece.last().filter(|&&byte| byte == b'"'));
        }
        queue.push_back(b'"');
        Ok(end)
    }
}

const UNCLOSED: &str = "a cell opens with a double quote that is not closed at its end; \
    put the cell in quotes and double those inside it, or add ‹format lines›";

const BACKSLASHED: &str = "this table puts a backslash before the quotes inside a cell, but this \
    cell has a quote without one; double such quotes instead, or add ‹format lines›";

/// Whether the first quote inside the cell at `start` follows a backslash, and can neither end the
/// cell nor be half of a doubled one.
fn shows_backslashes(window: &mut Window, start: usize, separator: u8) -> Result<bool> {
    let quote = find(window, start + 1, |bytes| memchr(b'"', bytes))?;
    Ok(match window.peek(quote + 2)?[quote - 1..] {
        [b'\\', b'"', next] => !b"\"\n\r".contains(&next) && next != separator,
        _ => false,
    })
}

fn byte_at(window: &mut Window, at: usize) -> Result<Option<u8>> {
    Ok(window.peek(at + 1)?.get(at).copied())
}

/// The place just after the quote that closes a cell whose text starts at `start`.
fn closing_quote(window: &mut Window, start: usize) -> Result<usize> {
    let mut at = start;
    loop {
        at = find(window, at, |bytes| memchr(b'"', bytes))?;
        match window.peek(at + 2)?[at..] {
            [] => return Err(window.error_at(window.line_of(start), ErrorKind::Input, UNCLOSED)),
            [_, b'"'] => at += 2,
            _ => return Ok(at + 1),
        }
    }
}

/// The first place from `at` on that `search` finds, or else the end of the input.
fn find(
    window: &mut Window,
    mut at: usize,
    search: impl Fn(&[u8]) -> Option<usize>,
) -> Result<usize> {
    loop {
        let found = search(&window.data()[at..]);
        at = found.map_or(window.data().len(), |offset| at + offset);
        if at > MAX_MESSAGE_BYTES {
            return Err(window.too_long("row, which may lack a closing quote,", MAX_MESSAGE_BYTES));
        }
        if found.is_some() || !window.more()? {
            return Ok(at);
        }
    }
}
