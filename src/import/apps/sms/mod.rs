//! The XML that the Android app SMS Backup & Restore writes.
//!
//! This file reads the elements, after `attachments` has emptied the pictures and videos in them.

mod attachments;

use std::io::Read;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::{App, Shape};
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::{NOT_UTF8, Window, undo_latin1};
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::{html, raw_json};
use crate::import::{Format, MAX_FIELDS, MAX_NESTING, Skip};
use crate::message::{MAX_MESSAGE_BYTES, Message};
use attachments::WithoutAttachments;

pub(super) static BACKUP: App = App {
    format: Format::Sms,
    title: "a backup of SMS and MMS",
    recognises: |head| html::root(head.text) == Some("smses"),
    shape: Shape::Own(read),
    bundles: &[],
};

/// A backup does not name the phone's owner.
const OWNER: &str = "me";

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
    text: String,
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
                    ("sms" | "mms", None) => {
                        let text = attributes.get("body").unwrap_or_default().to_owned();
                        draft = Some(OpenElement { line, depth, attributes, text, from: None });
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
        if !part.get("ct").is_some_and(|kind| kind.to_ascii_lowercase().starts_with("text/plain")) {
            return Ok(());
        }
        let decoded = || {
            String::from_utf8(mail_parser::decoders::base64::base64_decode(
                part.get("data")?.as_bytes(),
            )?)
            .ok()
        };
        if let Some(text) = part.get("text").map(str::to_owned).or_else(decoded) {
            self.text.extend([if self.text.is_empty() { "" } else { "\n" }, &text]);
        }
        if self.text.len() > MAX_MESSAGE_BYTES { Err(outlet.too_large(self.line)) } else { Ok(()) }
    }

    fn put(self, outlet: &mut Outlet) -> Result<()> {
        let get = |name| self.attributes.get(name);
        // Android keeps each byte of an MMS's subject as a letter of its own.
        let subject = get("subject").map(Into::into).or(get("sub").map(undo_latin1));
        let subject = subject.as_deref().filter(|subject| *subject != "NoSubject");
        if is_blank(&self.text) && subject.is_none() {
            // Reports that an MMS was delivered or read.
            outlet.skip(if matches!(get("m_type"), Some("134" | "135" | "136")) {
                Skip::Notice
            } else {
                Skip::NoText
            });
            return Ok(());
        }
        let address = get("address");
        let chat = get("contact_name").filter(|name| *name != "(Unknown)").or(address);
        let folder = get("msg_box").or(get("type"));
        let sender = match folder {
            Some("2" | "3" | "4" | "5" | "6") => Some(OWNER),
            // A group's names are not listed in the order of its numbers.
            _ if address.is_some_and(|address| address.contains('~')) => self.from.as_deref(),
            _ => chat.or(self.from.as_deref()),
        };
        let date = get("date").and_then(|date| Written::parse(date, Number::Exact));
        if let Some(text) = get("date").filter(|_| date.is_none()) {
            outlet.bad_date(self.line, text);
        }
        let fields = [
            ("address", address.map(raw_json::quote)),
            ("subject", subject.map(raw_json::quote)),
            ("draft", (folder == Some("3")).then(|| "true".to_owned())),
        ];
        let message = Message {
            sender: sender.map(str::to_owned),
            chat: chat.map(str::to_owned),
            fields: fields
                .into_iter()
                .filter_map(|(name, json)| Some((name.to_owned(), json?)))
                .collect(),
            ..Message::new(self.text)
        };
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
