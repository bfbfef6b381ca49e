//! Dates that are one number: Unix time, `20240301`, and a spreadsheet's count of days.

use super::written::{DAY_SECONDS, Day, SECOND, Written};
use crate::import::DateOrder;
use crate::lang::ascii_digit;
use crate::message::Timestamp;

/// Where a number was found, which decides what a small one means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Number {
    /// In a program's output.
    Exact,
    /// In a table's cell, which a spreadsheet may have rewritten.
    Cell,
}

pub(in crate::import) fn from_number(text: &str, kind: Number) -> Option<Written> {
    if !text.is_ascii() {
        let digits: String = text.chars().map(ascii_digit).collect();
        return digits.is_ascii().then(|| from_number(&digits, kind))?;
    }
    // A spreadsheet shows 1.70929E+12 only after it has dropped the other digits.
    if kind == Number::Exact && text.contains(['e', 'E']) {
        return from_number(&text.parse::<f64>().ok()?.to_string(), kind);
    }
    let (negative, unsigned) = text.strip_prefix('-').map_or((false, text), |rest| (true, rest));
    let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
    if !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let (count, billionths) = (whole.parse::<u64>().ok()?, billionths(fraction));
    if let Some(date) = compact(whole).filter(|_| !negative && billionths == 0) {
        return Some(date);
    }
    let unit = match count {
        // 1954 to 2118 as days, and nothing but the first day of 1970 as seconds.
        20_000..80_000 if kind == Number::Cell && !negative => return serial(count, billionths),
        // A year, a month of a year, or a row's number.
        1..1_000_000 if kind == Number::Cell => return None,
        0..100_000_000_000 => SECOND,
        100_000_000_000..100_000_000_000_000 => 1_000_000,
        100_000_000_000_000..100_000_000_000_000_000 => 1_000,
        _ => 1,
    };
    let size = i128::from(count) * i128::from(unit) + i128::from(billionths * unit / SECOND);
    let (total, second) = (if negative { -size } else { size }, i128::from(SECOND));
    let moment =
        Timestamp::from_unix(total.div_euclid(second) as i64, total.rem_euclid(second) as u32);
    moment.ok().map(Written::from)
}

/// The ASCII digits after a decimal point, in billionths.
pub(super) fn billionths(fraction: &str) -> i64 {
    let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
    digits.fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'))
}

/// `20240301`, `202403010930` or `20240301093000`, which as Unix time are in 1970, 1976 and 2611.
fn compact(digits: &str) -> Option<Written> {
    if !matches!(digits.len(), 8 | 12 | 14)
        || !(digits.starts_with("19") || digits.starts_with("20"))
    {
        return None;
    }
    let pair =
        |at: usize| digits.get(at..at + 2).and_then(|pair| pair.parse::<i8>().ok()).unwrap_or(0);
    let [hour, minute, second] = [8, 10, 12].map(|at| i64::from(pair(at)));
    let written = Written {
        day: Day::Known(digits[..4].parse().ok()?, pair(4), pair(6)),
        time: (digits.len() > 8).then_some((hour * 3600 + minute * 60 + second) * SECOND),
        offset: None,
    };
    (hour < 24 && minute < 60 && second < 60 && written.day(DateOrder::Ymd).is_some())
        .then_some(written)
}

/// Days since 30 December 1899 in local time, to the nearest second.
fn serial(days: u64, billionths: i64) -> Option<Written> {
    let seconds = (billionths * DAY_SECONDS + SECOND / 2) / SECOND;
    let local = Written::from(
        Timestamp::from_unix((days as i64 - 25_569) * DAY_SECONDS + seconds, 0).ok()?,
    );
    Some(Written { time: local.time.filter(|_| billionths > 0), offset: None, ..local })
}
