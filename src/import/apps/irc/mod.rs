//! The logs of IRC clients: irssi, WeeChat, HexChat, mIRC and the bouncer ZNC.
//!
//! All of them write a line for each event, with a time before it. They differ in where the day is:
//!
//! | Client | A message | Its day |
//! |---|---|---|
//! | irssi | `09:30 <@ana> text` | `--- Log opened …`, `--- Day changed …` |
//! | WeeChat | `2024-03-17 09:30:00⇥@ana⇥text` | In the line |
//! | HexChat | `Mar 17 09:30:00 <ana>⇥text` | The year is in `**** BEGIN LOGGING AT …` |
//! | mIRC | `[09:30] <@ana> text` | `Session Start: …`, `Session Time: …` |
//! | ZNC | `[09:30:00] <ana> text` | The file's name |
//!
//! `clock` reads the times and keeps the day, `event` reads what follows a time, and `path` reads
//! the file's name.

mod clock;
mod event;
mod path;

use super::{App, Head, Shape};
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::transcript::{
    Doubt, Line, LineKind, OpenMessage, StatefulTranscript, is_name, read_stateful,
};
use crate::import::source::Source;
use crate::import::{Format, ImportOptions, Skip};
use clock::{Clock, Marker, Stamp};
use event::Event;

pub(super) static LOG: App = App {
    format: Format::Irc,
    title: "an IRC log",
    recognises,
    shape: Shape::StatefulTranscript(read_stateful::<Log>),
    bundles: &[],
};

/// A program's log or a table may have a time and a word before each text too. So nearly all lines
/// have to be IRC's, their day has to be known, and something more has to point to IRC.
fn recognises(head: &Head) -> bool {
    let lines = || head.lines().filter(|line| !is_blank(line) && !line.starts_with("```"));
    // Another app's chat may have a log pasted into it, so the first line with a date decides.
    let first_is_irc = lines().take(4).find_map(|line| match Marker::parse(line) {
        Some(_) => Some(true),
        None => Stamp::split(line).map(|(_, rest)| !matches!(Event::parse(rest), Event::Other)),
    });
    if first_is_irc != Some(true) || head.text.trim_start().starts_with("[LINE]") {
        return false;
    }
    let mut all = 0;
    let mut markers = 0;
    let mut events = 0;
    let mut has_nicks = false;
    let mut has_joins = false;
    let mut has_day = path::day(&head.source).is_some();
    for line in lines() {
        all += 1;
        if Marker::parse(line).is_some() || chat_in(line).is_some() {
            markers += 1;
        } else if let Some((stamp, rest)) = Stamp::split(line) {
            has_day |= matches!(stamp, Stamp::Whole(_));
            match Event::parse(rest) {
                Event::Said { nick, .. } if is_nick(nick) => has_nicks = true,
                Event::Notice | Event::Action { .. } => has_joins |= event::is_join_or_leave(rest),
                Event::Said { .. } | Event::Other => continue,
            }
            events += 1;
        }
    }
    if markers > 0 {
        let is_opened = lines().next().is_some_and(Marker::names_its_client);
        let is_talk = (has_nicks || has_joins) && (markers + events) * 2 >= all;
        let is_mirc = lines().take(4).any(|line| chat_in(line).is_some());
        return is_talk || ((is_opened || is_mirc) && (markers + events) * 5 >= all * 4);
    }
    let is_znc = head.text.trim_start().starts_with('[') && path::is_named_by_its_day(&head.source);
    let is_named_so = path::is_weechat(&head.source)
        || (has_nicks && (is_znc || path::names_a_channel(&head.source)));
    has_day && events * 5 >= all * 4 && (has_joins || is_named_so)
}

/// Whether this could be a person, unlike the level in a program's log.
fn is_nick(nick: &str) -> bool {
    is_name(nick.trim_start_matches('['))
}

/// The channel or the person that mIRC names at the start of a session.
fn chat_in(line: &str) -> Option<&str> {
    line.strip_prefix("Session Ident:").map(str::trim).filter(|name| !name.is_empty())
}

struct Log {
    clock: Clock,
    /// The client opens its own notices with a star, as it does an action.
    stars_its_notices: bool,
    first_line_without_day: Option<u64>,
}

impl StatefulTranscript for Log {
    fn chat(source: &Source) -> Option<String> {
        path::chat(source)
    }

    fn start(source: &Source, _head: &str) -> Log {
        Log {
            clock: Clock::new(path::day(source)),
            stars_its_notices: false,
            first_line_without_day: None,
        }
    }

    fn classify<'l>(&mut self, line: &Line<'l>) -> LineKind<'l> {
        if let Some(name) = chat_in(line.text) {
            return LineKind::Chat(name);
        }
        if let Some(marker) = Marker::parse(line.text) {
            self.stars_its_notices = !marker.is_from_irssi;
            let why = "cannot read the day in this line of an IRC log; write it as Sun Mar 17 2024";
            let is_read = self.clock.set(&marker);
            return if is_read { LineKind::Notice } else { LineKind::Unreadable(why) };
        }
        let Some((stamp, rest)) = Stamp::split(line.text) else { return LineKind::Text };
        let date = self.clock.advance(stamp);
        let (sender, text) = match Event::parse(rest) {
            Event::Notice => return LineKind::Notice,
            Event::Action { nick, text }
                if event::is_notice(nick, text, self.stars_its_notices) =>
            {
                return LineKind::Notice;
            }
            Event::Said { nick, text } | Event::Action { nick, text } => (Some(nick), text),
            Event::Other => (None, rest.trim_start()),
        };
        if date.is_none() {
            self.first_line_without_day.get_or_insert(line.number);
        }
        LineKind::Heading { date, sender, text: Some(text) }
    }

    fn tidy(&self, message: &mut OpenMessage) -> Option<Skip> {
        event::remove_formatting(&mut message.text);
        None
    }

    fn doubt(&self, _: &ImportOptions) -> Option<Doubt> {
        let why = "neither the log nor its name gives the day of this message, so it has no date, \
            and nor have others like it; put the day in the file's name, as in 2024-03-17.log";
        self.first_line_without_day.map(|line| Doubt::Warning { line, why })
    }
}
