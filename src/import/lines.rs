//! Plain text: a message for each line, or one for the whole file.

use memchr::{memchr, memchr_iter, memchr2_iter, memrchr2};

use super::bytes::Window;
use super::outlet::Outlet;
use super::{Sink, Skip};
use crate::error::Result;
use crate::message::{MAX_MESSAGE_BYTES, Message};

#[inline]
pub(super) fn is_blank(text: &str) -> bool {
    // No white space begins with any other byte.
    let may_be = matches!(text.as_bytes().first(), None | Some(..=b' ' | 0xC2 | 0xE1..=0xE3));
    may_be && text.chars().all(char::is_whitespace)
}

pub(super) fn read_lines(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    // Reading one line refills the window and checks the limit; every other whole line that came
    // with it is then validated and split in one pass.
    while let Some(first) = window.next_line()? {
        let data = window.data();
        let rest = &data[first.with_end..data.len().min(first.with_end + MAX_MESSAGE_BYTES)];
        // A CR at the very end may be the first half of a CRLF.
        let rest = rest.strip_suffix(b"\r").unwrap_or(rest);
        let length = first.with_end + memrchr2(b'\n', b'\r', rest).map_or(0, |at| at + 1);
        let text = window.text(length)?;
        let sink = &mut **outlet.job.sink();
        // Looking for one byte is faster than looking for two, and most files have no CR.
        let line_ends = match memchr(b'\r', text.as_bytes()) {
            None => split(text, memchr_iter(b'\n', text.as_bytes()), sink)?,
            Some(_) => split(text, memchr2_iter(b'\n', b'\r', text.as_bytes()), sink)?,
        };
        window.advance_lines(length, line_ends);
    }
    Ok(())
}

/// Passes on the lines of `text`, given the place of each CR and LF, and counts their ends.
fn split(text: &str, breaks: impl Iterator<Item = usize>, sink: &mut dyn Sink) -> Result<u64> {
    let (mut start, mut line_ends) = (0, 0);
    for end in breaks {
        if end >= start {
            put(&text[start..end], sink)?;
            start = end + 1 + usize::from(text.as_bytes()[end..].starts_with(b"\r\n"));
            line_ends += 1;
        }
    }
    if start < text.len() {
        put(&text[start..], sink)?;
    }
    Ok(line_ends)
}

#[inline]
fn put(line: &str, sink: &mut dyn Sink) -> Result<()> {
    if is_blank(line) {
        sink.skip(Skip::Blank);
        return Ok(());
    }
    sink.message(Message::new(line))
}

pub(super) fn read_whole(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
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
