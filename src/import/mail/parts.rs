//! Walks one mail's MIME parts as they stream, keeping only those that are its text.

use encoding_rs::Encoding;
use mail_parser::{MessageParser, MimeHeaders};

use super::body::{Body, decode_unlabelled};
use super::envelope::{self, LOOK_AHEAD};
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::{MAX_FIELDS, MAX_NESTING};
use crate::message::MAX_MESSAGE_BYTES;

/// The most that one part's headers may take. Servers refuse a tenth of this.
const MAX_HEADER_BYTES: usize = 4 << 20;

pub(super) struct Mail<'m, 'r> {
    window: &'m mut Window<'r>,
    parser: &'m MessageParser,
    in_mailbox: bool,
    /// The encoding of text that declares none, or a wrong one.
    fallback: Option<&'static Encoding>,
    /// The boundaries of the enclosing parts, outermost first.
    boundaries: Vec<String>,
    after_blank: bool,
    /// The bytes that are held for this mail.
    held: usize,
    /// The names of the attached files.
    pub(super) attachments: Vec<String>,
}

/// What the line at the front is.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Content,
    Boundary {
        depth: usize,
        is_last: bool,
    },
    /// The next mail, or the end of the input.
    End,
}

impl<'m, 'r> Mail<'m, 'r> {
    pub(super) fn new(
        window: &'m mut Window<'r>,
        parser: &'m MessageParser,
        in_mailbox: bool,
        fallback: Option<&'static Encoding>,
    ) -> Self {
        let (boundaries, attachments) = (Vec::new(), Vec::new());
        Mail {
            window,
            parser,
            in_mailbox,
            fallback,
            boundaries,
            after_blank: false,
            held: 0,
            attachments,
        }
    }

    fn next(&mut self) -> Result<Next> {
        let ahead = self.window.peek(LOOK_AHEAD)?;
        let begins_mail = || {
            self.in_mailbox
                && ahead.starts_with(b"From ")
                && envelope::begins_mail(ahead, self.after_blank)
        };
        if ahead.is_empty() || begins_mail() {
            return Ok(Next::End);
        }
        let boundary = |line: &[u8]| {
            let line =
                line[..memchr::memchr2(b'\n', b'\r', line).unwrap_or(line.len())].trim_ascii_end();
            self.boundaries.iter().enumerate().rev().find_map(|(depth, boundary)| {
                let rest = line.strip_prefix(boundary.as_bytes())?;
                matches!(rest, b"" | b"--")
                    .then_some(Next::Boundary { depth, is_last: rest == b"--" })
            })
        };
        Ok(ahead.strip_prefix(b"--").and_then(boundary).unwrap_or(Next::Content))
    }

    fn skip_line(&mut self) -> Result<()> {
        self.after_blank = matches!(self.window.data().first(), Some(b'\n' | b'\r'));
        self.window.skip_line()
    }

    fn skip_content(&mut self) -> Result<()> {
        while self.next()? == Next::Content {
            self.skip_line()?;
        }
        Ok(())
    }

    fn hold(&mut self, bytes: usize) -> Result<()> {
        self.held += bytes;
        if self.held > MAX_MESSAGE_BYTES {
            Err(self.window.too_long("mail's text", MAX_MESSAGE_BYTES))
        } else {
            Ok(())
        }
    }

    fn content(&mut self) -> Result<Vec<u8>> {
        let mut content = Vec::new();
        while self.next()? == Next::Content {
            let Some(size) = self.window.next_line()? else { break };
            self.hold(size.with_end)?;
            let line = &self.window.data()[..size.text];
            let quotes = line.iter().take_while(|&&byte| byte == b'>').count();
            let is_escaped = self.in_mailbox && quotes > 0 && line[quotes..].starts_with(b"From ");
            content.extend_from_slice(&line[usize::from(is_escaped)..]);
            content.push(b'\n');
            self.after_blank = line.trim_ascii().is_empty();
            self.window.advance(size.with_end);
        }
        Ok(content)
    }

    /// The headers at the front, with the empty line that ends them.
    pub(super) fn headers(&mut self) -> Result<String> {
        let (mut headers, first) = (Vec::new(), self.window.line());
        while self.next()? == Next::Content {
            let Some(size) = self.window.next_line()? else { break };
            let line = &self.window.data()[..size.text];
            // A line of spaces ends the headers too, unless more of them follow it.
            if line.trim_ascii().is_empty() {
                self.window.advance(size.with_end);
                self.after_blank = true;
                if size.text > 0 && self.window.peek(8)? == b"Content-" {
                    continue;
                }
                break;
            }
            if line[0].is_ascii_whitespace() || envelope::header_name(line).is_some() {
                headers.extend_from_slice(line);
                headers.push(b'\n');
            } else if !((line.starts_with(b">From ") && headers.is_empty())
                || self.is_badly_folded(size.with_end)?)
            {
                break;
            } else if headers.pop().is_some() {
                headers.push(b' ');
                headers.extend_from_slice(&self.window.data()[..size.text]);
                headers.push(b'\n');
            }
            if headers.len() > MAX_HEADER_BYTES {
                return Err(self.window.too_long("mail's header", MAX_HEADER_BYTES));
            }
            self.window.advance(size.with_end);
        }
        headers.push(b'\n');
        String::from_utf8(headers)
            .or_else(|raw| self.decode_headers(raw.as_bytes()).ok_or_else(|| self.not_utf8(first)))
    }

    /// Whether the line at the front, which is no header, has a usual header after it.
    fn is_badly_folded(&mut self, length: usize) -> Result<bool> {
        let next = &self.window.peek(length + 100)?[length..];
        let usual: [&[u8]; 8] =
            [b"Content-", b"MIME-", b"Message-I", b"Received:", b"Date:", b"From:", b"To:", b"X-"];
        Ok(usual.iter().any(|name| next.starts_with(name)) && envelope::header_name(next).is_some())
    }

