//! The calendars that a phone may be set to, besides the Gregorian.
//!
//! The year tells them apart, since messages are younger than the gaps between their years.

use std::ops::Range;

use super::written::Day;

pub(super) const PERSIAN_YEARS: Range<i16> = 1380..1420;
pub(super) const BUDDHIST_YEARS: Range<i16> = 2540..2600;

/// The years of calendars that are not read. Countries begin the Islamic months on different days.
pub(super) const OTHER_YEARS: [Range<i16>; 2] = [1420..1500, 5750..5850];

/// How far the Buddhist calendar is ahead.
pub(super) const BUDDHIST_LEAD: i16 = 543;

/// A day of the Persian solar calendar, which in these years has 8 leap years in every 33.
pub(super) fn persian(year: i16, month: i8, day: i8) -> Option<Day> {
    /// 1 Farvardin 1403 was 20 March 2024.
    const START_OF_1403: i64 = 19_802;
    let days_before = |year: i64| 365 * year + (8 * year + 21) / 33;
    let (year, month, day) = (i64::from(year), i64::from(month), i64::from(day));
    let length = match month {
        1..=6 => 31,
        7..=11 => 30,
        12 => days_before(year + 1) - days_before(year) - 336,
        _ => return None,
    };
    let in_year = 30 * (month - 1) + (month - 1).min(6) + day - 1;
    let days = START_OF_1403 + days_before(year) - days_before(1403) + in_year;
    (1..=length).contains(&day).then_some(Day::Count(days))
}
