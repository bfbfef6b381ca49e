//! A message in any format of serde's.

use std::fmt;

use rustc_hash::FxHashSet;
use serde::de::{Error as _, MapAccess, Visitor};
use serde::ser::{Error as _, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::Message;

/// The form for formats that do not describe themselves. Programs store it, so it never changes.
#[derive(Default, Serialize, Deserialize)]
struct MessageParts {
    id: Option<String>,
    text: String,
    from: Option<String>,
    chat: Option<String>,
    date: Option<String>,
    /// Each name, and its value as JSON.
    fields: Vec<(String, String)>,
}

/// In a format for people, such as JSON, this is the object that [`Message::write_json`] writes,
/// except that numbers in the other fields are rounded to 64 bits. A binary format keeps those
/// fields as their JSON text, exactly.
impl Serialize for Message {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let date = self.date.map(|date| date.to_string());
        if !serializer.is_human_readable() {
            let Message { text, id, sender: from, chat, fields, .. } = self.clone();
            return MessageParts { id, text, from, chat, date, fields }.serialize(serializer);
        }
        let own = [
            ("id", self.id()),
            ("text", Some(self.text())),
            ("from", self.sender()),
            ("chat", self.chat()),
            ("date", date.as_deref()),
        ];
        let mut map = serializer.serialize_map(None)?;
        for (name, value) in own.iter().filter(|(_, value)| value.is_some()) {
            map.serialize_entry(name, value.unwrap_or_default())?;
        }
        for (name, json) in self.fields() {
            map.serialize_entry(
                name,
                &serde_json::from_str::<Value>(json).map_err(S::Error::custom)?,
            )?;
        }
        map.end()
    }
}

/// Only `text` is needed. A date is in RFC 3339.
impl<'de> Deserialize<'de> for Message {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Message, D::Error> {
        let MessageParts { id, text, from: sender, chat, date, fields } =
            if source.is_human_readable() {
                source.deserialize_map(MessageParts::default())?
            } else {
                MessageParts::deserialize(source)?
            };
        let date = date.map(|date| date.parse()).transpose().map_err(D::Error::custom)?;
        let mut message = Message { text, id, sender, chat, date, fields: Vec::new() };
        let mut names = FxHashSet::default();
        for (name, json) in &fields {
            if !names.insert(name) {
                return Err(D::Error::custom(format_args!("the field {name:?} is there twice")));
            }
            // Each is checked alone, since `with_field` would look through all those before it.
            let checked = Message::default().with_field(name, json).map_err(D::Error::custom)?;
            message.fields.extend(checked.fields);
        }
        Ok(message)
    }
}

impl<'de> Visitor<'de> for MessageParts {
    type Value = MessageParts;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a message")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<MessageParts, M::Error> {
        let mut text = None;
        while let Some(name) = map.next_key::<String>()? {
            match name.as_str() {
                "id" => self.id = map.next_value()?,
                "text" => text = Some(map.next_value()?),
                "from" => self.from = map.next_value()?,
                "chat" => self.chat = map.next_value()?,
                "date" => self.date = map.next_value()?,
                _ => self.fields.push((name, map.next_value::<Value>()?.to_string())),
            }
        }
        Ok(MessageParts { text: text.ok_or_else(|| M::Error::missing_field("text"))?, ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_comes_back_from_json_and_from_a_binary_format() {
        let json = r#"{"id":"7","text":"سالام","from":"A","chat":"B","date":"2024-03-01T09:30:00.5Z","z":[1,null],"a":"b"}"#;
        let (message, mut written) = (serde_json::from_str::<Message>(json).unwrap(), Vec::new());
        message.write_json(&mut written).unwrap();
        assert_eq!([serde_json::to_vec(&message).unwrap(), written], [json.as_bytes(); 2]);
        for message in [message.with_field("n", "1e400").unwrap(), Message::new("")] {
            let bytes = postcard::to_stdvec(&message).unwrap();
            assert_eq!(postcard::from_bytes::<Message>(&bytes).unwrap(), message);
        }
    }

    #[test]
    fn what_is_no_message_is_refused() {
        for json in ["{}", r#"{"text":"","date":"soon"}"#, r#"{"text":"","a":1,"a":2}"#] {
            assert!(serde_json::from_str::<Message>(json).is_err(), "{json}");
        }
        let parts =
            MessageParts { fields: vec![("a".into(), "{".into())], ..MessageParts::default() };
        assert!(postcard::from_bytes::<Message>(&postcard::to_stdvec(&parts).unwrap()).is_err());
    }
}
