//! Walks one mail's MIME parts as they stream, keeping only those that are its text.

use encoding_rs::Encoding;
use mail_parser::{MessageParser, MimeHeaders};
use memchr::memmem;

use super::alternatives;
use super::body::{BodyFormat, MailBody};
use super::charsets::Decoded;
use super::envelope::{self, LOOK_AHEAD};
use super::headers::Headers;
use crate::error::{ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::{MAX_FIELDS, MAX_NESTING};
use crate::message::MAX_MESSAGE_BYTES;

/// The most that one part's headers may take. Servers refuse a tenth of this.
const MAX_HEADER_BYTES: usize = 4 << 20;

/// How far past a `From ` line inside a MIME part the end of that part is looked for.
const PART_LOOK_AHEAD: usize = 64 << 10;

/// The mailbox that a mail is in.
#[derive(Clone, Copy)]
pub(super) struct Mailbox {
    /// It is git's, so that a patch begins a mail and is not the text of one.
    pub(super) has_patches: bool,
}

pub(super) struct Mail<'m, 'r> {
    pub(super) window: &'m mut Window<'r>,
    parser: &'m MessageParser,
    mailbox: Option<Mailbox>,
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
        mailbox: Option<Mailbox>,
        fallback: Option<&'static Encoding>,
    ) -> Self {
        let (boundaries, attachments) = (Vec::new(), Vec::new());
        Mail {
            window,
            parser,
            mailbox,
            fallback,
            boundaries,
            after_blank: false,
            held: 0,
            attachments,
        }
    }

    fn next(&mut self) -> Result<Next> {
        if self.window.peek(1)?.is_empty() || self.is_at_next_mail()? {
            return Ok(Next::End);
        }
        let ahead = self.window.peek(LOOK_AHEAD)?;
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

    fn is_at_next_mail(&mut self) -> Result<bool> {
        let ahead = self.window.peek(LOOK_AHEAD)?;
        let Some(mailbox) = self.mailbox.filter(|_| ahead.starts_with(b"From ")) else {
            return Ok(false);
        };
        if !envelope::begins_mail(ahead, self.after_blank)
            || (envelope::is_from_git(ahead) && !mailbox.has_patches)
        {
            return Ok(false);
        }
        // A mailbox may be attached to a mail. Then the part's boundary follows, and is not one
        // that a later mail declares for itself.
        let Some(boundary) = self.boundaries.last() else { return Ok(true) };
        let ahead = self.window.peek(PART_LOOK_AHEAD)?;
        let is_declared = |before: &[u8]| before.ends_with(b"=") || before.ends_with(b"=\"");
        let is_line = |before: &[u8]| before.ends_with(b"\n--") || before.ends_with(b"\r--");
        let mut befores = memmem::find_iter(ahead, boundary.as_bytes()).map(|at| &ahead[..at]);
        Ok(!befores.find(|before| is_declared(before) || is_line(before)).is_some_and(is_line))
    }

    /// Passes over what is left of a mail that cannot be read.
    pub(super) fn skip_rest(&mut self) -> Result<()> {
        self.boundaries.clear();
        self.skip_content()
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
            let is_escaped =
                self.mailbox.is_some() && quotes > 0 && line[quotes..].starts_with(b"From ");
            content.extend_from_slice(&line[usize::from(is_escaped)..]);
            content.push(b'\n');
            self.after_blank = line.trim_ascii().is_empty();
            self.window.advance(size.with_end);
        }
        Ok(content)
    }

    /// The headers at the front, with the empty line that ends them.
    pub(super) fn headers(&mut self) -> Result<Headers> {
        let mut headers = Vec::new();
        while self.next()? == Next::Content {
            let Some(size) = self.window.next_line()? else { break };
            let line = &self.window.data()[..size.text];
            // A line of spaces ends the headers too, unless more of them follow it.
            if line.trim_ascii().is_empty() {
                self.window.advance(size.with_end);
                self.after_blank = true;
                if size.text > 0 && self.is_header_at(0, true)? {
                    continue;
                }
                break;
            }
            if line[0].is_ascii_whitespace() || envelope::header_name(line).is_some() {
                headers.extend_from_slice(line);
                headers.push(b'\n');
            } else if !((line.starts_with(b">From ") && headers.is_empty())
                || (line.starts_with(b"<")
                    && line.trim_ascii_end().ends_with(b">")
                    && line.contains(&b'@')
                    && headers.trim_ascii_end().ends_with(b">"))
                || self.is_header_at(size.with_end, false)?)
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
        Ok(Headers::decode(&headers, self.parser, self.fallback))
    }

    /// Whether a usual header begins at `offset`, perhaps `after_folds`: lines that are indented.
    fn is_header_at(&mut self, offset: usize, after_folds: bool) -> Result<bool> {
        const USUAL: &str = "Content- MIME- Message-I Received: Date: From: To: Cc: Subject: References: In-Reply-To: X-";
        let ahead = &self.window.peek(offset + LOOK_AHEAD)?[offset..];
        let is_fold = |line: &&[u8]| after_folds && matches!(line, [b' ' | b'\t', ..]);
        let mut lines = ahead.split(|&byte| byte == b'\n');
        let has_address =
            lines.clone().next().is_some_and(|line| is_fold(&line) && line.contains(&b'@'));
        let next = lines.find(|line| !is_fold(line)).unwrap_or_default();
        let is_usual = USUAL.split(' ').any(|name| next.starts_with(name.as_bytes()));
        Ok((is_usual && envelope::header_name(next).is_some())
            || (has_address && next.trim_ascii().is_empty()))
    }

    /// Reads the rest of the mail that has these `headers`, and gives its text, trimmed.
    pub(super) fn text(&mut self, headers: &Headers) -> Result<Decoded> {
        let bodies = self.part(headers, 0, false)?;
        let parts: Vec<Decoded> = bodies.iter().map(|body| body.text(self.fallback)).collect();
        let texts: Vec<&str> =
            parts.iter().map(|part| part.text.trim()).filter(|text| !text.is_empty()).collect();
        Ok(Decoded { text: texts.join("\n\n"), is_lossy: parts.iter().any(|part| part.is_lossy) })
    }

    /// Reads the part that has these `headers`, and gives the bodies that make up its text.
    fn part(
        &mut self,
        headers: &Headers,
        nesting: usize,
        in_digest: bool,
    ) -> Result<Vec<MailBody>> {
        if nesting == MAX_NESTING {
            let why = format!("the mail's parts are nested deeper than the limit of {MAX_NESTING}");
            return Err(self.window.error(ErrorKind::Limit, why));
        }
        let parsed =
            self.parser.parse_headers(&headers.0).filter(|parsed| !parsed.parts.is_empty());
        let parsed = parsed.as_ref();
        let declared = parsed.and_then(|parsed| parsed.content_type());
        let attribute = |name| declared.and_then(|kind| kind.attribute(name));
        let kind = declared.and_then(|kind| {
            Some(format!("{}/{}", kind.ctype(), kind.subtype()?).to_ascii_lowercase())
        });
        let kind =
            kind.as_deref().unwrap_or(if in_digest { "message/rfc822" } else { "text/plain" });
        let transfer = parsed.and_then(|parsed| parsed.content_transfer_encoding());
        let transfer = transfer.unwrap_or_default().trim_start_matches([' ', '"']);
        // A comment may follow the name.
        let transfer = transfer
            .split([' ', '\t', '(', ';', '"'])
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let is_attached = parsed
            .and_then(|parsed| parsed.content_disposition())
            .is_some_and(|it| it.is_attachment());
        let body = |mail: &mut Self, layout| {
            let charset = attribute("charset").map(str::to_owned);
            mail.hold(size_of::<MailBody>() + charset.as_ref().map_or(0, String::len))?;
            Ok(vec![MailBody::new(mail.content()?, &transfer, charset, layout)])
        };
        let says =
            |name, value: &str| attribute(name).is_some_and(|it| it.eq_ignore_ascii_case(value));
        match (kind.split_once('/').unwrap_or_default(), attribute("boundary")) {
            (("multipart", subtype), Some(boundary)) => self.multipart(subtype, boundary, nesting),
            (("message", "rfc822"), _)
                if !matches!(transfer.as_str(), "base64" | "quoted-printable") =>
            {
                let inner = self.headers()?;
                self.hold(inner.0.len())?;
                self.part(&inner, nesting + 1, false)
            }
            (("text", "html"), _) if !is_attached => body(self, BodyFormat::Html),
            (("text", "plain"), _) if !is_attached && says("format", "flowed") => {
                body(self, BodyFormat::Flowed { deletes_space: says("delsp", "yes") })
            }
            (("text", "plain" | "enriched" | "markdown") | ("multipart", _), _) if !is_attached => {
                body(self, BodyFormat::Plain)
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

    fn multipart(
        &mut self,
        subtype: &str,
        boundary: &str,
        nesting: usize,
    ) -> Result<Vec<MailBody>> {
        let depth = self.boundaries.len();
        self.boundaries.push(boundary.trim_end().to_owned());
        let preamble = self.content()?;
        let mut parts = Vec::new();
        while self.next()? == (Next::Boundary { depth, is_last: false }) {
            self.skip_line()?;
            let headers = self.headers()?;
            self.hold(headers.0.len() + size_of::<Vec<MailBody>>())?;
            parts.push(self.part(&headers, nesting + 1, subtype == "digest")?);
        }
        self.boundaries.pop();
        self.skip_content()?;
        if parts.is_empty() {
            // The boundary never came, so all that the sender wrote stands before it.
            return Ok(vec![MailBody::new(preamble, "", None, BodyFormat::Plain)]);
        }
        parts.retain(|bodies| !bodies.iter().all(MailBody::is_blank));
        if subtype != "alternative" {
            return Ok(parts.into_iter().flatten().collect());
        }
        Ok(alternatives::choose(parts, self.fallback))
    }
}
