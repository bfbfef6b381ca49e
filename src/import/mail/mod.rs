//! Mail: a mailbox in any of the mbox dialects, or a single mail.
//!
//! mail-parser reads the headers and undoes the encodings. It needs a whole mail in memory, so the
//! parts are walked here, and attachments are dropped as they stream past.

mod body;
mod envelope;
mod parts;

use mail_parser::{Address, MessageParser};
use serde_json::Value;

use super::Skip;
use super::bytes::Window;
use super::dates::{Number, Written};
use super::outlet::Outlet;
use crate::error::{ErrorKind, Result};
use crate::message::{Message, Timestamp};
pub(super) use envelope::recognises;
use parts::Mail;

pub(super) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let parser = MessageParser::new()
        .with_mime_headers()
        .with_date_headers()
        .with_address_headers()
        .with_message_ids()
        .header_text(mail_parser::HeaderName::Subject)
        .default_header_ignore();
    while let Some(line) = window.next_line()? {
        let first = &window.data()[..line.text];
        if first.trim_ascii().is_empty() || first.starts_with(b"```") {
            window.advance(line.with_end);
            continue;
        }
        let in_mailbox = first.starts_with(b"From ");
        if !in_mailbox && envelope::header_name(first).is_none() {
            let why = "a mailbox begins with a \"From \" line, and this does not; choose another --format";
            return Err(window.error(ErrorKind::Input, why));
        }
        let delivered = envelope::date(first);
        let number = window.line();
        window.advance(if in_mailbox { line.with_end } else { 0 });
        let mut mail = Mail::new(window, &parser, in_mailbox, outlet.job.encoding);
        let headers = mail.headers()?;
        let text = mail.text(&headers)?;
        let mut message = describe(&parser, &headers, Message::new(text));
        if message.text.is_empty() && message.subject().is_none() {
            outlet.skip(Skip::NoText);
            continue;
        }
        if !mail.attachments.is_empty() {
            message
                .fields
                .push(("attachments".to_owned(), Value::from(mail.attachments).to_string()));
        }
        let date = message
            .date
            .map(Written::from)
            .or_else(|| spelled_date(&parser, &headers))
            .or(delivered);
        outlet.put_dated(number, message, date.filter(|date| !date.has_order()))?;
    }
    Ok(())
}

/// Adds what the headers say, but for those such as `Status` and labels, which change over time.
fn describe(parser: &MessageParser, headers: &str, mut message: Message) -> Message {
    let Some(headers) = parser.parse_headers(headers) else { return message };
    let from = headers.from().or(headers.sender()).and_then(Address::first);
    message.id = headers.message_id().map(str::to_owned);
    message.sender = from.and_then(|from| from.address().or(from.name())).map(str::to_owned);
    let date = headers.date().filter(|date| date.is_valid());
    message.date = date.and_then(|date| Timestamp::from_unix(date.to_timestamp(), 0).ok());
    let list = |people: Option<&Address>| {
        let addresses: Vec<_> =
            people?.iter().filter_map(|it| it.address().or(it.name())).collect();
        Some(addresses.join(", "))
    };
    let fields = [
        ("subject", headers.subject().map(str::to_owned)),
        ("from_name", from.and_then(|from| from.address().and(from.name())).map(str::to_owned)),
        ("to", list(headers.to())),
        ("cc", list(headers.cc())),
        ("bcc", list(headers.bcc())),
        ("in_reply_to", headers.in_reply_to().as_text().map(str::to_owned)),
    ];
    for (name, text) in fields {
        if let Some(text) = text.filter(|text| !text.trim().is_empty()) {
            message.fields.push((name.to_owned(), Value::from(text).to_string()));
        }
    }
    message
}

/// A `Date` header that is not in the standard's form.
fn spelled_date(parser: &MessageParser, headers: &str) -> Option<Written> {
    let headers = parser.parse_headers(headers)?;
    Written::parse(headers.header_raw("Date")?, Number::Cell).filter(|date| !date.has_order())
}
