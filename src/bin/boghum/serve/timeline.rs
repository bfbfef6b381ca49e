//! A chat in order of time, any stretch of which is read without ranking all that comes before it.

use std::ops::Range;

use boghum::{Archive, Hit, Order, Query, Result, Search, Timestamp, Zone};
use jiff::civil::Date;

use crate::clock::LocalTime;

/// A query's hits in [`Order::Oldest`]: those with a date, and then those without.
pub struct Timeline<'a> {
    archive: &'a Archive,
    query: Query,
    search: Search,
    days: Vec<ChatDay>,
    /// How many of the hits have a date.
    dated: usize,
}

struct ChatDay {
    date: Date,
    start: Timestamp,
    /// The place of its first hit.
    place: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(archive: &'a Archive, query: Query, zone: &Zone) -> Result<Timeline<'a>> {
        let search = archive.search(&query)?;
        let (mut days, mut dated) = (Vec::new(), 0);
        for (start, count) in search.days_in(zone)? {
            days.push(ChatDay { date: LocalTime::new(start, zone).day(), start, place: dated });
            dated += count as usize;
        }
        Ok(Timeline { archive, query, search, days, dated })
    }

    pub fn count(&self) -> usize {
        self.search.count() as usize
    }

    pub fn first_and_last_day(&self) -> [Option<Date>; 2] {
        [self.days.first(), self.days.last()].map(|day| Some(day?.date))
    }

    /// How many hits were sent before this day.
    pub fn place_of(&self, date: Date) -> usize {
        self.days.iter().find(|day| day.date >= date).map_or(self.dated, |day| day.place)
    }

    /// The hits at these places, none of which is beyond the count.
    pub fn read(&self, places: Range<usize>) -> Result<Vec<Hit>> {
        let dated = places.start..places.end.min(self.dated);
        let undated = places.start.max(self.dated)..places.end;
        let mut hits = match self.days.iter().rfind(|day| day.place <= dated.start) {
            Some(day) => self.read_part(Query::dates(day.start..), day.place..self.dated, dated)?,
            None => Vec::new(),
        };
        hits.extend(self.read_part(!Query::dates(..), self.dated..self.count(), undated)?);
        Ok(hits)
    }

    /// Reads `wanted` from the hits that `filter` keeps, which are at the places `part`. Ranking takes
    /// time and memory for every place that it passes, so it starts from the nearer end of those.
    fn read_part(
        &self,
        filter: Query,
        part: Range<usize>,
        wanted: Range<usize>,
    ) -> Result<Vec<Hit>> {
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let search = self.archive.search(&self.query.clone().and(filter))?;
        if search.count() != part.len() as u64 {
            // The archive has changed since the days were counted, or a clock went back past midnight.
            return self.search.hits(Order::Oldest, wanted)?.collect();
        }
        let (before, after) = (wanted.start - part.start, part.end - wanted.end);
        if before <= after {
            return search.hits(Order::Oldest, before..before + wanted.len())?.collect();
        }
        let newest_first = search.hits(Order::Date, after..after + wanted.len())?;
        Ok(newest_first.collect::<Result<Vec<Hit>>>()?.into_iter().rev().collect())
    }
}
