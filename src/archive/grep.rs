//! Scanning the store with the matcher, on all cores.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::ingest::weight;
use super::shortcut::{Shortcut, shortcuts};
use crate::error::Result;
use crate::index::Shard;
use crate::matcher::{Hits, Matcher, Pattern, PatternOptions};
use crate::message::Message;
use crate::parallel;
use crate::query::{Hit, flatten};
use crate::store::Segment;

/// The blocks in one job of counting: a huge page, so that two threads seldom fault on the same one.
const BLOCKS_TO_COUNT: usize = 128;
/// The blocks in one job of listing, few enough for their text to stay in the cache.
const BLOCKS_TO_LIST: usize = 4;

/// The messages that hold a [`Pattern`], as the archive stood when
/// [`Archive::grep`](crate::Archive::grep) ran. Each method scans it anew.
pub struct Grep {
    shard: Arc<Shard>,
    pattern: Arc<Pattern>,
    threads: usize,
}

/// A matcher for each thread, and what the index says about each segment.
#[derive(Default)]
struct Scan {
    matchers: Vec<Matcher>,
    shortcuts: Vec<Shortcut>,
}

impl Grep {
    pub(super) fn new(shard: Arc<Shard>, pattern: &Pattern, threads: usize) -> Grep {
        Grep { shard, pattern: Arc::new(pattern.clone()), threads }
    }

    /// How many messages match. Nothing is decoded.
    pub fn count(&self) -> Result<u64> {
        let Scan { mut matchers, shortcuts } = self.prepare();
        let exact = |shortcut: &Shortcut| {
            if let Shortcut::Exact(hits) = shortcut { Some(hits.count()) } else { None }
        };
        let known: Vec<Option<u64>> = shortcuts.iter().map(exact).collect();
        let jobs = jobs(&self.shard, |place| known[place].is_none(), BLOCKS_TO_COUNT);
        let counts = parallel::map(&mut matchers, jobs.len(), |matcher, job| {
            let (place, blocks) = jobs[job].clone();
            let segment = &self.shard.store.segments[place];
            let count = |block| {
                let hits = scan(matcher, segment, block)?;
                let any_deleted = !segment.entry.deleted.words().is_empty();
                Ok(if any_deleted { live(&hits, segment, block).count() } else { hits.count() }
                    as u64)
            };
            blocks
                .filter(|&block| shortcuts[place].may_hit(segment, block))
                .map(count)
                .sum::<Result<u64>>()
        })?;
        Ok(counts.into_iter().chain(known.into_iter().flatten()).sum())
    }

    /// The hits in import order. The scan keeps only a little ahead of the iterator, which ends
    /// after its first error.
    pub fn hits(&self) -> impl Iterator<Item = Result<Hit>> + Send + use<> {
        let pattern = Arc::clone(&self.pattern);
        self.messages(0).map(move |found| {
            found.map(|(number, message)| Hit::of_pattern(number, message, Arc::clone(&pattern)))
        })
    }

    fn prepare(&self) -> Scan {
        let Some(coding) = &self.shard.store.coding else { return Scan::default() };
        let matcher = Matcher::new(&coding.table, &self.pattern);
        let shortcuts = shortcuts(&self.shard, &self.pattern, &matcher, self.threads);
        Scan { matchers: vec![matcher; self.threads], shortcuts }
    }

    fn messages(
        &self,
        first_segment: usize,
    ) -> impl Iterator<Item = Result<(u64, Message)>> + Send + use<> {
        let (shard, jobs) = (
            Arc::clone(&self.shard),
            jobs(&self.shard, |place| place >= first_segment, BLOCKS_TO_LIST),
        );
        let Scan { matchers, shortcuts } = self.prepare();
        let lists = parallel::stream(matchers, jobs.len(), move |matcher, job| {
            let (place, blocks) = jobs[job].clone();
            let (segment, mut found) = (&shard.store.segments[place], Found::default());
            for block in blocks.filter(|&block| shortcuts[place].may_hit(segment, block)) {
                read_hits(matcher, segment, block, &mut found)?;
            }
            let bytes = found.text.len() + found.other_bytes;
            Ok((found, bytes))
        });
        flatten(lists.map(|found| found.map(Found::into_messages)))
    }
}

