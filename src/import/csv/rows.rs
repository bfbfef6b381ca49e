//! A table's rows, one at a time.
//!
//! The csv crate accepts anything: one stray quote makes it take the rest of the file as a cell. So
//! each row is first bounded and checked here, and the crate is given only rows that are sound.

use std::collections::VecDeque;

use csv::{Reader, ReaderBuilder, StringRecord};
use memchr::{memchr, memchr2, memchr3};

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
}

impl Rows {
    pub(super) fn new(dialect: Dialect) -> Rows {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(dialect.separator);
        Rows { dialect, parser: builder.from_reader(VecDeque::new()) }
    }

    /// Reads the next row into `cells`, and gives its first line.
    pub(super) fn next(
        &mut self,
        window: &mut Window,
        cells: &mut StringRecord,
    ) -> Result<Option<u64>> {
        if window.peek(1)?.is_empty() {
            return Ok(None);
        }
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
        window.text(at)?;
        self.parser.get_mut().push_back(b'\n');
        self.parser.read_record(cells).map_err(|fault| window.error(ErrorKind::Input, fault))?;
        let line = window.line();
        window.advance(at);
        window.skip_line()?;
        Ok(Some(line))
    }

    /// Hands the parser the cell that starts at `start`, in quotes, and gives its end.
    fn cell(&mut self, window: &mut Window, start: usize) -> Result<usize> {
        let separator = self.dialect.separator;
        if byte_at(window, start)? == Some(b'"') {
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
    put the cell in quotes and double those inside it, or add --format lines";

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
