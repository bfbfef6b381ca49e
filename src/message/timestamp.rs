//! A moment in time.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind, Result};

/// The first second of the year 0, before which RFC 3339 has no spelling.
const EARLIEST: i64 = -62_167_219_200;

/// A moment between the years 0 and 9999. It is parsed from RFC 3339, and shown so in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Timestamp(jiff::Timestamp);

impl Timestamp {
    /// The moment `seconds` and `nanoseconds` after the start of 1970 in UTC.
    pub fn from_unix(seconds: i64, nanoseconds: u32) -> Result<Timestamp> {
        // Nearly every moment takes this way, which needs no division of 128 bits.
        if (0..1 << 37).contains(&seconds)
            && let Ok(nanoseconds @ ..1_000_000_000) = i32::try_from(nanoseconds)
            && let Ok(moment) = jiff::Timestamp::new(seconds, nanoseconds)
        {
            return Ok(Timestamp(moment));
        }
        let total = i128::from(seconds) * 1_000_000_000 + i128::from(nanoseconds);
        let range = jiff::Timestamp::MIN.as_nanosecond()..=jiff::Timestamp::MAX.as_nanosecond();
        let moment = range.contains(&total).then(|| jiff::Timestamp::from_nanosecond(total).ok());
        Timestamp::from_jiff(moment.flatten().ok_or_else(out_of_range)?)
    }

    /// This Unix second, or the first or the last that there is a moment for.
    pub(crate) fn nearest(seconds: i64) -> Timestamp {
        Timestamp(
            jiff::Timestamp::from_second(seconds.max(EARLIEST)).unwrap_or(jiff::Timestamp::MAX),
        )
    }

    pub(crate) fn from_jiff(moment: jiff::Timestamp) -> Result<Timestamp> {
        let moment = Timestamp(moment);
        if moment.unix_seconds() < EARLIEST { Err(out_of_range()) } else { Ok(moment) }
    }

    pub(crate) fn to_jiff(self) -> jiff::Timestamp {
        self.0
    }

    /// Whole seconds since the start of 1970 in UTC, rounded down.
    pub fn unix_seconds(self) -> i64 {
        self.0.as_second() - i64::from(self.0.subsec_nanosecond() < 0)
    }

    /// The nanoseconds past [`Timestamp::unix_seconds`].
    pub fn nanoseconds(self) -> u32 {
        self.0.subsec_nanosecond().rem_euclid(1_000_000_000) as u32
    }
}

fn out_of_range() -> Error {
    Error::new(ErrorKind::Input, "the date is outside the years 0 to 9999")
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Timestamp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Timestamp> {
        Timestamp::from_jiff(text.parse().map_err(|cause| {
            Error::new(ErrorKind::Input, format!("{text:?} is not an RFC 3339 date: {cause}"))
        })?)
    }
}
