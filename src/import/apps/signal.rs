//! Signal Desktop's chats, as the programs sigtop and signal-export write them.

use std::borrow::Cow;

use super::{App, ExportLayout, Head, Proof, Shape};
use crate::import::dates::{Number, Written, leading_date};
use crate::import::shapes::described::{Chat, Fields};
use crate::import::shapes::json::JsonExport;
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage, Transcript};
use crate::import::source::Source;
use crate::import::{Format, Skip, wildcard};

pub(super) static SIGTOP: App = App {
    format: Format::Signal,
    title: "a Signal chat from sigtop",
    recognises: |head| {
        head.text.trim_start().starts_with("Conversation: ")
            && head.lines().take(6).any(|line| line.starts_with("Type: "))
    },
    shape: Shape::Transcript(Transcript {
        chat: |_| None,
        classify: classify_block,
        tidy: tidy_block,
    }),
    bundles: &[],
};

pub(super) static SIGTOP_SHORT: App = App {
    format: Format::Signal,
    title: "a Signal chat from sigtop, in its short form",
    recognises: |head| {
        let is_own = |line| short_heading(line).is_some_and(|rest| rest.starts_with("You:"));
        head.lines().next().and_then(short_heading).is_some()
            && (head.is_named || head.lines().any(is_own))
    },
    shape: Shape::Transcript(Transcript {
        chat: |source| source.stem().map(|stem| split_number(stem).0.to_owned()),
        classify: |line| {
            short_heading(line.text).and_then(|_| spoken(line.text)).unwrap_or(LineKind::Text)
        },
        tidy: tidy_short,
    }),
    bundles: &[],
};

/// signal-export writes each chat three times over: as JSON, as Markdown and as a web page.
pub(super) static JSON: App = App {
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

pub(super) static MARKDOWN: App = App {
    format: Format::Signal,
    title: "a Signal chat from signal-export, as Markdown",
    recognises: is_markdown,
    shape: Shape::Transcript(Transcript {
        chat: chat_of_folder,
        classify: |line| markdown_heading(line.text).unwrap_or(LineKind::Text),
        tidy: |draft| {
            draft.text = typed_in_markdown(&draft.text).into_owned();
            None
        },
    }),
    bundles: &[ExportLayout {
        marks: &["*.md"],
        proof: Proof::OwnContent,
        unread: &["index.html", "media/**"],
        ..ExportLayout::BARE
    }],
};

/// The name and the number in `Erkin (+15550101)`.
fn split_number(person: &str) -> (&str, Option<&str>) {
    let parts = person.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
    let is_id =
        |id: &str| id.starts_with('+') || id == "group" || (id.len() == 36 && id.contains('-'));
    parts.filter(|(_, id)| is_id(id)).map_or((person, None), |(name, id)| (name, Some(id)))
}

fn classify_block<'l>(line: &Line<'l>) -> LineKind<'l> {
    let is_before =
        |names: &[&str]| names.iter().any(|name| line.ahead.starts_with(name.as_bytes()));
    match line.text.trim_end().split_once(": ").filter(|_| line.is_after_blank) {
        Some(("Conversation", name))
            if line.is_between_messages || line.ahead.trim_ascii_start().starts_with(b"From: ") =>
        {
            LineKind::Chat(split_number(name).0)
        }
        Some(("From", name)) if is_before(&["Type: "]) => {
            LineKind::Heading { date: None, sender: Some(name), text: None }
        }
        Some(("Type", _)) if is_before(&["Sent: ", "Received: "]) => {
            LineKind::Heading { date: None, sender: None, text: Some(line.text) }
        }
        _ => LineKind::Text,
    }
}

