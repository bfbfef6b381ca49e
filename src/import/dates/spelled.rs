//! Dates as locales spell them, in any digits: `31.01.24 9:30`, `1 Mar 2024, 5:30 pm +0800`.
//!
//! No format string covers these, and a date library guesses the order of day and month.

use super::calendars::{self, BUDDHIST_LEAD, BUDDHIST_YEARS, OTHER_YEARS, PERSIAN_YEARS};
use super::numbers::billionths;
use super::words::{self, PartOfDay};
use super::written::{Day, SECOND, Written, full_year};
use crate::import::DateOrder;
use crate::lang::ascii_digit;

/// No date is longer, which bounds the work on text that is not one.
const MAX_BYTES: usize = 192;

/// How far into a line the time of its leading date may be.
const MAX_LEADING_BYTES: usize = 64;

/// A date, with what its spelling shows.
pub(in crate::import) struct Spelled {
    pub(in crate::import) written: Written,
    pub(in crate::import) has_seconds: bool,
    /// It has a zone or a fraction of a second, as only programs write.
    pub(in crate::import) is_precise: bool,
    /// It has a word for the part of the day.
    pub(in crate::import) has_period: bool,
    /// It has a word that is not understood, so its time may be wrong.
    pub(in crate::import) has_unknown_word: bool,
    pub(in crate::import) calendar: Calendar,
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum Calendar {
    Gregorian,
    /// The Persian or the Buddhist one, from which the date has been converted.
    Converted,
    /// One that is not read, so that the date means nothing.
    Unknown,
}

impl Spelled {
    pub(super) fn certain(self) -> Option<Written> {
        (!self.has_unknown_word).then_some(self.written)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum DateToken<'t> {
    Digits(&'t str),
    Word(&'t str),
    Sign(char),
}
use DateToken::{Digits, Sign, Word};

/// Lower case, with ASCII digits, signs and spaces, and without invisible marks.
fn normalise(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        match ascii_digit(letter) {
            '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {}
            '\u{61C}' | '\u{FEFF}' | '״' => {}
            'İ' | 'ı' => plain.push('i'),
            '،' | '，' | '、' => plain.push(','),
            '：' => plain.push(':'),
            '／' => plain.push('/'),
            '．' => plain.push('.'),
            '\u{2010}'..='\u{2014}' | '−' | '－' => plain.push('-'),
            letter if letter.is_whitespace() => plain.push(' '),
            letter if letter.is_ascii() => plain.push(letter.to_ascii_lowercase()),
            letter => plain.extend(letter.to_lowercase()),
        }
    }
    plain
}

fn tokens(plain: &str) -> Vec<DateToken<'_>> {
    // Chinese, Japanese and Korean put no space after these.
    let stands_alone = |letter: char| "年月日号时時点分秒년월일시분초".contains(letter);
    let in_word =
        |letter: char| letter.is_ascii_alphabetic() || !(letter.is_ascii() || stands_alone(letter));
    let mut tokens = Vec::with_capacity(16);
    let mut rest = plain.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '0'..='9' => rest.find(|letter: char| !letter.is_ascii_digit()),
            _ if in_word(first) => rest.find(|letter| !in_word(letter)),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        tokens.push(match first {
            '0'..='9' => Digits(token),
            _ if first.is_ascii() && !first.is_ascii_alphabetic() => Sign(first),
            _ => Word(token),
        });
        rest = after.trim_start();
    }
    tokens
}

/// The parts of a date, as they are met.
#[derive(Default)]
struct DateParts<'t> {
    numbers: Vec<&'t str>,
    month: Option<i8>,
    clock: Option<Clock>,
    offset: Option<i32>,
    /// The words that are neither month, zone nor filler, joined.
    other: String,
    has_croatian_weekday: bool,
}

#[derive(Default)]
struct Clock {
    hour: i64,
    minute: i64,
    second: Option<i64>,
    fraction: Option<i64>,
}