/// Every message from a segment on, as it was added and with its running number.
pub(super) fn every_message(
    shard: Arc<Shard>,
    first_segment: usize,
    threads: usize,
) -> Result<impl Iterator<Item = Result<(u64, Message)>> + Send> {
    let all = Pattern::new([""; 0], &PatternOptions { invert: true, ..PatternOptions::default() })?;
    Ok(Grep::new(shard, &all, threads).messages(first_segment))
}

/// Each job is a segment's place and some of its blocks.
fn jobs(shard: &Shard, wanted: impl Fn(usize) -> bool, size: usize) -> Vec<(usize, Range<usize>)> {
    let split = |(place, segment): (usize, &Segment)| {
        let blocks = segment.block_count();
        (0..blocks).step_by(size).map(move |first| (place, first..blocks.min(first + size)))
    };
    shard
        .store
        .segments
        .iter()
        .enumerate()
        .filter(|(place, _)| wanted(*place))
        .flat_map(split)
        .collect()
}

/// The checksum comes second: the matcher takes any units, and leaves them in the cache for it.
fn scan<'a>(matcher: &'a mut Matcher, segment: &Segment, block: usize) -> Result<Hits<'a>> {
    let found = segment.block(block)?;
    let hits = matcher.scan(found.unchecked_units());
    segment.checked_units(block).map(|_| hits)
}

/// The row and the units of each hit that is not deleted.
fn live(hits: &Hits, segment: &Segment, block: usize) -> impl Iterator<Item = (u32, Range<usize>)> {
    let ordinals = segment.ordinals(block);
    let rows = hits.iter().map(|(row, range)| (row as u32, range));
    rows.filter(move |(row, _)| {
        (*row as usize) < ordinals.len() && !segment.is_deleted(ordinals.start + row)
    })
}

/// One job's hits. Their texts lie end to end, since many small allocations cost more to pass from
/// one core to another than to make again.
#[derive(Default)]
struct Found {
    text: String,
    /// Each hit's running number, where its text ends, and its other fields if it has any.
    rows: Vec<(u64, usize, Option<Box<Message>>)>,
    other_bytes: usize,
}

impl Found {
    fn into_messages(self) -> impl Iterator<Item = (u64, Message)> {
        // One long copy fetches it from the other core sooner than many short ones would.
        let (all, mut start) = (self.text.clone(), 0);
        self.rows.into_iter().map(move |(number, end, rest)| {
            let text = all[std::mem::replace(&mut start, end)..end].to_owned();
            (number, Message { text, ..rest.map_or_else(Message::default, |rest| *rest) })
        })
    }
}

fn read_hits(
    matcher: &mut Matcher,
    segment: &Segment,
    block: usize,
    found: &mut Found,
) -> Result<()> {
    let hits = scan(matcher, segment, block)?;
    if hits.count() == 0 {
        return Ok(());
    }
    let (units, details) =
        (segment.block(block)?.unchecked_units(), segment.passing_details(block)?);
    for (row, range) in live(&hits, segment, block) {
        let decoded = segment.coding.decoder().decode(&units[range], &mut found.text).ok();
        let rest = decoded
            .and_then(|()| details.message(row, String::new()))
            .ok_or_else(|| segment.damage(block))?;
        found.other_bytes += weight(&rest);
        let rest = (!rest.is_bare()).then(|| Box::new(rest));
        found.rows.push((details.number(row), found.text.len(), rest));
    }
    Ok(())
}

impl fmt::Debug for Grep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grep").field("pattern", &self.pattern).finish_non_exhaustive()
    }
}
