//! The words of a Slack message, which are in its text, its blocks or an attachment.

use crate::import::shapes::described::Record;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::raw_json::{self, Members};
use crate::import::source::Source;

/// What Slack writes as the text of a post or an attachment that has only blocks.
const PLACEHOLDERS: [&str; 3] = [
    "This content can't be displayed.",
    "This content can’t be displayed.",
    "[no preview available]",
];

/// The members of a block that hold words or further blocks, in the order in which they are shown.
const PARTS: [&str; 8] =
    ["pretext", "title", "text", "value", "fields", "elements", "rows", "blocks"];

pub(super) fn of_message(record: &Record, source: &Source) -> String {
    // The `text` of a comment on a file is a sentence of Slack's about it, so the comment comes
    // first. The record of an edit has the message inside it.
    let typed = record.first(&["comment.comment", "text", "message.text"]);
    if let Some(typed) = &typed
        && !PLACEHOLDERS.contains(&typed.as_str())
    {
        return without_markup(typed, source);
    }
    let blocks = of_block(record.json("blocks").unwrap_or_default(), source);
    let attachment = raw_json::items(record.json("attachments").unwrap_or_default())
        .map(|attachment| of_attachment(attachment, source))
        .find(|text| !is_blank(text));
    let words = as_lines([blocks].into_iter().chain(attachment));
    if words.is_empty() { typed.unwrap_or_default() } else { words }
}

fn of_attachment(json: &str, source: &Source) -> String {
    let Some(members) = Members::of(json) else { return String::new() };
    match Record::Object(&members).first(&["text", "fallback", "title"]) {
        Some(text) if !PLACEHOLDERS.contains(&text.as_str()) => without_markup(&text, source),
        _ => of_block(json, source),
    }
}

/// The words in a block, a part of one, or a list of them. A block of an unknown type is searched
/// like any other. The limit on the nesting of JSON bounds the recursion.
fn of_block(json: &str, source: &Source) -> String {
    if json.starts_with('"') {
        return without_markup(&raw_json::scalar(json).unwrap_or_default(), source);
    }
    if json.starts_with('[') {
        return as_lines(raw_json::items(json).map(|item| of_block(item, source)));
    }
    let Some(block) = Members::of(json) else { return String::new() };
    let member = |name| block.text(name).unwrap_or_default();
    let name_at = |name| {
        let id = member(name);
        source.name_of(&id).unwrap_or(&id).to_owned()
    };
    match member("type").as_str() {
        // The pieces of one paragraph.
        "rich_text_section" | "rich_text_quote" | "rich_text_preformatted" => {
            let pieces = raw_json::items(block.get("elements").unwrap_or_default());
            pieces.map(|piece| of_block(piece, source)).collect()
        }
        "text" | "raw_text" | "markdown" => member("text"),
        "plain_text" => unescape(&member("text")),
        "link" => link(&member("url"), &member("text")),
        "user" => format!("@{}", name_at("user_id")),
        "usergroup" => format!("@{}", name_at("usergroup_id")),
        "channel" => format!("#{}", name_at("channel_id")),
        "broadcast" => format!("@{}", member("range")),
        "emoji" => format!(":{}:", member("name")),
        "date" => member("fallback"),
        // Buttons and menus are nothing that the sender says.
        "actions" => String::new(),
        _ => as_lines(PARTS.iter().filter_map(|it| block.get(it)).map(|it| of_block(it, source))),
    }
}

/// Joins the `parts` that are not blank, each on a line of its own.
fn as_lines(parts: impl Iterator<Item = String>) -> String {
    let mut lines = String::new();
    for part in parts.filter(|part| !is_blank(part)) {
        if !lines.is_empty() {
            lines.push('\n');
        }
        lines.push_str(part.trim_end_matches('\n'));
    }
    lines
}

/// The text as Slack shows it, where the export has `<@U01>`, `<#C01|news>` and `<address|words>`.
fn without_markup(text: &str, source: &Source) -> String {
    let mut pieces = text.split('<');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let Some((inside, rest)) = piece.split_once('>') else {
            plain.extend(["<", piece]);
            continue;
        };
        let (target, label) = inside.split_once('|').unwrap_or((inside, ""));
        match target.split_at_checked(1) {
            Some((sign @ ("@" | "#"), id)) if label.is_empty() => {
                plain.extend([sign, source.name_of(id).unwrap_or(id)])
            }
            Some((sign @ ("@" | "#"), _)) => plain.extend([sign, label]),
            Some(("!", group)) if label.is_empty() => plain.extend(["@", group]),
            Some(("!", _)) => plain.push_str(label),
            _ => plain.push_str(&link(target, label)),
        }
        plain.push_str(rest);
    }
    unescape(&plain)
}

/// A link's words and its address, or only one of them if the other adds nothing.
fn link(address: &str, words: &str) -> String {
    if words.is_empty() {
        return address.to_owned();
    }
    // Slack makes a link of a typed `example.org` or `ana@example.org` by adding a scheme.
    let schemes = ["", "http://", "https://", "mailto:", "tel:"];
    let mut forms = schemes.iter().filter_map(|scheme| address.strip_prefix(scheme));
    if forms.any(|form| form == words || form.strip_suffix('/') == Some(words)) {
        return words.to_owned();
    }
    format!("{words} ({address})")
}

fn unescape(text: &str) -> String {
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}
