//! Empties the `data` attributes of a backup as it streams, so that a video never fills memory.

use std::io::{self, Read};

use memchr::{memchr, memchr3, memmem};

use crate::error::Result;
use crate::import::bytes::{Window, count_line_ends};

/// Enough to see `data=` before a quote, or the whole of `<!--` or `text/plain`.
const LOOK_AHEAD: usize = 256;

pub(super) struct WithoutAttachments<'w, 'r> {
    source: &'w mut Window<'r>,
    place: XmlPlace,
    /// The current tag is that of a text part, whose data is kept.
    is_text: bool,
    /// Bytes at the front of the source that are to be passed on.
    cleared: usize,
    /// Line ends of a dropped value, which are passed on so that line numbers stay right.
    line_ends: u64,
}

#[derive(Clone, Copy)]
enum XmlPlace {
    Between,
    Comment,
    Tag,
    Value { quote: u8, dropped: bool },
}

impl<'w, 'r> WithoutAttachments<'w, 'r> {
    pub(super) fn new(source: &'w mut Window<'r>) -> Self {
        WithoutAttachments {
            source,
            place: XmlPlace::Between,
            is_text: false,
            cleared: 0,
            line_ends: 0,
        }
    }

    /// Decides about the next bytes, or returns false at the end.
    fn step(&mut self) -> Result<bool> {
        let is_last = self.source.peek(LOOK_AHEAD)?.len() < LOOK_AHEAD;
        let data = self.source.data();
        if data.is_empty() {
            return Ok(false);
        }
        // A mark may be cut in two by the end of the buffer.
        let sure = if is_last { data.len() } else { data.len() - LOOK_AHEAD / 2 };
        (self.cleared, self.place) = match self.place {
            XmlPlace::Between if data.starts_with(b"<!--") => (4, XmlPlace::Comment),
            XmlPlace::Between if data[0] == b'<' => {
                self.is_text = false;
                (1, XmlPlace::Tag)
            }
            XmlPlace::Between => (memchr(b'<', data).unwrap_or(data.len()), XmlPlace::Between),
            XmlPlace::Comment => memmem::find(data, b"-->")
                .map_or((sure, XmlPlace::Comment), |at| (at + 3, XmlPlace::Between)),
            XmlPlace::Tag => match memchr3(b'"', b'\'', b'>', data) {
                None => (sure, XmlPlace::Tag),
                Some(at) if data[at] == b'>' => (at + 1, XmlPlace::Between),
                Some(at) => {
                    let name = data[..at].rsplit(u8::is_ascii_whitespace).next();
                    let dropped = name == Some(b"data=") && !self.is_text;
                    (at + 1, XmlPlace::Value { quote: data[at], dropped })
                }
            },
            XmlPlace::Value { quote, .. } if data[0] == quote => (1, XmlPlace::Tag),
            XmlPlace::Value { quote, dropped: false } => {
                self.is_text |= data.starts_with(b"text/plain");
                memchr(quote, data).map_or((data.len(), self.place), |at| (at + 1, XmlPlace::Tag))
            }
            XmlPlace::Value { quote, dropped: true } => {
                let length = memchr(quote, data)
                    .unwrap_or(sure + usize::from(data[sure - 1..].starts_with(b"\r\n")));
                self.line_ends = count_line_ends(&data[..length]);
                self.source.advance(length);
                (0, self.place)
            }
        };
        Ok(true)
    }
}

impl Read for WithoutAttachments<'_, '_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < out.len() {
            if self.line_ends > 0 {
                out[filled] = b'\n';
                (filled, self.line_ends) = (filled + 1, self.line_ends - 1);
            } else if self.cleared > 0 {
                let count = self.cleared.min(out.len() - filled);
                self.source.read_exact(&mut out[filled..filled + count])?;
                (filled, self.cleared) = (filled + count, self.cleared - count);
            } else if !self.step()? {
                break;
            }
        }
        Ok(filled)
    }
}
