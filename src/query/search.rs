//! A query run over some archives.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use super::evaluate::{Matches, evaluate};
use super::hit::{Hit, highlight};
use super::plan::Plan;
use super::rank::{First, Order, Ranked, Scorer};
use super::{Query, explain};
use crate::error::Result;
use crate::index::{Index, Shard};
use crate::message::Timestamp;
use crate::parallel;
use crate::store::{BitSet, Cursor, Segment};

/// Work on fewer messages than this is done before another thread could start.
const WORTH_A_THREAD: u64 = 50_000;
/// The most hits whose messages are read at one time. The more, the fewer blocks are read twice.
const MAX_BATCH: usize = 1 << 15;
const DAY: i64 = 24 * 60 * 60;

/// One segment's share of the result.
struct Part {
    shard: usize,
    segment: usize,
    hits: BitSet,
    clauses: Vec<Matches>,
}

/// The hits of a [`Query`], as the archive stood when [`Archive::search`](crate::Archive::search)
/// ran. Messages are read only when they are asked for.
pub struct Search {
    shards: Vec<Arc<Shard>>,
    /// The query as each shard's language reads it.
    plans: Vec<Plan>,
    parts: Vec<Part>,
    scorer: Scorer,
    count: u64,
    threads: usize,
}

impl Search {
    pub(crate) fn run(shards: Vec<Arc<Shard>>, query: &Query, threads: usize) -> Result<Search> {
        let plans: Vec<Plan> =
            shards.iter().map(|shard| Plan::new(query, shard.store.manifest.language)).collect();
        let segments = |(at, shard): (usize, &Arc<Shard>)| {
            (0..shard.store.segments.len()).map(move |segment| (at, segment))
        };
        let places: Vec<(usize, usize)> = shards.iter().enumerate().flat_map(segments).collect();
        let all = shards.iter().flat_map(|shard| &shard.store.segments);
        let messages: u64 = all.map(|segment| u64::from(segment.messages())).sum();

        let threads = if messages < WORTH_A_THREAD { 1 } else { threads };
        let mut workers = vec![(plans, Vec::new()); threads.clamp(1, places.len().max(1))];
        let results = parallel::map(&mut workers, places.len(), |(plans, tallies), place| {
            let (shard, segment) = places[place];
            let index = shards[shard].index(segment)?;
            let (hits, clauses) = evaluate(
                &mut plans[shard],
                &shards[shard].store.segments[segment],
                index,
                tallies,
            )?;
            Ok((hits.count(), index.total_words()?, Part { shard, segment, hits, clauses }))
        })?;
        // A worker's automata already know the words that highlighting will meet.
        let (plans, _) = workers.swap_remove(0);

        let (count, words) =
            results.iter().fold((0, 0), |sums, part| (sums.0 + part.0, sums.1 + part.1));
        let parts: Vec<Part> = results.into_iter().map(|(_, _, part)| part).collect();
        let holders = |clause: usize| {
            parts.iter().map(|part| part.clauses[clause].tallies.len() as u64).sum()
        };
        let clauses = plans.first().map_or(0, |plan| plan.clauses.len());
        let scorer = Scorer::new(messages, words, (0..clauses).map(holders));
        Ok(Search { shards, plans, parts, scorer, count, threads })
    }

    fn segment(&self, part: &Part) -> &Segment {
        &self.shards[part.shard].store.segments[part.segment]
    }

    fn index(&self, part: &Part) -> Result<&Index> {
        self.shards[part.shard].index(part.segment)
    }

    /// How many messages match.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The best `limit` hits.
    pub fn top(&self, limit: usize) -> Result<Vec<Hit>> {
        self.hits(Order::Relevance, ..limit)?.collect()
    }

