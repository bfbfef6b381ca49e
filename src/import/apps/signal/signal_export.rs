//! The JSON and the Markdown of signal-export.

use std::borrow::Cow;

use super::said;
use crate::import::apps::{App, ExportLayout, Head, Proof, Shape};
use crate::import::dates::{Number, Written};
use crate::import::shapes::described::{Chat, Fields};
use crate::import::shapes::json::JsonExport;
use crate::import::shapes::transcript::{self, LineKind, OpenMessage, Transcript};
use crate::import::source::Source;
use crate::import::{Format, Skip, wildcard};

/// What ends every typed text, so that Markdown breaks the line there.
const LINE_BREAK: &str = "  ";

/// signal-export writes each chat three times over: as JSON, as Markdown and as a web page.
pub(in crate::import::apps) static JSON: App = App {
    format: Format::Signal,
    title: "a Signal chat from signal-export",
    recognises: |head| {
        ["sender", "body", "quote", "sticker", "reactions"].iter().all(|key| head.has(key))
    },
    shape: Shape::Json(JsonExport {
        messages: "",
        chat: |_, source| Chat { name: chat_of_folder(source), id: None },
        fields: Fields {
            text: &["body"],
            sender: &["sender"],
            date: &["date"],
            // The exporter describes a call in `body`.
            skip: |record| (record.json("call") == Some("true")).then_some(Skip::Notice),
            clean: |body| body.trim_end().into(),
            ..Fields::NONE
        },
        ..JsonExport::ONE_CHAT
    }),
    bundles: &[ExportLayout {
        marks: &["data.json"],
        unread: &["chat.md", "index.md", "index.html", "media/**"],
        ..ExportLayout::BARE
    }],
};

pub(in crate::import::apps) static MARKDOWN: App = App {
    format: Format::Signal,
    title: "a Signal chat from signal-export, as Markdown",
    recognises: is_markdown,
    shape: Shape::Transcript(Transcript {
        chat: chat_of_folder,
        classify: |line| markdown_heading(line.text).unwrap_or(LineKind::Text),
        tidy: tidy_markdown,
    }),
    bundles: &[ExportLayout {
        marks: &["*.md"],
        proof: Proof::OwnContent,
        unread: &["index.html", "media/**"],
        ..ExportLayout::BARE
    }],
};

fn chat_of_folder(source: &Source) -> Option<String> {
    let is_usual = matches!(source.file(), "data.json" | "chat.md" | "index.md");
    if is_usual { source.folder() } else { source.stem() }.map(str::to_owned)
}

/// WhatsApp on iOS has the same headings, so this takes a name or a mark of Markdown too.
fn is_markdown(head: &Head) -> bool {
    let is_marked = |line: &str| line.contains("](./media/") || is_reaction(line.trim_end());
    head.lines().next().and_then(markdown_heading).is_some()
        && (head.is_named || head.source.ending() == "md" || head.lines().any(is_marked))
}

fn markdown_heading(line: &str) -> Option<LineKind<'_>> {
    transcript::after_form("[0000-00-00", line)?;
    let (stamp, rest) = line[1..].split_once(']')?;
    let rest = rest.strip_prefix(char::is_whitespace)?;
    said(Written::parse(stamp, Number::Exact).filter(Written::has_time)?, rest)
}

fn is_reaction(line: &str) -> bool {
    line.starts_with("(- ") && line.ends_with(" -)")
}

fn tidy_markdown(draft: &mut OpenMessage) -> Option<Skip> {
    let is_deleted =
        draft.text.trim_end() == "(This message was deleted)" && !draft.text.ends_with(LINE_BREAK);
    if is_deleted || is_call(draft.text.trim_end()) {
        return Some(Skip::Notice);
    }
    draft.text = typed_in_markdown(&draft.text).into_owned();
    None
}

/// Whether `text` is like `Outgoing video call (accepted, 2m 5s)`. Markdown does not mark calls,
/// so one without its outcome in brackets could have been typed, and is kept.
fn is_call(text: &str) -> bool {
    const OUTCOMES: [&str; 6] = [
        "accepted)",
        "accepted, #s)",
        "accepted, #m #s)",
        "unanswered)",
        "declined)",
        "declined by recipient)",
    ];
    let Some((kind, outcome)) = text.split_once(" call (") else { return false };
    let medium = kind.strip_prefix("Incoming").or_else(|| kind.strip_prefix("Outgoing"));
    matches!(medium, Some("" | " voice" | " video" | " group"))
        && wildcard::matches_any(&OUTCOMES, outcome)
}

/// `text` without the mark of a missing file, which follows the end of a text or its reactions.
fn without_missing_file(text: &str) -> &str {
    let marks = ["(media not exported)", "(attachment not exported)"];
    match marks.iter().find_map(|mark| text.strip_suffix(mark)) {
        Some(before) if [LINE_BREAK, " -)", " ))"].iter().any(|end| before.ends_with(end)) => {
            before.trim_end()
        }
        _ => text,
    }
}

/// What was typed, without the quote before it and the reactions, sticker and files after it.
fn typed_in_markdown(text: &str) -> Cow<'_, str> {
    let mut text = text.trim_end();
    if text.starts_with('\n') && text.trim_start().starts_with('>') {
        text = text.trim_start().split_once("\n\n").map_or("", |(_, reply)| reply);
    }
    text = without_missing_file(text);
    while let Some((before, target)) = text.strip_suffix(')').and_then(|it| it.rsplit_once("]("))
        && (target.starts_with("./media/") || target.starts_with("../exported_stickers/"))
        && let Some((before, _)) = before.rsplit_once('[')
    {
        let is_picture = wildcard::matches_any(
            &["*.png", "*.jp*g", "*.gif", "*.tif*", "*.webp", "*.svg"],
            target,
        );
        text = before;
        if is_picture {
            text = text.strip_suffix('!').unwrap_or(text);
        }
        text = text.trim_end();
    }
    loop {
        let (before, last) = text.rsplit_once('\n').unwrap_or(("", text));
        if !(is_reaction(last) || (last.starts_with("(( ") && last.ends_with(" ))"))) {
            return text.into();
        }
        text = before.trim_end();
    }
}
