//! The XML that the Android app SMS Backup & Restore writes.
//!
//! This file reads the elements, after `attachments` has emptied the pictures and videos in them.
//! `message` makes a message of each.

mod attachments;
pub(super) mod message;

use std::io::Read;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::{App, Shape};
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::{NOT_UTF8, Window};
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::import::shapes::html;
use crate::import::shapes::lines::is_blank;
use crate::import::{Format, MAX_FIELDS, MAX_NESTING, Skip};
use crate::message::MAX_MESSAGE_BYTES;
use attachments::WithoutAttachments;
use message::{Body, Envelope, REPORTS, is_plain};

pub(super) static BACKUP: App = App {
    format: Format::Sms,
    title: "a backup of SMS and MMS",
    recognises: |head| html::root(head.text) == Some("smses"),
    shape: Shape::Own(read),
    bundles: &[],
};

/// The `type` of the `addr` that an MMS came from.
const FROM: &str = "137";

/// The attributes that say something of a message. Others, such as `read`, change between backups.
const WANTED: [&str; 12] = [
    "address",
    "body",
    "contact_name",
    "ct",
    "data",
    "date",
    "m_type",
    "msg_box",
    "sub",
    "subject",
    "text",
    "type",
];

/// An `sms` or `mms` element, and what its children have given so far.
struct OpenElement {
    line: u64,
    depth: usize,
    attributes: Attributes,
    body: Body,
    from: Option<String>,
}

