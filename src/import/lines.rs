//! Plain text: a message for each line, or one for the whole file.

use memchr::{memchr2_iter, memrchr2};

use super::Skip;
use super::bytes::Window;
use super::outlet::Outlet;
use crate::error::Result;
use crate::message::{MAX_MESSAGE_BYTES, Message};

pub(super) fn is_blank(text: &str) -> bool {
    text.chars().all(char::is_whitespace)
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
        let mut sink = outlet.job.sink();
        let mut emit = |line: &str| {
            if is_blank(line) {
                sink.skip(Skip::Blank);
                return Ok(());
            }
            sink.message(Message::new(line))
        };
        let (bytes, mut start) = (text.as_bytes(), 0);
        for end in memchr2_iter(b'\n', b'\r', bytes) {
            if end >= start {
                emit(&text[start..end])?;
                start = end + 1 + usize::from(bytes[end..].starts_with(b"\r\n"));
            }
        }
        if start < length {
            emit(&text[start..])?;
        }
        window.advance(length);
    }
    Ok(())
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
