//! What moment does a written date name?
//!
//! A date is first read into its `written` form, in which the zone and the order of day and month
//! may be open; the outlet settles those later. `numbers` reads a date that is one number.
//! `spelled` reads all others, with the `words` for months and times of day in many languages, and
//! `calendars` for years that are not Gregorian. `day_line` reads the line that opens a day in a chat.

mod calendars;
mod day_line;
mod numbers;
mod spelled;
mod words;
mod written;

use jiff::civil::Time;
use jiff::tz::{Offset, TimeZone};

use crate::error::{Error, ErrorKind, Result};
use crate::import::DateOrder;
use crate::message::Timestamp;
pub(super) use day_line::day_alone;
pub(super) use numbers::{Number, from_number};
pub(super) use spelled::{Calendar, Spelled, leading_date, spelled, spelled_in_any_calendar};
pub(super) use written::Written;

impl Written {
    /// Reads a date in any usual spelling, or a number of the given kind.
    pub(super) fn parse(text: &str, number: Number) -> Option<Written> {
        let text = text.trim();
        // RFC 3339, which most files use, has a parser that is several times faster.
        if text.ends_with('Z')
            && let Ok(moment) = text.parse::<Timestamp>()
        {
            return Some(moment.into());
        }
        from_number(text, number).or_else(|| spelled(text).and_then(Spelled::certain))
    }

    /// This day at `time`, if that is a time of day alone.
    pub(super) fn with_time(self, time: &str) -> Option<Written> {
        let Written { time, offset, .. } = spelled(&format!("2000-01-01 {time}"))?.certain()?;
        time.map(|_| Written { time, offset, ..self })
    }
}

/// The time of day that `text` is, if it has no zone.
pub(super) fn time_alone(text: &str) -> Option<Time> {
    let date = spelled(&format!("2000-01-01 {text}"))?.certain()?;
    if !date.has_time() || date.has_zone() {
        return None;
    }
    Some(date.local(DateOrder::Ymd)?.time())
}

/// The zone with this IANA name, or at this offset: `+08:00`, `+8`, `-0330`, `UTC+6`.
pub(super) fn zone_named(name: &str) -> Result<TimeZone> {
    let name = name.trim();
    let fixed = spelled::offset_alone(name).and_then(|seconds| Offset::from_seconds(seconds).ok());
    fixed.map(TimeZone::fixed).or_else(|| TimeZone::get(name).ok()).ok_or_else(|| {
        let why = format!(
            "‹timezone› {name:?} is unknown; use an offset such as +08:00 or a name such as Asia/Urumqi"
        );
        Error::new(ErrorKind::Input, why)
    })
}
