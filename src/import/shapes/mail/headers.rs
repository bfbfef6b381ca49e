//! A mail's headers, and what they say of its message.

use encoding_rs::Encoding;
use mail_parser::decoders::base64::base64_decode;
use mail_parser::{Address, DateTime, MessageParser, MimeHeaders};
use serde_json::Value;

use super::charsets;
use super::people::Person;
use crate::import::dates::{Number, Written};
use crate::message::{Message, Timestamp};

/// The headers as UTF-8, each on one line or folded, with the empty line that ends them.
pub(super) struct Headers(pub(super) String);

/// An encoded word (RFC 2047): `=?charset?B?base64?=` or `=?charset?Q?quoted?=`.
struct EncodedWord<'w> {
    charset: &'w [u8],
    bytes: Vec<u8>,
    rest: &'w [u8],
}

impl Headers {
    /// Raw bytes in headers are in the encoding of the body if that has one, or else in `fallback`.
    pub(super) fn decode(
        raw: &[u8],
        parser: &MessageParser,
        fallback: Option<&'static Encoding>,
    ) -> Headers {
        let declared = || {
            let parsed = parser.parse_headers(raw)?;
            let label = parsed.content_type()?.attribute("charset")?.to_ascii_lowercase();
            let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
            (!label.contains("ascii")
                && encoding.is_ascii_compatible()
                && encoding != encoding_rs::UTF_8)
                .then_some(encoding)
        };
        Headers(String::from_utf8(with_whole_words(raw, fallback)).unwrap_or_else(|mixed| {
            charsets::unlabelled(mixed.as_bytes(), declared().or(fallback))
        }))
    }

    /// The first header of this name as it is written, on one line.
    pub(super) fn get(&self, name: &str) -> Option<String> {
        let mut lines = self.0.lines();
        let first = lines.find_map(|line| {
            let (its, value) = line.split_once(':')?;
            its.trim_end().eq_ignore_ascii_case(name).then_some(value)
        })?;
        let more = lines.take_while(|line| line.starts_with([' ', '\t']));
        Some([first].into_iter().chain(more).collect::<String>().trim().to_owned())
    }

    /// Whether Thunderbird has deleted the mail, and not yet compacted its folder.
    pub(super) fn marks_deleted(&self) -> bool {
        const EXPUNGED: u32 = 8;
        let status = self.get("X-Mozilla-Status").and_then(|it| u32::from_str_radix(&it, 16).ok());
        status.is_some_and(|status| status & EXPUNGED != 0)
    }

    /// The message with what the headers say, but for those such as `Status` and labels, which
    /// change over time.
    pub(super) fn describe(&self, parser: &MessageParser, mut message: Message) -> Message {
        let Some(headers) = parser.parse_headers(&self.0) else { return message };
        let from =
            headers.from().or(headers.sender()).and_then(Address::first).and_then(Person::of);
        message.id = headers.message_id().map(str::to_owned);
        message.sender = from.as_ref().map(|from| from.address.clone());
        let list = |people: Option<&Address>| {
            let addresses: Vec<_> =
                people?.iter().filter_map(Person::of).map(|person| person.address).collect();
            Some(addresses.join(", "))
        };
        // `References` lists the thread from its first mail to the one that is answered. Some
        // programs add the mail's own id to it.
        let last_reference = || {
            let mut ids = headers.references().as_text_list()?.iter().map(|id| &**id);
            ids.rfind(|&id| Some(id) != headers.message_id())
        };
        let answered = headers.in_reply_to().as_text().or_else(last_reference);
        let fields = [
            ("subject", headers.subject().map(str::to_owned)),
            ("from_name", from.and_then(|from| from.name)),
            ("to", list(headers.to())),
            ("cc", list(headers.cc())),
            ("bcc", list(headers.bcc())),
            ("in_reply_to", answered.map(str::to_owned)),
        ];
        for (name, text) in fields {
            if let Some(text) = text.filter(|text| !text.trim().is_empty()) {
                message.fields.push((name.to_owned(), Value::from(text).to_string()));
            }
        }
        message
    }
}

/// The date in a `Date` header, and whether its zone was understood.
pub(super) struct Sent {
    pub(super) date: Written,
    pub(super) has_unknown_zone: bool,
}

