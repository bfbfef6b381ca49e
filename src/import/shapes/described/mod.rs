//! How does a record of an app's export become a message? The app says where each part is.

mod types;

use std::borrow::Cow;

use super::lines::is_blank;
use super::raw_json::{self, Members};
use super::record::{Field, FieldValue};
use crate::error::{ErrorKind, Result};
use crate::import::Skip;
use crate::import::dates::Written;
use crate::import::outlet::Outlet;
use crate::import::source::Source;
use crate::message::{CHAT_ID, Message};
pub(in crate::import) use types::{Types, push_line};

/// Paths into a record, of which the first with a value counts.
type Paths = &'static [&'static str];

/// Where the parts of a message are in each record.
pub(in crate::import) struct Fields {
    pub(in crate::import) id: Paths,
    pub(in crate::import) text: Paths,
    pub(in crate::import) sender: Paths,
    /// Kept as `from_id`. Like the chat's id, it stays the same when a name is changed.
    pub(in crate::import) sender_id: Paths,
    /// Kept as `chat_id`, where each record has it.
    pub(in crate::import) chat_id: Paths,
    pub(in crate::import) date: Paths,
    /// The id of the message that this one answers, kept as `reply_to_message_id`.
    pub(in crate::import) reply_to: Paths,
    /// The other fields to keep, which have to be the same in every export of a message.
    pub(in crate::import) kept: Paths,
    pub(in crate::import) types: Types,
    /// Why a record is no message, where its type does not say so.
    pub(in crate::import) skip: fn(&Record) -> Option<Skip>,
    /// Takes out of a text what the app has put in.
    pub(in crate::import) clean: fn(&str) -> Cow<'_, str>,
    /// Does what paths cannot say, or tells which limit the record is past.
    pub(in crate::import) finish: fn(&Record, &Source, &mut Message) -> Result<(), String>,
}

#[derive(Default)]
pub(in crate::import) struct Chat {
    pub(in crate::import) name: Option<String>,
    /// Kept as `chat_id`, which tells two chats of one name apart.
    pub(in crate::import) id: Option<String>,
}

/// A JSON object, or a table's row.
#[derive(Clone, Copy)]
pub(in crate::import) enum Record<'r> {
    Object(&'r Members<'r>),
    Row(&'r [Field<'r>]),
}

impl<'r> Record<'r> {
    fn value(&self, path: &str) -> Option<FieldValue<'r>> {
        match self {
            Record::Object(members) => members.at(path).map(FieldValue::Json),
            Record::Row(cells) => cells
                .iter()
                .find(|cell| cell.name.eq_ignore_ascii_case(path))
                .map(|cell| cell.value),
        }
    }

    /// The JSON at `path`, as the file has it.
    pub(in crate::import) fn json(&self, path: &str) -> Option<&'r str> {
        match self.value(path)? {
            FieldValue::Json(raw) => Some(raw),
            FieldValue::Cell(_) => None,
        }
    }

    /// The text at `path`, unless that is missing, null, blank, an array or an object.
    pub(in crate::import) fn text(&self, path: &str) -> Option<String> {
        self.value(path)?.text().filter(|text| !is_blank(text)).map(Cow::into_owned)
    }

    pub(in crate::import) fn first(&self, paths: &[&str]) -> Option<String> {
        paths.iter().find_map(|path| self.text(path))
    }

    /// Calls `visit` with each object of the first array among `paths`. It holds one at a time.
    pub(in crate::import) fn each(&self, paths: &[&str], mut visit: impl FnMut(&Record)) {
        let list = paths.iter().filter_map(|path| self.json(path)).find(|it| it.starts_with('['));
        for members in raw_json::items(list.unwrap_or_default()).filter_map(Members::of) {
            visit(&Record::Object(&members));
        }
    }

    /// Whether the text at `path` is one of `texts`, in either letter case.
    pub(in crate::import) fn is(&self, path: &str, texts: &[&str]) -> bool {
        let is_listed =
            |text: Cow<str>| texts.iter().any(|it| it.eq_ignore_ascii_case(text.trim()));
        self.value(path).and_then(FieldValue::text).is_some_and(is_listed)
    }
}

impl Fields {
    pub(in crate::import) const NONE: Fields = Fields {
        id: &[],
        text: &[],
        sender: &[],
        sender_id: &[],
        chat_id: &[],
        date: &[],
        reply_to: &[],
        kept: &[],
        types: Types::NONE,
        skip: |_| None,
        clean: |text| Cow::Borrowed(text),
        finish: |_, _, _| Ok(()),
    };

    /// Whether `record` has a date or a text where the app puts them.
    pub(super) fn fit(&self, record: &Record) -> bool {
        self.date.iter().chain(self.text).chain(&["text"]).any(|path| record.value(path).is_some())
    }

    /// The words of a record that has none where the description puts them.
    fn misplaced_text(&self, record: &Record) -> Option<String> {
        if record.first(self.text).is_some() {
            // The description has seen this text, and found nothing in it that somebody wrote.
            None
        } else if self.types.is_unknown(record) {
            record.words()
        } else if self.text.is_empty() {
            // `finish` finds the text, and may have rejected it in the same way.
            None
        } else {
            record.usual_text()
        }
    }

    /// Passes on the `record` that began at `line`.
    pub(super) fn put(
        &self,
        outlet: &mut Outlet,
        line: u64,
        record: &Record,
        chat: &Chat,
    ) -> Result<()> {
        if let Some(why) = self.types.skip(record).or_else(|| (self.skip)(record)) {
            outlet.skip(why);
            return Ok(());
        }
        let sender_id =
            record.first(self.sender_id).map(|id| ("from_id".to_owned(), raw_json::quote(&id)));
        let kept = self.kept.iter().filter_map(|name| {
            Some((
                name.to_string(),
                raw_json::minify(record.json(name).filter(|raw| *raw != "null")?),
            ))
        });
        let mut message = Message {
            text: record
                .first(self.text)
                .map(|text| (self.clean)(&text).into_owned())
                .unwrap_or_default(),
            id: record.first(self.id),
            sender: record.first(self.sender),
            chat: chat.name.clone(),
            date: None,
            fields: sender_id.into_iter().chain(kept).collect(),
        };
        (self.finish)(record, &outlet.source, &mut message)
            .map_err(|why| outlet.error(line, ErrorKind::Limit, why))?;
        if is_blank(&message.text) && message.subject().is_none() {
            let Some(text) = self.misplaced_text(record) else {
                outlet.skip(Skip::NoText);
                return Ok(());
            };
            let why = "this record is of an unknown kind, so what looks like its text was stored";
            outlet.flaw(line, why);
            message.text = text;
        }
        let answered = record.first(self.reply_to).filter(|id| message.id() != Some(id));
        message
            .fields
            .extend(answered.map(|id| ("reply_to_message_id".to_owned(), raw_json::quote(&id))));
        let chat_id = chat.id.clone().or_else(|| record.first(self.chat_id));
        message.fields.extend(chat_id.map(|id| (CHAT_ID.to_owned(), raw_json::quote(&id))));
        let date: Option<Written> = self.date.iter().find_map(|path| record.value(path)?.date());
        if date.is_none()
            && let Some(text) = record.first(self.date)
        {
            outlet.bad_date(line, &text);
        }
        outlet.put_dated(line, message, date)
    }
}
