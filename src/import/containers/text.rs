//! Whether a file is text, and in which encoding.

use encoding_rs::UTF_8;

use crate::error::Result;
use crate::import::Job;
use crate::import::bytes::{self, HEAD_BYTES, Window};
use crate::import::shapes::mail;

/// The text of a file that is only looked at, if it has any.
pub(super) fn open_text<'r>(job: &'r Job, window: Window<'r>) -> Result<Option<Window<'r>>> {
    let window = bytes::unpack(window, 0, |it| Box::new(job.paced(it)))?.window;
    decode(job, window, false, false)
}

/// The file as UTF-8, or `None` if it is binary and the user has not said that it `is_text`.
/// Mail stays as it is, since each mail declares its own encoding.
pub(super) fn decode<'r>(
    job: &Job,
    mut window: Window<'r>,
    is_text: bool,
    is_mail: bool,
) -> Result<Option<Window<'r>>> {
    const ADVICE: &str = "name the right encoding with ‹encoding›";
    if let Some(marked) = bytes::marked_encoding(&mut window)? {
        return Ok(Some(if marked == UTF_8 {
            window
        } else {
            bytes::transcode(window, marked, ADVICE)
        }));
    }
    let head = window.peek(HEAD_BYTES)?;
    if (is_mail && is_text) || mail::recognises(head) || mail::recognises_emlx(head) {
        return Ok(Some(window));
    }
    if !is_text && bytes::looks_binary(head) {
        return Ok(None);
    }
    Ok(Some(
        match job.encoding.or(bytes::xml_encoding(head)).filter(|&it| it != UTF_8 && !is_mail) {
            Some(encoding) => bytes::transcode_unless_utf8(window, encoding, ADVICE)?,
            None => window,
        },
    ))
}
