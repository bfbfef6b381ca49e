//! The text of imessage-exporter: blocks of a date, a sender and a body.
//!
//! This file finds the blocks, and `body` finds what was typed in one.

mod body;

use std::cell::Cell;

use super::{App, ExportLayout, Proof, Shape};
use crate::error::Result;
use crate::import::bytes::Window;
use crate::import::dates::{Written, leading_date};
use crate::import::outlet::Outlet;
use crate::import::shapes::transcript::{self, Line, LineKind, OpenMessage};
use crate::import::{Format, Skip};

/// The one notice that has no date.
const UNKNOWN_NOTICE: &str = "Unable to format announcement!";

pub(super) static TEXT: App = App {
    format: Format::Imessage,
    title: "an iMessage chat",
    recognises: |head| {
        let lines: Vec<&str> = head.lines().take(40).collect();
        let is_block =
            |three: &[&str]| is_heading(three[0]) && !three[1].is_empty() && !three[2].is_empty();
        lines.first().is_some_and(|line| begins_block(line)) && lines.windows(3).any(is_block)
    },
    shape: Shape::Own(read),
    bundles: &[ExportLayout {
        marks: &["*.txt"],
        proof: Proof::OwnContent,
        unread: &["attachments/**"],
        ..ExportLayout::BARE
    }],
};

fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    // A message comes to `tidy` without the blank lines at its end, but they show how it ends.
    let ends_in_two_blanks = Cell::new(false);
    let classify = transcript::classifier(|line| {
        let kind = classify(line);
        if matches!(kind, LineKind::Text) {
            ends_in_two_blanks.set(blank_lines(line.ahead) >= 2);
        }
        kind
    });
    let chat = outlet.source.stem().map(str::to_owned);
    transcript::read(window, outlet, chat, classify, |draft: &mut OpenMessage| {
        tidy(draft, ends_in_two_blanks.get())
    })
}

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

fn is_heading(line: &str) -> bool {
    stamp(line).is_some_and(|(_, rest)| is_receipt(rest))
}

/// Whether `line` could begin a message or a notice.
fn begins_block(line: &str) -> bool {
    stamp(line).is_some() || line.starts_with(UNKNOWN_NOTICE)
}

/// How many blank lines `ahead` begins with.
fn blank_lines(ahead: &[u8]) -> usize {
    let space = &ahead[..ahead.len() - ahead.trim_ascii_start().len()];
    let count = |end: u8| memchr::memchr_iter(end, space).count();
    count(b'\n').max(count(b'\r'))
}

fn classify<'l>(line: &Line<'l>) -> LineKind<'l> {
    let is_before_blank = || line.ahead.is_empty() || blank_lines(line.ahead) > 0;
    // A notice is a block of one line, unlike the first version of an edited part.
    let is_whole_block = || {
        let ahead = String::from_utf8_lossy(line.ahead.trim_ascii_start());
        line.is_after_blank && is_before_blank() && ahead.lines().next().is_none_or(begins_block)
    };
    match stamp(line.text) {
        // A date that ends a text was typed: a heading would have a sender below it.
        Some(_) if !line.is_after_blank && is_before_blank() => LineKind::Text,
        Some((date, rest)) if is_receipt(rest) => {
            LineKind::Heading { date: Some(date), sender: None, text: None }
        }
        _ if begins_block(line.text) && is_whole_block() => LineKind::Notice,
        _ => LineKind::Text,
    }
}

fn tidy(draft: &mut OpenMessage, ends_in_two_blanks: bool) -> Option<Skip> {
    let block = std::mem::take(&mut draft.text);
    let (sender, body) = block.split_once('\n').unwrap_or((&block, ""));
    let sender = sender.trim_end();
    draft.sender = Some(sender.to_owned());
    draft.text = body::typed(body, sender, ends_in_two_blanks);
    body::is_notice(&draft.text, sender).then_some(Skip::Notice)
}
