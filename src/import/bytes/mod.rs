//! How do a file's bytes become UTF-8 text? Buffering, decompression and encodings.
//!
//! A `window` is a buffer that can look ahead and knows its line. `unpack` lays decompressors over
//! one, `kind` tells from its first bytes whether it is text at all, and `encoding` lays a
//! converter over it if it is not UTF-8. Each gives a window again, which is all that a reader
//! sees.

mod encoding;
mod kind;
mod unpack;
mod window;

use std::fs::File;
use std::io::{BufRead, Read};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
pub(super) use encoding::{
    declared_encoding, encoding_named, marked_encoding, transcode, transcode_unless_utf8,
    undo_latin1, xml_encoding,
};
pub(super) use kind::{binary_kind, is_mostly_utf8, is_tar, is_zip, looks_binary};
pub(super) use unpack::{MAX_LAYERS, Unpacked, too_many_layers, unpack};
pub(super) use window::{NOT_UTF8, Rationed, Window, count_line_ends};

/// How much of an input is looked at to tell its encoding and its format.
pub(super) const HEAD_BYTES: usize = 64 << 10;

/// Opens a text file, and gives its text as UTF-8 without a byte-order mark.
///
/// The file may be UTF-8 or UTF-16, and plain or compressed by gzip, bzip2, zstd, xz or boghum.
/// Line ends stay as they are. A read fails, naming the file and the line, at bytes that are not
/// text.
pub fn open_text(path: impl AsRef<Path>) -> Result<impl BufRead> {
    let name = path.as_ref().display().to_string();
    let file = File::open(path.as_ref()).map_err(|cause| Error::from(cause).in_file(&name))?;
    read_text(&name, file)
}

/// The same as [`open_text`] for any reader, which errors call `name`.
pub fn read_text<'r, R: Read + 'r>(name: &str, reader: R) -> Result<impl BufRead + use<'r, R>> {
    let mut window = unpack(Window::new(name, reader), 0, |expanded| expanded)?.window;
    let head = window.peek(HEAD_BYTES)?;
    if is_zip(head) {
        return Err(window.file_error(ErrorKind::Input, "this is a zip file; unpack it first"));
    }
    if is_tar(head) || binary_kind(head).is_some() {
        return Err(window.file_error(ErrorKind::Input, "this is not a text file"));
    }
    let encoding = marked_encoding(&mut window)?.unwrap_or(encoding_rs::UTF_8);
    Ok(transcode(window, encoding, "save the file as UTF-8"))
}
