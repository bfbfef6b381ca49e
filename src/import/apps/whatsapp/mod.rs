//! WhatsApp's "Export chat", from Android or iOS in any locale.
//!
//! `heading` parses the start of a message, and `phrases` knows what WhatsApp itself writes. `poll`
//! takes the votes out of a poll, and `typed_dates` finds the lines that only look like notices.

mod heading;
mod phrases;
mod poll;
mod typed_dates;

use std::borrow::Cow;

use jiff::civil::Date;
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::{App, ExportLayout, Head, Proof, Shape};
use crate::import::dates::{Calendar, Written};
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::transcript::{
    Doubt, Line, LineKind, OpenMessage, StatefulTranscript, is_name, read_stateful,
};
use crate::import::source::Source;
use crate::import::{DateOrder, Format, ImportOptions, Skip};
use heading::{Frame, Heading, Style};
use phrases::is_mark;
use typed_dates::TypedDates;

/// How many senders are remembered, which is more than a group may have.
const MAX_SENDERS: usize = 5000;

pub(super) static TEXT: App = App {
    format: Format::Whatsapp,
    title: "a WhatsApp chat",
    recognises: |head| evidence(head) == Confidence::Enough,
    shape: Shape::StatefulTranscript(read_stateful::<SeenSoFar>),
    bundles: &[
        ExportLayout {
            marks: &["*.txt"],
            proof: Proof::OwnContent,
            mention: Some(|line| {
                phrases::attached_file(Heading::parse(line).map_or(line, |it| it.text))
            }),
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["_chat.txt"],
            proof: Proof::OwnContent,
            unread: &["000#-*"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["*WhatsApp*.zip/*.txt"],
            proof: Proof::OwnContent,
            doubtful: &["*WhatsApp*.zip/*"],
            ..ExportLayout::BARE
        },
    ],
};

#[derive(PartialEq)]
enum Confidence {
    None,
    /// It may as well be a diary, whose lines without a sender would be dropped as notices.
    Some,
    Enough,
}

pub(in crate::import) fn resembles(head: &Head) -> bool {
    evidence(head) != Confidence::None
}

/// What shows that `head` begins an export, and not a diary or a program's log with dated lines.
fn evidence(head: &Head) -> Confidence {
    let lines = || head.lines().filter(|line| !is_blank(line) && !line.starts_with("```"));
    let is_named = head.source.file() == "_chat.txt" || chat_name(&head.source).is_some();
    let Some(first) = lines().take(if is_named { 10 } else { 4 }).find_map(Heading::parse) else {
        return Confidence::None;
    };
    let belongs = |it: &Heading| {
        it.layout.frame == first.layout.frame && (it.sender.is_some() || it.fits(first.style()))
    };
    let headings: Vec<_> = lines().filter_map(Heading::parse).filter(belongs).collect();
    let mut senders: Vec<_> =
        headings.iter().filter_map(|it| it.sender).filter(|it| is_name(it)).collect();
    let (all, sent) = (headings.len(), senders.len());
    senders.sort_unstable();
    senders.dedup();
    let notices = headings
        .iter()
        .filter(|it| it.sender.is_none() && phrases::is_about_the_chat(it.text))
        .count();
    let is_usual = first.date.has_seconds == (first.layout.frame != Frame::Dash);
    let says_so =
        lines().take(2).any(|line| line.contains("WhatsApp") || phrases::is_about_encryption(line));

    if (is_named && (has_own_name(&head.source) || sent > 0))
        || (says_so && (sent > 0 || (is_usual && notices > 0)))
    {
        return Confidence::Enough;
    }
    if sent == 0 || all * 50 < lines().count() || first.layout.frame == Frame::Bare {
        return Confidence::None;
    }
    // Lines without a sender are dropped as notices, so the more of them, the more proof it takes.
    let is_talk = senders.len() >= 2 && senders.len() * 2 <= sent && sent * 2 > all;
    let is_first =
        lines().next().and_then(Heading::parse).is_some_and(|it| !it.date.has_unknown_word);
    if ((sent + notices) * 10 >= all * 9 && (is_first || sent >= 2)) || (is_usual && is_talk) {
        Confidence::Enough
    } else if (is_usual || senders.len() >= 2) && sent * 2 > all && all > 1 {
        Confidence::Some
    } else {
        Confidence::None
    }
}

/// Whether the file is called what WhatsApp calls a chat.
pub(in crate::import) fn has_own_name(source: &Source) -> bool {
    source.file() == "_chat.txt" || source.stem().is_some_and(|it| chat_in(it).is_some())
}

/// The chat's name, which an export has only in the name of its file, folder or zip file.
fn chat_name(source: &Source) -> Option<String> {
    let folder = source.folder().map(|name| name.strip_suffix(".zip").unwrap_or(name));
    let file = source.stem().filter(|_| source.ending() == "txt").unwrap_or(source.file());
    chat_in(file).or_else(|| chat_in(folder?))
}

fn chat_in(stem: &str) -> Option<String> {
    // macOS may decompose the letters of a file's name.
    let composed: String = stem.nfc().collect();
    let mut stem = composed.trim_matches(is_mark);
    // A second download of the same chat is numbered.
    if let Some((first, number)) = stem.strip_suffix(')').and_then(|rest| rest.rsplit_once('('))
        && number.parse::<u8>().is_ok()
    {
        stem = first.trim_end();
    }
    phrases::chat_in(stem).map(|name| phrases::bare(name).to_owned())
}

/// What the lines so far have shown.
#[derive(Default)]
struct SeenSoFar {
    last: Option<LastHeading>,
    senders: FxHashSet<String>,
    sequence: Sequence,
    typed_dates: TypedDates,
}

#[derive(Clone, Copy)]
struct LastHeading {
    style: Style,
    date: Written,
    has_sender: bool,
}

impl StatefulTranscript for SeenSoFar {
    /// Enough to see past a long list of plans to the next message.
    const AHEAD_BYTES: usize = 16 << 10;

    fn chat(source: &Source) -> Option<String> {
        chat_name(source).or_else(|| {
            // In a language whose names for the file are not known, the whole name has to do.
            let stem = source.stem()?;
            (stem.contains("WhatsApp") && stem.contains(' ')).then(|| stem.nfc().collect())
        })
    }

    fn start(_: &Source, _head: &str) -> SeenSoFar {
        SeenSoFar::default()
    }

    fn classify<'l>(&mut self, line: &Line<'l>) -> LineKind<'l> {
        let kind = self.kind_of(line);
        self.typed_dates.note(line, matches!(kind, LineKind::Heading { .. }));
        kind
    }

    fn tidy(&self, message: &mut OpenMessage) -> Option<Skip> {
        let is_ios = self.last.is_some_and(|last| last.style.frame() != Frame::Dash);
        tidy(message, is_ios)
    }

    fn doubt(&self, options: &ImportOptions) -> Option<Doubt> {
        let line = self.sequence.year_first_from()?;
        let why = "the dates are in sequence only if the year comes first; \
            add ‹date_order ymd› if it does, or else ‹date_order dmy›";
        options.date_order.is_none().then_some(Doubt::Error { line, why })
    }
}

