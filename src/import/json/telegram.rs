//! Telegram Desktop's JSON export, of one chat or of a whole account.

use serde_json::Value;

use super::scan;
use super::value::{Members, mend, minify, scalar};
use crate::error::{ErrorKind, Result};
use crate::import::Skip;
use crate::import::bytes::Window;
use crate::import::dates::{Number, Written};
use crate::import::lines::is_blank;
use crate::import::outlet::Outlet;
use crate::import::spool::Spool;
use crate::message::Message;

/// The other fields that are the same in every export of a message. Reactions, the time of the
/// last edit (which a reaction moves) and the paths of exported files are not.
const STABLE_FIELDS: [&str; 6] =
    ["from_id", "author", "reply_to_message_id", "forwarded_from", "saved_from", "via_bot"];

/// The keys of a rich block or a poll that lead to text, in reading order.
const BLOCK_PARTS: [&str; 16] = [
    "question",
    "title",
    "subtitle",
    "text",
    "formula",
    "description",
    "block",
    "blocks",
    "items",
    "rows",
    "cells",
    "answers",
    "buttons",
    "articles",
    "caption",
    "credit",
];

/// Formatted text is parsed into a tree many times its size. Telegram's own limit is far lower.
const MAX_FORMATTED_BYTES: usize = 8 << 20;

pub(in crate::import) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    while let Some(first) = scan::next_outermost(window)? {
        let line = window.line();
        let has_chats = match first {
            b'{' => chat(window, outlet, true)?,
            b'[' => {
                messages(window, |line, json| message(outlet, line, json, None)).map(|()| true)?
            }
            _ => return Err(scan::unexpected(window, "Telegram's export")),
        };
        if !has_chats {
            let why = "this has no Telegram chats or messages; export again with chats ticked, \
                or choose another --format";
            return Err(window.error_at(line, ErrorKind::Input, why));
        }
    }
    Ok(())
}

/// Reads a chat, or if `outermost` perhaps an account, and tells whether it was either.
fn chat(window: &mut Window, outlet: &mut Outlet, outermost: bool) -> Result<bool> {
    let (mut name, mut is_saved, mut found) = (None::<String>, false, false);
    // Messages wait here when a tool has sorted the keys, so that the chat's name follows them.
    let mut waiting = None;
    scan::members(window, |window, key, first| {
        match (key, first) {
            ("name", b'"' | b'n') => name = Some(scan::take_scalar(window)?),
            ("type", b'"') => is_saved = scan::take_scalar(window)? == "saved_messages",
            ("messages", b'[') => {
                found = true;
                messages(window, |line, json| match (&name, is_saved) {
                    (None, false) => {
                        waiting.get_or_insert_with(Spool::new).push(line, json.as_bytes())
                    }
                    _ => message(outlet, line, json, chat_name(&name, is_saved)),
                })?;
            }
            ("chats" | "left_chats", b'{') if outermost => {
                found = true;
                chat_list(window, outlet)?;
            }
            _ => scan::skip(window)?,
        }
        Ok(())
    })?;
    if let Some(spool) = waiting {
        spool.drain(outlet.job, |line, json| {
            message(outlet, line, &String::from_utf8_lossy(json), chat_name(&name, is_saved))
        })?;
    }
    Ok(found)
}

fn chat_name(name: &Option<String>, is_saved: bool) -> Option<&str> {
    if is_saved { Some("Saved Messages") } else { name.as_deref().filter(|name| !name.is_empty()) }
}

fn chat_list(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    scan::members(window, |window, key, first| match (key, first) {
        ("list", b'[') => scan::elements(window, |window, first| match first {
            b'{' => chat(window, outlet, false).map(drop),
            _ => Err(scan::unexpected(window, "a chat")),
        }),
        _ => scan::skip(window),
    })
}

/// Calls `each` with the line and the JSON of every message in the array at the front.
fn messages(window: &mut Window, mut each: impl FnMut(u64, &str) -> Result<()>) -> Result<()> {
    scan::elements(window, |window, _| {
        let (line, length) = (window.line(), scan::measure(window)?);
        each(line, window.text(length)?)?;
        window.advance(length);
        Ok(())
    })
}

