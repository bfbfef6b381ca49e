//! The value of `date:`.

use std::ops::RangeInclusive;

use jiff::civil::Date;

use crate::lang::ascii_digit;
use crate::message::Zone;
use crate::query::syntax::NANOSECONDS_IN_SECOND;

const USAGE: &str = "write a date as 2024, 2024-02 or 2024-02-29, and a range as 2024-02..2024-03";
const SECONDS_IN_DAY: i64 = 24 * 60 * 60;

/// The nanoseconds from the start of the first year, month or day to the end of the last.
pub(super) fn range(text: &str, zone: &Zone) -> Result<RangeInclusive<i128>, &'static str> {
    let text: String = text.chars().map(ascii_digit).collect();
    let (first, last) = text.split_once("..").unwrap_or((&text, &text));
    let period = |text: &str| period(text, zone);
    let (start, end) = match (first.trim(), last.trim()) {
        ("", "") => return Err(USAGE),
        ("", last) => (i128::MIN, *period(last)?.end()),
        (first, "") => (*period(first)?.start(), i128::MAX),
        (first, last) => (*period(first)?.start(), *period(last)?.end()),
    };
    if start <= end { Ok(start..=end) } else { Err("this range ends before it starts") }
}

fn period(text: &str, zone: &Zone) -> Result<RangeInclusive<i128>, &'static str> {
    let numbers = text.split(['-', '/', '.']).enumerate().map(|(index, digits)| {
        let lengths = if index == 0 { 4..=4 } else { 1..=2 };
        let valid = lengths.contains(&digits.len()) && digits.bytes().all(|b| b.is_ascii_digit());
        digits.parse::<i16>().ok().filter(|_| valid).ok_or(USAGE)
    });
    let day = |year, month: i16, day: i16| {
        Date::new(year, month as i8, day as i8).map_err(|_| "the calendar has no such date")
    };
    let (first, last) = match *numbers.collect::<Result<Vec<_>, _>>()? {
        [year] => (day(year, 1, 1)?, day(year, 12, 31)?),
        [year, month] => (day(year, month, 1)?, day(year, month, 1)?.last_of_month()),
        [year, month, number] => (day(year, month, number)?, day(year, month, number)?),
        _ => return Err(USAGE),
    };
    let end =
        last.tomorrow().map_or(zone.midnight(last) + SECONDS_IN_DAY, |next| zone.midnight(next));
    let [start, end] = [zone.midnight(first), end].map(|at| i128::from(at) * NANOSECONDS_IN_SECOND);
    Ok(start..=end - 1)
}
