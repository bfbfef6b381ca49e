//! Scanning the store with the matcher, on all cores.
//!
//! `shortcut` first asks the index, which may know the hits or rule most blocks out. A [`Grep`] shares
//! out the blocks that are left, so one with few candidates is little work and starts no thread.
//! `block` scans each, and what is `kept` of its hits goes back to the caller in order.

mod block;
mod kept;
pub(super) mod shortcut;

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use self::block::StoredBlock;
use self::kept::{KeptHits, Lines, Messages};
use self::shortcut::{Shortcut, shortcuts};
use crate::error::Result;
use crate::index::Shard;
use crate::matcher::{Matcher, Pattern, PatternOptions};
use crate::parallel;
use crate::query::{Cancel, Hit, Query, Search, flatten};
use crate::store::{BitSet, NumberedMessage};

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
    scope: AllowedMessages,
    cancel: Cancel,
}

/// For each segment, the messages that may be hits at all. Without it, all may.
#[derive(Clone, Default)]
struct AllowedMessages(Option<Arc<[BitSet]>>);

impl AllowedMessages {
    fn of_segment(&self, place: usize) -> Option<&BitSet> {
        self.0.as_ref().map(|sets| &sets[place])
    }

    /// Whether it has any of these messages of a segment.
    fn reaches(&self, place: usize, mut ordinals: Range<u32>) -> bool {
        let mut words = ordinals.start as usize / 64..ordinals.end.div_ceil(64) as usize;
        self.of_segment(place).is_none_or(|set| {
            words.any(|word| set.word(word) != 0) && ordinals.any(|ordinal| set.contains(ordinal))
        })
    }
}

/// A matcher for each thread, and what the index says about each segment.
#[derive(Default)]
struct Scan {
    matchers: Vec<Matcher>,
    shortcuts: Vec<Shortcut>,
}

/// Where a block is: its segment's place in the archive, and its own in the segment.
#[derive(Clone, Copy)]
struct BlockAddress {
    segment: u32,
    block: u32,
}

impl BlockAddress {
    fn in_shard<'a>(self, shard: &'a Shard, scope: &'a AllowedMessages) -> StoredBlock<'a> {
        StoredBlock {
            segment: &shard.store.segments[self.segment as usize],
            block: self.block as usize,
            allowed: scope.of_segment(self.segment as usize),
        }
    }
}

impl Grep {
    pub(super) fn new(
        shard: Arc<Shard>,
        pattern: &Pattern,
        threads: usize,
        cancel: Cancel,
    ) -> Grep {
        Grep {
            shard,
            pattern: Arc::new(pattern.clone()),
            threads,
            scope: AllowedMessages::default(),
            cancel,
        }
    }

    /// The grep for which every message is a hit.
    pub(super) fn everything(shard: Arc<Shard>, threads: usize) -> Result<Grep> {
        let options = PatternOptions { invert: true, ..PatternOptions::default() };
        Ok(Grep::new(shard, &Pattern::new([""; 0], &options)?, threads, Cancel::new()))
    }

    /// Keeps to the messages that `query` finds in the same state of the archive.
    pub(super) fn within(self, query: &Query, cancel: Cancel) -> Result<Grep> {
        let search = Search::run(vec![Arc::clone(&self.shard)], query, self.threads, cancel)?;
        Ok(Grep { scope: AllowedMessages(Some(search.into_sets()?.into())), ..self })
    }

    /// How many messages match. Nothing is decoded.
    pub fn count(&self) -> Result<u64> {
        let Scan { mut matchers, shortcuts } = self.prepare();
        self.cancel.check_condition()?;
        let exact = |(place, shortcut): (usize, &Shortcut)| {
            let Shortcut::Exact(hits) = shortcut else { return None };
            let Some(allowed) = self.scope.of_segment(place) else {
                return Some(hits.len() as u64);
            };
            let hits = hits.within(0..self.shard.store.segments[place].messages());
            Some(hits.filter(|&ordinal| allowed.contains(ordinal)).count() as u64)
        };
        let known: Vec<Option<u64>> = shortcuts.iter().enumerate().map(exact).collect();
        let blocks = self.blocks_to_read(&shortcuts, |place| known[place].is_none());
        let jobs: Vec<_> = blocks.chunks(BLOCKS_TO_COUNT).collect();
        let counts = parallel::map(&mut matchers, jobs.len(), |matcher, job| {
            self.cancel.check_condition()?;
            let count =
                |address: &BlockAddress| address.in_shard(&self.shard, &self.scope).count(matcher);
            jobs[job].iter().map(count).sum::<Result<u64>>()
        })?;
        Ok(counts.into_iter().chain(known.into_iter().flatten()).sum())
    }

