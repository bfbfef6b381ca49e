//! The two texts of sigtop: a block of headers for each message, or in the short form a line.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::{name_and_text, said};
use crate::error::Result;
use crate::import::apps::{App, Head, Shape};
use crate::import::bytes::Window;
use crate::import::dates::{Number, Written, leading_date};
use crate::import::outlet::Outlet;
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage};
use crate::import::{Format, Skip, wildcard};

/// How many senders of one chat are remembered, and the longest name among them.
const MAX_SENDERS: usize = 10_000;
const MAX_NAME_BYTES: usize = 256;

/// What the short form may put in square brackets before a text.
const DETAILS: [&str; 6] = [
    "reply to * on #-#-# #:#*",
    "reply to * on unknown",
    "reply to * on unknown, *",
    "edited",
    "edited, # attachment*",
    "# attachment*",
];

pub(in crate::import::apps) static SIGTOP: App = App {
    format: Format::Signal,
    title: "a Signal chat from sigtop",
    recognises: |head| {
        head.text.trim_start().starts_with("Conversation: ")
            && head.lines().take(6).any(|line| line.starts_with("Type: "))
    },
    shape: Shape::Own(read_blocks),
    bundles: &[],
};

pub(in crate::import::apps) static SIGTOP_SHORT: App = App {
    format: Format::Signal,
    title: "a Signal chat from sigtop, in its short form",
    recognises: is_short_form,
    shape: Shape::Own(read_short_form),
    bundles: &[],
};

/// A person or a group, as in `Erkin (+15550101)`.
#[derive(Clone, Copy)]
struct Recipient<'r> {
    name: &'r str,
    id: Option<&'r str>,
}

impl<'r> Recipient<'r> {
    /// Brackets that hold no id are part of the name.
    fn of(text: &'r str) -> Recipient<'r> {
        match text.strip_suffix(')').and_then(|rest| rest.rsplit_once(" (")) {
            Some((name, id)) if is_person_id(id) || is_group_id(id) => {
                Recipient { name, id: Some(id) }
            }
            _ => Recipient { name: text, id: None },
        }
    }

    /// The id of the chat with this recipient. The word `group` tells no two chats apart.
    fn chat_id(self) -> Option<String> {
        self.id.filter(|id| *id != "group").map(str::to_owned)
    }
}

/// Whether `id` is a phone number, a username such as `ana.42`, or the UUID of an account.
fn is_person_id(id: &str) -> bool {
    let is_number = id.strip_prefix('+').is_some_and(|it| it.starts_with(char::is_numeric));
    let is_username = id.split_once('.').is_some_and(|(word, digits)| {
        (3..=32).contains(&word.len())
            && !word.starts_with(char::is_numeric)
            && word.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
            && digits.len() >= 2
            && digits.bytes().all(|it| it.is_ascii_digit())
    });
    let is_uuid = id.len() == 36 && id.bytes().all(|it| it.is_ascii_hexdigit() || it == b'-');
    is_number || is_username || is_uuid
}

/// Whether `id` is 32 bytes in URL-safe Base64, an old group's 16 or more in hexadecimal, or the
/// word that sigtop wrote in their place until July 2025.
fn is_group_id(id: &str) -> bool {
    let is_base64 =
        id.len() == 43 && id.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it));
    let is_hexadecimal = id.len() >= 32 && id.bytes().all(|it| it.is_ascii_hexdigit());
    is_base64 || is_hexadecimal || id == "group"
}

fn read_blocks(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    // Files may be joined, and a chat's last message is tidied only after the next chat's title.
    let mut next_chat_id = None;
    let chat_id = RefCell::new(None);
    let classify = transcript::classifier(|line| match classify_block(line) {
        LineKind::Chat(title) => {
            let chat = Recipient::of(title);
            next_chat_id = Some(chat.chat_id());
            LineKind::Chat(chat.name)
        }
        kind => {
            if let Some(id) = next_chat_id.take() {
                chat_id.replace(id);
            }
            kind
        }
    });
    transcript::read(window, outlet, None, classify, |draft: &mut OpenMessage| {
        draft.chat_id = chat_id.borrow().clone();
        tidy_block(draft)
    })
}

