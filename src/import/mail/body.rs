//! One text part of a mail, from its transfer encoding and its charset to plain text.

use encoding_rs::{Encoding, UTF_8};
use mail_parser::decoders::base64::base64_decode;
use mail_parser::decoders::charsets::map::charset_decoder;
use mail_parser::decoders::html::html_to_text;
use mail_parser::decoders::quoted_printable::quoted_printable_decode;

pub(super) struct Body {
    pub(super) line: u64,
    pub(super) is_html: bool,
    bytes: Vec<u8>,
    charset: Option<String>,
}

impl Body {
    /// `content` has LF at the end of each line, and `transfer` is in lower case.
    pub(super) fn new(
        line: u64,
        content: Vec<u8>,
        transfer: &str,
        charset: Option<String>,
        is_html: bool,
    ) -> Body {
        let decoded = match transfer {
            "base64" => base64(&content),
            "quoted-printable" => quoted_printable(&content),
            _ => None,
        };
        Body { line, is_html, bytes: decoded.unwrap_or(content), charset }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.bytes.trim_ascii().is_empty()
    }

    /// The text, or `None` if nothing tells its encoding.
    pub(super) fn text(&self, fallback: Option<&'static Encoding>) -> Option<String> {
        // Programs write "us-ascii" whatever follows, so it says no more than no label does.
        let label = self.charset.as_deref().map(str::to_ascii_lowercase);
        let label = label
            .filter(|label| !label.contains("ascii") && !label.replace('-', "").contains("utf8"));
        let text = match label.and_then(|label| charset_decoder(label.trim().as_bytes())) {
            Some(decode) => decode(&self.bytes),
            None => decode_unlabelled(&self.bytes, fallback)?,
        };
        let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
        Some(if self.is_html { plain_text(&text) } else { text })
    }
}

/// Bytes that are UTF-8, or else in `fallback`, wholly or in a few stray places.
pub(super) fn decode_unlabelled(
    bytes: &[u8],
    fallback: Option<&'static Encoding>,
) -> Option<String> {
    if let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        return Some(text.into_owned());
    }
    let fallback = fallback?;
    let decode = |bytes| fallback.decode_without_bom_handling(bytes).0;
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    Some(if sound > 4 * stray {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())])
            .collect()
    } else {
        decode(bytes).into_owned()
    })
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

/// The text of HTML. The converter breaks lines only at a bare `<br>` and at `</p>`, and would run
/// the words of two cells or blocks together.
fn plain_text(html: &str) -> String {
    const BLOCKS: &str = "blockquote br dd div dt h1 h2 h3 h4 h5 h6 hr li p pre table td th tr";
    let mut marked = String::with_capacity(html.len());
    for (at, piece) in html.split('<').enumerate() {
        if at > 0 {
            let name = piece
                .trim_start_matches('/')
                .split(|letter: char| !letter.is_ascii_alphanumeric())
                .next();
            let is_block = name.is_some_and(|name| {
                BLOCKS.split(' ').any(|block| block.eq_ignore_ascii_case(name))
            });
            let is_tag = piece
                .starts_with(|first: char| first.is_ascii_alphabetic() || "/!?".contains(first));
            marked.push_str(match (is_tag, is_block) {
                (false, _) => "&lt;",
                (true, true) => "<br><",
                (true, false) => "<",
            });
        }
        marked.push_str(piece);
    }
    let text = html_to_text(&marked);
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}
