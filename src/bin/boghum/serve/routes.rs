//! The JSON routes, which `docs/page.md` promises.

use axum::Router;
use axum::extract::Query;
use axum::extract::rejection::QueryRejection;
use axum::http::StatusCode;
use axum::routing::get;
use boghum::{Archive, Order, Timestamp};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::answer::{Answer, Refusal, json};
use super::excerpt::Excerpt;
use super::turns::Turns;

const MAX_HITS: usize = 100;
const MAX_NEIGHBOURS: usize = 50;
/// Years always fit, as there are no more of them than this.
const MAX_PERIODS: usize = 10_000;

pub fn router(archive: Archive) -> Router {
    let routes = Routes { router: Router::new(), archive, turns: Turns::new() };
    routes
        .with("/api/search", search)
        .with("/api/dates", dates)
        .with("/api/conversation", conversation)
        .with("/api/archive", about)
        .router
}

struct Routes {
    router: Router,
    archive: Archive,
    turns: Turns,
}

impl Routes {
    /// Adds a route that reads its parameters, waits for a turn and then asks `answer`.
    fn with<P>(self, path: &str, answer: fn(&Archive, P) -> Answer) -> Routes
    where
        P: DeserializeOwned + Send + 'static,
    {
        let (archive, turns) = (self.archive.clone(), self.turns.clone());
        let handler = move |parameters: Result<Query<P>, QueryRejection>| async move {
            let Query(parameters) = parameters?;
            turns.take(move || answer(&archive, parameters)).await
        };
        Routes { router: self.router.route(path, get(handler)), ..self }
    }
}

fn at_most(name: &str, value: usize, limit: usize) -> Result<usize, Refusal> {
    if value > limit {
        let cause = format!("bad parameter: {name} may be at most {limit}");
        return Err(Refusal::new(StatusCode::BAD_REQUEST, cause));
    }
    Ok(value)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SearchParameters {
    q: String,
    sort: Option<Sort>,
    offset: Option<usize>,
    limit: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Sort {
    Relevance,
    Date,
}

fn search(archive: &Archive, asked: SearchParameters) -> Answer {
    #[derive(Serialize)]
    struct Body {
        count: u64,
        hits: Vec<Excerpt>,
    }
    let (offset, limit) = (asked.offset.unwrap_or(0), asked.limit.unwrap_or(20));
    let places = offset..offset.saturating_add(at_most("limit", limit, MAX_HITS)?);
    let order = match asked.sort {
        None | Some(Sort::Relevance) => Order::Relevance,
        Some(Sort::Date) => Order::Date,
    };
    let search = archive.search(&asked.q.parse()?)?;
    let mut hits = Vec::new();
    if !places.is_empty() && (offset as u64) < search.count() {
        for hit in search.hits(order, places)? {
            hits.push(Excerpt::of_hit(&hit?));
        }
    }
    json(&Body { count: search.count(), hits })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DatesParameters {
    q: String,
}

#[derive(Serialize)]
struct Period {
    date: String,
    count: u64,
}

fn dates(archive: &Archive, asked: DatesParameters) -> Answer {
    #[derive(Serialize)]
    struct Body {
        count: u64,
        dates: Vec<Period>,
    }
    let search = archive.search(&asked.q.parse()?)?;
    let days = search.days()?;
    let units = ["2024-03-01", "2024-03", "2024"];
    let dates = units.iter().find_map(|unit| periods(&days, unit.len())).unwrap_or_default();
    json(&Body { count: search.count(), dates })
}

/// Adds up the days whose dates share their first `length` characters, unless too many remain.
fn periods(days: &[(Timestamp, u64)], length: usize) -> Option<Vec<Period>> {
    let mut periods: Vec<Period> = Vec::new();
    for &(day, count) in days {
        let mut date = day.to_string();
        date.truncate(length);
        match periods.last_mut() {
            Some(last) if last.date == date => last.count += count,
            _ => periods.push(Period { date, count }),
        }
        if periods.len() > MAX_PERIODS {
            return None;
        }
    }
    Some(periods)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ConversationParameters {
    number: u64,
    before: Option<usize>,
    after: Option<usize>,
}

fn conversation(archive: &Archive, asked: ConversationParameters) -> Answer {
    #[derive(Serialize)]
    struct Body {
        messages: Vec<Excerpt>,
    }
    let before = at_most("before", asked.before.unwrap_or(10), MAX_NEIGHBOURS)?;
    let after = at_most("after", asked.after.unwrap_or(10), MAX_NEIGHBOURS)?;
    let messages = archive.conversation(asked.number, before, after)?;
    if messages.is_empty() {
        let cause = format!("there is no message with the number {}", asked.number);
        return Err(Refusal::new(StatusCode::NOT_FOUND, cause));
    }
    let excerpt = |(number, message)| Excerpt::of_message(number, &message);
    json(&Body { messages: messages.into_iter().map(excerpt).collect() })
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NoParameters {}

fn about(archive: &Archive, _: NoParameters) -> Answer {
    let (language, messages) = (archive.language().to_string(), archive.stats()?.messages);
    json(&serde_json::json!({ "language": language, "messages": messages }))
}
