//! The rows of a table as messages.

use std::collections::BTreeMap;

use boghum::{Message, Timestamp};
use pyo3::prelude::*;
use serde_json::value::RawValue;
use xxhash_rust::xxh3::xxh3_128;

use crate::columns::Column;
use crate::failure::{Failure, Outcome};

pub const MICROSECONDS: i64 = 1_000_000;

/// The moment so many `ticks` after 1970, of which a second has `per_second`.
pub fn moment(ticks: i64, per_second: i64) -> boghum::Result<Timestamp> {
    let nanoseconds = ticks.rem_euclid(per_second) * (1_000_000_000 / per_second);
    Timestamp::from_unix(ticks.div_euclid(per_second), nanoseconds as u32)
}

/// A column that is none of a message's own.
#[derive(FromPyObject)]
struct Field {
    name: String,
    /// Its strings are JSON already, and not text.
    is_json: bool,
    values: Column,
}

/// Some rows of a table.
#[derive(FromPyObject)]
pub struct Rows {
    /// How many rows of the table come before these.
    first: u64,
    text: Column,
    id: Option<Column>,
    sender: Option<Column>,
    chat: Option<Column>,
    date: Option<Column>,
    ticks_per_second: i64,
    /// For each row, a JSON object of other fields.
    objects: Option<Column>,
    fields: Vec<Field>,
}

impl Rows {
    /// The message of each row that has a text.
    pub fn messages(&self) -> impl Iterator<Item = Outcome<Message>> {
        let placed = |row| self.message(row).map_err(|it| it.in_row(self.first + row as u64));
        (0..self.text.rows).map(placed).filter_map(Result::transpose)
    }

    fn message(&self, row: usize) -> Outcome<Option<Message>> {
        fn text_of(column: &Option<Column>, row: usize) -> Outcome<Option<&str>> {
            column.as_ref().map_or(Ok(None), |column| column.text(row))
        }
        let Some(text) = self.text.text(row)? else { return Ok(None) };
        let mut message = Message::new(text);
        if let Some(id) = text_of(&self.id, row)? {
            message = message.with_id(id);
        }
        if let Some(sender) = text_of(&self.sender, row)? {
            message = message.with_sender(sender);
        }
        if let Some(chat) = text_of(&self.chat, row)? {
            message = message.with_chat(chat);
        }
        if let Some(ticks) = self.date.as_ref().map_or(Ok(None), |dates| dates.number(row))? {
            message = message.with_date(moment(ticks, self.ticks_per_second)?);
        }
        if let Some(json) = text_of(&self.objects, row)? {
            message = match serde_json::from_str::<BTreeMap<String, &RawValue>>(json) {
                Ok(object) => with_fields(message, object)?,
                Err(_) => message.with_field("fields", &quoted(json))?,
            };
        }
        for Field { name, is_json, values } in &self.fields {
            message = match values.text(row)? {
                Some(json) if *is_json => message.with_field(name, json)?,
                Some(text) => message.with_field(name, &quoted(text))?,
                None => message,
            };
        }
        Ok(Some(message))
    }
}

fn with_fields(message: Message, object: BTreeMap<String, &RawValue>) -> boghum::Result<Message> {
    // Each value is a slice of the one text, so its address gives the fields' order there.
    let mut fields = Vec::from_iter(object);
    fields.sort_by_key(|(_, json)| json.get().as_ptr());
    fields
        .into_iter()
        .try_fold(message, |message, (name, json)| message.with_field(name, json.get()))
}

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The sum of the hashes of the rows' messages, which their order does not change. Lists of shards
/// keep it, so it has to stay as it is.
#[pyfunction]
pub fn hash_rows(py: Python, rows: Rows) -> Outcome<u128> {
    py.detach(|| {
        let mut json = Vec::new();
        rows.messages().try_fold(0u128, |sum, message| {
            json.clear();
            message?.write_json(&mut json)?;
            Ok::<_, Failure>(sum.wrapping_add(xxh3_128(&json)))
        })
    })
}
