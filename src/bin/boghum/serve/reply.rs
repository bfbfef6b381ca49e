//! Finding the message that a reply answers.

use boghum::{Archive, Hit, Message, Order, Query};
use serde::Serialize;

/// The fields that hold the id of the answered message: Telegram's, mail's, and the usual one in tables.
const FIELDS: [&str; 3] = ["reply_to_message_id", "in_reply_to", "reply_to"];
/// Tells two chats of one name apart.
const CHAT_ID: &str = "chat_id";
/// Many apps number each chat's messages from 1, so an id recurs where chats share a name or have none.
const MAX_CANDIDATES: usize = 1_000;
const QUOTED_CHARACTERS: usize = 200;

/// The beginning of the answered message. It is empty if the archive does not hold that.
#[derive(Default, Serialize)]
pub struct Reply {
    #[serde(skip_serializing_if = "Option::is_none")]
    number: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
}

impl Reply {
    /// What `message`, which has this running number, answers. Nothing if it is no reply.
    pub fn if_asked(
        asked: Option<bool>,
        archive: &Archive,
        number: u64,
        message: &Message,
    ) -> boghum::Result<Option<Reply>> {
        let Some(id) = answered_id(message).filter(|_| asked == Some(true)) else {
            return Ok(None);
        };
        let query = message.chat().map(Query::chat).into_iter().fold(Query::id(&id), Query::and);
        let (search, mut nearest) = (archive.search(&query)?, None::<Hit>);
        let distance = |hit: &Hit| hit.number().abs_diff(number);
        for hit in search.hits(Order::Oldest, ..MAX_CANDIDATES)? {
            let hit = hit?;
            let is_nearer = nearest.as_ref().is_none_or(|other| distance(&hit) < distance(other));
            if hit.number() != number && is_nearer && may_answer(message, &hit) {
                nearest = Some(hit);
            }
        }
        Ok(Some(nearest.as_ref().map_or_else(Reply::default, Reply::quoting)))
    }

    fn quoting(hit: &Hit) -> Reply {
        let beginning = |whole: &str| match end_of(whole, QUOTED_CHARACTERS) {
            end if end < whole.len() => format!("{}…", &whole[..end]),
            _ => whole.to_owned(),
        };
        Reply {
            number: Some(hit.number()),
            from: hit.message().sender().map(beginning),
            text: Some(beginning(hit.message().text())),
        }
    }
}

fn field<'a>(message: &'a Message, wanted: &str) -> Option<&'a str> {
    message.fields().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|(_, json)| json)
}

fn answered_id(message: &Message) -> Option<String> {
    FIELDS.iter().find_map(|name| {
        let json = field(message, name)?;
        let is_number = json.starts_with(|first: char| first.is_ascii_digit() || first == '-');
        let id = if is_number { json.to_owned() } else { serde_json::from_str(json).ok()? };
        (!id.is_empty()).then_some(id)
    })
}

fn may_answer(reply: &Message, other: &Hit) -> bool {
    let is_same_source = match (field(reply, CHAT_ID), field(other.message(), CHAT_ID)) {
        (Some(own), Some(others)) => own == others,
        // A message without an id shows its running number, which no app's reply can mean.
        (Some(_), None) => other.message().id() != Some(&other.number().to_string()),
        (None, _) => true,
    };
    is_same_source && reply.chat() == other.message().chat()
}

/// Where the first `characters` of `text` end.
pub fn end_of(text: &str, characters: usize) -> usize {
    text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at)
}