impl SeenSoFar {
    fn kind_of<'l>(&mut self, line: &Line<'l>) -> LineKind<'l> {
        let belongs = |it: &Heading| {
            self.last.is_none_or(|last| it.fits(last.style) || it.follows(last.style, &last.date))
        };
        let Some(heading) = Heading::parse(line.text).filter(belongs) else {
            let is_notice = self.last.is_none() && phrases::is_about_the_chat(line.text);
            return if is_notice { LineKind::Notice } else { LineKind::Text };
        };
        let date = heading.date.written;
        if heading.date.calendar == Calendar::Unknown {
            return LineKind::Unreadable(
                "this WhatsApp chat is dated in a calendar that is not read; set the phone to the \
                 Gregorian calendar and export again",
            );
        }
        if heading.date.has_unknown_word {
            let has_periods = self.last.is_none_or(|last| last.style.has_period);
            let why = "the word beside this time is not known; set the phone to 24-hour time and \
                export from WhatsApp again, or add ‹format lines›";
            let is_heading = heading.sender.is_some() && has_periods && date.is_twelve_hour();
            return if is_heading { LineKind::Unreadable(why) } else { LineKind::Text };
        }
        // Without a space after a known name, a later colon would be taken for its end.
        let known = heading.rest.split_once(':').filter(|(name, text)| {
            !text.starts_with(char::is_whitespace) && self.senders.contains(*name)
        });
        let (sender, text) =
            known.map_or((heading.sender, heading.text), |(name, text)| (Some(name), text));
        if sender.is_none()
            && let Some(last) = &self.last
            && self.typed_dates.is_typed(line, &heading, last, self.sequence.possible_orders())
        {
            return LineKind::Text;
        }
        self.last =
            Some(LastHeading { style: heading.style(), date, has_sender: sender.is_some() });
        self.sequence.note(line.number, &date);
        if let Some(name) = sender.filter(|it| {
            it.len() < 200 && self.senders.len() < MAX_SENDERS && !self.senders.contains(*it)
        }) {
            self.senders.insert(name.to_owned());
        }
        // iOS marks both the line and the text of an attachment, in whatever language.
        let is_marked = line.text.starts_with("\u{200E}[") && text.starts_with('\u{200E}');
        let is_terse = text.split(' ').count() <= 4 && !text.contains([':', '：']);
        LineKind::Heading {
            date: Some(date),
            sender,
            text: Some(if is_marked && is_terse { "" } else { text }),
        }
    }
}

