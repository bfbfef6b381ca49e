//! Counting hits by day, chat and sender, from the index's columns.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use jiff::civil::Date;

use super::Search;
use super::find::Scope;
use crate::error::Result;
use crate::index::{NameField, QUARTER_HOUR, Set, ValueCount, count_values, quarter_start};
use crate::message::{Timestamp, Zone};
use crate::store::{Cursor, StoredDate};

const DAY: i64 = 24 * 60 * 60;
/// Days are counted from this many before 1970, so that no date has the number zero.
const DAYS_BEFORE_1970: i64 = 1 << 20;

impl Search {
    /// The days on which hits were sent, in order: each as its start in UTC and its number of hits.
    pub fn days(&self) -> Result<Vec<(Timestamp, u64)>> {
        self.days_in(&Zone::default())
    }

    /// The same for the days of a time zone, each as the moment at which it starts there.
    pub fn days_in(&self, zone: &Zone) -> Result<Vec<(Timestamp, u64)>> {
        let counted =
            self.each_segment(|number, scope| count_days(scope, self.hit_set(number)?, zone))?;
        let mut all: Vec<ValueCount> = counted.into_iter().flatten().collect();
        all.sort_by_key(|day| day.value);
        let day = |same: &[ValueCount]| {
            let date = Date::constant(1970, 1, 1).saturating_add(jiff::SignedDuration::from_hours(
                24 * (i64::from(same[0].value) - DAYS_BEFORE_1970),
            ));
            (
                Timestamp::nearest(zone.midnight(date)),
                same.iter().map(|day| u64::from(day.count)).sum(),
            )
        };
        Ok(all.chunk_by(|a, b| a.value == b.value).map(day).collect())
    }

    /// The chats that have hits, each with how many: the most first, and among equals by name.
    pub fn count_by_chat(&self) -> Result<Vec<(String, u64)>> {
        self.count_by(NameField::Chat)
    }

    /// The same for the senders.
    pub fn count_by_sender(&self) -> Result<Vec<(String, u64)>> {
        self.count_by(NameField::Sender)
    }

    fn count_by(&self, field: NameField) -> Result<Vec<(String, u64)>> {
        let counted =
            self.each_segment(|number, scope| count_names(scope, self.hit_set(number)?, field))?;
        let mut all = Vec::new();
        for (number, counts) in
            counted.into_iter().enumerate().filter(|(_, counts)| !counts.is_empty())
        {
            let names = self.scope(number).index()?.names(field)?;
            for ValueCount { value: name, count } in counts {
                all.push((names.text(name)?, u64::from(count)));
            }
        }
        if self.segments.len() > 1 {
            let mut sums = BTreeMap::new();
            all.into_iter().for_each(|(name, count)| *sums.entry(name).or_default() += count);
            all = sums.into_iter().collect();
        }
        all.sort_unstable_by(|(name, count), (other, other_count)| {
            (Reverse(count), name).cmp(&(Reverse(other_count), other))
        });
        Ok(all)
    }
}

/// The number of each name that some of `hits` have, in order and with how many have it.
pub(super) fn count_names(scope: Scope, hits: &Set, field: NameField) -> Result<Vec<ValueCount>> {
    scope.cancel.check()?;
    if hits.is_empty() {
        return Ok(Vec::new());
    }
    let (index, messages) = (scope.index()?, scope.segment().messages());
    let names = index.names(field)?;
    if hits.len() <= messages as usize / 2 {
        return Ok(count_values(names.numbers(hits)?));
    }
    // It is quicker to count the messages that are left out.
    let mut others = Set::of_ranges(std::slice::from_ref(&(0..messages)));
    others.subtract(&hits.clone().into_bits());
    let mut counts = names.counts()?;
    for ValueCount { value: name, count } in count_values(names.numbers(&others)?) {
        counts
            .get_mut(name as usize - 1)
            .into_iter()
            .for_each(|all| *all = all.saturating_sub(count));
    }
    let counts = (1..).zip(counts).map(|(value, count)| ValueCount { value, count });
    Ok(counts.filter(|name| name.count > 0).collect())
}

/// Each day on which some of `hits` were sent, in order and with how many.
fn count_days(scope: Scope, hits: &Set, zone: &Zone) -> Result<Vec<ValueCount>> {
    scope.cancel.check()?;
    if hits.is_empty() {
        return Ok(Vec::new());
    }
    let day = |seconds: i64| (seconds.div_euclid(DAY) + DAYS_BEFORE_1970) as u32;
    let (mut days, mut period, mut odd) =
        (scope.index()?.quarter_hours(hits)?, ZonePeriod::default(), Vec::new());
    for (place, value) in days.iter_mut().enumerate().filter(|(_, value)| **value != 0) {
        let start = quarter_start(*value);
        if !period.quarter_starts.contains(&start) {
            period = ZonePeriod::at(start, zone);
        }
        match period.offset {
            Some(offset) => *value = day(start + offset),
            None => odd.push(place),
        }
    }
    if !odd.is_empty() {
        let (hits, mut cursor) = (hits.list(), Cursor::new(scope.segment()));
        for place in odd {
            let local = |StoredDate { seconds, .. }| {
                seconds + i64::from(zone.offset_seconds(Timestamp::nearest(seconds)))
            };
            days[place] = cursor.date(hits[place])?.map(local).map_or(0, day);
        }
    }
    Ok(count_values(days))
}

/// Quarter hours that a zone treats alike.
#[derive(Default)]
struct ZonePeriod {
    quarter_starts: Range<i64>,
    /// In seconds. It is unknown if a day may begin within a quarter hour, as in old local times.
    offset: Option<i64>,
}

impl ZonePeriod {
    /// The period of the quarter hour that begins at this second.
    fn at(start: i64, zone: &Zone) -> ZonePeriod {
        let (rules, moment) = (zone.rules(), |seconds: i64| Timestamp::nearest(seconds).to_jiff());
        let second = |change: jiff::tz::TimeZoneTransition| change.timestamp().as_second();
        let from = rules.preceding(moment(start + 1)).next().map_or(i64::MIN, second);
        let until = rules.following(moment(start)).next().map_or(i64::MAX, second);
        let offset = i64::from(rules.to_offset(moment(start)).seconds());
        match from..until - QUARTER_HOUR + 1 {
            whole if whole.contains(&start) => ZonePeriod {
                quarter_starts: whole,
                offset: Some(offset).filter(|offset| offset % QUARTER_HOUR == 0),
            },
            _ => ZonePeriod { quarter_starts: start..start + 1, offset: None },
        }
    }
}
