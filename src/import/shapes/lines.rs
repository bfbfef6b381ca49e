//! Plain text: a message for each line, or one for the whole file.

use memchr::{memchr, memchr_iter, memchr2_iter, memrchr2};

use crate::error::Result;
use crate::import::bytes::Window;
use crate::import::outlet::Outlet;
use crate::import::{Job, Skip};
use crate::message::{MAX_MESSAGE_BYTES, Message};

#[inline]
pub(in crate::import) fn is_blank(text: &str) -> bool {
    // No white space begins with any other byte.
    let may_be = matches!(text.as_bytes().first(), None | Some(..=b' ' | 0xC2 | 0xE1..=0xE3));
    may_be && text.chars().all(char::is_whitespace)
}

pub(in crate::import) fn read_lines(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    // Reading one line refills the window and checks the limit; every other whole line that came
    // with it is then validated and split in one pass.
    loop {
        let first = match window.next_line() {
            Ok(Some(first)) => first,
            Ok(None) => return Ok(()),
            Err(error) => {
                outlet.recover(window, error)?;
                window.skip_line()?;
                continue;
            }
        };
        let data = window.data();
        let rest = &data[first.with_end..data.len().min(first.with_end + MAX_MESSAGE_BYTES)];
        // A CR at the very end may be the first half of a CRLF.
        let rest = rest.strip_suffix(b"\r").unwrap_or(rest);
        let length = first.with_end + memrchr2(b'\n', b'\r', rest).map_or(0, |at| at + 1);
        let (Ok(text), job) = (window.text(length), outlet.job) else {
            read_one_by_one(window, outlet, length)?;
            continue;
        };
        // Looking for one byte is faster than looking for two, and most files have no CR.
        let line_ends = match memchr(b'\r', text.as_bytes()) {
            None => split(text, memchr_iter(b'\n', text.as_bytes()), job)?,
            Some(_) => split(text, memchr2_iter(b'\n', b'\r', text.as_bytes()), job)?,
        };
        window.advance_lines(length, line_ends);
    }
}

/// Reads the lines in the next `length` bytes, some of which are not text.
fn read_one_by_one(window: &mut Window, outlet: &Outlet, mut length: usize) -> Result<()> {
    while let Some(line) = window.next_line()? {
        // Counting as it goes keeps each error from counting from the start of the buffer.
        window.line();
        outlet.job.recover(window.text(line.text).and_then(|text| put(text, outlet.job)))?;
        window.advance(line.with_end);
        length = length.saturating_sub(line.with_end);
        if length == 0 {
            break;
        }
    }
    Ok(())
}

/// Passes on the lines of `text`, given the place of each CR and LF, and counts their ends.
fn split(text: &str, breaks: impl Iterator<Item = usize>, job: &Job) -> Result<u64> {
    let (mut start, mut line_ends) = (0, 0);
    for end in breaks {
        if end >= start {
            put(&text[start..end], job)?;
            start = end + 1 + usize::from(text.as_bytes()[end..].starts_with(b"\r\n"));
            line_ends += 1;
        }
    }
    if start < text.len() {
        put(&text[start..], job)?;
    }
    Ok(line_ends)
}

#[inline]
fn put(line: &str, job: &Job) -> Result<()> {
    if is_blank(line) {
        job.skip(Skip::Blank);
        return Ok(());
    }
    job.message(Message::new(line))
}

pub(in crate::import) fn read_whole(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let length = window.peek(MAX_MESSAGE_BYTES + 1)?.len();
    if length > MAX_MESSAGE_BYTES {
        return Err(window.too_long("text", MAX_MESSAGE_BYTES));
    }
    match window.text(length)? {
        text if is_blank(text) => outlet.skip(Skip::NoText),
        text => outlet.put(1, Message::new(text))?,
    }
    Ok(())
}
