//! The date, time and sender that open a WhatsApp message.

use super::phrases::is_mark;
use crate::import::DateOrder;
use crate::import::dates::{Spelled, Written, leading_date, spelled_in_any_calendar};
use crate::lang::ascii_digit;

/// How far into a line its date and time may reach.
const MAX_STAMP_BYTES: usize = 100;

/// What an export keeps to throughout, which tells its own lines from lines pasted into a message.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct HeadingLayout {
    pub(super) frame: Frame,
    /// The character after the first number.
    separator: Option<char>,
}

/// A layout, with the details that change when the phone's clock or language is set otherwise.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Style {
    layout: HeadingLayout,
    pub(super) has_period: bool,
    has_comma: bool,
}

impl Style {
    pub(super) fn frame(self) -> Frame {
        self.layout.frame
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Frame {
    /// iOS: `[17.03.24, 21:22:39] Aygül: text`
    Brackets,
    /// Android: `6/30/23, 7:03 PM - Aygül: text`
    Dash,
    /// Early iOS: `3/24/14, 1:59:59 PM: Aygül: text`
    Colon,
    /// Some locales: `17. 3. 2024. 09:30:00 Aygül: text`
    Bare,
}

pub(super) struct Heading<'l> {
    pub(super) layout: HeadingLayout,
    pub(super) date: Spelled,
    has_comma: bool,
    /// A notice from WhatsApp itself has none.
    pub(super) sender: Option<&'l str>,
    pub(super) text: &'l str,
    /// The sender and the text together.
    pub(super) rest: &'l str,
}

impl Heading<'_> {
    pub(super) fn parse(line: &str) -> Option<Heading<'_>> {
        let line = line.trim_start_matches(is_mark);
        let framed = split(line).and_then(|it| Some((spelled_in_any_calendar(it.stamp)?, it)));
        // Without a frame, the sender's colon seems to close one that has an odd word in it.
        let framed =
            framed.filter(|(date, it)| !(it.frame == Frame::Colon && date.has_unknown_word));
        let (date, FramedLine { frame, stamp, rest }) = framed.or_else(|| {
            let (date, rest) = leading_date(line).filter(|_| line.starts_with(char::is_numeric))?;
            let stamp = &line[..line.len() - rest.len()];
            Some((date, FramedLine { frame: Frame::Bare, stamp, rest }))
        })?;
        if !date.written.has_time() || date.is_precise {
            return None;
        }
        // A line may begin with a word for the part of the day or with a month, but with no other.
        let mut letters =
            stamp.chars().filter(|&letter| !is_mark(letter)).map(ascii_digit).peekable();
        if date.has_unknown_word && !letters.peek().is_some_and(char::is_ascii_digit) {
            return None;
        }
        let separator =
            letters.skip_while(|it| !it.is_ascii_digit()).find(|it| !it.is_ascii_digit());
        let layout = HeadingLayout {
            frame,
            separator: separator.filter(|it| matches!(it, '/' | '.' | '-')),
        };
        let (sender, text) =
            split_sender(rest).map_or((None, rest), |(name, text)| (Some(name), text));
        Some(Heading { layout, date, has_comma: stamp.contains([',', '،']), sender, text, rest })
    }

    pub(super) fn style(&self) -> Style {
        Style { layout: self.layout, has_period: self.date.has_period, has_comma: self.has_comma }
    }

    /// Whether this is a heading of an export in that `style`. A notice is dropped, so it has to
    /// match more closely than a message: otherwise it is a dated line that somebody typed.
    pub(super) fn fits(&self, style: Style) -> bool {
        self.layout == style.layout && (self.sender.is_some() || self.style() == style)
    }

    /// Whether this is a heading of the same export after the phone's region was changed. A line
    /// that was pasted from another chat looks like that too, but is older than the `last` one.
    pub(super) fn follows(&self, style: Style, last: &Written) -> bool {
        let days = |date: &Written| [DateOrder::Dmy, DateOrder::Mdy].map(|order| date.day(order));
        let is_later = days(&self.date.written).into_iter().flatten().max()
            >= days(last).into_iter().flatten().min();
        self.layout.frame == style.layout.frame && self.sender.is_some() && is_later
    }
}

struct FramedLine<'l> {
    frame: Frame,
    /// The date and time inside the frame.
    stamp: &'l str,
    rest: &'l str,
}

fn split(line: &str) -> Option<FramedLine<'_>> {
    let mut near = line.char_indices().take_while(|(at, _)| *at < MAX_STAMP_BYTES);
    if line.starts_with('[') {
        let (at, _) = near.find(|(_, letter)| *letter == ']')?;
        let rest = after_space(&line[at + 1..])?;
        return Some(FramedLine { frame: Frame::Brackets, stamp: &line[1..at], rest });
    }
    // The shortest date and time has six digits, and most prose has none this early.
    let mut digits = 0;
    for (at, letter) in near {
        digits += usize::from(ascii_digit(letter).is_ascii_digit());
        let (before, after) = (&line[..at], &line[at + letter.len_utf8()..]);
        let frame = match letter {
            _ if digits == 0 && at > 24 => return None,
            '-' | '–' | '—' if before.trim_end_matches(is_mark).ends_with(char::is_whitespace) => {
                Frame::Dash
            }
            ':' => Frame::Colon,
            _ => continue,
        };
        if let Some(rest) = after_space(after).filter(|_| digits >= 6) {
            return Some(FramedLine { frame, stamp: before, rest });
        }
    }
    None
}

fn after_space(text: &str) -> Option<&str> {
    text.trim_start_matches(is_mark).strip_prefix(char::is_whitespace)
}

fn split_sender(rest: &str) -> Option<(&str, &str)> {
    let spaced = rest.match_indices([':', '：']).find_map(|(at, colon)| {
        let after = &rest[at + colon.len()..];
        let text = after
            .strip_prefix(char::is_whitespace)
            .or((after.is_empty() || colon != ":").then_some(after))?;
        Some((&rest[..at], text))
    });
    // Some versions put no space after the colon, as a time and an address have none either.
    let (name, text) = spaced.or_else(|| {
        let (name, text) = rest.split_once(':')?;
        let is_time = name.ends_with(char::is_numeric)
            && text.starts_with(char::is_numeric)
            && !name.contains('+');
        (name.split(' ').count() <= 5 && !is_time && !text.starts_with("//"))
            .then_some((name, text))
    })?;
    // In `Erkin changed the subject to "Plan: May"` the colon is inside the quotes.
    let quotes = |text: &str| text.matches(['"', '“', '”', '„', '«', '»']).count();
    let is_notice = quotes(name) % 2 == 1 && quotes(text) % 2 == 1 && !name.ends_with('"');
    (!is_notice).then(|| (super::phrases::bare(name), text))
}
