//! A query run over some archives.

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::find::{Findings, Scope, find};
use super::hit::{Hit, flatten};
use super::plan::Plan;
use super::rank::{
    First, Order, Ranked, Scorer, Scoring, SearchStatistics, offer_best, offer_dated,
};
use super::{Cancel, Query};
use crate::error::Result;
use crate::index::{Set, Shard};
use crate::parallel;
use crate::store::{BitSet, Cursor, NumberedMessage};

/// Work on the segments that takes less than this is done before another thread could start.
const WORTH_A_THREAD: Duration = Duration::from_micros(200);
/// The hits whose messages are read first, and the most that are read at one time. The more, the
/// fewer blocks are read twice.
const FIRST_BATCH: usize = 64;
const MAX_BATCH: usize = 1 << 15;
/// The hits that one thread reads in one go.
const JOB: usize = 256;

/// An archive, and the query as its language reads it.
pub(super) struct PlannedArchive {
    pub(super) shard: Arc<Shard>,
    pub(super) plan: Arc<Plan>,
}

#[derive(Clone, Copy)]
pub(super) struct SegmentAddress {
    pub(super) archive: usize,
    /// The segment's place in that archive.
    place: usize,
}

/// The hits of a [`Query`], as the archive stood when [`Archive::search`](crate::Archive::search)
/// ran. Messages are read only when they are asked for.
pub struct Search {
    pub(super) archives: Vec<PlannedArchive>,
    pub(super) segments: Vec<SegmentAddress>,
    /// One for each segment.
    pub(super) findings: Vec<Findings>,
    /// One for each archive.
    scorers: Vec<Scorer>,
    /// Those of its own archives, whatever the scorers were made from.
    statistics: SearchStatistics,
    threads: usize,
    cancel: Cancel,
}

impl Search {
    pub(crate) fn run(
        shards: Vec<Arc<Shard>>,
        query: &Query,
        threads: usize,
        cancel: Cancel,
    ) -> Result<Search> {
        cancel.check()?;
        let (root, mut archives, mut segments) =
            (query.root()?, Vec::<PlannedArchive>::new(), Vec::new());
        for (archive, shard) in shards.into_iter().enumerate() {
            let language = shard.store.manifest.language;
            let same =
                archives.iter().map(|other| &other.plan).find(|plan| plan.language == language);
            let plan = same.cloned().unwrap_or_else(|| Arc::new(Plan::new(root, language)));
            segments.extend(
                (0..shard.store.segments.len()).map(|place| SegmentAddress { archive, place }),
            );
            archives.push(PlannedArchive { shard, plan });
        }
        let mut search = Search {
            archives,
            segments,
            findings: Vec::new(),
            scorers: Vec::new(),
            statistics: SearchStatistics::default(),
            threads,
            cancel,
        };
        search.findings = search.each_segment(|_, scope| find(scope))?;
        let mut statistics = SearchStatistics::default();
        for (number, findings) in search.findings.iter().enumerate() {
            statistics.add(search.scope(number), findings)?;
        }
        let search = search.with_statistics(&statistics);
        Ok(Search { statistics, ..search })
    }

    /// What its own archives add to the scores of a larger collection.
    pub fn statistics(&self) -> &SearchStatistics {
        &self.statistics
    }

    /// The same hits, scored as part of a collection with these statistics for the same query.
    #[must_use]
    pub fn with_statistics(self, statistics: &SearchStatistics) -> Search {
        let scorers = self.archives.iter().map(|it| Scorer::new(&it.plan, statistics)).collect();
        Search { scorers, ..self }
    }

