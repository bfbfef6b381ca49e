//! A list of messages by their hashes, which lasts for one write.
//!
//! It is kept as sorted runs, which merge as they pile up. Long runs lie in mapped files without a
//! name, and a Bloom filter spares most new messages the search through them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io::Write;
use std::ops::{Range, RangeInclusive};

use ownedbytes::OwnedBytes;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::fingerprint::{Anchor, Fingerprint};
use crate::error::Result;
use crate::store::Folder;

/// A [`CatalogKey`] and a position: 32 bits of the anchor's hash and 32 of the text's, then 88 bits
/// of the fingerprint and 40 of the position. So equal messages lie together, among those of equal
/// text, among those of one anchor.
type CatalogEntry = [u64; 3];

const POSITION: u64 = (1 << 40) - 1;
const TEXT_HASH: u64 = u32::MAX as u64;

/// This many runs of like length are merged.
const FAN_IN: usize = 8;
/// A catalog with fewer entries has no filter.
const WORTH_FILTERING: usize = 1 << 16;
/// Passing over more used entries than this is remembered, so that equal messages do not take
/// quadratic time.
const WORTH_REMEMBERING: usize = 64;
/// A search gives up on a run after this many entries from its first free one.
const MAX_STEPS: usize = 1024;

/// The entries that are looked for, from the first to the last.
pub(super) struct CatalogKey(RangeInclusive<CatalogEntry>);

impl CatalogKey {
    /// Messages equal in every field. With 120 bits of hash they need not be read to be sure.
    pub(super) fn of_message(anchor: Anchor, text: &str, fingerprint: Fingerprint) -> CatalogKey {
        let head = CatalogKey::of_text(anchor, text).0.start()[0];
        let (high, low) = ((fingerprint.0 >> 64) as u64, fingerprint.0 as u64);
        CatalogKey([head, high, low & !POSITION]..=[head, high, low | POSITION])
    }

    pub(super) fn of_text(anchor: Anchor, text: &str) -> CatalogKey {
        let head =
            CatalogKey::of_anchor(anchor).0.start()[0] | xxh3_64(text.as_bytes()) & TEXT_HASH;
        CatalogKey([head, 0, 0]..=[head, u64::MAX, u64::MAX])
    }

    /// It finds only what was entered under such a key, or shares its anchor with something that was.
    pub(super) fn of_anchor(anchor: Anchor) -> CatalogKey {
        let head = u64::from(anchor.hash()) << 32;
        CatalogKey([head, 0, 0]..=[head | TEXT_HASH, u64::MAX, u64::MAX])
    }
}

enum CatalogEntries {
    InMemory(Vec<CatalogEntry>),
    Mapped(OwnedBytes),
}

struct CatalogRun {
    /// No other run has had it.
    number: u64,
    entries: CatalogEntries,
}

impl CatalogRun {
    fn entries(&self) -> &[CatalogEntry] {
        match &self.entries {
            CatalogEntries::InMemory(entries) => entries,
            CatalogEntries::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }

    fn tier(&self) -> u32 {
        self.entries().len().ilog(FAN_IN)
    }

    fn places(&self, CatalogKey(key): &CatalogKey) -> Range<usize> {
        let entries = self.entries();
        // Hashes lie evenly, so a few guesses come closer than a binary search's twenty reads.
        let guess = |at: usize, _| {
            let short = |entry: &CatalogEntry| (entry[0] >> 40) as i64;
            let step = ((short(key.start()) - short(&entries[at])) * entries.len() as i64) >> 24;
            at.saturating_add_signed(step as isize).min(entries.len() - 1)
        };
        let start = boundary(entries, (0..3).fold(0, guess), |entry| entry < key.start());
        start..boundary(entries, start, |entry| entry <= key.end())
    }
}

/// The `partition_point` of `entries`, which is likely to be close to `near`.
fn boundary(
    entries: &[CatalogEntry],
    near: usize,
    is_before: impl Fn(&CatalogEntry) -> bool,
) -> usize {
    let mut reach = 2;
    loop {
        let (start, end) = (near.saturating_sub(reach), entries.len().min(near + reach));
        if (start == 0 || is_before(&entries[start])) && !entries.get(end).is_some_and(&is_before) {
            return start + entries[start..end].partition_point(is_before);
        }
        reach *= 4;
    }
}

/// A Bloom filter of the entries' first words, which sets three bits of one word for each.
struct BloomFilter(Vec<u64>);

/// The bits that stand for one head in a [`BloomFilter`].
struct FilterBits {
    word: usize,
    bits: u64,
}

impl BloomFilter {
    fn bits_of(&self, head: u64) -> FilterBits {
        let hash = (head ^ head >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bit = |shift: u32| 1 << (hash >> shift & 63);
        let word = (((hash >> 32) * self.0.len() as u64) >> 32) as usize;
        FilterBits { word, bits: bit(14) | bit(20) | bit(26) }
    }

    fn insert(&mut self, head: u64) {
        let FilterBits { word, bits } = self.bits_of(head);
        self.0[word] |= bits;
    }

    fn may_have(&self, head: u64) -> bool {
        let FilterBits { word, bits } = self.bits_of(head);
        self.0[word] & bits == bits
    }
}

pub(super) struct Catalog {
    folder: Folder,
    /// The most entries that are sorted at one time.
    run_limit: usize,
    filter_words: usize,
    filter: Option<BloomFilter>,
    count: usize,
    unsorted: Vec<CatalogEntry>,
    least_unsorted: u64,
    runs: Vec<CatalogRun>,
    runs_made: u64,
    /// From each of these entries on, the place up to which this input has used all up.
    used: FxHashMap<EntryAddress, usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct EntryAddress {
    run: u64,
    place: usize,
}

impl Catalog {
    /// A catalog that takes about this much memory, half of it for its filter.
    pub(super) fn new(folder: &Folder, memory: usize) -> Catalog {
        Catalog {
            folder: folder.clone(),
            run_limit: (memory / 4 / size_of::<CatalogEntry>()).max(1),
            filter_words: (memory / 2 / size_of::<u64>()).max(1),
            filter: None,
            count: 0,
            unsorted: Vec::new(),
            least_unsorted: u64::MAX,
            runs: Vec::new(),
            runs_made: 0,
            used: FxHashMap::default(),
        }
    }

