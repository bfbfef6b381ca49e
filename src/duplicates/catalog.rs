//! The one way to look a message up: a sorted list of held messages, which lasts for one write.
//!
//! Entries sort by their day and text, then by their second, their chat and the hash of all their
//! fields. So each question is one range of the list: the messages equal in every field, those of one
//! text and second, or those of one text within some hours.
//!
//! The list grows as blocks of the archive are read, so it is kept as a few sorted *runs*, each at
//! least twice as long as the next. Long runs lie in mapped temporary files. Messages mostly come a
//! day at a time, so each run's part for the last day is remembered. For any other day, a Bloom filter
//! spares most new messages the search.

use std::io::Write;
use std::ops::{Range, RangeInclusive};

use bytemuck::{Pod, Zeroable};
use ownedbytes::OwnedBytes;
use rustc_hash::FxHashMap;

use super::digest::NameHash;
use crate::error::Result;
use crate::store::Folder;

/// A "day" here is 2^17 seconds, or about a day and a half.
const DAY_BITS: u32 = 17;
/// Having passed over this many paired messages in a range is remembered, so that thousands of equal
/// messages do not take quadratic time.
const WORTH_REMEMBERING: usize = 64;
/// A search looks at no more entries of a run than this, from the first free one.
const MAX_STEPS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    /// The day in the upper half, and part of the text's hash in the lower.
    group: u64,
    /// The second within that day.
    pub(super) second: u32,
    pub(super) chat: NameHash,
    whole: u64,
    position: u64,
}

impl Entry {
    pub(super) fn new(time: i64, text: u64, chat: NameHash, whole: u64, position: u64) -> Entry {
        let group = ((time >> DAY_BITS) as u64) << 32 | u64::from(text as u32);
        Entry { group, second: time as u32 % (1 << DAY_BITS), chat, whole, position }
    }

    fn day(&self) -> u64 {
        self.group >> 32
    }
}

/// The entries that are looked for. All of them are of one day and text.
pub(super) struct Question(RangeInclusive<Entry>);

impl Question {
    /// This text at this time in this chat, with this hash of all the fields.
    pub(super) fn exact(time: i64, text: u64, chat: NameHash, whole: u64) -> Question {
        let entry = |position| Entry::new(time, text, chat, whole, position);
        Question(entry(0)..=entry(u64::MAX))
    }

    /// This text at this time in this chat.
    pub(super) fn in_chat(time: i64, text: u64, chat: NameHash) -> Question {
        let entry = |rest| Entry::new(time, text, chat, rest, rest);
        Question(entry(0)..=entry(u64::MAX))
    }

    /// This text at this time in any chat.
    pub(super) fn anywhere(time: i64, text: u64) -> Question {
        Question::between(time, time, text)
    }

    /// This text within so many seconds of this time: a question for each day, with its first second.
    pub(super) fn around(
        time: i64,
        reach: i64,
        text: u64,
    ) -> impl Iterator<Item = (Question, i64)> {
        let days = (time - reach) >> DAY_BITS..=(time + reach) >> DAY_BITS;
        days.map(move |day| {
            let start = day << DAY_BITS;
            let last = start + (1 << DAY_BITS) - 1;
            (Question::between(start.max(time - reach), last.min(time + reach), text), start)
        })
    }

    fn between(first: i64, last: i64, text: u64) -> Question {
        let least = Entry::new(first, text, 0, 0, 0);
        Question(least..=Entry::new(last, text, NameHash::MAX, u64::MAX, u64::MAX))
    }
}

enum Run {
    InMemory(Vec<Entry>),
    Mapped(OwnedBytes),
}

