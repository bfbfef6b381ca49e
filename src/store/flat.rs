//! A message as a run of bytes, for keeping it a short while. No archive holds these.

use crate::message::{Message, Timestamp};

/// The length that stands for a value that is absent.
const ABSENT: u32 = u32::MAX;

/// Appends the message, which is within the size limit.
pub(crate) fn write(message: &Message, out: &mut Vec<u8>) {
    out.extend_from_slice(&message.date.map_or(0, Timestamp::unix_seconds).to_le_bytes());
    out.extend_from_slice(&message.date.map_or(ABSENT, Timestamp::nanoseconds).to_le_bytes());
    let mut put = |value: Option<&str>| {
        out.extend_from_slice(&value.map_or(ABSENT, |value| value.len() as u32).to_le_bytes());
        out.extend_from_slice(value.unwrap_or_default().as_bytes());
    };
    for value in [Some(message.text()), message.id(), message.sender(), message.chat()] {
        put(value);
    }
    for (name, json) in message.fields() {
        put(Some(name));
        put(Some(json));
    }
}

/// The message that [`write`] turned into exactly these bytes.
pub(crate) fn read(bytes: &[u8]) -> Option<Message> {
    let (seconds, rest) = bytes.split_first_chunk()?;
    let (nanoseconds, mut rest) = rest.split_first_chunk()?;
    let date = match u32::from_le_bytes(*nanoseconds) {
        ABSENT => None,
        nanoseconds => Some(Timestamp::from_unix(i64::from_le_bytes(*seconds), nanoseconds).ok()?),
    };
    let mut next = || take(&mut rest);
    let (text, id, sender, chat) = (next()??, next()?, next()?, next()?);
    let mut fields = Vec::new();
    while !rest.is_empty() {
        fields.push((take(&mut rest)??, take(&mut rest)??));
    }
    Some(Message { text, id, sender, chat, date, fields })
}

/// Takes a value, which may be absent, off the front of `bytes`.
fn take(bytes: &mut &[u8]) -> Option<Option<String>> {
    let length = u32::from_le_bytes(*bytes.split_off(..4)?.first_chunk()?);
    if length == ABSENT {
        return Some(None);
    }
    let value = simdutf8::basic::from_utf8(bytes.split_off(..length as usize)?).ok()?;
    Some(Some(value.to_owned()))
}
