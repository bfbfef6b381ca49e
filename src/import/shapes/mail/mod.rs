//! Mail: a mailbox in any of the mbox dialects, a single mail, or Apple Mail's `.emlx`.
//!
//! `envelope` knows where a mail begins. mail-parser reads the `headers`, but it needs a whole mail
//! in memory, so `parts` walks the MIME parts, and drops attachments as they stream past. Where a
//! mail has several versions, `alternatives` chooses one. `body` and `charsets` turn the parts that
//! remain into text, and `people` reads the addresses.

mod alternatives;
mod body;
mod charsets;
mod envelope;
mod headers;
mod parts;
mod people;

use std::io::Read;

use mail_parser::{HeaderName, MessageParser};
use memchr::memmem;
use serde_json::Value;

use crate::error::{ErrorKind, Result};
use crate::import::Skip;
use crate::import::bytes::Window;
use crate::import::dates::Written;
use crate::import::outlet::Outlet;
use crate::message::Message;
pub(in crate::import) use envelope::{may_begin, recognises, recognises_emlx};
use headers::Headers;
use parts::Mail;

pub(in crate::import) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let parser = MessageParser::new()
        .with_mime_headers()
        .with_address_headers()
        .with_message_ids()
        .header_text(HeaderName::Subject)
        .default_header_ignore();
    let mut has_patches = None;
    while let Some(line) = window.next_line()? {
        let first = &window.data()[..line.text];
        if first.trim_ascii().is_empty() || first.starts_with(b"```") {
            window.advance(line.with_end);
            continue;
        }
        let in_mailbox = first.starts_with(b"From ");
        if !in_mailbox && envelope::header_name(first).is_none() {
            let why = "a mailbox begins with a \"From \" line, and this does not; choose another ‹format›";
            return Err(window.error(ErrorKind::Input, why));
        }
        let has_patches = *has_patches.get_or_insert(envelope::is_from_git(first));
        let delivered = envelope::date(first);
        let number = window.line();
        window.advance(if in_mailbox { line.with_end } else { 0 });
        let mailbox = in_mailbox.then_some(parts::Mailbox { has_patches });
        let mut mail = Mail::new(window, &parser, mailbox, outlet.job.encoding);
        if let Err(error) = put(&mut mail, &parser, outlet, number, delivered) {
            outlet.recover(mail.window, error)?;
            mail.skip_rest()?;
        }
    }
    Ok(())
}

/// Reads the mail that began at `line`.
fn put(
    mail: &mut Mail,
    parser: &MessageParser,
    outlet: &mut Outlet,
    line: u64,
    delivered: Option<Written>,
) -> Result<()> {
    let headers = mail.headers()?;
    let body = mail.text(&headers)?;
    let mut message = headers.describe(parser, Message::new(body.text));
    let subject = message.subject();
    if headers.marks_deleted() || (message.text.is_empty() && subject.is_none()) {
        outlet.skip(if headers.marks_deleted() { Skip::Deleted } else { Skip::NoText });
        return Ok(());
    }
    let is_garbled = |(name, json): (&str, &str)| {
        matches!(name, "subject" | "from_name") && json.contains('\u{FFFD}')
    };
    if body.is_lossy || message.fields().any(is_garbled) {
        let part = if body.is_lossy { "text" } else { "subject or sender" };
        let why = "is not in the charset that it declares, and what could not be read is U+FFFD; \
            ‹encoding› names the charset of such mails";
        outlet.flaw(line, format_args!("some of this mail's {part} {why}"));
    }
    if !mail.attachments.is_empty() {
        let names = std::mem::take(&mut mail.attachments);
        message.fields.push(("attachments".to_owned(), Value::from(names).to_string()));
    }
    let date = date(&headers, outlet, line).or(delivered.filter(|date| !date.has_order()));
    outlet.put_dated(line, message, date)
}

fn date(headers: &Headers, outlet: &Outlet, line: u64) -> Option<Written> {
    let header = headers.get("Date").filter(|header| !header.is_empty())?;
    let sent = headers::sent(&header);
    let shown: String = header.chars().take(60).collect();
    match &sent {
        None => outlet.flaw(line, format_args!("cannot read this mail's date, {shown:?}")),
        Some(sent) if sent.has_unknown_zone => {
            outlet.flaw(
                line,
                format_args!("the zone in {shown:?} is unknown, so the hour may be wrong"),
            );
        }
        Some(_) => {}
    }
    Some(sent?.date)
}

/// Reads a line with a length, and that many bytes of mail. A property list follows them.
pub(in crate::import) fn read_emlx(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    /// Up to this size the list is looked for, since changing the line ends makes the length wrong.
    const SMALL_BYTES: usize = 1 << 20;
    let start = window.peek(SMALL_BYTES)?;
    let Some(envelope::Emlx { first_line, length }) = envelope::emlx(start) else {
        return Err(window
            .error(ErrorKind::Input, "an .emlx file begins with its length, and this does not"));
    };
    let list =
        memmem::rfind(start, b"<?xml").filter(|&at| start.len() < SMALL_BYTES && at >= first_line);
    let list = list.filter(|&at| memmem::find(&start[at..], b"<plist").is_some());
    let length = list.map_or(length, |at| (at - first_line) as u64);
    window.advance(first_line);
    let name = window.name().to_owned();
    let mut content = window.take(length);
    // An empty line stands for the first, so that the lines keep their numbers.
    read(&mut Window::new(&name, b"\n".chain(&mut content)), outlet)?;
    if content.limit() > 2 {
        return Err(window.file_error(
            ErrorKind::Input,
            "this mail is cut short: it is shorter than its first line says",
        ));
    }
    Ok(())
}