    /// The hits at these places in `order`, counted from 0: `..` for all, `10..20` for a second page.
    pub fn hits<R: RangeBounds<usize>>(
        &self,
        order: Order,
        places: R,
    ) -> Result<impl Iterator<Item = Result<Hit>> + Send + use<'_, R>> {
        let after = |bound: Bound<&usize>, open: usize, is_start: bool| match bound {
            Bound::Included(&at) => at.saturating_add(usize::from(!is_start)),
            Bound::Excluded(&at) => at.saturating_add(usize::from(is_start)),
            Bound::Unbounded => open,
        };
        let ranked = self.rank(order, after(places.end_bound(), usize::MAX, false))?;
        let mut rest = ranked.into_iter().skip(after(places.start_bound(), 0, true));
        let (mut workers, mut size) = (vec![self.plans.clone()], 64);
        let batches = std::iter::from_fn(move || {
            let batch: Vec<Ranked> = rest.by_ref().take(size).collect();
            size = MAX_BATCH.min(size * 8);
            if batch.len() > 64 {
                workers.resize(self.threads, self.plans.clone());
            }
            (!batch.is_empty()).then(|| self.read(&batch, &mut workers))
        });
        Ok(super::hit::flatten(batches))
    }

    fn rank(&self, order: Order, limit: usize) -> Result<Vec<Ranked>> {
        let mut workers = vec![(); if self.count < WORTH_A_THREAD { 1 } else { self.threads }];
        let lists = parallel::map(&mut workers, self.parts.len(), |(), number| {
            let (part, mut first) = (&self.parts[number], First::new(order, limit));
            if part.hits.is_empty() {
                return Ok(Vec::new());
            }
            let (mut cursor, mut result) = (Cursor::new(self.segment(part)), Ok(()));
            self.scorer.score(
                &part.hits,
                &part.clauses,
                &self.index(part)?.lengths()?,
                |ordinal, score| {
                    let mut hit = Ranked { part: number as u32, ordinal, score, date: None };
                    if order == Order::Date && result.is_ok() {
                        result = cursor.date(ordinal).map(|date| hit.date = date);
                    }
                    first.offer(hit);
                },
            );
            result.map(|()| first.finish())
        })?;
        let mut first = First::new(order, limit);
        lists.into_iter().flatten().for_each(|hit| first.offer(hit));
        Ok(first.finish())
    }

    /// Reads the messages in the order of the store, and gives them back in the order of `batch`.
    fn read(&self, batch: &[Ranked], workers: &mut [Vec<Plan>]) -> Result<Vec<Hit>> {
        let mut stored: Vec<(usize, &Ranked)> = batch.iter().enumerate().collect();
        stored.sort_unstable_by_key(|(_, hit)| (hit.part, hit.ordinal));
        let jobs: Vec<_> =
            stored.chunk_by(|a, b| a.1.part == b.1.part).flat_map(|run| run.chunks(256)).collect();
        let lists = parallel::map(workers, jobs.len(), |plans, job| {
            let part = &self.parts[jobs[job][0].1.part as usize];
            let mut cursor = Cursor::new(self.segment(part));
            let read = |&(place, ranked): &(usize, &Ranked)| {
                let (number, message) = cursor.message(ranked.ordinal)?;
                let ranges = highlight(&mut plans[part.shard], message.text());
                Ok((place, Hit::ranked(number, message, part.shard, ranked.score, ranges)))
            };
            jobs[job].iter().map(read).collect::<Result<Vec<_>>>()
        })?;
        let mut hits: Vec<(usize, Hit)> = lists.into_iter().flatten().collect();
        hits.sort_by_cached_key(|(place, _)| *place);
        Ok(hits.into_iter().map(|(_, hit)| hit).collect())
    }

    /// The days on which hits were sent, in order: each as its start in UTC and its number of hits.
    pub fn days(&self) -> Result<Vec<(Timestamp, u64)>> {
        let mut days = BTreeMap::new();
        for part in &self.parts {
            let mut cursor = Cursor::new(self.segment(part));
            for ordinal in part.hits.iter() {
                if let Some((seconds, _)) = cursor.date(ordinal)? {
                    *days.entry(seconds.div_euclid(DAY)).or_insert(0) += 1;
                }
            }
        }
        let day =
            |(day, hits): (i64, u64)| Ok((Timestamp::from_unix(day.saturating_mul(DAY), 0)?, hits));
        days.into_iter().map(day).collect()
    }

    /// How the query was read, and the words and codes that it became. The text is for people, and
    /// its layout may change.
    pub fn explain(&self) -> Result<String> {
        self.shards
            .iter()
            .zip(&self.plans)
            .map(|(shard, plan)| explain::explain(shard, plan))
            .collect()
    }

    /// The hits in each segment of the one archive that was searched.
    pub(crate) fn into_sets(self) -> impl Iterator<Item = BitSet> {
        self.parts.into_iter().map(|part| part.hits)
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("count", &self.count).finish_non_exhaustive()
    }
}
