//! The line that opens a day in a chat, as in `Sun, 3/4/2024`, `2024/03/17(日)` or `อา. 17/03/2567`.

use super::calendars::{BUDDHIST_LEAD, BUDDHIST_YEARS};
use super::spelled::{Calendar, spelled_in_any_calendar};
use super::written::{Day, Written};
use crate::import::DateOrder;

const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/// The day that a line names with no time. An English weekday or Thai letters settle the order of
/// day and month where they can.
pub(in crate::import) fn day_alone(line: &str) -> Option<Written> {
    let is_thai = line.contains(|letter| ('ก'..='ฮ').contains(&letter));
    // A Thai letter has three bytes, and a weekday up to fourteen letters.
    if line.len() > if is_thai { 64 } else { 48 } {
        return None;
    }
    let bare = line.split(['(', '（']).next()?;
    // A short weekday may look like a month, as the Spanish `mar.` does.
    let from_first_number = bare.trim_start_matches(|letter: char| !letter.is_numeric());
    let date = spelled_in_any_calendar(from_first_number)
        .filter(|date| !date.written.has_time())
        .or_else(|| spelled_in_any_calendar(bare))?;
    if date.calendar == Calendar::Unknown || date.written.has_time() {
        return None;
    }
    let date = date.written;
    if is_thai {
        return Some(in_thailand(date).unwrap_or(date));
    }
    let weekday = WEEKDAYS.iter().position(|name| line.contains(name));
    let fits = |order| {
        date.day(order).map(|day| day.weekday().to_monday_zero_offset() as usize) == weekday
    };
    match (fits(DateOrder::Dmy), fits(DateOrder::Mdy)) {
        (true, false) if date.is_ambiguous() => date.in_order(DateOrder::Dmy),
        (false, true) if date.is_ambiguous() => date.in_order(DateOrder::Mdy),
        _ => Some(date),
    }
}

/// Thai has the day first, and may cut the Buddhist year 2567 to `67`.
fn in_thailand(mut date: Written) -> Option<Written> {
    if let Day::Numbers([_, _, year]) = &mut date.day
        && BUDDHIST_YEARS.contains(&(2500 + *year))
    {
        *year += 2500 - BUDDHIST_LEAD;
    }
    date.in_order(DateOrder::Dmy)
}
