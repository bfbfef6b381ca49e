//! The value of `date:`.

use std::ops::RangeInclusive;

use jiff::civil::{Date, date};

use crate::lang::ascii_digit;

const USAGE: &str = "write a date as 2024, 2024-02 or 2024-02-29, and a range as 2024-02..2024-03";
const SECONDS_IN_DAY: i64 = 24 * 60 * 60;

/// The Unix seconds from the start of the first year, month or day to the end of the last, in UTC.
pub(super) fn range(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
    let text: String = text.chars().map(ascii_digit).collect();
    let (first, last) = text.split_once("..").unwrap_or((&text, &text));
    let (start, end) = match (first.trim(), last.trim()) {
        ("", "") => return Err(USAGE),
        ("", last) => (i64::MIN, *period(last)?.end()),
        (first, "") => (*period(first)?.start(), i64::MAX),
        (first, last) => (*period(first)?.start(), *period(last)?.end()),
    };
    if start <= end { Ok(start..=end) } else { Err("this range ends before it starts") }
}

fn period(text: &str) -> Result<RangeInclusive<i64>, &'static str> {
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
    let midnight = |day: Date| day.duration_since(date(1970, 1, 1)).as_secs();
    Ok(midnight(first)..=midnight(last) + SECONDS_IN_DAY - 1)
}
