//! The time that opens a line of an IRC log, and the day to which it belongs.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};

use super::event::skip_formatting;
use crate::import::DateOrder;
use crate::import::dates::{Written, leading_date, spelled, time_alone};
use crate::import::shapes::transcript::after_form;

/// A line in which a client gives the date, such as `--- Day changed Mon Mar 18 2024`.
pub(super) struct Marker<'l> {
    date: &'l str,
    pub(super) is_from_irssi: bool,
    /// The client writes such a line whenever the day changes.
    is_daily: bool,
}

impl<'l> Marker<'l> {
    pub(super) fn parse(line: &'l str) -> Option<Marker<'l>> {
        const OPENINGS: [&str; 8] = [
            "--- Log opened ",
            "--- Log closed ",
            "--- Day changed ",
            "**** BEGIN LOGGING AT ",
            "**** ENDING LOGGING AT ",
            "Session Start: ",
            "Session Close: ",
            "Session Time: ",
        ];
        let line = skip_formatting(line);
        let date = OPENINGS.iter().find_map(|opening| after_form(opening, line))?;
        Some(Marker {
            date: date.trim(),
            is_from_irssi: line.starts_with('-'),
            is_daily: line.contains("changed") || line.contains("Time:"),
        })
    }

    /// Whether `line` is a marker that no other kind of program is known to write.
    pub(super) fn names_its_client(line: &str) -> bool {
        Marker::parse(line).is_some() && !line.starts_with("Session")
    }

    fn moment(&self) -> Option<DateTime> {
        // The weekday is cut short in the user's language, and may then look like a month.
        let after_weekday = self.date.split_once(char::is_whitespace).map(|(_, rest)| rest);
        let known = |text| spelled(text).filter(|date| !date.has_unknown_word);
        let date = after_weekday.and_then(known).or_else(|| known(self.date))?.written;
        if date.is_ambiguous() {
            return None;
        }
        date.local(date.only_order().unwrap_or(DateOrder::Dmy))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Stamp<'l> {
    /// `09:30`
    Time(Time),
    /// `Mar 17 09:30:00`
    WithoutYear(&'l str),
    /// `2024-03-17 09:30:00`
    Whole(Written),
}

impl<'l> Stamp<'l> {
    /// The stamp that `line` begins with, and the rest with the space or tab before it.
    pub(super) fn split(line: &'l str) -> Option<(Stamp<'l>, &'l str)> {
        let line = skip_formatting(line);
        if let Some(inside) = line.strip_prefix('[') {
            let (stamp, rest) = inside.split_once(']')?;
            return Some((Stamp::parse(stamp)?, rest));
        }
        let end = match leading_date(line) {
            Some((_, rest)) => line[..line.len() - rest.len()].trim_end().len(),
            None => {
                let colon = line.bytes().take(32).position(|byte| byte == b':')?;
                let is_clock = |letter: char| letter.is_ascii_digit() || letter == ':';
                line.len() - line[colon..].trim_start_matches(is_clock).len()
            }
        };
        let (stamp, rest) = line.split_at(end);
        Some((Stamp::parse(stamp)?, rest))
    }

    fn parse(text: &'l str) -> Option<Stamp<'l>> {
        if text.len() > 48 {
            return None;
        }
        if after_form("0:00", text).or(after_form("00:00", text)).is_some()
            && let Some(time) = time_alone(text)
        {
            return Some(Stamp::Time(time));
        }
        if let Some(date) = date_and_time(text) {
            return Some(Stamp::Whole(date));
        }
        // Every day of the calendar occurs in a leap year.
        in_year(text, 2000).map(|_| Stamp::WithoutYear(text))
    }
}

fn date_and_time(text: &str) -> Option<Written> {
    let date = spelled(text).filter(|date| !date.has_unknown_word)?.written;
    date.has_time().then_some(date)
}

fn in_year(stamp: &str, year: i16) -> Option<Written> {
    date_and_time(&format!("{stamp} {year}")).filter(|date| !date.has_order())
}

/// The day and the time that a log has reached.
pub(super) struct Clock {
    day: Option<Date>,
    time: Time,
    /// Each new day has a marker or a file of its own, so that midnight need not be guessed.
    is_told_of_midnight: bool,
}

impl Clock {
    pub(super) fn new(day_of_file: Option<Date>) -> Clock {
        Clock {
            day: day_of_file,
            time: Time::midnight(),
            is_told_of_midnight: day_of_file.is_some(),
        }
    }

    /// Takes the date of a marker, and says whether it could be read.
    pub(super) fn set(&mut self, marker: &Marker) -> bool {
        let now = marker.moment();
        // A log that goes on past midnight keeps the name of the day on which it was opened.
        self.is_told_of_midnight = marker.is_daily;
        self.day = now.map(|now| now.date());
        self.time = now.map_or(Time::midnight(), |now| now.time());
        now.is_some()
    }

    /// Moves on to `stamp`, and gives its whole date if the day is known.
    pub(super) fn advance(&mut self, stamp: Stamp) -> Option<Written> {
        match stamp {
            Stamp::Whole(date) => Some(date),
            Stamp::Time(time) => {
                // A short step back is the end of summer time, or a bouncer's replay.
                let has_wrapped = self.time.duration_since(time) > SignedDuration::from_hours(12);
                if has_wrapped && !self.is_told_of_midnight {
                    self.day = self.day?.tomorrow().ok();
                }
                self.time = time;
                Some(self.day?.to_datetime(time).into())
            }
            Stamp::WithoutYear(text) => {
                let last = self.day?;
                // A replay may reach back into the old year, and a session may last into the new.
                let earliest = last.saturating_sub(SignedDuration::from_hours(31 * 24));
                let now = (last.year() - 1..=last.year() + 1)
                    .filter_map(|year| in_year(text, year)?.local(DateOrder::Ymd))
                    .find(|now| now.date() >= earliest)?;
                self.day = Some(now.date());
                Some(now.into())
            }
        }
    }
}