pub(super) fn sent(header: &str) -> Option<Sent> {
    let bare = without_comments(header);
    // The standard gives CST the meaning that it has in America.
    let spelled = Written::parse(&bare.replace(" CST", " -0600"), Number::Cell);
    if let Some(date) = spelled.filter(|date| !date.has_order()) {
        return Some(Sent { date, has_unknown_zone: false });
    }
    let date = DateTime::parse_rfc822(&format!("{bare}\n\n")).filter(DateTime::is_valid)?;
    let has_offset = bare.split(' ').any(|word| word.len() == 5 && word.starts_with(['+', '-']));
    let moment = Timestamp::from_unix(date.to_timestamp(), 0).ok()?;
    Some(Sent { date: moment.into(), has_unknown_zone: !has_offset })
}

/// `header` with single spaces, and without its comments. These stand in round brackets, may be
/// nested, and may have a bracket after a backslash (RFC 5322, 3.2.2).
fn without_comments(header: &str) -> String {
    let mut bare = String::with_capacity(header.len());
    let mut depth = 0_usize;
    let mut letters = header.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '(' => depth += 1,
            ')' if depth > 0 => {
                depth -= 1;
                bare.push(' ');
            }
            '\\' if depth > 0 => {
                letters.next();
            }
            _ if depth == 0 => bare.push(letter),
            _ => {}
        }
    }
    bare.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// `raw` with each run of encoded words as one word in UTF-8. Programs cut a letter in two between
/// words, leave raw bytes in them, and use charsets that mail-parser does not decode.
fn with_whole_words(raw: &[u8], fallback: Option<&'static Encoding>) -> Vec<u8> {
    let (mut whole, mut rest) = (Vec::with_capacity(raw.len()), raw);
    while let Some(at) = memchr::memmem::find(rest, b"=?") {
        whole.extend(&rest[..at]);
        let Some(mut run) = EncodedWord::parse(&rest[at..]) else {
            whole.extend(b"=?");
            rest = &rest[at + 2..];
            continue;
        };
        let label = String::from_utf8_lossy(run.charset).to_ascii_lowercase();
        // Words in a charset with shifts each stand alone.
        let may_join = !["2022", "utf-7", "utf-16"].iter().any(|part| label.contains(part));
        while may_join
            && let Some(next) = EncodedWord::parse(run.rest.trim_ascii_start())
            && next.charset.eq_ignore_ascii_case(run.charset)
        {
            run.bytes.extend(next.bytes);
            run.rest = next.rest;
        }
        whole.extend(b"=?utf-8?Q?");
        for byte in charsets::decode(&run.bytes, label.split('*').next(), fallback).text.bytes() {
            let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
            whole.extend([b'=', digit(byte >> 4), digit(byte & 15)]);
        }
        whole.extend(b"?=");
        rest = run.rest;
    }
    whole.extend(rest);
    whole
}

impl EncodedWord<'_> {
    fn parse(text: &[u8]) -> Option<EncodedWord<'_>> {
        let mut parts = text.strip_prefix(b"=?")?.splitn(4, |&byte| byte == b'?');
        let (charset, scheme, content) = (parts.next()?, parts.next()?, parts.next()?);
        let rest = parts.next()?.strip_prefix(b"=")?;
        if content.contains(&b'\n') || !charset.iter().all(u8::is_ascii_graphic) {
            return None;
        }
        let bytes = match scheme {
            b"B" | b"b" => {
                let padding = &b"==="[..content.len().wrapping_neg() % 4];
                base64_decode(&[content, padding].concat())?
            }
            b"Q" | b"q" => unquote(content),
            _ => return None,
        };
        Some(EncodedWord { charset, bytes, rest })
    }
}

fn unquote(mut content: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(content.len());
    while let Some((&first, rest)) = content.split_first() {
        let digits =
            rest.get(..2).filter(|it| first == b'=' && it.iter().all(u8::is_ascii_hexdigit));
        let escaped =
            digits.and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(if first == b'_' { b' ' } else { first }));
        content = &rest[if escaped.is_some() { 2 } else { 0 }..];
    }
    bytes
}
