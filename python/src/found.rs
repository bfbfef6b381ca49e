//! What a search or a grep over some archives has found, as hits or as columns.

use std::sync::Arc;

use boghum::{Message, Order, SearchStatistics};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;

use crate::archive::Archive;
use crate::columns::Builder;
use crate::failure::{Failure, Outcome};
use crate::hit::{self, DAY, Placed, fields_as_json};
use crate::interruptible::{Checks, Interrupt};
use crate::request::{self, Sought, Step};
use crate::rows::MICROSECONDS;

/// The most hits in one batch of columns.
const BATCH_ROWS: usize = 1 << 16;

fn microseconds(message: &Message) -> Option<i64> {
    let date = message.date()?;
    Some(date.unix_seconds() * MICROSECONDS + i64::from(date.nanoseconds() / 1000))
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

    fn push(&mut self, Placed { shard, hit }: Placed) {
        let message = hit.message();
        self.id.push_blob(message.id());
        self.text.push_blob(Some(message.text()));
        self.sender.push_blob(message.sender());
        self.chat.push_blob(message.chat());
        self.date.push_fixed(microseconds(message).map(i64::to_ne_bytes));
        self.fields.push_blob(fields_as_json(message));
        self.score.push_fixed(Some(hit.score().to_ne_bytes()));
        self.shard.push_fixed(Some(shard.to_ne_bytes()));
    }
}

/// A form in which Python is given hits.
trait Gathered: Default + Send + 'static {
    fn add(&mut self, hit: Placed);

    fn gather(
        hits: impl Iterator<Item = boghum::Result<Placed>>,
        interrupt: &Interrupt,
    ) -> Outcome<Self> {
        let mut all = Self::default();
        for hit in hits {
            interrupt.check()?;
            all.add(hit?);
        }
        Ok(all)
    }
}

impl Gathered for Vec<Placed> {
    fn add(&mut self, hit: Placed) {
        self.push(hit);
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

/// The archives that a search or a grep is to read.
struct Collection {
    archives: Vec<boghum::Archive>,
    /// The number of each in the whole collection.
    shards: Vec<u32>,
    interrupt: Interrupt,
    checks: Checks,
}

impl Collection {
    fn new(shards: &[(u32, PyRef<Archive>)]) -> Collection {
        let interrupt = Interrupt::default();
        let cancel = interrupt.cancel();
        // Nothing stops the building of an index in memory.
        let may_rebuild = shards.iter().any(|(_, shard)| !shard.has_usable_index);
        Collection {
            archives: shards
                .iter()
                .map(|(_, it)| it.archive.clone().with_cancel(&cancel))
                .collect(),
            shards: shards.iter().map(|&(number, _)| number).collect(),
            interrupt,
            checks: if may_rebuild { Checks::Seldom } else { Checks::Often },
        }
    }
}

#[pyclass(frozen, module = "boghum._native")]
pub struct Search {
    search: Arc<boghum::Search>,
    /// The number of each of its archives in the whole collection.
    shards: Arc<[u32]>,
    interrupt: Interrupt,
    checks: Checks,
}

impl Search {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        work: impl Fn(&boghum::Search, &Interrupt) -> Outcome<T> + Send + 'static,
    ) -> Outcome<T> {
        let search = Arc::clone(&self.search);
        self.interrupt.run(py, self.checks, move |interrupt| work(&search, interrupt))
    }

    fn gather<T: Gathered>(&self, py: Python, sort: &str, limit: usize) -> Outcome<T> {
        let order = match sort {
            "relevance" => Order::Relevance,
            "date" => Order::Date,
            "oldest" => Order::Oldest,
            _ => return Err(Failure::Input(format!("unknown sort {sort:?}"))),
        };
        let shards = Arc::clone(&self.shards);
        self.ask(py, move |search, interrupt| {
            let placed = |hit: boghum::Hit| Placed { shard: shards[hit.archive_index()], hit };
            T::gather(search.hits(order, ..limit)?.map(|hit| hit.map(placed)), interrupt)
        })
    }
}

#[pymethods]
impl Search {
    /// With `statistics`, the scores are those of the collection that they are of.
    #[new]
    fn new(
        py: Python,
        shards: Vec<(u32, PyRef<Archive>)>,
        steps: Vec<Step>,
        statistics: Option<PyBackedBytes>,
    ) -> Outcome<Search> {
        let Collection { archives, shards, interrupt, checks } = Collection::new(&shards);
        let whole = statistics.map(|bytes| SearchStatistics::from_bytes(&bytes)).transpose()?;
        let search = interrupt.run(py, checks, move |_| {
            let mut search = boghum::Archive::search_all(&archives, &request::query(&steps)?)?;
            if let Some(whole) = &whole {
                search = search.with_statistics(whole);
            }
            Ok(Arc::new(search))
        })?;
        Ok(Search { search, shards: shards.into(), interrupt, checks })
    }

