//! JSON records: one after another, in an array, or in an array under a key such as `messages`.

use super::recognise::{LISTS, outer_members};
use super::scan;
use super::value::{Members, scalar};
use crate::error::{Error, ErrorKind, Result};
use crate::import::Skip;
use crate::import::bytes::{HEAD_BYTES, Window};
use crate::import::lines::is_blank;
use crate::import::outlet::Outlet;
use crate::import::record::{self, Field, Meaning, Role, Value};
use crate::message::Message;

pub(in crate::import) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let text_field = outlet.job.options.text_field.as_deref();
    let head = String::from_utf8_lossy(window.peek(HEAD_BYTES)?);
    let is_text = |(name, _): (&str, &str)| {
        matches!(record::meaning(name, text_field), Some((Role::Text, _)))
    };
    let is_list = |(name, value): (&str, &str)| {
        let inside = value.strip_prefix('[').map(str::trim_start);
        is_list(name) && inside.is_some_and(|inside| name == "messages" || inside.starts_with('{'))
    };
    let wrapped = outer_members(&head).any(is_list) && !outer_members(&head).any(is_text);
    let mut records = Records { text_field, has_text: false, lacking: None, meanings: Vec::new() };
    while let Some(first) = scan::next_outermost(window)? {
        match first {
            b'[' => records.array(window, outlet)?,
            b'{' if wrapped => records.wrapper(window, outlet)?,
            _ => records.value(window, outlet, first)?,
        }
    }
    records.lacking.filter(|_| !records.has_text).map_or(Ok(()), Err)
}

fn is_list(name: &str) -> bool {
    LISTS.iter().any(|list| list.eq_ignore_ascii_case(name))
}

struct Records<'o> {
    text_field: Option<&'o str>,
    /// Whether any record had a field for the text. If none has, `lacking` is the error.
    has_text: bool,
    lacking: Option<Error>,
    /// The last record's names and their meanings, which the next one mostly repeats.
    meanings: Vec<(String, Meaning)>,
}

impl Records<'_> {
    fn array(&mut self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        scan::elements(window, |window, first| self.value(window, outlet, first))
    }

    fn wrapper(&mut self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        let (line, mut has_list) = (window.line(), false);
        scan::members(window, |window, name, first| {
            if first != b'[' || !is_list(name) {
                return scan::skip(window);
            }
            has_list = true;
            self.array(window, outlet)
        })?;
        let why = "the first object holds a list of messages, but this one does not";
        if has_list { Ok(()) } else { Err(window.error_at(line, ErrorKind::Input, why)) }
    }

    fn value(&mut self, window: &mut Window, outlet: &mut Outlet, first: u8) -> Result<()> {
        let line = window.line();
        if first == b'"' || window.peek(4)? == b"null" {
            match scan::take_scalar(window)? {
                text if is_blank(&text) => outlet.skip(Skip::NoText),
                text => outlet.put(line, Message::new(text))?,
            }
            return Ok(());
        }
        let length = scan::measure(window)?;
        if first != b'{' {
            return Err(scan::unexpected(window, "an object or a string"));
        }
        let json = window.text(length)?;
        scan::with_members(outlet, line, json, |outlet, members| {
            match exported(json, members)
                .filter(|_| self.text_field.is_none_or(|name| name == "text"))
            {
                Some(message) => {
                    self.has_text = true;
                    outlet.put(line, message)
                }
                None => self.record(outlet, line, members),
            }
        })?;
        window.advance(length);
        Ok(())
    }

    fn record(&mut self, outlet: &mut Outlet, line: u64, members: &Members) -> Result<()> {
        let mut fields = Vec::with_capacity(members.0.len());
        for (at, (name, raw)) in members.0.iter().enumerate() {
            if self.meanings.get(at).is_none_or(|(known, _)| known != name) {
                self.meanings.truncate(at);
                self.meanings.push((name.to_string(), record::meaning(name, self.text_field)));
            }
            fields.push(Field { name, meaning: self.meanings[at].1, value: Value::Json(raw) });
        }
        self.has_text |= record::put(outlet, line, &fields)?;
        if !self.has_text && self.lacking.is_none() && !fields.is_empty() {
            let why = record::no_text_field(fields.iter().map(|field| field.name), self.text_field);
            self.lacking = Some(outlet.error(line, ErrorKind::Input, why));
        }
        Ok(())
    }
}

/// The message, if `json` is laid out exactly as `export` writes it. Such a record is taken at its
/// word: a blank text is kept, and a field named `author` or `time` stays a field.
fn exported(json: &str, members: &Members) -> Option<Message> {
    let id = members.0.first()?.1;
    json.strip_prefix("{\"id\":")?.strip_prefix(id)?.strip_prefix(",\"text\":")?;
    let mut rest = members.0.iter().peekable();
    let mut take = |wanted: &str| {
        let (_, raw) = rest.next_if(|(name, raw)| name == wanted && raw.starts_with('"'))?;
        scalar(raw)
    };
    let id = take("id")?;
    let mut message = Message::new(take("text")?).with_id(id);
    message.sender = take("from").map(String::from);
    message.chat = take("chat").map(String::from);
    if let Some(date) = take("date") {
        message.date = Some(date.parse().ok().filter(|_| date.ends_with('Z'))?);
    }
    for (name, raw) in rest {
        let is_own = matches!(name.as_ref(), "id" | "text" | "from" | "chat" | "date");
        if is_own || raw.contains(['\n', '\r']) {
            return None;
        }
        message.fields.push((name.to_string(), (*raw).to_owned()));
    }
    Some(message)
}
