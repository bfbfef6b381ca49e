//! What is a message? Its fields, its date and its JSON form.
//!
//! This file has the [`Message`]. Its date is a `timestamp`, which people read and write in a
//! `zone`. `json` writes it as the line that `export` prints, and `serialize` offers it to any
//! format of serde.

mod json;
#[cfg(any(test, feature = "serde"))]
mod serialize;
mod timestamp;
mod zone;

use serde_json::value::RawValue;

use crate::error::{Error, ErrorKind, Result};
pub use timestamp::Timestamp;
pub use zone::Zone;

/// The most bytes that one message may take, all its fields together.
pub(crate) const MAX_MESSAGE_BYTES: usize = 64 << 20;

/// The field in which a reader keeps the app's own id of the chat, which outlasts its name.
pub(crate) const CHAT_ID: &str = "chat_id";

/// The fields that have accessors of their own.
const OWN_FIELDS: [&str; 5] = ["id", "text", "from", "chat", "date"];

/// A text, and what is known about it.
///
/// ```
/// use boghum::Message;
///
/// let message = Message::new("سالام").with_sender("Aygül").with_date("2024-03-01T09:30:00Z".parse()?);
/// assert_eq!(message.sender(), Some("Aygül"));
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Message {
    pub(crate) text: String,
    pub(crate) id: Option<String>,
    pub(crate) sender: Option<String>,
    pub(crate) chat: Option<String>,
    pub(crate) date: Option<Timestamp>,
    /// The source's other fields in order: a name, and its value as valid JSON without line breaks.
    pub(crate) fields: Vec<(String, String)>,
}

impl Message {
    /// A message with this text and nothing else.
    pub fn new(text: impl Into<String>) -> Message {
        Message { text: text.into(), ..Message::default() }
    }

    /// Sets the id. An archive gives a message without one its running number, from 1.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Message {
        Message { id: Some(id.into()), ..self }
    }

    /// Sets the sender, which is `from` in queries and in JSON.
    #[must_use]
    pub fn with_sender(self, sender: impl Into<String>) -> Message {
        Message { sender: Some(sender.into()), ..self }
    }

    /// Sets the chat's name.
    #[must_use]
    pub fn with_chat(self, chat: impl Into<String>) -> Message {
        Message { chat: Some(chat.into()), ..self }
    }

    /// Sets the date.
    #[must_use]
    pub fn with_date(self, date: Timestamp) -> Message {
        Message { date: Some(date), ..self }
    }

    /// Sets any other field, its value given as JSON. A string named `subject` is searched too.
    ///
    /// Fails if `json` is not JSON, or if `name` is `id`, `text`, `from`, `chat` or `date`.
    pub fn with_field(mut self, name: impl Into<String>, json: &str) -> Result<Message> {
        let name = name.into();
        let refuse = |why: &str| Error::new(ErrorKind::Input, format!("field {name:?}: {why}"));
        if OWN_FIELDS.contains(&name.as_str()) {
            return Err(refuse("it has a method of its own"));
        }
        let value: &RawValue = serde_json::from_str(json).map_err(|e| refuse(&e.to_string()))?;
        // JSON allows a raw line break only between tokens, where it means nothing.
        let value = value.get().replace(['\n', '\r'], "");
        match self.fields.iter_mut().find(|(known, _)| *known == name) {
            Some(field) => field.1 = value,
            None => self.fields.push((name, value)),
        }
        Ok(self)
    }

    /// Removes one of the other fields, if the message has it.
    #[must_use]
    pub fn without_field(mut self, name: &str) -> Message {
        self.fields.retain(|(known, _)| known != name);
        self
    }

    /// The text, exactly as it came.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The id. Every message read from an archive has one.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Who sent it.
    pub fn sender(&self) -> Option<&str> {
        self.sender.as_deref()
    }

    /// The chat that it belongs to.
    pub fn chat(&self) -> Option<&str> {
        self.chat.as_deref()
    }

    /// When it was sent.
    pub fn date(&self) -> Option<Timestamp> {
        self.date
    }

    /// The other fields in order, each as its name and its value in JSON.
    pub fn fields(&self) -> impl Iterator<Item = (&str, &str)> {
        self.fields.iter().map(|(name, json)| (name.as_str(), json.as_str()))
    }

    /// The JSON of one of the other fields.
    pub(crate) fn field(&self, name: &str) -> Option<&str> {
        self.fields().find(|(own, _)| *own == name).map(|(_, json)| json)
    }

    pub(crate) fn subject(&self) -> Option<String> {
        subject(self.fields())
    }

    /// The message as an archive shows it: with its running number for an id if it has none.
    pub(crate) fn numbered(mut self, number: u64) -> Message {
        self.id.get_or_insert_with(|| number.to_string());
        self
    }

    /// Whether it has nothing but its text.
    pub(crate) fn is_bare(&self) -> bool {
        let named = [&self.id, &self.sender, &self.chat];
        named.iter().all(|field| field.is_none()) && self.date.is_none() && self.fields.is_empty()
    }

    /// The bytes in all its fields.
    pub(crate) fn size(&self) -> usize {
        let named = [&self.id, &self.sender, &self.chat].into_iter().flatten().map(String::len);
        let other = self.fields().map(|(name, json)| name.len() + json.len());
        self.text.len() + named.chain(other).sum::<usize>()
    }
}

/// The field `subject` among a message's other fields, if it is a string.
pub(crate) fn subject<'a>(mut fields: impl Iterator<Item = (&'a str, &'a str)>) -> Option<String> {
    let (_, json) = fields.find(|(name, _)| name.eq_ignore_ascii_case("subject"))?;
    serde_json::from_str(json).ok()
}
