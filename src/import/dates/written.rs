//! A date between being read and being settled.

use std::fmt;

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};
use serde::{Deserialize, Serialize};

use crate::import::DateOrder;
use crate::message::Timestamp;

/// A date as a file gives it: the zone, and the order of day and month, may still be open.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(in crate::import) struct Written {
    pub(super) day: Day,
    /// Nanoseconds since midnight.
    pub(super) time: Option<i64>,
    /// Seconds ahead of UTC.
    pub(super) offset: Option<i32>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Day {
    /// Year, month and day.
    Known(i16, i8, i8),
    /// Days since the start of 1970.
    Count(i64),
    /// Three numbers in the file's order. The year may have two digits.
    Numbers([i16; 3]),
}

pub(super) const SECOND: i64 = 1_000_000_000;

pub(super) const DAY_SECONDS: i64 = 86_400;

impl Written {
    pub(in crate::import) fn has_time(&self) -> bool {
        self.time.is_some()
    }

    pub(in crate::import) fn has_zone(&self) -> bool {
        self.offset.is_some()
    }

    /// The same date in an order that its app always keeps.
    pub(in crate::import) fn in_order(self, order: DateOrder) -> Option<Written> {
        let day = self.day(order)?;
        Some(Written { day: Day::Known(day.year(), day.month(), day.day()), ..self })
    }

    /// Whether the time could be on a twelve-hour clock.
    pub(in crate::import) fn is_twelve_hour(&self) -> bool {
        self.time.is_some_and(|time| time < 13 * 3600 * SECOND)
    }

    /// Whether the date depends on an order at all.
    pub(in crate::import) fn has_order(&self) -> bool {
        matches!(self.day, Day::Numbers(_))
    }

    /// The day that this is in `order`, if it is one.
    pub(in crate::import) fn day(&self, order: DateOrder) -> Option<Date> {
        let (year, month, day) = match (self.day, order) {
            (Day::Count(days), _) => {
                return jiff::civil::date(1970, 1, 1)
                    .checked_add(SignedDuration::from_hours(days * 24))
                    .ok();
            }
            (Day::Known(year, month, day), _) => return Date::new(year, month, day).ok(),
            (Day::Numbers([day, month, year]), DateOrder::Dmy)
            | (Day::Numbers([month, day, year]), DateOrder::Mdy)
            | (Day::Numbers([year, month, day]), DateOrder::Ymd) => (year, month, day),
        };
        Date::new(full_year(year), month.try_into().ok()?, day.try_into().ok()?).ok()
    }

    /// Whether day-first and month-first give two different days.
    pub(in crate::import) fn is_ambiguous(&self) -> bool {
        matches!((self.day(DateOrder::Dmy), self.day(DateOrder::Mdy)), (Some(a), Some(b)) if a != b)
    }

    /// The order that this date settles. A year of two digits comes first only if it has to.
    pub(in crate::import) fn only_order(&self) -> Option<DateOrder> {
        match (self.day(DateOrder::Dmy), self.day(DateOrder::Mdy)) {
            (Some(_), Some(_)) => None,
            (Some(_), None) => Some(DateOrder::Dmy),
            (None, Some(_)) => Some(DateOrder::Mdy),
            (None, None) => self.day(DateOrder::Ymd).map(|_| DateOrder::Ymd),
        }
    }

    /// The day and the time as a clock on the wall would show them.
    pub(in crate::import) fn local(&self, order: DateOrder) -> Option<DateTime> {
        let since_midnight = SignedDuration::from_nanos(self.time.unwrap_or(0));
        self.day(order)?.to_datetime(Time::midnight()).checked_add(since_midnight).ok()
    }

    /// The moment. A time that `zone` passes twice is the first; one that it skips moves forward.
    pub(in crate::import) fn resolve(
        &self,
        order: DateOrder,
        zone: &TimeZone,
    ) -> Option<Timestamp> {
        if let (Day::Count(days), Some(time), Some(0)) = (self.day, self.time, self.offset) {
            return Timestamp::from_unix(
                days * DAY_SECONDS + time / SECOND,
                (time % SECOND) as u32,
            )
            .ok();
        }
        let local = self.local(order)?;
        let moment = match self.offset {
            Some(seconds) => Offset::from_seconds(seconds).ok()?.to_timestamp(local),
            None => zone.to_timestamp(local),
        };
        Timestamp::from_jiff(moment.ok()?).ok()
    }
}

/// A year of two digits lies between 1969 and 2068, as in POSIX.
pub(super) fn full_year(year: i16) -> i16 {
    match year {
        0..69 => year + 2000,
        69..100 => year + 1900,
        _ => year,
    }
}

impl From<Timestamp> for Written {
    fn from(moment: Timestamp) -> Written {
        let seconds = moment.unix_seconds();
        let time = seconds.rem_euclid(DAY_SECONDS) * SECOND + i64::from(moment.nanoseconds());
        Written {
            day: Day::Count(seconds.div_euclid(DAY_SECONDS)),
            time: Some(time),
            offset: Some(0),
        }
    }
}

impl From<DateTime> for Written {
    fn from(local: DateTime) -> Written {
        let since_midnight = local.time().duration_since(Time::midnight());
        Written {
            day: Day::Known(local.year(), local.month(), local.day()),
            time: i64::try_from(since_midnight.as_nanos()).ok(),
            offset: None,
        }
    }
}

impl fmt::Display for Written {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.day {
            Day::Known(year, month, day) => write!(f, "{year:04}-{month:02}-{day:02}"),
            Day::Count(_) => self.day(DateOrder::Ymd).unwrap_or_default().fmt(f),
            Day::Numbers([a, b, c]) => write!(f, "{a:02}/{b:02}/{c:02}"),
        }
    }
}