    pub(super) fn scope(&self, number: usize) -> Scope<'_> {
        let SegmentAddress { archive, place } = self.segments[number];
        let PlannedArchive { shard, plan } = &self.archives[archive];
        Scope { plan, shard, place, threads: self.threads, cancel: &self.cancel }
    }

    /// Runs `job` on each segment with its number: on this thread at first, and on all of them once
    /// that has taken a while.
    pub(super) fn each_segment<T: Send>(
        &self,
        job: impl Fn(usize, Scope) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (start, count, mut results) = (Instant::now(), self.segments.len(), Vec::new());
        let is_rebuilt =
            |scope: Scope| scope.plan.needs_index() && !scope.shard.is_index_ready(scope.place);
        while let number = results.len()
            && number < count
            && (number + 1 == count
                || start.elapsed() < WORTH_A_THREAD && !is_rebuilt(self.scope(number)))
        {
            results.push(job(number, self.scope(number))?);
        }
        let (done, left) = (results.len(), count - results.len());
        if let Some(threads) = self.threads.checked_div(left) {
            results.extend(parallel::map(&mut vec![(); self.threads], left, |(), later| {
                job(done + later, Scope { threads: threads.max(1), ..self.scope(done + later) })
            })?);
        }
        Ok(results)
    }

    fn scoring<'a>(&'a self, number: usize, scope: Scope<'a>) -> Scoring<'a> {
        Scoring {
            scope,
            findings: &self.findings[number],
            scorer: &self.scorers[self.segments[number].archive],
        }
    }

    /// How many messages match.
    pub fn count(&self) -> u64 {
        self.findings.iter().map(|findings| findings.hits.count() as u64).sum()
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
        let mut size = FIRST_BATCH;
        Ok(flatten(std::iter::from_fn(move || {
            let batch: Vec<Ranked> = rest.by_ref().take(size).collect();
            size = MAX_BATCH.min(size * 8);
            (!batch.is_empty()).then(|| self.read(batch, order))
        })))
    }

    fn rank(&self, order: Order, limit: usize) -> Result<Vec<Ranked>> {
        if limit == 0 {
            return Ok(Vec::new());
        }
        let mut lists = self.each_segment(|number, scope| {
            let (hits, mut first) = (&self.findings[number].hits, First::new(order, limit));
            match order {
                _ if hits.count() == 0 => {}
                Order::Relevance => {
                    offer_best(self.scoring(number, scope), number as u32, &mut first)?
                }
                Order::Date | Order::Oldest => {
                    offer_dated(scope, number as u32, hits.set(scope)?, &mut first)?
                }
            }
            Ok(first.finish())
        })?;
        if lists.len() == 1 {
            return Ok(lists.swap_remove(0));
        }
        let mut first = First::new(order, limit);
        for hit in lists.into_iter().flatten() {
            first.offer(hit);
        }
        Ok(first.finish())
    }

    /// Reads the messages of `batch`, and gives them in its order.
    fn read(&self, mut batch: Vec<Ranked>, order: Order) -> Result<Vec<Hit>> {
        self.cancel.check()?;
        let is_small = batch.len() <= FIRST_BATCH;
        if is_small && order == Order::Relevance {
            return self.read_in_turn(&batch);
        }
        let mut places = Vec::from_iter(0..batch.len());
        places.sort_unstable_by_key(|&place| (batch[place].segment, batch[place].ordinal));
        let mut stored = Vec::from_iter(places.iter().map(|&place| batch[place]));
        if order != Order::Relevance {
            for run in stored.chunk_by_mut(|a, b| a.segment == b.segment) {
                let number = run[0].segment as usize;
                let ordinals: Vec<u32> = run.iter().map(|hit| hit.ordinal).collect();
                let scores = self.scoring(number, self.scope(number)).scores(&ordinals)?;
                run.iter_mut().zip(scores).for_each(|(hit, score)| hit.score = score);
            }
        }
        if is_small {
            places.into_iter().zip(stored).for_each(|(place, hit)| batch[place] = hit);
            return self.read_in_turn(&batch);
        }
        // Many hits are read in the order of the store, so that no block is opened twice.
        let jobs = Vec::from_iter(stored.chunks(JOB));
        let lists = parallel::map(&mut vec![(); self.threads], jobs.len(), |(), job| {
            self.read_in_turn(jobs[job])
        })?;
        let mut hits = Vec::from_iter(places.into_iter().zip(lists.into_iter().flatten()));
        hits.sort_by_cached_key(|(place, _)| *place);
        Ok(hits.into_iter().map(|(_, hit)| hit).collect())
    }

    fn read_in_turn(&self, ranked: &[Ranked]) -> Result<Vec<Hit>> {
        let mut hits = Vec::with_capacity(ranked.len());
        for run in ranked.chunk_by(|a, b| a.segment == b.segment) {
            let segment = run[0].segment as usize;
            let archive = self.segments[segment].archive;
            let mut cursor = Cursor::new(self.scope(segment).segment());
            for hit in run {
                let NumberedMessage { number, message } = cursor.message(hit.ordinal)?;
                let plan = Arc::clone(&self.archives[archive].plan);
                hits.push(Hit::ranked(number, message, archive, hit.score, plan));
            }
        }
        Ok(hits)
    }

    /// The hits in each segment of the one archive that was searched.
    pub(crate) fn into_sets(self) -> Result<Vec<BitSet>> {
        self.each_segment(|number, _| Ok(self.hit_set(number)?.clone().into_bits()))
    }

    /// The hits in the segment with this number.
    pub(super) fn hit_set(&self, number: usize) -> Result<&Set> {
        self.findings[number].hits.set(self.scope(number))
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").field("count", &self.count()).finish_non_exhaustive()
    }
}