impl Run {
    fn entries(&self) -> &[Entry] {
        match self {
            Run::InMemory(entries) => entries,
            Run::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

/// The place of an entry, which holds until runs are merged.
#[derive(PartialEq, Eq, Hash)]
struct EntryPlace {
    run: usize,
    index: usize,
}

pub(super) struct Catalog {
    folder: Folder,
    memory: usize,
    /// Three bits of one word are set for each entry's group. It is empty until the first entry.
    filter: Vec<u64>,
    unsorted: Vec<Entry>,
    /// The longest first.
    runs: Vec<Run>,
    /// The day that was searched last, and where each run has its entries.
    day: Option<u64>,
    parts_of_day: Vec<Range<usize>>,
    /// For the first entry of a range, the index up to which this input has paired them all.
    paired_up_to: FxHashMap<EntryPlace, usize>,
}

impl Catalog {
    /// A catalog that takes about this much memory, half of it for its filter.
    pub(super) fn new(folder: &Folder, memory: usize) -> Catalog {
        Catalog {
            folder: folder.clone(),
            memory,
            filter: Vec::new(),
            unsorted: Vec::new(),
            runs: Vec::new(),
            day: None,
            parts_of_day: Vec::new(),
            paired_up_to: FxHashMap::default(),
        }
    }

    pub(super) fn begin_input(&mut self) {
        self.paired_up_to = FxHashMap::default();
    }

    /// The most entries that are sorted at one time, or that a run in memory has.
    fn entries_in_memory(&self) -> usize {
        (self.memory / 8 / size_of::<Entry>()).max(1)
    }

    /// The word of the filter that stands for a group, and its bits in it.
    #[inline]
    fn filter_bits(&self, group: u64) -> (usize, u64) {
        let hash = (group ^ group >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bit = |shift: u32| 1 << (hash >> shift & 63);
        let word = ((hash >> 32) * self.filter.len() as u64) >> 32;
        (word as usize, bit(14) | bit(20) | bit(26))
    }

    /// Adds an entry, which is found only after the next [`Catalog::sort`].
    pub(super) fn insert(&mut self, entry: Entry) -> Result<()> {
        self.unsorted.push(entry);
        if self.unsorted.len() >= self.entries_in_memory() { self.sort() } else { Ok(()) }
    }

    /// Makes a run of the new entries, and merges it with those that are not twice as long.
    pub(super) fn sort(&mut self) -> Result<()> {
        if self.unsorted.is_empty() {
            return Ok(());
        }
        if self.filter.is_empty() {
            self.filter = vec![0; (self.memory / 2 / size_of::<u64>()).max(1)];
        }
        // In a loop of their own, the filter's cache misses overlap.
        for entry in &self.unsorted {
            let (word, bits) = self.filter_bits(entry.group);
            self.filter[word] |= bits;
        }
        self.day = None;
        self.unsorted.sort_unstable();
        let mut run = Run::InMemory(std::mem::take(&mut self.unsorted));
        while let Some(last) = self.runs.pop_if(|it| it.entries().len() < 2 * run.entries().len()) {
            run = self.merged(last.entries(), run.entries())?;
            self.paired_up_to.clear();
        }
        self.runs.push(run);
        Ok(())
    }

    fn merged(&self, mut first: &[Entry], mut second: &[Entry]) -> Result<Run> {
        let length = first.len() + second.len();
        let mut entries = std::iter::from_fn(|| {
            let takes_first = second.is_empty() || !first.is_empty() && first[0] <= second[0];
            if takes_first { first.split_off_first() } else { second.split_off_first() }
        });
        if length <= self.entries_in_memory() {
            let mut all = Vec::with_capacity(length);
            all.extend(entries);
            return Ok(Run::InMemory(all));
        }
        let bytes = self.folder.map_unnamed(|file| {
            entries.try_for_each(|entry| file.write_all(bytemuck::bytes_of(entry)))
        })?;
        Ok(Run::Mapped(bytes))
    }

    fn turn_to(&mut self, day: u64) {
        let part = |entries: &[Entry]| {
            let start = entries.partition_point(|entry| entry.day() < day);
            start..start + entries[start..].partition_point(|entry| entry.day() == day)
        };
        self.day = Some(day);
        self.parts_of_day.clear();
        self.parts_of_day.extend(self.runs.iter().map(Run::entries).map(part));
    }

    /// Adds to `found` the positions of up to `most` entries that answer `question`, are free and are
    /// wanted. A position that is not free must stay so until the next input.
    #[inline]
    pub(super) fn find(
        &mut self,
        Question(range): Question,
        most: usize,
        is_free: impl Fn(u64) -> bool,
        is_wanted: impl Fn(&Entry) -> bool,
        found: &mut Vec<u64>,
    ) {
        if self.day != Some(range.start().day()) {
            let (word, bits) = self.filter_bits(range.start().group);
            if self.filter.get(word).is_none_or(|word| word & bits != bits) {
                return;
            }
            self.turn_to(range.start().day());
        }
        let enough = found.len() + most;
        for (run, part) in self.parts_of_day.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
            let entries = &self.runs[run].entries()[..part.end];
            let before = entries[part.start..].partition_point(|entry| entry < range.start());
            let start = part.start + before;
            let is_in_range = |entry: &&Entry| *entry <= range.end();
            if !entries.get(start).is_some_and(|entry| is_in_range(&entry)) {
                continue;
            }
            let place = EntryPlace { run, index: start };
            let mut first = self.paired_up_to.get(&place).copied().unwrap_or(start);
            let rest = entries[first..].iter().take_while(is_in_range);
            let paired = rest.take_while(|entry| !is_free(entry.position)).count();
            first += paired;
            if paired > WORTH_REMEMBERING {
                self.paired_up_to.insert(place, first);
            }
            for entry in entries[first..].iter().take(MAX_STEPS).take_while(is_in_range) {
                if is_wanted(entry) && is_free(entry.position) {
                    found.push(entry.position);
                    if found.len() == enough {
                        return;
                    }
                }
            }
        }
    }
}
