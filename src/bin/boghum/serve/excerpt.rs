//! A message as the routes send it: whole if it is of an ordinary size, and else cut to one.

use std::collections::BTreeMap;
use std::ops::Range;

use boghum::{Hit, Message};
use serde::Serialize;
use serde_json::value::RawValue;

use super::reply::{Reply, end_of};

const TEXT_CHARACTERS: usize = 10_000;
const NAME_CHARACTERS: usize = 1_000;
/// For the source's other fields together, as JSON.
const FIELD_BYTES: usize = 16 << 10;
/// As much as a list of hits shows of each.
const SNIPPET_CHARACTERS: usize = 320;

#[derive(Serialize)]
pub struct Excerpt {
    id: Option<String>,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chat: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<String>,
    #[serde(flatten)]
    fields: BTreeMap<String, Box<RawValue>>,
    r#match: Match,
}

#[derive(Serialize)]
struct Match {
    #[serde(flatten)]
    found: Option<Found>,
    number: u64,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    cut: Cuts,
    #[serde(skip_serializing_if = "Option::is_none")]
    reply: Option<Reply>,
}

/// A chat's or a sender's name in a list.
#[derive(Serialize)]
pub struct ListedName {
    name: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    cut: bool,
}

impl ListedName {
    pub fn new(whole: &str) -> ListedName {
        let end = end_of(whole, NAME_CHARACTERS);
        ListedName { name: whole[..end].to_owned(), cut: end < whole.len() }
    }
}

/// For each part that is not whole, the bytes left out before and after what is sent.
type Cuts = BTreeMap<&'static str, [usize; 2]>;

/// What only a hit has. The ranges are bytes of the text that is sent.
#[derive(Serialize)]
struct Found {
    score: f32,
    ranges: Vec<[usize; 2]>,
    snippet: [usize; 2],
}

impl Excerpt {
    pub fn of_hit(hit: &Hit) -> Excerpt {
        let snippet = hit.snippet(SNIPPET_CHARACTERS);
        let sent = stretch_around(hit.message().text(), snippet.start);
        let within = |range: Range<usize>| {
            [range.start, range.end].map(|at| at.clamp(sent.start, sent.end) - sent.start)
        };
        let ranges = hit.ranges().into_iter().map(within).filter(|[start, end]| start < end);
        let found =
            Found { score: hit.score(), ranges: ranges.collect(), snippet: within(snippet) };
        Excerpt::new(hit.number(), hit.message(), sent, Some(found))
    }

    pub fn of_message(number: u64, message: &Message) -> Excerpt {
        Excerpt::new(number, message, stretch_around(message.text(), 0), None)
    }

    pub fn with_reply(mut self, reply: Option<Reply>) -> Excerpt {
        self.r#match.reply = reply;
        self
    }

    fn new(number: u64, message: &Message, sent: Range<usize>, found: Option<Found>) -> Excerpt {
        let mut cut = Cuts::new();
        let mut part = |key, whole: &str, sent: Range<usize>| {
            cut.insert(key, [sent.start, whole.len() - sent.end]);
            whole[sent].to_owned()
        };
        let text = part("text", message.text(), sent);
        let [id, from, chat] =
            [("id", message.id()), ("from", message.sender()), ("chat", message.chat())]
                .map(|(key, name)| Some(part(key, name?, 0..end_of(name?, NAME_CHARACTERS))));
        let FieldsThatFit { fields, left_out } = fields_that_fit(message);
        cut.insert("fields", [0, left_out]);
        cut.retain(|_, left_out| *left_out != [0, 0]);
        let date = message.date().map(|date| date.to_string());
        Excerpt {
            id,
            text,
            from,
            chat,
            date,
            fields,
            r#match: Match { found, number, cut, reply: None },
        }
    }
}

/// As much of `text` as may be sent, with `focus` near its middle.
fn stretch_around(text: &str, focus: usize) -> Range<usize> {
    let back = |from: usize, characters: usize| {
        text[..from].char_indices().rev().take(characters).last().map_or(from, |(at, _)| at)
    };
    let start = back(focus, TEXT_CHARACTERS / 2);
    let end = start + end_of(&text[start..], TEXT_CHARACTERS);
    back(end, TEXT_CHARACTERS)..end
}

struct FieldsThatFit {
    fields: BTreeMap<String, Box<RawValue>>,
    /// The bytes of the others.
    left_out: usize,
}

/// The other fields, each whole or not at all.
fn fields_that_fit(message: &Message) -> FieldsThatFit {
    let (mut fields, mut room, mut left_out) = (BTreeMap::new(), FIELD_BYTES, 0);
    // The key `match` is the answer's own, so a source field of that name has to give way.
    for (name, json) in message.fields().filter(|&(name, _)| name != "match") {
        let bytes = name.len() + json.len();
        let written = || serde_json::Value::from(name).to_string().len() + json.len() + ":,".len();
        let written = (bytes <= room).then(written).filter(|&written| written <= room);
        match written.and_then(|written| Some((written, RawValue::from_string(json.into()).ok()?)))
        {
            Some((written, value)) => {
                room -= written;
                fields.insert(name.to_owned(), value);
            }
            None => left_out += bytes,
        }
    }
    FieldsThatFit { fields, left_out }
}
