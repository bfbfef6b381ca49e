//! Browsing: the archive's chats and senders, a chat in order of time, and a message's neighbours.

use std::cmp::Reverse;

use axum::http::StatusCode;
use boghum::{Archive, Group, Query, Search};
use serde::{Deserialize, Serialize};

use super::parameters::{at_most, bad, places, zone};
use crate::serve::answer::{Answer, Refusal, json};
use crate::serve::excerpt::{Excerpt, ListedName};
use crate::serve::reply::Reply;
use crate::serve::timeline::Timeline;

const MAX_NEIGHBOURS: usize = 50;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ListParameters {
    containing: Option<String>,
    sort: Option<ListOrder>,
    offset: Option<usize>,
    limit: Option<usize>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum ListOrder {
    Date,
    Count,
}

pub fn chats(archive: &Archive, asked: ListParameters) -> Answer {
    list(archive, asked, Search::chats)
}

pub fn senders(archive: &Archive, asked: ListParameters) -> Answer {
    list(archive, asked, Search::senders)
}

fn list(
    archive: &Archive,
    asked: ListParameters,
    groups: fn(&Search) -> boghum::Result<Vec<Group>>,
) -> Answer {
    #[derive(Serialize)]
    struct ListBody {
        count: usize,
        names: Vec<Listed>,
    }
    #[derive(Serialize)]
    struct Listed {
        #[serde(flatten)]
        name: ListedName,
        count: u64,
        first: Option<String>,
        last: Option<String>,
        /// None if it has just been deleted.
        message: Option<Excerpt>,
    }
    let places = places(asked.offset, asked.limit)?;
    let mut groups = groups(&archive.search(&Query::everything())?)?;
    if let Some(part) = asked.containing.as_deref() {
        let lowercase = part.to_lowercase();
        groups.retain(|group| group.name.to_lowercase().contains(&lowercase));
    }
    if asked.sort != Some(ListOrder::Count) {
        groups.sort_by_key(|group| Reverse((group.last, group.newest_number)));
    }
    let mut names = Vec::new();
    for group in groups.iter().skip(places.start).take(places.len()) {
        let newest = archive.message(group.newest_number)?;
        names.push(Listed {
            name: ListedName::new(&group.name),
            count: group.count,
            first: group.first.map(|date| date.to_string()),
            last: group.last.map(|date| date.to_string()),
            message: newest.map(|message| Excerpt::of_message(group.newest_number, &message)),
        });
    }
    json(&ListBody { count: groups.len(), names })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ChatParameters {
    name: Option<String>,
    offset: Option<usize>,
    at: Option<String>,
    limit: Option<usize>,
    tz: Option<String>,
    replies: Option<bool>,
}

pub fn chat(archive: &Archive, asked: ChatParameters) -> Answer {
    #[derive(Serialize)]
    struct ChatBody {
        count: usize,
        first: Option<String>,
        last: Option<String>,
        offset: usize,
        messages: Vec<Excerpt>,
    }
    let (zone, limit) = (zone(asked.tz.as_deref())?, places(None, asked.limit)?.len());
    let query = asked.name.as_deref().map_or_else(Query::everything, Query::chat);
    let timeline = Timeline::new(archive, query, &zone)?;
    let count = timeline.count();
    let offset = match (asked.at.as_deref(), asked.offset) {
        (Some(_), Some(_)) => return Err(bad("`at` and `offset` exclude each other")),
        (None, offset) => offset.unwrap_or(0).min(count),
        (Some("end"), None) => count.saturating_sub(limit),
        (Some(day), None) => timeline.place_of(
            day.parse().map_err(|_| bad("at must be `end` or a day such as 2024-03-01"))?,
        ),
    };
    let mut messages = Vec::new();
    for hit in timeline.read(offset..count.min(offset + limit))? {
        let reply = Reply::if_asked(asked.replies, archive, hit.number(), hit.message())?;
        messages.push(Excerpt::of_message(hit.number(), hit.message()).with_reply(reply));
    }
    let [first, last] = timeline.first_and_last_day().map(|day| day.map(|day| day.to_string()));
    json(&ChatBody { count, first, last, offset, messages })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ConversationParameters {
    number: u64,
    before: Option<usize>,
    after: Option<usize>,
    order: Option<ConversationOrder>,
    replies: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum ConversationOrder {
    Import,
    Time,
}

pub fn conversation(archive: &Archive, asked: ConversationParameters) -> Answer {
    #[derive(Serialize)]
    struct ConversationBody {
        messages: Vec<Excerpt>,
    }
    let before = at_most("before", asked.before.unwrap_or(10), MAX_NEIGHBOURS)?;
    let after = at_most("after", asked.after.unwrap_or(10), MAX_NEIGHBOURS)?;
    let around = match asked.order.unwrap_or(ConversationOrder::Import) {
        ConversationOrder::Import => archive.conversation(asked.number, before, after)?,
        ConversationOrder::Time => archive.conversation_by_date(asked.number, before, after)?,
    };
    let mut messages = Vec::new();
    for (number, message) in around {
        let reply = Reply::if_asked(asked.replies, archive, number, &message)?;
        messages.push(Excerpt::of_message(number, &message).with_reply(reply));
    }
    if messages.is_empty() {
        let cause = format!("there is no message with the number {}", asked.number);
        return Err(Refusal::new(StatusCode::NOT_FOUND, cause));
    }
    json(&ConversationBody { messages })
}