/// The date that `text` is. In a table, a year such as 1402 may as well be a slip as Persian.
pub(in crate::import) fn spelled(text: &str) -> Option<Spelled> {
    spelled_in_any_calendar(text).filter(|date| date.calendar == Calendar::Gregorian)
}

/// The date and time that `line` begins with, and the rest of it, where only a space parts them.
pub(in crate::import) fn leading_date(line: &str) -> Option<(Spelled, &str)> {
    let near = &line.as_bytes()[..line.len().min(MAX_LEADING_BYTES)];
    let is_clock = |it: &[u8]| matches!(it, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']);
    let clock = near.windows(4).position(is_clock)?;
    let word_end =
        |from: usize| line[from..].find(char::is_whitespace).map_or(line.len(), |at| from + at);
    let end = word_end(clock);
    let next = word_end(line.len() - line[end..].trim_start().len());
    let has_period = ["AM", "PM", "am", "pm", "a.m.", "p.m."].contains(&line[end..next].trim());
    let (stamp, rest) = line.split_at(if has_period { next } else { end });
    let date = spelled(stamp).filter(|date| !date.has_unknown_word)?;
    Some((date, rest.strip_prefix(char::is_whitespace).unwrap_or(rest)))
}

pub(in crate::import) fn spelled_in_any_calendar(text: &str) -> Option<Spelled> {
    if text.len() > MAX_BYTES {
        return None;
    }
    let plain = normalise(text);
    let tokens = tokens(&plain);
    let (mut parts, mut rest) = (DateParts::default(), tokens.as_slice());
    while !rest.is_empty() {
        rest = parts.take(rest)?;
    }
    parts.finish()
}

impl<'t> DateParts<'t> {
    /// Takes the first part of `tokens`, and gives the rest.
    fn take<'s>(&mut self, tokens: &'s [DateToken<'t>]) -> Option<&'s [DateToken<'t>]> {
        let has_day = self.numbers.len() + usize::from(self.month.is_some()) == 3;
        let has_clock = self.clock.is_some();
        Some(match tokens {
            [Digits(_), Sign(':') | Word("h" | "时" | "時" | "点" | "시" | "นาฬิกา"), ..]
                if !has_clock =>
            {
                self.take_clock(tokens)?
            }
            [Digits(_), ..] if has_day && !has_clock => self.take_clock(tokens)?,
            [Digits(day), rest @ ..] if day.len() == 8 && self.numbers.is_empty() => {
                self.numbers = vec![&day[..4], &day[4..6], &day[6..]];
                rest
            }
            [Digits(month), Word("月" | "월"), rest @ ..]
            | [Word("tháng" | "thg"), Digits(month), rest @ ..] => {
                self.set_month(month.parse().ok()?)?;
                rest
            }
            // Lithuanian marks the year and the day so. Elsewhere an `m` is part of `p. m.`.
            [Digits(number), Word("m" | "d"), rest @ ..] if !has_clock => {
                self.numbers.push(number);
                rest
            }
            [Digits(number), rest @ ..] => {
                self.numbers.push(number);
                rest
            }
            // In `Fri Mar 01 09:30:00 -0500 2024` the zone comes before the year.
            [Sign('+' | '-'), Digits(digits), ..]
                if has_clock && (has_day || (self.month.is_some() && digits.len() == 4)) =>
            {
                let (seconds, rest) = offset(tokens)?;
                (self.offset.replace(seconds).unwrap_or(0) == 0).then_some(rest)?
            }
            [Sign('(' | '['), Word("utc" | "gmt"), Sign(')' | ']'), rest @ ..] => {
                self.offset.get_or_insert(0);
                rest
            }
            // A name in brackets only repeats the offset.
            [Sign('(' | '['), .., Sign(')' | ']')] if self.offset.is_some() => &[],
            // This is November in Polish. In Croatian, which puts a dot after the day, it is October.
            [Sign('.'), Word("listopada"), rest @ ..] => {
                self.set_month(self.has_croatian_weekday.then_some(10)?)?;
                rest
            }
            [Sign('-' | '/' | '.' | ',' | '_' | '\''), rest @ ..] => rest,
            [Word(word), rest @ ..] => {
                if let Some(hours) = words::zone(word).filter(|_| has_clock || *word == "utc") {
                    self.offset.get_or_insert(hours * 3600);
                } else if words::is_filler(word) {
                    self.has_croatian_weekday |= words::is_croatian_weekday(word);
                } else if let Some(month) = words::month(word).filter(|_| !has_day) {
                    self.set_month(month)?;
                } else {
                    self.other.push_str(word);
                }
                rest
            }
            _ => return None,
        })
    }

    fn set_month(&mut self, month: i8) -> Option<()> {
        self.month.replace(month).is_none().then_some(())
    }

    fn take_clock<'s>(&mut self, tokens: &'s [DateToken<'t>]) -> Option<&'s [DateToken<'t>]> {
        let mut clock = Clock::default();
        let mut rest = match tokens {
            [Digits(all), rest @ ..] if matches!(all.len(), 4 | 6) => {
                (clock.hour, clock.minute) = (all[..2].parse().ok()?, all[2..4].parse().ok()?);
                clock.second = all[4..].parse().ok();
                rest
            }
            [
                Digits(hour),
                Sign(':' | '.') | Word("h" | "时" | "時" | "点" | "시" | "นาฬิกา"),
                Digits(minute),
                rest @ ..,
            ] => {
                (clock.hour, clock.minute) = (hour.parse().ok()?, minute.parse().ok()?);
                match rest {
                    [
                        Sign(':' | '.') | Word("分" | "분" | "min" | "นาที"),
                        Digits(second),
                        rest @ ..,
                    ] => {
                        clock.second = Some(second.parse().ok()?);
                        rest
                    }
                    _ => rest,
                }
            }
            [Digits(hour), rest @ ..] if matches!(rest, [Word(_), ..]) => {
                clock.hour = hour.parse().ok()?;
                rest
            }
            _ => return None,
        };
        let has_day = self.numbers.len() + usize::from(self.month.is_some()) == 3;
        if let ([Sign('.' | ','), Digits(fraction), after @ ..], Some(_), true) =
            (rest, clock.second, has_day)
        {
            (clock.fraction, rest) = (Some(billionths(fraction)), after);
        }
        if let [
            Word("h" | "时" | "時" | "点" | "시" | "分" | "분" | "秒" | "초" | "min" | "s"),
            after @ ..,
        ] = rest
        {
            rest = after;
        }
        self.clock = Some(clock);
        Some(rest)
    }

    fn day(&self) -> Option<Day> {
        // Outside these years a date is in another calendar, unless it is in the order of ISO 8601.
        let usual_year =
            |digits: &str| digits.parse().ok().filter(|year| (1800..2200).contains(year));
        let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
        Some(match (self.month, self.numbers.as_slice()) {
            (Some(month), [year, day] | [day, year]) if year.len() == 4 => {
                let buddhist = year.parse().ok().filter(|year| BUDDHIST_YEARS.contains(year));
                let year = buddhist.map(|year| year - BUDDHIST_LEAD).or(usual_year(year))?;
                Day::Known(year, month, small(day)?)
            }
            (Some(month), [day, year]) if year.len() == 2 => {
                Day::Known(full_year(small(year)?.into()), month, small(day)?)
            }
            (None, [year, month, day]) if year.len() == 4 => {
                // The Persian and the Thai year are written first too.
                let year = year.parse().ok().filter(|year| {
                    self.offset.is_some() || !matches!(year, 1300..1500 | 2500..2600)
                })?;
                Day::Known(year, small(month)?, small(day)?)
            }
            (None, [a, b, c]) if c.len() == 4 || c.len() == 2 || a.len() == 2 => {
                let last = if c.len() == 4 { usual_year(c)? } else { small(c)?.into() };
                Day::Numbers([small(a)?.into(), small(b)?.into(), last])
            }
            _ => return None,
        })
    }

    /// The day, if its year is that of another calendar.
    fn foreign_day(&self) -> Option<(Day, Calendar)> {
        let [first, middle, last] = self.numbers[..] else { return None };
        let year_first = first.len() == 4;
        let (year, day) = if year_first { (first, last) } else { (last, first) };
        let (year, month, day) = (year.parse().ok()?, middle.parse().ok()?, day.parse().ok()?);
        let converted = if PERSIAN_YEARS.contains(&year) {
            calendars::persian(year, month, day)?
        } else if BUDDHIST_YEARS.contains(&year) && year_first {
            Day::Known(year - BUDDHIST_LEAD, month, day)
        } else if BUDDHIST_YEARS.contains(&year) {
            Day::Numbers([day.into(), month.into(), year - BUDDHIST_LEAD])
        } else {
            let is_other = OTHER_YEARS.iter().any(|years| years.contains(&year));
            return is_other.then_some((Day::Count(0), Calendar::Unknown));
        };
        Some((converted, Calendar::Converted))
    }

    fn finish(self) -> Option<Spelled> {
        let foreign = self.foreign_day().filter(|_| self.offset.is_none() && self.month.is_none());
        let (day, calendar) = foreign.or_else(|| Some((self.day()?, Calendar::Gregorian)))?;
        // Spanish puts "a las" before the time.
        let named = PartOfDay::named(&self.other)
            .or_else(|| PartOfDay::named(self.other.strip_prefix('a')?));
        let period = named.filter(|_| self.clock.is_some());
        let time = match &self.clock {
            Some(Clock { hour, minute, second, fraction }) => {
                let hour = period.map_or(Some(*hour), |period| period.hour(*hour))?;
                let second = second.unwrap_or(0);
                if *minute > 59 || second > 60 || hour > 24 || (hour == 24 && minute + second > 0) {
                    return None;
                }
                Some((hour * 3600 + minute * 60 + second.min(59)) * SECOND + fraction.unwrap_or(0))
            }
            None => None,
        };
        let written = Written { day, time, offset: self.offset };
        [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd]
            .into_iter()
            .find_map(|order| written.day(order))?;
        let clock = self.clock.unwrap_or_default();
        Some(Spelled {
            written,
            calendar,
            has_seconds: clock.second.is_some(),
            is_precise: clock.fraction.is_some() || self.offset.is_some(),
            has_period: period.is_some(),
            has_unknown_word: period.is_none() && !matches!(self.other.as_str(), "" | "a"),
        })
    }
}

/// The seconds of the offset that `tokens` begin with, and the tokens after it.
fn offset<'s, 't>(tokens: &'s [DateToken<'t>]) -> Option<(i32, &'s [DateToken<'t>])> {
    let (sign, hours, minutes, rest) = match tokens {
        [Sign(sign), Digits(hours), Sign(':'), Digits(minutes), rest @ ..] => {
            (sign, *hours, *minutes, rest)
        }
        [Sign(sign), Digits(both), rest @ ..] if matches!(both.len(), 3 | 4) => {
            let (hours, minutes) = both.split_at(both.len() - 2);
            (sign, hours, minutes, rest)
        }
        [Sign(sign), Digits(hours), rest @ ..] => (sign, *hours, "0", rest),
        _ => return None,
    };
    let (hours, minutes) = (hours.parse::<i32>().ok()?, minutes.parse::<i32>().ok()?);
    let sign = [('+', 60), ('-', -60)].iter().find(|(known, _)| known == sign)?.1;
    (hours < 24 && minutes < 60).then(|| (sign * (hours * 60 + minutes), rest))
}

/// The seconds of an offset that is all of `text`, with or without `UTC` before it.
pub(super) fn offset_alone(text: &str) -> Option<i32> {
    let plain = normalise(text);
    match tokens(&plain).as_slice() {
        [Word("z" | "utc" | "gmt")] => Some(0),
        [Word("utc" | "gmt"), rest @ ..] | rest => {
            offset(rest).filter(|(_, rest)| rest.is_empty()).map(|(seconds, _)| seconds)
        }
    }
}