    /// Headers with raw bytes in them, which are in the encoding of the body if that has one.
    fn decode_headers(&self, raw: &[u8]) -> Option<String> {
        let parsed = self.parser.parse_headers(raw)?;
        let label = parsed.content_type().and_then(|kind| kind.attribute("charset"));
        let declared = label.filter(|label| !label.to_ascii_lowercase().contains("ascii"));
        let declared =
            declared.and_then(|label| Encoding::for_label_no_replacement(label.as_bytes()));
        let declared = declared.filter(|it| it.is_ascii_compatible() && *it != encoding_rs::UTF_8);
        // Bytes in a header that is not kept do no harm.
        let kept = [parsed.subject(), parsed.from().and_then(|from| from.first()?.name())];
        let is_harmless = !kept.iter().flatten().any(|text| text.contains('\u{FFFD}'));
        decode_unlabelled(
            raw,
            declared.or(self.fallback).or(is_harmless.then_some(encoding_rs::UTF_8)),
        )
    }

    fn not_utf8(&self, line: u64) -> Error {
        let why = "this mail is not valid UTF-8 and declares no other encoding; name one for such \
            mails with --encoding (such as gb18030, windows-1251 or windows-1252)";
        self.window.error_at(line, ErrorKind::Input, why)
    }

    /// Reads the rest of the mail that has these `headers`, and gives its text, trimmed.
    pub(super) fn text(&mut self, headers: &str) -> Result<String> {
        let mut texts = Vec::new();
        for body in self.part(headers, 0, false)? {
            let text = body.text(self.fallback).ok_or_else(|| self.not_utf8(body.line))?;
            texts.extend(Some(text.trim()).filter(|text| !text.is_empty()).map(str::to_owned));
        }
        Ok(texts.join("\n\n"))
    }

    /// Reads the part that has these `headers`, and gives the bodies that make up its text.
    fn part(&mut self, headers: &str, nesting: usize, in_digest: bool) -> Result<Vec<Body>> {
        if nesting == MAX_NESTING {
            let why = format!("the mail's parts are nested deeper than the limit of {MAX_NESTING}");
            return Err(self.window.error(ErrorKind::Limit, why));
        }
        let parsed = self.parser.parse_headers(headers).filter(|parsed| !parsed.parts.is_empty());
        let parsed = parsed.as_ref();
        let declared = parsed.and_then(|parsed| parsed.content_type());
        let attribute = |name| declared.and_then(|kind| kind.attribute(name));
        let kind = declared.and_then(|kind| {
            Some(format!("{}/{}", kind.ctype(), kind.subtype()?).to_ascii_lowercase())
        });
        let kind =
            kind.as_deref().unwrap_or(if in_digest { "message/rfc822" } else { "text/plain" });
        let transfer = parsed.and_then(|parsed| parsed.content_transfer_encoding());
        let transfer = transfer.unwrap_or_default().trim().to_ascii_lowercase();
        let is_attached = parsed
            .and_then(|parsed| parsed.content_disposition())
            .is_some_and(|it| it.is_attachment());
        let body = |mail: &mut Self, is_html| {
            let (line, charset) = (mail.window.line(), attribute("charset").map(str::to_owned));
            mail.hold(size_of::<Body>() + charset.as_ref().map_or(0, String::len))?;
            Ok(vec![Body::new(line, mail.content()?, &transfer, charset, is_html)])
        };
        match (kind.split_once('/').unwrap_or_default(), attribute("boundary")) {
            (("multipart", subtype), Some(boundary)) => self.multipart(subtype, boundary, nesting),
            (("message", "rfc822"), _)
                if !matches!(transfer.as_str(), "base64" | "quoted-printable") =>
            {
                let inner = self.headers()?;
                self.hold(inner.len())?;
                self.part(&inner, nesting + 1, false)
            }
            (("text", "html"), _) if !is_attached => body(self, true),
            (("text", "plain" | "enriched" | "markdown") | ("multipart", _), _) if !is_attached => {
                body(self, false)
            }
            _ => {
                let name = parsed.and_then(|parsed| parsed.attachment_name());
                if let Some(name) = name.filter(|_| self.attachments.len() < MAX_FIELDS) {
                    self.hold(name.len())?;
                    self.attachments.push(name.to_owned());
                }
                self.skip_content().map(|()| Vec::new())
            }
        }
    }

    fn multipart(&mut self, subtype: &str, boundary: &str, nesting: usize) -> Result<Vec<Body>> {
        let depth = self.boundaries.len();
        self.boundaries.push(boundary.trim_end().to_owned());
        let (line, preamble) = (self.window.line(), self.content()?);
        let mut parts = Vec::new();
        while self.next()? == (Next::Boundary { depth, is_last: false }) {
            self.skip_line()?;
            let headers = self.headers()?;
            self.hold(headers.len() + size_of::<Vec<Body>>())?;
            parts.push(self.part(&headers, nesting + 1, subtype == "digest")?);
        }
        self.boundaries.pop();
        self.skip_content()?;
        if parts.is_empty() {
            // The boundary never came, so all that the sender wrote stands before it.
            return Ok(vec![Body::new(line, preamble, "", None, false)]);
        }
        parts.retain(|bodies| !bodies.iter().all(Body::is_blank));
        if subtype != "alternative" {
            return Ok(parts.into_iter().flatten().collect());
        }
        Ok(parts
            .into_iter()
            .min_by_key(|bodies| bodies.iter().any(|body| body.is_html))
            .unwrap_or_default())
    }
}
