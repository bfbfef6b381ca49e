//! JSON records: one after another, in an array, or in an array under a key such as `messages`.

use super::recognise::{LISTS, has_several_values, outer_members};
use super::scan;
use crate::error::{Error, ErrorKind, Result};
use crate::import::Skip;
use crate::import::bytes::{HEAD_BYTES, Window};
use crate::import::outlet::Outlet;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::meaning::{Choice, Choices, FieldRole, Meaning, Rank};
use crate::import::shapes::raw_json::{FlatReader, Members, scalar};
use crate::import::shapes::record::{self, Field, FieldValue};
use crate::message::Message;

pub(in crate::import) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let choices = Choices::of(outlet.job.options);
    let wrapped = is_wrapper(&String::from_utf8_lossy(window.peek(HEAD_BYTES)?), &choices);
    let mut records = Records {
        choices,
        trusts_exports: choices
            .each()
            .all(|choice| choice.role == FieldRole::Text && choice.name == "text"),
        has_text: false,
        lacks_text: None,
        unseen: choices.each().map(|choice| Unseen { choice, error: None }).collect(),
        names: Vec::new(),
        flat: FlatReader::default(),
    };
    while let Some(first) = scan::next_outermost(window)? {
        match first {
            b'[' => records.array(window, outlet)?,
            b'{' if wrapped => records.wrapper(window, outlet)?,
            _ => {
                let outcome = records.value(window, outlet, first);
                scan::resume(window, outlet, outcome)?;
            }
        }
    }
    let unseen = records.unseen.into_iter().find_map(|unseen| unseen.error);
    records.lacks_text.filter(|_| !records.has_text).or(unseen).map_or(Ok(()), Err)
}

/// Whether the object that `head` begins holds a list of messages, and is not one itself.
fn is_wrapper(head: &str, choices: &Choices) -> bool {
    let first_part = choices.text.and_then(|path| path.split('.').next());
    let is_text = |(name, _): (&str, &str)| {
        choices.meaning(name).is_some_and(|it| it.role == FieldRole::Text)
            || first_part == Some(name)
    };
    let mut lists =
        outer_members(head).filter(|(name, _)| is_list(name)).filter_map(|(name, value)| {
            value
                .strip_prefix('[')
                .map(str::trim_start)
                .filter(|inside| name == "messages" || inside.starts_with('{'))
        });
    if !outer_members(head).any(is_text) {
        return lists.next().is_some();
    }
    // A server's answer has a word of its own beside the list, such as `"message": "ok"`.
    let is_message = |(name, _): (&str, &str)| name == choices.text.unwrap_or("text");
    lists.any(|first| outer_members(first).any(is_text))
        && !outer_members(head).any(is_message)
        && !has_several_values(head)
}

fn is_list(name: &str) -> bool {
    LISTS.iter().any(|list| list.eq_ignore_ascii_case(name))
}

struct Records<'o> {
    choices: Choices<'o>,
    /// The user has chosen no field that would change what `export` wrote.
    trusts_exports: bool,
    /// Whether any record had a field for the text. If none has, `lacks_text` is the error.
    has_text: bool,
    lacks_text: Option<Error>,
    unseen: Vec<Unseen<'o>>,
    /// The last record's names, which the next one mostly repeats.
    names: Vec<KnownName>,
    flat: FlatReader,
}

struct KnownName {
    name: String,
    meaning: Option<Meaning>,
}

/// A chosen field that no record has had so far, and the error if none ever has.
struct Unseen<'o> {
    choice: Choice<'o>,
    error: Option<Error>,
}

impl Records<'_> {
    fn array(&mut self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        scan::elements(window, |window, first| match first {
            b'{' | b'"' | b'n' => self.value(window, outlet, first),
            _ => {
                let stray = scan::unexpected(window, "an object or a string");
                scan::record(window, outlet, |_, _, _| Err(stray))
            }
        })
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
        if first == b'{' {
            let line = window.line();
            if let Some((json, members)) = self.flat.read(window.data()) {
                let length = json.len();
                if let Err(error) = self.object(outlet, line, json, &members) {
                    outlet.recover(window, error)?;
                }
                let ends_line = window.data().get(length) == Some(&b'\n');
                window.advance_lines(length + usize::from(ends_line), ends_line.into());
                return Ok(());
            }
            return scan::record(window, outlet, |outlet, line, json| {
                scan::with_members(outlet, line, json, |outlet, members| {
                    self.object(outlet, line, json, members)
                })
            });
        }
        if first != b'"' && window.peek(4)? != b"null" {
            scan::measure(window)?;
            return Err(scan::unexpected(window, "an object or a string"));
        }
        match (window.line(), scan::take_scalar(window)?) {
            (_, text) if is_blank(&text) => outlet.skip(Skip::NoText),
            (line, text) => outlet.job.recover(outlet.put(line, Message::new(text)))?,
        }
        Ok(())
    }

    fn object(
        &mut self,
        outlet: &mut Outlet,
        line: u64,
        json: &str,
        members: &Members,
    ) -> Result<()> {
        match self.trusts_exports.then(|| exported(json, members)).flatten() {
            Some(message) => {
                self.has_text = true;
                self.unseen.clear();
                outlet.put(line, message)
            }
            None => self.record(outlet, line, members),
        }
    }

    fn record(&mut self, outlet: &mut Outlet, line: u64, members: &Members) -> Result<()> {
        let mut fields = Vec::with_capacity(members.0.len());
        for (at, (name, raw)) in members.0.iter().enumerate() {
            if self.names.get(at).is_none_or(|known| known.name != *name) {
                self.names.truncate(at);
                let meaning = self.choices.meaning(name);
                self.names.push(KnownName { name: name.to_string(), meaning });
            }
            fields.push(Field {
                name,
                meaning: self.names[at].meaning,
                value: FieldValue::Json(raw),
            });
        }
        for Choice { role, name, .. } in self.choices.each().filter(|it| it.name.contains('.')) {
            if let Some(raw) = members.at(name).filter(|_| members.get(name).is_none()) {
                fields.push(Field {
                    name,
                    meaning: Some(Meaning { role, rank: Rank::Own }),
                    value: FieldValue::Json(raw),
                });
            }
        }
        self.unseen.retain(|unseen| !unseen.choice.is_among(&fields));
        for Unseen { choice, error } in self.unseen.iter_mut().filter(|_| !fields.is_empty()) {
            error.get_or_insert_with(|| {
                outlet.error(line, ErrorKind::Input, choice.lacking(&fields))
            });
        }
        self.has_text |= record::put(outlet, line, &fields)?;
        if !self.has_text
            && self.lacks_text.is_none()
            && self.choices.text.is_none()
            && !fields.is_empty()
        {
            self.lacks_text =
                Some(outlet.error(line, ErrorKind::Input, record::no_text_field(&fields)));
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
