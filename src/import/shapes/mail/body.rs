//! One text part of a mail, from its transfer encoding and its charset to plain text.

use encoding_rs::Encoding;
use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::quoted_printable::quoted_printable_decode;

use super::charsets::{self, Decoded};
use crate::import::shapes::html;

pub(super) struct MailBody {
    pub(super) layout: BodyFormat,
    bytes: Vec<u8>,
    charset: Option<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum BodyFormat {
    Plain,
    /// A line that ends in a space goes on in the next (RFC 3676). That space may be no part of
    /// the text, which is how Chinese is wrapped.
    Flowed {
        deletes_space: bool,
    },
    Html,
}

impl MailBody {
    /// `content` has LF at the end of each line, and `transfer` is in lower case.
    pub(super) fn new(
        content: Vec<u8>,
        transfer: &str,
        charset: Option<String>,
        layout: BodyFormat,
    ) -> MailBody {
        let decoded = match transfer {
            "base64" => base64(&content),
            "quoted-printable" => quoted_printable(&content),
            _ => None,
        };
        MailBody { layout, bytes: decoded.unwrap_or(content), charset }
    }

    pub(super) fn size(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn is_blank(&self) -> bool {
        self.bytes.trim_ascii().is_empty()
    }

    pub(super) fn text(&self, fallback: Option<&'static Encoding>) -> Decoded {
        let mut decoded = charsets::decode(&self.bytes, self.charset.as_deref(), fallback);
        // A page may name its own charset, which counts where the mail's says nothing or fails.
        let is_open =
            decoded.is_lossy || (self.charset.is_none() && str::from_utf8(&self.bytes).is_err());
        if let Some(own) = (self.layout == BodyFormat::Html && is_open)
            .then(|| html::declared_charset(&self.bytes))
            .flatten()
        {
            decoded = charsets::decode(&self.bytes, Some(&own), fallback);
        }
        let text = decoded.text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        decoded.text = match self.layout {
            BodyFormat::Plain => text,
            BodyFormat::Flowed { deletes_space } => unflow(&text, deletes_space),
            BodyFormat::Html => html::page_text(&text),
        };
        decoded
    }
}

/// Joins the lines of each paragraph, unless the depth of their quoting differs.
fn unflow(text: &str, deletes_space: bool) -> String {
    const SIGNATURE: &str = "-- ";
    let (mut joined, mut open_depth) = (String::with_capacity(text.len()), None);
    for line in text.split('\n') {
        let depth = line.bytes().take_while(|&byte| byte == b'>').count();
        let content = line[depth..].strip_prefix(' ').unwrap_or(&line[depth..]);
        if open_depth == Some(depth) && content != SIGNATURE {
            joined.truncate(joined.len() - usize::from(deletes_space));
            joined.push_str(content);
        } else {
            joined.extend(["\n", if depth > 0 { line } else { content }]);
        }
        open_depth = (content.ends_with(' ') && content != SIGNATURE).then_some(depth);
    }
    joined.split_off(1)
}

/// Base64, and after it as they are any lines that a mailing list has added.
fn base64(content: &[u8]) -> Option<Vec<u8>> {
    let is_base64 = |line: &&[u8]| {
        line.trim_ascii().iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte))
    };
    let length =
        content.split_inclusive(|&byte| byte == b'\n').take_while(is_base64).map(<[u8]>::len).sum();
    let mut decoded = base64_decode(&content[..length])?;
    if length < content.len() {
        decoded.push(b'\n');
        decoded.extend_from_slice(&content[length..]);
    }
    Some(decoded)
}

/// Quoted-printable, in which an `=` that escapes nothing stands for itself (RFC 2045, 6.7).
fn quoted_printable(content: &[u8]) -> Option<Vec<u8>> {
    let mut sound = Vec::with_capacity(content.len());
    for (at, &byte) in content.iter().enumerate() {
        sound.push(byte);
        let after = &content[at + 1..];
        let is_hex = || after.get(..2).is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit));
        let ends_line = || after.iter().find(|byte| !matches!(byte, b' ' | b'\t')) == Some(&b'\n');
        if byte == b'=' && !is_hex() && !ends_line() {
            sound.extend_from_slice(b"3D");
        }
    }
    quoted_printable_decode(&sound)
}