    fn count(&self) -> u64 {
        self.search.count()
    }

    fn statistics(&self) -> Vec<u8> {
        self.search.statistics().to_bytes()
    }

    fn hits<'py>(&self, py: Python<'py>, sort: &str, limit: usize) -> PyResult<Bound<'py, PyList>> {
        hit::list(py, self.gather(py, sort, limit)?)
    }

    fn batches(&self, py: Python, sort: &str, limit: usize) -> Outcome<Vec<Batch>> {
        self.gather(py, sort, limit)
    }

    fn count_by_chat(&self, py: Python) -> Outcome<Vec<(String, u64)>> {
        self.ask(py, |search, _| Ok(search.count_by_chat()?))
    }

    fn count_by_sender(&self, py: Python) -> Outcome<Vec<(String, u64)>> {
        self.ask(py, |search, _| Ok(search.count_by_sender()?))
    }

    /// Each day is counted from the first of 1970.
    fn count_by_day(&self, py: Python, zone: &str) -> Outcome<Vec<(i64, u64)>> {
        let zone = request::zone(zone)?;
        self.ask(py, move |search, _| {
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
pub struct Grep {
    /// One for each archive, with that archive's number in the whole collection.
    greps: Arc<[(u32, boghum::Grep)]>,
    interrupt: Interrupt,
}

impl Grep {
    fn gather<T: Gathered>(&self, py: Python, limit: usize) -> Outcome<T> {
        let greps = Arc::clone(&self.greps);
        self.interrupt.run(py, Checks::Often, move |interrupt| {
            let hits = greps.iter().flat_map(|&(shard, ref grep)| {
                grep.hits().map(move |hit| hit.map(|hit| Placed { shard, hit }))
            });
            T::gather(hits.take(limit), interrupt)
        })
    }
}

#[pymethods]
impl Grep {
    /// With `steps`, it keeps to the hits of their query.
    #[new]
    fn new(
        py: Python,
        shards: Vec<(u32, PyRef<Archive>)>,
        sought: Sought,
        steps: Option<Vec<Step>>,
    ) -> Outcome<Grep> {
        let Collection { archives, shards, interrupt, checks } = Collection::new(&shards);
        let greps = interrupt.run(py, checks, move |_| {
            let pattern = sought.pattern()?;
            let query = steps.as_deref().map(request::query).transpose()?;
            let greps = archives.iter().map(|archive| match &query {
                Some(query) => archive.grep_where(&pattern, query),
                None => archive.grep(&pattern),
            });
            Ok(greps.collect::<boghum::Result<Vec<_>>>()?)
        })?;
        Ok(Grep { greps: shards.into_iter().zip(greps).collect(), interrupt })
    }

    fn count(&self, py: Python) -> Outcome<u64> {
        let greps = Arc::clone(&self.greps);
        self.interrupt.run(py, Checks::Often, move |interrupt| {
            let mut count = 0;
            for (_, grep) in greps.iter() {
                interrupt.check()?;
                count += grep.count()?;
            }
            Ok(count)
        })
    }

    fn hits<'py>(&self, py: Python<'py>, limit: usize) -> PyResult<Bound<'py, PyList>> {
        hit::list(py, self.gather(py, limit)?)
    }

    fn batches(&self, py: Python, limit: usize) -> Outcome<Vec<Batch>> {
        self.gather(py, limit)
    }
}
