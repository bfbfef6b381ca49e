//! The words of a `chatItem` in Signal's export, which each kind of message has in its own place.

use rustc_hash::FxHashMap;

use super::people::ACI;
use crate::import::shapes::described::Record;
use crate::import::shapes::json::Directory;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::raw_json::{self, Members};

/// What stands in a text where someone is mentioned.
const MENTION: char = '\u{FFFC}';

/// Once names have made a text longer by this much, further mentions are left as they are.
const MAX_MENTION_BYTES: usize = 1 << 20;

/// The members of an item that hold nothing that its author wrote.
const WORDLESS: [&str; 12] = [
    "incoming",
    "outgoing",
    "directionless",
    "revisions",
    "pinDetails",
    "updateMessage",
    "remoteDeletedMessage",
    "adminDeletedMessage",
    "contactMessage",
    "stickerMessage",
    "giftBadge",
    "viewOnceMessage",
];

/// The item's words, if it has any. What is missing from them is added to `flaws`.
pub(super) fn of_item(
    item: &Members,
    directory: &Directory,
    flaws: &mut Vec<String>,
) -> Option<String> {
    item.0.iter().find_map(|(kind, json)| {
        if !json.starts_with('{') || WORDLESS.contains(&kind.as_ref()) {
            return None;
        }
        let members = Members::of(json)?;
        let content = Record::Object(&members);
        if content.json("longText").or(content.json("textReply.longText")).is_some() {
            flaws.push(
                "only the start of this long text is kept; the export has the whole of it as a \
                 file under files/"
                    .into(),
            );
        }
        match kind.as_ref() {
            "standardMessage" => body(content.json("text"), directory)
                .or_else(|| lines(texts_in(&content, "attachments", "pointer.caption"))),
            "directStoryReplyMessage" => body(content.json("textReply.text"), directory),
            "paymentNotification" => content.text("note"),
            "poll" => {
                let options = texts_in(&content, "options", "option");
                lines(content.text("question").into_iter().chain(options))
            }
            _ => {
                let words = body(content.json("text"), directory)
                    .or_else(|| content.first(&["text", "body", "caption"]));
                if words.is_none() && !members.0.is_empty() {
                    let kind: String = kind.chars().take(60).collect();
                    flaws.push(format!("passed over {kind:?}, which is of no known kind"));
                }
                words
            }
        }
    })
}

/// The text at `path` in each item of the `list`.
fn texts_in<'r>(content: &Record<'r>, list: &str, path: &'r str) -> impl Iterator<Item = String> {
    raw_json::items(content.json(list).unwrap_or_default())
        .filter_map(move |item| Record::Object(&Members::of(item)?).text(path))
}

fn lines(parts: impl Iterator<Item = String>) -> Option<String> {
    parts.reduce(|lines, part| lines + "\n" + &part)
}

/// The `body` of a text's object, with `@Name` for each mention.
fn body(json: Option<&str>, directory: &Directory) -> Option<String> {
    let text = Members::of(json?)?;
    let body = text.text("body").filter(|body| !is_blank(body))?;
    if !body.contains(MENTION) {
        return Some(body);
    }
    let mention = |range: &str| {
        let range = Members::of(range)?;
        // The export leaves out a number that is 0.
        let start: usize = range.text("start").map_or(Some(0), |start| start.parse().ok())?;
        let person = directory.get(ACI, &range.text("mentionAci")?)?;
        Some((start, person.name.as_deref()?))
    };
    let ranges = raw_json::items(text.get("bodyRanges").unwrap_or_default());
    let names: FxHashMap<usize, &str> = ranges.filter_map(mention).collect();
    let mut shown = String::with_capacity(body.len());
    // Ranges count in units of UTF-16.
    let mut place = 0;
    for letter in body.chars() {
        let has_room = shown.len() < body.len() + MAX_MENTION_BYTES;
        match names.get(&place) {
            Some(name) if letter == MENTION && has_room => shown.extend(["@", name]),
            _ => shown.push(letter),
        }
        place += letter.len_utf16();
    }
    Some(shown)
}
