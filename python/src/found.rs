//! What a search or a grep over some archives has found, as hits or as columns.

use std::sync::Arc;

use boghum::{Cancel, Message, Order, SearchStatistics};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::archive::Archive;
use crate::columns::Builder;
use crate::failure::{Failure, Outcome};
use crate::interruptible;
use crate::request::{self, Sought, Step};
use crate::rows::{MICROSECONDS, quoted};

/// The most hits in one batch of columns.
const BATCH_ROWS: usize = 1 << 16;
const DAY: i64 = 24 * 60 * 60;

/// A hit, and the number of its archive in the whole collection.
type Placed = (u32, boghum::Hit);

#[derive(IntoPyObject)]
pub struct Hit {
    id: Option<String>,
    text: String,
    sender: Option<String>,
    chat: Option<String>,
    date: Option<i64>,
    fields: Option<String>,
    score: f32,
    ranges: Vec<(usize, usize)>,
    shard: u32,
}

impl Hit {
    fn new((shard, hit): Placed) -> Hit {
        let (message, mut bytes, mut characters) = (hit.message(), 0, 0);
        let mut index = |byte: usize| {
            characters += message.text()[std::mem::replace(&mut bytes, byte)..byte].chars().count();
            characters
        };
        Hit {
            id: message.id().map(String::from),
            text: message.text().into(),
            sender: message.sender().map(String::from),
            chat: message.chat().map(String::from),
            date: microseconds(message),
            fields: fields(message),
            score: hit.score(),
            ranges: hit.ranges().into_iter().map(|it| (index(it.start), index(it.end))).collect(),
            shard,
        }
    }
}

fn microseconds(message: &Message) -> Option<i64> {
    let date = message.date()?;
    Some(date.unix_seconds() * MICROSECONDS + i64::from(date.nanoseconds() / 1000))
}

/// A message's other fields as a JSON object, if it has any.
fn fields(message: &Message) -> Option<String> {
    let members = message.fields().map(|(name, json)| format!("{}:{json}", quoted(name)));
    let members = Vec::from_iter(members);
    (!members.is_empty()).then(|| format!("{{{}}}", members.join(",")))
}

#[derive(IntoPyObject)]
pub struct Batch {
    id: Builder,
    text: Builder,
    sender: Builder,
    chat: Builder,
    date: Builder,
    fields: Builder,
    score: Builder,
    shard: Builder,
}

impl Batch {
    fn new() -> Batch {
        let [id, text, sender, chat, fields] = std::array::from_fn(|_| Builder::with_offsets());
        let [date, score, shard] = Default::default();
        Batch { id, text, sender, chat, date, fields, score, shard }
    }

    fn push(&mut self, (shard, hit): Placed) {
        let message = hit.message();
        self.id.push_blob(message.id());
        self.text.push_blob(Some(message.text()));
        self.sender.push_blob(message.sender());
        self.chat.push_blob(message.chat());
        self.date.push_fixed(microseconds(message).map(i64::to_ne_bytes));
        self.fields.push_blob(fields(message));
        self.score.push_fixed(Some(hit.score().to_ne_bytes()));
        self.shard.push_fixed(Some(shard.to_ne_bytes()));
    }
}

/// A form in which Python is given hits.
trait Gathered: Default + Send + 'static {
    fn add(&mut self, hit: Placed);

    fn gather(
        hits: impl Iterator<Item = boghum::Result<Placed>>,
        cancel: &Cancel,
    ) -> Outcome<Self> {
        let mut all = Self::default();
        for hit in hits.take_while(|_| !cancel.is_cancelled()) {
            all.add(hit?);
        }
        Ok(all)
    }
}

impl Gathered for Vec<Hit> {
    fn add(&mut self, hit: Placed) {
        self.push(Hit::new(hit));
    }
}

impl Gathered for Vec<Batch> {
    fn add(&mut self, hit: Placed) {
        if self.last().is_none_or(|batch| batch.text.rows == BATCH_ROWS) {
            self.push(Batch::new());
        }
        self.last_mut().expect("there is one by now").push(hit);
    }
}

fn unzipped(shards: Vec<(u32, Py<Archive>)>) -> (Vec<u32>, Vec<boghum::Archive>) {
    shards.into_iter().map(|(number, archive)| (number, archive.get().0.clone())).unzip()
}

#[pyclass(frozen, module = "boghum._native")]
pub struct Search {
    search: Arc<boghum::Search>,
    /// The number of each of its archives in the whole collection.
    shards: Arc<[u32]>,
}

impl Search {
    fn gather<T: Gathered>(&self, py: Python, sort: &str, limit: usize) -> Outcome<T> {
        let order = match sort {
            "relevance" => Order::Relevance,
            "date" => Order::Date,
            "oldest" => Order::Oldest,
            _ => return Err(Failure::Input(format!("unknown sort {sort:?}"))),
        };
        let (search, shards) = (Arc::clone(&self.search), Arc::clone(&self.shards));
        interruptible::read(py, move |cancel| {
            let placed = |hit: boghum::Hit| (shards[hit.archive_index()], hit);
            T::gather(search.hits(order, ..limit)?.map(|hit| hit.map(placed)), cancel)
        })
    }
}