fn message(outlet: &mut Outlet, line: u64, json: &str, chat: Option<&str>) -> Result<()> {
    scan::with_members(outlet, line, json, |outlet, members| {
        if members.text("type").is_some_and(|kind| kind.trim().eq_ignore_ascii_case("service")) {
            outlet.skip(Skip::Notice);
            return Ok(());
        }
        let text = text(members).map_err(|why| outlet.error(line, ErrorKind::Limit, why))?;
        if is_blank(&text) {
            outlet.skip(Skip::NoText);
            return Ok(());
        }
        let kept = |name: &&str| {
            Some((name.to_string(), minify(members.get(name).filter(|raw| *raw != "null")?)))
        };
        let links = links(members).map(|links| ("links".to_owned(), links));
        let message = Message {
            text,
            id: members.text("id"),
            sender: members.text("from"),
            chat: chat.map(str::to_owned),
            date: None,
            fields: STABLE_FIELDS.iter().filter_map(kept).chain(links).collect(),
        };
        // `date` is in the zone of the computer that made the export, and does not say which.
        let date = members.text("date_unixtime").or_else(|| members.text("date")).map(|date| {
            let unreadable =
                || outlet.error(line, ErrorKind::Input, format!("cannot read the date {date:?}"));
            Written::parse(&date, Number::Exact).ok_or_else(unreadable)
        });
        let date = date.transpose()?;
        outlet.put_dated(line, message, date)
    })
}

/// The message's own text, or else that of its rich blocks, its poll or its checklist.
fn text(members: &Members) -> Result<String, String> {
    let mut text = String::new();
    for name in ["rich_message", "text", "text_entities", "poll", "todo_list"] {
        let Some(raw) = members.get(name) else { continue };
        if let Some(plain) = scalar(raw) {
            text = plain.into_owned();
        } else if raw.len() > MAX_FORMATTED_BYTES {
            return Err(format!(
                "this formatted text is past the limit of {} MiB",
                MAX_FORMATTED_BYTES >> 20
            ));
        } else {
            let tree: Value =
                serde_json::from_str(&mend(raw)).map_err(|fault| fault.to_string())?;
            text.clear();
            if name.starts_with("text") {
                push_inline(&tree, &mut text)
            } else {
                push_blocks(&tree, &mut text)
            }
        }
        if !is_blank(&text) {
            break;
        }
    }
    Ok(text)
}

/// The addresses behind the text's links, which the text does not show, as a JSON array.
fn links(members: &Members) -> Option<String> {
    let raw = members
        .get("text")
        .filter(|raw| raw.len() <= MAX_FORMATTED_BYTES && raw.contains("\"href\""))?;
    let pieces: Vec<Value> = serde_json::from_str(&mend(raw)).ok()?;
    let links: Vec<Value> = pieces.iter().filter_map(|piece| piece.get("href").cloned()).collect();
    (!links.is_empty()).then(|| Value::from(links).to_string())
}

/// Strings and entities, joined with nothing.
fn push_inline(tree: &Value, text: &mut String) {
    match tree {
        Value::String(piece) => text.push_str(piece),
        Value::Array(pieces) => pieces.iter().for_each(|piece| push_inline(piece, text)),
        Value::Object(entity) if entity.get("type").is_some_and(|kind| kind == "math") => {
            entity.get("source").into_iter().for_each(|source| push_inline(source, text));
        }
        Value::Object(entity) => {
            entity.get("text").into_iter().for_each(|inner| push_inline(inner, text))
        }
        _ => {}
    }
}

/// Blocks, each on a line of its own.
fn push_blocks(tree: &Value, text: &mut String) {
    match tree {
        Value::Array(blocks) => blocks.iter().for_each(|block| push_blocks(block, text)),
        Value::Object(block) => {
            for name in BLOCK_PARTS {
                match block.get(name) {
                    Some(part) if name == "text" => push_line(part, text),
                    Some(part) => push_blocks(part, text),
                    None => {}
                }
            }
        }
        _ => push_line(tree, text),
    }
}

fn push_line(tree: &Value, text: &mut String) {
    let mut line = String::new();
    push_inline(tree, &mut line);
    if !text.is_empty() && !line.is_empty() {
        text.push('\n');
    }
    text.push_str(&line);
}
