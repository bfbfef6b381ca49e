//! The text of imessage-exporter: blocks of a date, a sender and a body.

use super::{App, ExportLayout, Proof, Shape};
use crate::import::dates::{Written, leading_date};
use crate::import::shapes::transcript::{Line, LineKind, OpenMessage, Transcript};
use crate::import::{Format, Skip, wildcard};

/// The lines that the exporter adds to a body.
const ADDED: [&str; 11] = [
    "This message responded to an earlier message.",
    "This message was deleted from the conversation!",
    "Attachment missing!",
    "attachments/#/*",
    "*/Library/Messages/*",
    "*/Library/SMS/Attachments/*",
    "Sticker from *: *",
    "* Sticker from *: *",
    "@ unsent this message part*",
    "Tapbacks:",
    "Reactions:",
];

const EFFECTS: &str = "Balloons Celebration Confetti Echo Fireworks Gentle Heart Invisible Lasers Loud \
    Shooting Slam Sparkles Spotlight";

pub(super) static TEXT: App = App {
    format: Format::Imessage,
    title: "an iMessage chat",
    recognises: |head| {
        let lines: Vec<&str> = head.lines().take(40).collect();
        let is_block = |three: &[&str]| {
            stamp(three[0]).is_some_and(|(_, rest)| is_receipt(rest))
                && !three[1].is_empty()
                && !three[2].is_empty()
        };
        lines.first().is_some_and(|line| stamp(line).is_some()) && lines.windows(3).any(is_block)
    },
    shape: Shape::Transcript(Transcript {
        chat: |source| source.stem().map(str::to_owned),
        classify,
        tidy,
    }),
    bundles: &[ExportLayout {
        marks: &["*.txt"],
        proof: Proof::OwnContent,
        unread: &["attachments/**"],
        ..ExportLayout::BARE
    }],
};

/// The date of a line that begins as `Mar 17, 2024  9:30:00 AM` does, and the rest of it.
fn stamp(line: &str) -> Option<(Written, &str)> {
    let day = line.get(3..)?.strip_prefix(char::is_whitespace)?;
    let has_month = line.starts_with(char::is_uppercase) && day.starts_with(char::is_numeric);
    let (date, rest) = has_month.then(|| leading_date(line))??;
    (date.has_seconds && date.has_period).then_some((date.written, rest.trim()))
}

fn is_receipt(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with("(Read") || rest.starts_with("(Delivered")
}

fn classify<'l>(line: &Line<'l>) -> LineKind<'l> {
    match stamp(line.text) {
        Some((date, rest)) if is_receipt(rest) => {
            LineKind::Heading { date: Some(date), sender: None, text: None }
        }
        // A notice shares the line with its date.
        Some(_) if line.is_after_blank && matches!(line.ahead, [] | [b'\n' | b'\r', ..]) => {
            LineKind::Notice
        }
        _ => LineKind::Text,
    }
}

fn tidy(draft: &mut OpenMessage) -> Option<Skip> {
    let mut lines = draft.text.lines();
    draft.sender = lines.next().map(|name| name.trim_end().to_owned());
    let (mut kept, mut in_aside) = (Vec::new(), false);
    for line in lines {
        // Reactions are listed indented, and so are replies, which come again in their own place.
        let is_indented = line.starts_with("    ");
        let is_reaction = in_aside && wildcard::matches("* by *", line);
        in_aside = matches!(line.trim_end(), "Tapbacks:" | "Reactions:")
            || (in_aside && (is_indented || is_reaction || line.is_empty()))
            || (is_indented && stamp(line.trim_start()).is_some());
        let effect = line.strip_prefix("Sent with ").and_then(|it| it.split(' ').next());
        let is_effect = effect.is_some_and(|name| EFFECTS.split(' ').any(|it| it == name));
        if in_aside || is_effect || wildcard::matches_any(&ADDED, line.trim_end()) {
            continue;
        }
        // An edited message lists its versions, the first after a date.
        let edit = line.strip_prefix("Edited ").and_then(|rest| rest.split_once(" later: "));
        if let Some((_, newer)) = edit {
            kept = vec![newer];
        } else {
            kept.push(line);
        }
    }
    draft.text = kept.join("\n").trim_matches('\n').to_owned();
    None
}