#[pymethods]
impl Search {
    /// With `statistics`, the scores are those of the collection that they are of.
    #[new]
    fn new(
        py: Python,
        shards: Vec<(u32, Py<Archive>)>,
        steps: Vec<Step>,
        statistics: Option<PyBackedBytes>,
    ) -> Outcome<Search> {
        let (shards, archives) = unzipped(shards);
        let whole = statistics.map(|bytes| SearchStatistics::from_bytes(&bytes)).transpose()?;
        interruptible::read(py, move |cancel| {
            let archives = Vec::from_iter(archives.into_iter().map(|it| it.with_cancel(cancel)));
            let mut search = boghum::Archive::search_all(&archives, &request::query(&steps)?)?;
            if let Some(whole) = whole {
                search = search.with_statistics(&whole);
            }
            Ok(Search { search: Arc::new(search), shards: shards.into() })
        })
    }

    fn count(&self) -> u64 {
        self.search.count()
    }

    fn statistics(&self) -> Vec<u8> {
        self.search.statistics().to_bytes()
    }

    fn hits(&self, py: Python, sort: &str, limit: usize) -> Outcome<Vec<Hit>> {
        self.gather(py, sort, limit)
    }

    fn batches(&self, py: Python, sort: &str, limit: usize) -> Outcome<Vec<Batch>> {
        self.gather(py, sort, limit)
    }

    fn count_by_chat(&self, py: Python) -> Outcome<Vec<(String, u64)>> {
        let search = Arc::clone(&self.search);
        interruptible::read(py, move |_| Ok(search.count_by_chat()?))
    }

    fn count_by_sender(&self, py: Python) -> Outcome<Vec<(String, u64)>> {
        let search = Arc::clone(&self.search);
        interruptible::read(py, move |_| Ok(search.count_by_sender()?))
    }

    /// Each day is counted from the first of 1970.
    fn count_by_day(&self, py: Python, zone: &str) -> Outcome<Vec<(i64, u64)>> {
        let (search, zone) = (Arc::clone(&self.search), request::zone(zone)?);
        interruptible::read(py, move |_| {
            let days = search.days_in(&zone)?.into_iter().map(|(start, count)| {
                let local = start.unix_seconds() + i64::from(zone.offset_seconds(start));
                (local.div_euclid(DAY), count)
            });
            Ok(days.collect())
        })
    }
}

#[pyfunction]
pub fn merge_statistics(parts: Vec<PyBackedBytes>) -> Outcome<Vec<u8>> {
    let mut whole = SearchStatistics::default();
    for part in parts {
        whole.merge(&SearchStatistics::from_bytes(&part)?);
    }
    Ok(whole.to_bytes())
}

#[pyclass(frozen, module = "boghum._native")]
pub struct Grep(Arc<[(u32, boghum::Grep)]>);

impl Grep {
    fn gather<T: Gathered>(&self, py: Python, limit: usize) -> Outcome<T> {
        let greps = Arc::clone(&self.0);
        interruptible::read(py, move |cancel| {
            let hits = greps.iter().flat_map(|&(shard, ref grep)| {
                grep.hits().map(move |hit| hit.map(|hit| (shard, hit)))
            });
            T::gather(hits.take(limit), cancel)
        })
    }
}

#[pymethods]
impl Grep {
    /// With `steps`, it keeps to the hits of their query.
    #[new]
    fn new(
        py: Python,
        shards: Vec<(u32, Py<Archive>)>,
        sought: Sought,
        steps: Option<Vec<Step>>,
    ) -> Outcome<Grep> {
        let (shards, archives) = unzipped(shards);
        interruptible::read(py, move |cancel| {
            let pattern = sought.pattern()?;
            let query = steps.as_deref().map(request::query).transpose()?;
            let greps = archives.into_iter().map(|archive| match &query {
                Some(query) => archive.with_cancel(cancel).grep_where(&pattern, query),
                None => archive.grep(&pattern),
            });
            let greps = greps.collect::<boghum::Result<Vec<_>>>()?;
            Ok(Grep(shards.into_iter().zip(greps).collect()))
        })
    }

    fn count(&self, py: Python) -> Outcome<u64> {
        let greps = Arc::clone(&self.0);
        interruptible::read(py, move |cancel| {
            let wanted = greps.iter().take_while(|_| !cancel.is_cancelled());
            Ok(wanted.map(|(_, grep)| grep.count()).sum::<boghum::Result<u64>>()?)
        })
    }

    fn hits(&self, py: Python, limit: usize) -> Outcome<Vec<Hit>> {
        self.gather(py, limit)
    }

    fn batches(&self, py: Python, limit: usize) -> Outcome<Vec<Batch>> {
        self.gather(py, limit)
    }
}