fn classify_block<'l>(line: &Line<'l>) -> LineKind<'l> {
    let is_before =
        |names: &[&str]| names.iter().any(|name| line.ahead.starts_with(name.as_bytes()));
    if !line.is_after_blank {
        return LineKind::Text;
    }
    match line.text.trim_end().split_once(": ") {
        Some(("Conversation", name))
            if line.is_between_messages || line.ahead.trim_ascii_start().starts_with(b"From: ") =>
        {
            LineKind::Chat(name)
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
        let Recipient { name, id } = Recipient::of(&person);
        draft.sender = Some(name.to_owned());
        draft.sender_id = id.map(str::to_owned);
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

/// Logs have such lines too, so this takes the id in the file's name, or something of sigtop's own.
fn is_short_form(head: &Head) -> bool {
    let after_any_time = |line| after_time(line).or_else(|| after_unknown_time(line));
    let is_marked = |(name, text)| name == "You" || after_details(text).is_some();
    let has_id = head.source.stem().is_some_and(|stem| Recipient::of(stem).id.is_some());
    let has_time = || head.lines().any(|line| after_time(line).is_some());
    let has_mark =
        || head.lines().filter_map(|line| name_and_text(after_any_time(line)?, ':')).any(is_marked);
    head.lines().next().and_then(after_any_time).is_some()
        && (head.is_named || has_id || (has_time() && has_mark()))
}

/// What follows the time in `2024-03-17 09:30 Erkin: text`.
fn after_time(line: &str) -> Option<&str> {
    transcript::after_form("0000-00-00 00:00 ", line)
        .filter(|rest| rest.contains(':') && !rest.starts_with('-'))
}

/// What follows the first word of `unknown Erkin: text`.
fn after_unknown_time(line: &str) -> Option<&str> {
    transcript::after_form("unknown ", line).filter(|rest| rest.contains(':'))
}

fn read_short_form(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let chat = outlet.source.stem().map(Recipient::of);
    let has_two_people = chat.and_then(|chat| chat.id).is_some_and(is_person_id);
    let mut senders: FxHashSet<String> =
        ["You", "Unknown"].into_iter().chain(chat.map(|it| it.name)).map(str::to_owned).collect();
    let classify = transcript::classifier(|line| {
        let kind = match after_unknown_time(line.text).and_then(|it| name_and_text(it, ':')) {
            // `unknown error: 7` may be a further line of a text, so the name has to be likely.
            Some((name, text))
                if line.is_between_messages
                    || senders.contains(name)
                    || !(has_two_people || name.starts_with(char::is_lowercase)) =>
            {
                LineKind::Heading { date: None, sender: Some(name), text: Some(text) }
            }
            _ => timed_heading(line.text).unwrap_or(LineKind::Text),
        };
        if let LineKind::Heading { sender: Some(name), .. } = kind
            && name.len() <= MAX_NAME_BYTES
            && senders.len() < MAX_SENDERS
            && !senders.contains(name)
        {
            senders.insert(name.to_owned());
        }
        kind
    });
    let tidy = |draft: &mut OpenMessage| {
        draft.chat_id = chat.and_then(Recipient::chat_id);
        tidy_short(draft)
    };
    transcript::read(window, outlet, chat.map(|it| it.name.to_owned()), classify, tidy)
}

fn timed_heading(line: &str) -> Option<LineKind<'_>> {
    after_time(line)?;
    let (date, rest) = leading_date(line)?;
    said(date.written, rest)
}

/// What follows the details in `[edited, 1 attachment] text`.
fn after_details(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('[')?;
    // The name in a reply's details may have a few brackets of its own.
    let mut ends = inside.match_indices(']').map(|(at, _)| at).take(4);
    let rest = &inside[ends.find(|&at| wildcard::matches_any(&DETAILS, &inside[..at]))? + 1..];
    Some(rest.strip_prefix(' ').unwrap_or(rest))
}

fn tidy_short(draft: &mut OpenMessage) -> Option<Skip> {
    // As in `[group-v2-change message]`.
    let kind = draft.text.trim_end().strip_prefix('[')?.strip_suffix(" message]");
    if kind.is_some_and(|kind| !kind.contains(char::is_whitespace)) {
        return Some(Skip::Notice);
    }
    draft.text = after_details(&draft.text)?.to_owned();
    None
}
