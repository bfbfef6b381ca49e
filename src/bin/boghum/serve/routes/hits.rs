//! A query's hits, their counts, and what to try when there are none.

use boghum::{Archive, Order, Timestamp, Zone};
use serde::Serialize;

use super::parameters::{MAX_ITEMS, SortParameter, at_most, places, query_parameters};
use crate::clock::LocalTime;
use crate::serve::answer::{Answer, Refusal, json};
use crate::serve::excerpt::{Excerpt, ListedName};
use crate::serve::reply::Reply;

/// Years always fit, as there are no more of them than this.
const MAX_PERIODS: usize = 10_000;
/// For each word that is in no message.
const SUGGESTIONS: usize = 5;

query_parameters! {
    struct SearchParameters {
        sort: Option<SortParameter>,
        offset: Option<usize>,
        limit: Option<usize>,
        replies: Option<bool>,
    }
}

pub fn search(archive: &Archive, asked: SearchParameters) -> Answer {
    #[derive(Serialize)]
    struct SearchBody {
        count: u64,
        hits: Vec<Excerpt>,
    }
    let places = places(asked.offset, asked.limit)?;
    let search = archive.search(&asked.query()?)?;
    let mut hits = Vec::new();
    if !places.is_empty() && (places.start as u64) < search.count() {
        for hit in search.hits(asked.sort.map_or(Order::Relevance, Order::from), places)? {
            let hit = hit?;
            let reply = Reply::if_asked(asked.replies, archive, hit.number(), hit.message())?;
            hits.push(Excerpt::of_hit(&hit).with_reply(reply));
        }
    }
    json(&SearchBody { count: search.count(), hits })
}

query_parameters! {
    struct QueryAlone {}
}

#[derive(Serialize)]
struct DateCount {
    date: String,
    count: u64,
}

pub fn dates(archive: &Archive, asked: QueryAlone) -> Answer {
    #[derive(Serialize)]
    struct DatesBody {
        count: u64,
        dates: Vec<DateCount>,
    }
    let (search, zone) = (archive.search(&asked.query()?)?, asked.zone()?);
    let days = search.days_in(&zone)?;
    let units = ["2024-03-01", "2024-03", "2024"];
    let dates = units.iter().find_map(|unit| periods(&days, &zone, unit.len())).unwrap_or_default();
    json(&DatesBody { count: search.count(), dates })
}

/// Adds up the days whose dates share their first `length` characters, unless too many remain.
fn periods(days: &[(Timestamp, u64)], zone: &Zone, length: usize) -> Option<Vec<DateCount>> {
    let mut periods: Vec<DateCount> = Vec::new();
    for &(day, count) in days {
        let mut date = LocalTime::new(day, zone).day().to_string();
        date.truncate(length);
        match periods.last_mut() {
            Some(last) if last.date == date => last.count += count,
            _ => periods.push(DateCount { date, count }),
        }
        if periods.len() > MAX_PERIODS {
            return None;
        }
    }
    Some(periods)
}

query_parameters! {
    struct CountsParameters {
        limit: Option<usize>,
    }
}

pub fn counts(archive: &Archive, asked: CountsParameters) -> Answer {
    #[derive(Serialize)]
    struct CountsBody {
        count: u64,
        chats: CountedNames,
        senders: CountedNames,
    }
    #[derive(Serialize)]
    struct CountedNames {
        count: usize,
        names: Vec<Counted>,
    }
    #[derive(Serialize)]
    struct Counted {
        #[serde(flatten)]
        name: ListedName,
        count: u64,
    }
    let limit = at_most("limit", asked.limit.unwrap_or(20), MAX_ITEMS)?;
    let largest = |all: Vec<(String, u64)>| {
        let counted =
            all.iter().map(|(name, count)| Counted { name: ListedName::new(name), count: *count });
        CountedNames { count: all.len(), names: counted.take(limit).collect() }
    };
    let search = archive.search(&asked.query()?)?;
    let (chats, senders) = (largest(search.count_by_chat()?), largest(search.count_by_sender()?));
    json(&CountsBody { count: search.count(), chats, senders })
}

pub fn suggestions(archive: &Archive, asked: QueryAlone) -> Answer {
    let near = archive.search(&asked.query()?)?.suggestions(SUGGESTIONS)?.into_iter();
    let near = near.map(|near| serde_json::json!({ "typed": near.typed, "word": near.word, "messages": near.messages }));
    json(&serde_json::json!({ "suggestions": Vec::from_iter(near) }))
}