fn tidy(draft: &mut OpenMessage, is_ios: bool) -> Option<Skip> {
    let text = draft.text.as_str();
    // iOS opens its own words with a mark of direction, but also some typed text.
    let is_marked = is_ios && text.starts_with(['\u{200E}', '\u{200F}']) && !text.contains('\n');
    let Some(sender) = &draft.sender else { return Some(Skip::Notice) };
    if phrases::is_notice_under_a_name(text)
        || (is_marked && phrases::is_marked_notice(text, sender))
    {
        return Some(Skip::Notice);
    }
    let typed = without_additions(text);
    if phrases::bare(&typed).is_empty() {
        return Some(Skip::NoText);
    }
    if typed.len() < text.len() {
        draft.text = typed.into_owned();
    }
    None
}

/// `text` without what WhatsApp adds: placeholders, the mark of an edit and the votes of a poll.
pub(in crate::import) fn without_additions(text: &str) -> Cow<'_, str> {
    let typed = phrases::typed(text);
    poll::without_votes(typed).map_or(Cow::Borrowed(typed), Cow::Owned)
}

/// Notices `24/03/17`, `24/04/01`: valid day-first dates, which run forward only when year-first.
#[derive(Default)]
struct Sequence {
    last: Option<DayEitherWay>,
    not_year_first: bool,
    first_step_back: Option<u64>,
}

#[derive(Clone, Copy)]
struct DayEitherWay {
    day_first: Date,
    year_first: Date,
}

impl Sequence {
    fn note(&mut self, line: u64, date: &Written) {
        let days = date.day(DateOrder::Dmy).zip(date.day(DateOrder::Ymd));
        let days = days.map(|(day_first, year_first)| DayEitherWay { day_first, year_first });
        self.not_year_first |= days.is_none();
        if let Some((now, before)) = days.zip(self.last) {
            self.not_year_first |= now.year_first < before.year_first;
            if now.day_first.year() < before.day_first.year() {
                self.first_step_back.get_or_insert(line);
            }
        }
        self.last = days;
    }

    fn possible_orders(&self) -> &'static [DateOrder] {
        if self.not_year_first {
            &[DateOrder::Dmy, DateOrder::Mdy]
        } else {
            &[DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd]
        }
    }

    fn year_first_from(&self) -> Option<u64> {
        self.first_step_back.filter(|_| !self.not_year_first)
    }
}