    pub(super) fn begin_input(&mut self) {
        self.used = FxHashMap::default();
    }

    pub(super) fn insert(&mut self, key: &CatalogKey, position: u64) -> Result<()> {
        let [head, high, low] = *key.0.start();
        if self.unsorted.len() == self.run_limit / 4 {
            // Growing by doubling would overshoot the limit.
            self.unsorted.reserve_exact(self.run_limit - self.unsorted.len());
        }
        self.unsorted.push([head, high, low | position]);
        self.least_unsorted = self.least_unsorted.min(position);
        self.count += 1;
        match &mut self.filter {
            Some(filter) => filter.insert(head),
            None if self.count >= WORTH_FILTERING.min(self.filter_words) => {
                let filter = self.filter.insert(BloomFilter(vec![0; self.filter_words]));
                let all = self.runs.iter().flat_map(CatalogRun::entries).chain(&self.unsorted);
                all.for_each(|entry| filter.insert(entry[0]));
            }
            None => {}
        }
        if self.unsorted.len() >= self.run_limit { self.sort() } else { Ok(()) }
    }

    /// Turns the unsorted entries into a run.
    fn sort(&mut self) -> Result<()> {
        if self.unsorted.is_empty() {
            return Ok(());
        }
        self.unsorted.sort_unstable();
        let entries = self.merged(&[&self.unsorted])?;
        self.unsorted.clear();
        self.least_unsorted = u64::MAX;
        self.push_run(entries);
        while let Some(tier) = self.runs.last().map(CatalogRun::tier)
            && self.runs.iter().filter(|run| run.tier() == tier).count() >= FAN_IN
        {
            self.merge(|run| run.tier() == tier)?;
        }
        Ok(())
    }

    fn push_run(&mut self, entries: CatalogEntries) {
        self.runs_made += 1;
        self.runs.push(CatalogRun { number: self.runs_made, entries });
    }

    fn merge(&mut self, is_due: impl Fn(&CatalogRun) -> bool) -> Result<()> {
        let old = Vec::from_iter(self.runs.extract_if(.., |run| is_due(run)));
        let entries = self.merged(&Vec::from_iter(old.iter().map(CatalogRun::entries)))?;
        self.push_run(entries);
        Ok(())
    }

    /// Makes it all one run, which is the quickest to search.
    pub(super) fn merge_all(&mut self) -> Result<()> {
        self.sort()?;
        if self.runs.len() > 1 { self.merge(|_| true) } else { Ok(()) }
    }

    fn merged(&self, sorted: &[&[CatalogEntry]]) -> Result<CatalogEntries> {
        if sorted.iter().map(|entries| entries.len()).sum::<usize>() <= self.run_limit / FAN_IN {
            let mut all = sorted.concat();
            all.sort();
            return Ok(CatalogEntries::InMemory(all));
        }
        let bytes = self.folder.map_unnamed(|file| {
            let fronts = sorted.iter().filter_map(|entries| entries.split_first());
            let mut fronts: BinaryHeap<_> =
                fronts.map(|(first, rest)| Reverse((*first, rest))).collect();
            while let Some(mut least) = fronts.peek_mut() {
                let Reverse((entry, rest)) = *least;
                file.write_all(bytemuck::bytes_of(&entry))?;
                match rest.split_first() {
                    Some((next, rest)) => *least = Reverse((*next, rest)),
                    None => drop(PeekMut::pop(least)),
                }
            }
            Ok(())
        })?;
        Ok(CatalogEntries::Mapped(bytes))
    }

    /// Up to `count` positions under `key` that are free. All from `input_start` on are not, and one
    /// that is not free stays so until the next input.
    pub(super) fn find(
        &mut self,
        key: &CatalogKey,
        count: usize,
        input_start: u64,
        is_free: impl Fn(u64) -> bool,
    ) -> Result<Vec<u64>> {
        let mut found = Vec::new();
        if self.filter.as_ref().is_some_and(|filter| !filter.may_have(key.0.start()[0])) {
            return Ok(found);
        }
        if self.least_unsorted < input_start {
            self.sort()?;
        }
        for run in &self.runs {
            let Range { start, end } = run.places(key);
            if start == end {
                continue;
            }
            let position = |place: usize| run.entries()[place][2] & POSITION;
            let address = EntryAddress { run: run.number, place: start };
            let from = self.used.get(&address).map_or(start, |&used| used.min(end));
            let first_free = (from..end).find(|&place| is_free(position(place))).unwrap_or(end);
            if first_free - from > WORTH_REMEMBERING {
                self.used.insert(address, first_free);
            }
            let free = (first_free..end).take(MAX_STEPS).map(position).filter(|&at| is_free(at));
            found.extend(free.take(count - found.len()));
            if found.len() == count {
                break;
            }
        }
        Ok(found)
    }
}