fn read(source: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let name = source.name().to_owned();
    let mut xml = Reader::from_reader(Window::new(&name, WithoutAttachments::new(source)).take(0));
    xml.config_mut().expand_empty_elements = true;
    let (mut buffer, mut depth, mut draft) = (Vec::new(), 0, None::<OpenElement>);
    loop {
        buffer.clear();
        xml.get_mut().set_limit(MAX_MESSAGE_BYTES as u64);
        let line = xml.get_mut().get_mut().line();
        let event = xml.read_event_into(&mut buffer);
        if xml.get_ref().limit() == 0 {
            return Err(outlet.too_large(line));
        }
        let refuse = |why: &str| outlet.error(line, ErrorKind::Input, why);
        match event.map_err(|fault| xml_error(outlet, line, fault))? {
            Event::Start(tag) if depth == 0 && tag.name().0 != "smses" => {
                return Err(refuse("this is not a backup of messages, which begins with <smses>"));
            }
            Event::Start(_) if depth == MAX_NESTING => {
                let why = format!("the XML is nested deeper than the limit of {MAX_NESTING}");
                return Err(outlet.error(line, ErrorKind::Limit, why));
            }
            Event::Start(tag) => {
                depth += 1;
                let attributes = Attributes::of(&tag).map_err(|why| refuse(&why))?;
                match (tag.name().0, &mut draft) {
                    // An element of another name is a message too, if it has a message's text.
                    (name, None)
                        if matches!(name, "sms" | "mms")
                            || (depth > 1 && attributes.text().is_some()) =>
                    {
                        let body = Body::new(attributes.text().unwrap_or_default().to_owned());
                        draft = Some(OpenElement { line, depth, attributes, body, from: None });
                    }
                    ("sms" | "mms", Some(_)) => {
                        return Err(refuse("the message before this one is not closed"));
                    }
                    ("part", Some(draft)) => draft.add_part(outlet, &attributes)?,
                    ("addr", Some(draft)) if attributes.get("type") == Some(FROM) => {
                        draft.from = attributes.get("address").map(str::to_owned);
                    }
                    _ => {}
                }
            }
            Event::End(_) => {
                if let Some(done) = draft.take_if(|draft| draft.depth == depth) {
                    outlet.job.recover(done.put(outlet))?;
                }
                depth = depth.saturating_sub(1);
            }
            Event::Text(text) if depth == 0 && !is_blank(text.trim_matches(['\u{FEFF}', '\0'])) => {
                return Err(refuse(
                    "this is text outside <smses>; to store its lines, add ‹format lines›",
                ));
            }
            Event::Eof if depth > 0 => {
                return Err(refuse("the file is cut short: it ends before </smses>"));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn xml_error(outlet: &Outlet, line: u64, fault: quick_xml::Error) -> Error {
    match fault {
        // The layer that failed has named the file already.
        quick_xml::Error::Io(cause) => match std::sync::Arc::try_unwrap(cause) {
            Ok(cause) => cause.into(),
            Err(shared) => Error::new(ErrorKind::Io, shared.to_string()),
        },
        quick_xml::Error::Encoding(_) => outlet.error(line, ErrorKind::Input, NOT_UTF8),
        _ => outlet.error(
            line,
            ErrorKind::Input,
            format_args!("the XML is cut short or invalid: {fault}"),
        ),
    }
}

impl OpenElement {
    fn add_part(&mut self, outlet: &Outlet, part: &Attributes) -> Result<()> {
        let content_type = part.get("ct").unwrap_or_default();
        if let Some(text) = part.get("text") {
            self.body.add_part(content_type, text);
        } else if is_plain(content_type)
            && let Some(data) = part.get("data")
        {
            let bytes = mail_parser::decoders::base64::base64_decode(data.as_bytes());
            match bytes.and_then(|bytes| String::from_utf8(bytes).ok()) {
                Some(text) => self.body.add_part(content_type, &text),
                None => outlet.flaw(self.line, "a text in this MMS is not UTF-8, and was left out"),
            }
        }
        if self.body.size() > MAX_MESSAGE_BYTES { Err(outlet.too_large(self.line)) } else { Ok(()) }
    }

    fn put(self, outlet: &mut Outlet) -> Result<()> {
        let get = |name| self.attributes.get(name);
        let envelope = Envelope {
            address: get("address"),
            contact_name: get("contact_name").filter(|name| *name != "(Unknown)"),
            folder: get("msg_box").or(get("type")),
            from: self.from.as_deref(),
            sms_subject: get("subject"),
            mms_subject: get("sub"),
        };
        let message = envelope.message(self.body.into_text());
        if is_blank(&message.text) && message.field("subject").is_none() {
            let is_report = get("m_type").is_some_and(|kind| REPORTS.contains(&kind));
            outlet.skip(if is_report { Skip::Notice } else { Skip::NoText });
            return Ok(());
        }
        let date = get("date").and_then(|date| Written::parse(date, Number::Exact));
        if let Some(text) = get("date").filter(|_| date.is_none()) {
            outlet.bad_date(self.line, text);
        }
        outlet.put_dated(self.line, message, date)
    }
}

/// The wanted attributes of a tag that have a value.
struct Attributes(Vec<(&'static str, String)>);

impl Attributes {
    fn of(tag: &BytesStart) -> Result<Attributes, String> {
        let mut found = Vec::new();
        for attribute in tag.attributes().with_checks(false).take(MAX_FIELDS) {
            let attribute = attribute.map_err(|fault| format!("the XML is invalid: {fault}"))?;
            let name = WANTED.iter().find(|name| **name == attribute.key.0);
            if let Some(name) = name.filter(|_| !matches!(attribute.value.as_ref(), "" | "null")) {
                found.push((*name, unescape(&attribute.value)));
            }
        }
        Ok(Attributes(found))
    }

    fn text(&self) -> Option<&str> {
        self.get("body").or(self.get("text"))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| value.as_str())
    }
}

/// Resolves references, where the app writes an emoji as two that XML forbids: `&#55357;&#56832;`.
fn unescape(value: &str) -> String {
    if memchr::memchr2(b'&', b'\r', value.as_bytes()).is_none() {
        return value.to_owned();
    }
    let value = value.replace("\r\n", "\n").replace('\r', "\n");
    let mut units = Vec::with_capacity(value.len());
    let mut pieces = value.split('&');
    units.extend(pieces.next().unwrap_or_default().encode_utf16());
    for piece in pieces {
        let (code, rest) = piece
            .split_once(';')
            .and_then(|(name, rest)| Some((reference(name)?, rest)))
            .unwrap_or(('&'.into(), piece));
        match char::from_u32(code) {
            Some(letter) => units.extend_from_slice(letter.encode_utf16(&mut [0; 2])),
            None => units.push(code.try_into().unwrap_or(0xFFFD)),
        }
        units.extend(rest.encode_utf16());
    }
    String::from_utf16_lossy(&units)
}

fn reference(name: &str) -> Option<u32> {
    match name.strip_prefix('#') {
        Some(number) => number
            .strip_prefix(['x', 'X'])
            .map_or(number.parse(), |hex| u32::from_str_radix(hex, 16))
            .ok(),
        None => resolve_predefined_entity(name)?.chars().next().map(u32::from),
    }
}