    /// The hits in import order. The scan keeps only a little ahead of the iterator, which ends
    /// after its first error.
    pub fn hits(&self) -> impl Iterator<Item = Result<Hit>> + Send + use<> {
        let pattern = Arc::clone(&self.pattern);
        self.messages(0).map(move |found| {
            found.map(|NumberedMessage { number, message }| {
                Hit::of_pattern(number, message, Arc::clone(&pattern))
            })
        })
    }

    /// Writes the text of each hit in import order, exactly as it is and with a line end after it,
    /// and says how many there were. This is several times as fast as [`Grep::hits`].
    ///
    /// ```
    /// use boghum::{Archive, Language, Message, Pattern};
    ///
    /// let archive = Archive::in_memory(Language::Uyghur)?;
    /// let mut writer = archive.writer()?;
    /// writer.add(Message::new("chay bar"))?;
    /// writer.commit()?;
    ///
    /// let mut lines = Vec::new();
    /// assert_eq!(archive.grep(&Pattern::literal("y b")?)?.write_texts(&mut lines)?, 1);
    /// assert_eq!(lines, b"chay bar\n");
    /// # Ok::<(), boghum::Error>(())
    /// ```
    pub fn write_texts(&self, mut out: impl Write) -> Result<u64> {
        let mut count = 0;
        for lines in self.batches::<Lines>(0) {
            let lines = lines?;
            out.write_all(lines.text.as_bytes())?;
            count += lines.ends.len() as u64;
        }
        Ok(count)
    }

    /// Calls `visit` with the text of each hit in import order, until it fails, and says how many
    /// there were. Like [`Grep::write_texts`] it reads nothing else of the messages.
    pub fn for_each_text(&self, mut visit: impl FnMut(&str) -> io::Result<()>) -> Result<u64> {
        let mut count = 0;
        for lines in self.batches::<Lines>(0) {
            let (lines, mut start) = (lines?, 0);
            for &end in &lines.ends {
                visit(&lines.text[start..end])?;
                start = end + 1;
            }
            count += lines.ends.len() as u64;
        }
        Ok(count)
    }

    fn prepare(&self) -> Scan {
        let Some(coding) = &self.shard.store.coding else { return Scan::default() };
        let matcher = Matcher::new(&coding.table, &self.pattern);
        let shortcuts = shortcuts(&self.shard, &self.pattern, &matcher, self.threads);
        Scan { matchers: vec![matcher; self.threads], shortcuts }
    }

    /// The blocks that may hold a hit, of the segments whose places are `wanted`.
    fn blocks_to_read(
        &self,
        shortcuts: &[Shortcut],
        wanted: impl Fn(usize) -> bool,
    ) -> Vec<BlockAddress> {
        let mut addresses = Vec::new();
        let segments = self.shard.store.segments.iter().zip(shortcuts).enumerate();
        for (place, (segment, shortcut)) in segments.filter(|(place, _)| wanted(*place)) {
            let blocks = (0..segment.block_count()).filter(|&at| shortcut.may_hit(segment, at));
            let blocks = blocks.filter(|&at| self.scope.reaches(place, segment.ordinals(at)));
            addresses
                .extend(blocks.map(|at| BlockAddress { segment: place as u32, block: at as u32 }));
        }
        addresses
    }

    /// The hits from a segment on, a few blocks' at a time.
    fn batches<B: KeptHits>(
        &self,
        first_segment: usize,
    ) -> impl Iterator<Item = Result<B>> + Send + use<B> {
        let (Scan { matchers, shortcuts }, shard) = (self.prepare(), Arc::clone(&self.shard));
        let blocks = self.blocks_to_read(&shortcuts, |place| place >= first_segment);
        let scope = self.scope.clone();
        let cancel = self.cancel.clone();
        let batches = parallel::stream(
            matchers,
            blocks.len().div_ceil(BLOCKS_TO_LIST),
            move |matcher, job| {
                let mut batch = B::default();
                for address in blocks[job * BLOCKS_TO_LIST..].iter().take(BLOCKS_TO_LIST) {
                    let block = address.in_shard(&shard, &scope);
                    let hits = block.scan(matcher)?;
                    if hits.count() > 0 {
                        batch.add(block, &hits)?;
                    }
                }
                Ok(parallel::Weighed { bytes: batch.bytes(), result: batch })
            },
        );
        batches.map(move |batch| cancel.check_condition().and(batch))
    }

    fn messages(
        &self,
        first_segment: usize,
    ) -> impl Iterator<Item = Result<NumberedMessage>> + Send + use<> {
        flatten(self.batches(first_segment).map(|batch| batch.map(Messages::into_numbered)))
    }
}

/// Every message from a segment on, as it was added and with its running number.
pub(super) fn every_message(
    shard: Arc<Shard>,
    first_segment: usize,
    threads: usize,
) -> Result<impl Iterator<Item = Result<NumberedMessage>> + Send> {
    Ok(Grep::everything(shard, threads)?.messages(first_segment))
}

impl fmt::Debug for Grep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grep").field("pattern", &self.pattern).finish_non_exhaustive()
    }
}
