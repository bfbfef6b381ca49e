//! How do the named fields of a JSON record or a table's row become a message?

use std::borrow::Cow;

use super::lines::is_blank;
use super::meaning::{Choice, FieldRole, Meaning, Rank, own_role};
use super::raw_json;
use crate::error::{ErrorKind, Result};
use crate::import::Skip;
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::message::Message;

/// How many fields are tried for one role, which bounds the work on a record of thousands.
const MAX_CANDIDATES: usize = 16;

impl Choice<'_> {
    pub(super) fn is_among(&self, fields: &[Field]) -> bool {
        fields.iter().any(|field| field.has_role(self.role))
    }

    /// The error's words for an input that has these `fields`, and not this one.
    pub(super) fn lacking(&self, fields: &[Field]) -> String {
        format!("{} {:?} is not among the fields here: {}", self.flag, self.name, listed(fields))
    }
}

pub(in crate::import) struct Field<'r> {
    pub(super) name: &'r str,
    pub(super) meaning: Option<Meaning>,
    pub(super) value: FieldValue<'r>,
}

impl Field<'_> {
    pub(super) fn has_role(&self, role: FieldRole) -> bool {
        self.meaning.is_some_and(|meaning| meaning.role == role)
    }
}

#[derive(Clone, Copy)]
pub(in crate::import) enum FieldValue<'r> {
    Cell(&'r str),
    /// Valid JSON, as the file has it.
    Json(&'r str),
}

impl<'r> FieldValue<'r> {
    /// The value as text: empty for null, and `None` for an array or an object.
    pub(super) fn text(self) -> Option<Cow<'r, str>> {
        match self {
            FieldValue::Cell(text) => Some(text.into()),
            FieldValue::Json(raw) => raw_json::scalar(raw),
        }
    }

    fn is_empty(self) -> bool {
        match self {
            FieldValue::Json(raw) if raw.len() > 64 => false,
            _ => self.text().is_some_and(|text| is_blank(&text)),
        }
    }

    fn json(self) -> String {
        match self {
            FieldValue::Cell(text) => raw_json::quote(text),
            FieldValue::Json(raw) => raw_json::minify(raw),
        }
    }

    pub(super) fn date(self) -> Option<Written> {
        let exact = matches!(self, FieldValue::Json(raw) if !raw.starts_with('"'));
        Written::parse(&self.text()?, if exact { Number::Exact } else { Number::Cell })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RankedField {
    rank: Rank,
    /// Its place in the record.
    at: usize,
}

/// The fields that may have `role`, the surest first.
fn candidates(fields: &[Field], role: FieldRole) -> impl Iterator<Item = RankedField> {
    // Nearly always the first is taken, so each is found on demand and nothing is allocated.
    let mut last = None;
    std::iter::from_fn(move || {
        let ranked = fields.iter().enumerate().filter_map(|(at, field)| {
            field.meaning.filter(|it| it.role == role).map(|it| RankedField { rank: it.rank, at })
        });
        last = Some(ranked.filter(|&next| Some(next) > last).min()?);
        last
    })
    .take(MAX_CANDIDATES)
}

/// Passes on the record that began at `line`, and tells whether it has a field for the text.
pub(super) fn put(outlet: &mut Outlet, line: u64, fields: &[Field]) -> Result<bool> {
    // The fields that the message's own take the place of.
    let mut taken = Vec::with_capacity(6);
    let (mut text, mut has_field, mut nested) = (None, false, None);
    for RankedField { at, .. } in candidates(fields, FieldRole::Text) {
        has_field = true;
        match fields[at].value.text() {
            Some(found) if is_blank(&found) => {}
            Some(found) => {
                text = Some(found);
                taken.push(at);
                break;
            }
            None => nested = nested.or(Some(fields[at].name)),
        }
    }
    let Some(text) = text else {
        if let Some(name) = nested {
            let why = format!(
                "the field {name:?} holds an array or an object, not text; give the path to the text \
                 with ‹text_field›, such as {name}.body, or save a table of columns as one record a line"
            );
            return Err(outlet.error(line, ErrorKind::Input, why));
        }
        outlet.skip(Skip::NoText);
        return Ok(has_field);
    };
    let mut message = Message::new(text);
    message.id = name(fields, FieldRole::Id, &mut taken);
    message.sender = name(fields, FieldRole::Sender, &mut taken);
    message.chat = name(fields, FieldRole::Chat, &mut taken);
    let date = date(fields, &mut taken).unwrap_or_else(|text| {
        outlet.bad_date(line, &text);
        None
    });
    for (_, field) in fields.iter().enumerate().filter(|(at, _)| !taken.contains(at)) {
        let is_own = own_role(field.name).is_some();
        if field.meaning.is_some_and(|it| it.rank <= Rank::Recased) && field.value.is_empty() {
            continue;
        }
        // A second `text`, or a `from` that is an object, cannot keep a name that `export` uses.
        let name = if is_own { format!("source_{}", field.name) } else { field.name.to_string() };
        message.fields.push((name, field.value.json()));
    }
    make_distinct(message.fields.iter_mut().map(|(name, _)| name).collect());
    outlet.put_dated(line, message, date)?;
    Ok(true)
}

/// Numbers the repeats among `names`, so that none hides another: `note`, `note_2`.
fn make_distinct(mut names: Vec<&mut String>) {
    names.sort();
    if names.windows(2).all(|pair| pair[0] != pair[1]) {
        return;
    }
    let given: std::collections::HashSet<String> =
        names.iter().map(|name| name.to_string()).collect();
    for same in names.chunk_by_mut(|a, b| a == b) {
        let first = same[0].clone();
        let free =
            (2..).map(|number| format!("{first}_{number}")).filter(|name| !given.contains(name));
        same[1..].iter_mut().zip(free).for_each(|(name, free)| **name = free);
    }
}

/// The id, or the name of the sender or the chat.
fn name(fields: &[Field], role: FieldRole, taken: &mut Vec<usize>) -> Option<String> {
    candidates(fields, role).find_map(|RankedField { rank, at }| {
        let value = fields[at].value;
        let name = match (value.text(), value) {
            (None, FieldValue::Json(raw)) if role != FieldRole::Id => {
                return raw_json::name_inside(raw);
            }
            // A tool that has only floating-point numbers writes the id 12 as 12.0.
            (Some(_), FieldValue::Json(raw)) if raw.ends_with(".0") => {
                raw[..raw.len() - 2].to_owned()
            }
            (name, FieldValue::Cell(_)) => name?.trim().to_owned(),
            (name, FieldValue::Json(_)) => name?.into_owned(),
        };
        (!is_blank(&name)).then(|| {
            taken.extend((rank < Rank::Likely).then_some(at));
            name
        })
    })
}

/// The date, or else the text that should have been one.
fn date(fields: &[Field], taken: &mut Vec<usize>) -> Result<Option<Written>, String> {
    let mut unreadable = None;
    for RankedField { rank, at } in
        candidates(fields, FieldRole::Date).filter(|it| it.rank != Rank::TimeOfDay)
    {
        let Some(text) = fields[at].value.text() else { continue };
        // Under a vague name, a small number is more likely a duration or a count.
        let is_vague = matches!(rank, Rank::Time | Rank::Possible);
        if is_vague
            && matches!(fields[at].value, FieldValue::Json(_))
            && text.parse::<f64>().is_ok_and(|it| it < 1e7)
        {
            continue;
        }
        let Some(mut date) = fields[at].value.date() else {
            // "n/a" and the like stay as a field, but nothing is made of digits that are unclear.
            if rank <= Rank::Usual && text.contains(char::is_numeric) {
                unreadable = unreadable.or(Some(text));
            }
            continue;
        };
        taken.extend((rank < Rank::Likely).then_some(at));
        // The time of day may have a column of its own.
        let others = candidates(fields, FieldRole::Date).filter(|other| other.at != at);
        for RankedField { rank, at: other } in
            others.take(if date.has_time() { 0 } else { MAX_CANDIDATES })
        {
            // 9.30 is a time, but 0.25 is a fraction of a day, and a JSON number a duration.
            let is_cell = matches!(fields[other].value, FieldValue::Cell(_));
            let is_time = |time: &str| time.contains(':') || (is_cell && !time.starts_with("0."));
            let time = fields[other].value.text().filter(|time| !date.has_time() && is_time(time));
            if let Some(whole) = time.and_then(|time| date.with_time(&time)) {
                date = whole;
                taken.extend((rank < Rank::Likely || rank == Rank::TimeOfDay).then_some(other));
            }
        }
        return Ok(Some(date));
    }
    unreadable.map_or(Ok(None), |text| Err(text.into_owned()))
}

/// The error's words for an input with these `fields`, none of which is known to be the text.
pub(super) fn no_text_field(fields: &[Field]) -> String {
    format!(
        "no field has a usual name for the text; choose one with ‹text_field›, by its name, its \
         path or its column's number, or add ‹format lines› (found: {})",
        listed(fields)
    )
}

fn listed(fields: &[Field]) -> String {
    let shown = |field: &Field| format!("{:?}", field.name.chars().take(40).collect::<String>());
    fields.iter().take(20).map(shown).collect::<Vec<_>>().join(", ")
}