fn tidy_block(draft: &mut OpenMessage) -> Option<Skip> {
    let block = std::mem::take(&mut draft.text);
    let (headers, mut body) = block.split_once("\n\n").unwrap_or((&block, ""));
    let header = |name: &str| {
        headers.lines().find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim()))
    };
    if !matches!(header("Type"), Some("incoming" | "outgoing")) {
        return Some(Skip::Notice);
    }
    draft.date =
        ["Sent", "Received"].iter().find_map(|name| Written::parse(header(name)?, Number::Exact));
    if let Some(person) = draft.sender.take() {
        let (name, number) = split_number(&person);
        (draft.sender, draft.sender_id) = (Some(name.to_owned()), number.map(str::to_owned));
    }
    // An edited message lists its versions behind bars, the newest first, each with headers.
    let newest: String;
    if header("Edited").is_some() {
        let lines = body
            .lines()
            .map(|line| line.strip_prefix("| ").unwrap_or(line.trim_start_matches('|')));
        let lines = lines.skip_while(|line| !line.is_empty()).skip(1);
        newest = lines
            .take_while(|line| !wildcard::matches("Version: #", line))
            .collect::<Vec<_>>()
            .join("\n");
        body = newest.trim_end();
    }
    if body.starts_with("> From: ") {
        body = body.split_once("\n\n").map_or("", |(_, reply)| reply);
    }
    draft.text = body.to_owned();
    None
}

/// What follows the time in `2024-03-17 09:30 Erkin: text`.
fn short_heading(line: &str) -> Option<&str> {
    transcript::after_form("0000-00-00 00:00 ", line)
        .filter(|rest| rest.contains(':') && !rest.starts_with('-'))
}

/// A line with a date, a name, a colon and a text.
fn spoken(line: &str) -> Option<LineKind<'_>> {
    let (date, rest) = leading_date(line)?;
    said(date.written, rest)
}

fn said(date: Written, rest: &str) -> Option<LineKind<'_>> {
    let (name, text) = rest.match_indices(':').find_map(|(at, _)| {
        let after = &rest[at + 1..];
        let text = after.strip_prefix(char::is_whitespace).or(after.is_empty().then_some(""))?;
        Some((&rest[..at], text))
    })?;
    Some(LineKind::Heading { date: Some(date), sender: Some(name), text: Some(text) })
}

fn tidy_short(draft: &mut OpenMessage) -> Option<Skip> {
    const DETAILS: [&str; 4] =
        ["reply to * on #-#-# #:#*", "edited", "edited, # attachment*", "# attachment*"];
    let (details, text) = draft.text.strip_prefix('[')?.split_once(']')?;
    if text.is_empty() && details.ends_with(" message") {
        return Some(Skip::Notice);
    }
    if wildcard::matches_any(&DETAILS, details) {
        draft.text = text.strip_prefix(' ').unwrap_or(text).to_owned();
    }
    None
}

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

/// What was typed, without the quote before it and the reactions, sticker and files after it.
fn typed_in_markdown(text: &str) -> Cow<'_, str> {
    let mut text = text.trim_end();
    if text.starts_with('\n') && text.trim_start().starts_with('>') {
        text = text.trim_start().split_once("\n\n").map_or("", |(_, reply)| reply);
    }
    while let Some((before, target)) = text.strip_suffix(')').and_then(|it| it.rsplit_once("]("))
        && (target.starts_with("./media/") || target.starts_with("../exported_stickers/"))
        && let Some((before, _)) = before.rsplit_once('[')
    {
        let is_picture = wildcard::matches_any(
            &["*.png", "*.jp*g", "*.gif", "*.tif*", "*.webp", "*.svg"],
            target,
        );
        text = before.strip_suffix('!').filter(|_| is_picture).unwrap_or(before).trim_end();
    }
    loop {
        let (before, last) = text.rsplit_once('\n').unwrap_or(("", text));
        if !(is_reaction(last) || (last.starts_with("(( ") && last.ends_with(" ))"))) {
            return text.into();
        }
        text = before.trim_end();
    }
}

pub(super) static MORE: &[&App] = &[];
