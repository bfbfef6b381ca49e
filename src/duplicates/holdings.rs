//! The messages that an input is compared with: the archive's, and those that this write has added.
//!
//! Each has a *position*, which counts them from 0 in the order in which they are stored. A block
//! that is damaged holds nothing here, so importing its messages again brings them back.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Destination;
use super::fingerprint::is_identified;
use crate::error::Result;
use crate::message::Message;
use crate::store::{Manifest, OpenBlock, Segment, Snapshot, flat};

/// A message that is held.
pub(super) struct Holding {
    pub(super) message: Message,
    /// Whether it came through the importers of format 1, which read some exports differently.
    pub(super) is_early: bool,
}

/// A block that was read lately.
struct Visited {
    segment: usize,
    positions: Range<u64>,
    /// Absent if it is damaged.
    block: Option<OpenBlock>,
}

/// The last few megabytes of added messages, which may not have reached a segment yet.
#[derive(Default)]
struct Recent {
    first: u64,
    bytes: Vec<u8>,
    /// Where each ends in `bytes`. One without an id or a date takes none.
    ends: Vec<u32>,
}

/// The positions on one page of the claims.
const PAGE: u64 = 512;

pub(super) struct Holdings {
    pub(super) segments: Vec<Segment>,
    /// Each segment's first position, and then the one after the last.
    firsts: Vec<u64>,
    /// The position of the next message to be added.
    pub(super) end: u64,
    /// The same when this input began.
    pub(super) input_start: u64,
    /// The positions before this one may show their running number as an id.
    shown_end: u64,
    format1_numbers: u64,
    recent: Recent,
    recent_limit: usize,
    /// The last two blocks, the latest first.
    visited: Vec<Visited>,
    /// A bit for each message that this input has paired. It stands in for one message at most, so
    /// an input that has twice what the archive has once adds it once.
    claimed: FxHashMap<u64, [u64; PAGE as usize / 64]>,
    /// About how many nanoseconds have gone into opening blocks.
    pub(super) work: u64,
    text: String,
}

impl Holdings {
    pub(super) fn new(store: &Snapshot, recent_limit: usize) -> Result<Holdings> {
        let segments = store.reopen_segments()?;
        let firsts = first_positions(&segments);
        let end = firsts[segments.len()];
        Ok(Holdings {
            segments,
            firsts,
            end,
            input_start: end,
            shown_end: if store.manifest.has_bare_numbers { end } else { 0 },
            format1_numbers: store.manifest.format1_numbers,
            recent: Recent { first: end, ..Recent::default() },
            recent_limit,
            visited: Vec::new(),
            claimed: FxHashMap::default(),
            work: 0,
            text: String::new(),
        })
    }

    pub(super) fn has_early_messages(&self) -> bool {
        self.segments.first().is_some_and(|first| first.first_number() < self.format1_numbers)
    }

    pub(super) fn note_deletions(&mut self, manifest: &Manifest) {
        for (segment, entry) in self.segments.iter_mut().zip(&manifest.segments) {
            segment.entry.deleted.clone_from(&entry.deleted);
        }
    }

    pub(super) fn begin_input(&mut self) {
        self.input_start = self.end;
        self.claimed = FxHashMap::default();
    }

    /// Notes the next message that is added. Tells whether those before it had to be forgotten.
    pub(super) fn push(&mut self, message: &Message) -> bool {
        let held = self.recent.bytes.len() + size_of_val(&self.recent.ends[..]);
        let is_identified = is_identified(message);
        let is_full = held + if is_identified { message.size() } else { 0 } > self.recent_limit;
        let Recent { first, bytes, ends } = &mut self.recent;
        if is_full {
            *first = self.end;
            bytes.clear();
            ends.clear();
        }
        self.end += 1;
        if is_identified && message.size() > self.recent_limit {
            *first = self.end;
            return true;
        } else if is_identified {
            if bytes.capacity() > self.recent_limit / 4 {
                // Growing by doubling would overshoot the limit.
                bytes.reserve_exact((self.recent_limit + 4096).saturating_sub(bytes.len()));
            }
            flat::write(message, bytes);
        }
        ends.push(bytes.len() as u32);
        is_full
    }

    /// Notes that a message is added, which can be read once it is in a segment.
    pub(super) fn push_unseen(&mut self) {
        self.end += 1;
        self.recent = Recent { first: self.end, ..Recent::default() };
    }

    /// Makes every message so far readable from a segment.
    pub(super) fn catch_up(&mut self, from: &mut dyn Destination) -> Result<()> {
        self.segments = from.written()?;
        self.firsts = first_positions(&self.segments);
        debug_assert_eq!(self.firsts.last(), Some(&self.end));
        Ok(())
    }

    /// The position of the first message of a segment.
    pub(super) fn first_of(&self, segment: usize) -> u64 {
        self.firsts[segment]
    }

    fn segment_of(&self, position: u64) -> Option<usize> {
        let place = self.firsts.partition_point(|&first| first <= position) - 1;
        (place < self.segments.len()).then_some(place)
    }

    /// Whether a message lies here that came before this input, and is neither deleted nor paired.
    #[inline]
    pub(super) fn is_free(&self, position: u64) -> bool {
        let is_claimed =
            |page: &[u64; _]| page[(position % PAGE / 64) as usize] >> (position % 64) & 1 == 1;
        let is_deleted =
            |at: usize| self.segments[at].is_deleted((position - self.firsts[at]) as u32);
        position < self.input_start
            && !self.claimed.get(&(position / PAGE)).is_some_and(is_claimed)
            && !self.segment_of(position).is_some_and(is_deleted)
    }

    pub(super) fn claim(&mut self, position: u64) {
        let page = self.claimed.entry(position / PAGE).or_default();
        page[(position % PAGE / 64) as usize] |= 1 << (position % 64);
    }

    /// Makes the block with this position the latest visited, unless no segment has it.
    #[inline]
    fn visit(&mut self, position: u64) -> Option<()> {
        match self.visited.iter().position(|visited| visited.positions.contains(&position)) {
            Some(0) => {}
            Some(_) => self.visited.swap(0, 1),
            None => self.open(position)?,
        }
        Some(())
    }

    fn open(&mut self, position: u64) -> Option<()> {
        let place = self.segment_of(position)?;
        let (segment, first) = (&self.segments[place], self.firsts[place]);
        let block = segment.block_of((position - first) as u32);
        let Range { start, end } = segment.ordinals(block);
        let positions = first + u64::from(start)..first + u64::from(end);
        self.work += if segment.is_current() { 2_000 } else { 50_000 };
        self.visited.truncate(1);
        let block = OpenBlock::new(segment, block);
        self.visited.insert(0, Visited { segment: place, positions, block });
        Some(())
    }

    /// Whether the message here is quickly seen to equal this one in every field, as it is stored or
    /// as `export` shows it. It is never so for one that is not in a segment yet.
    #[inline]
    pub(super) fn equals(&mut self, position: u64, message: &Message) -> bool {
        let as_shown = position < self.shown_end;
        self.visit(position).is_some_and(|()| {
            let Visited { segment, positions, block } = &mut self.visited[0];
            let (segment, row) = (&self.segments[*segment], (position - positions.start) as u32);
            block.as_mut().is_some_and(|block| {
                self.text.clear();
                block.details.belong_to(row, message, as_shown)
                    && block.decode(segment, row, &mut self.text).is_some()
                    && self.text == message.text
            })
        })
    }

    /// Whether the message here is in a segment, and has the same second as this one or also no date.
    pub(super) fn is_simultaneous(&mut self, position: u64, message: &Message) -> bool {
        self.visit(position).is_some_and(|()| {
            let Visited { positions, block, .. } = &self.visited[0];
            let row = (position - positions.start) as u32;
            let seconds = message.date.map(|date| date.unix_seconds());
            block.as_ref().is_some_and(|block| block.details.seconds(row) == seconds)
        })
    }

    /// The position of the message whose running number `export` may have shown as this id.
    pub(super) fn showing(&mut self, id: &str) -> Option<u64> {
        let number: u64 = id.parse().ok().filter(|_| self.shown_end > 0)?;
        let later = self.segments.partition_point(|segment| segment.first_number() <= number);
        let place = later.checked_sub(1)?;
        let segment = &self.segments[place];
        let ordinals = segment.ordinals(segment.block_numbered(number)?);
        let first = self.firsts[place] + u64::from(ordinals.start);
        self.visit(first)?;
        let row = self.visited[0].block.as_ref()?.details.row_numbered(number)?;
        Some(first + u64::from(row))
    }

    /// The message here. One without an id or a date may be left out.
    pub(super) fn read(
        &mut self,
        position: u64,
        from: &mut dyn Destination,
    ) -> Result<Option<Holding>> {
        if let Some(place) = position.checked_sub(self.recent.first) {
            let Recent { bytes, ends, .. } = &self.recent;
            let start = (place as usize).checked_sub(1).map_or(0, |before| ends[before]);
            let message = flat::read(&bytes[start as usize..ends[place as usize] as usize]);
            return Ok(message.map(|message| Holding { message, is_early: false }));
        }
        if self.segment_of(position).is_none() {
            self.catch_up(from)?;
        }
        Ok(self.read_stored(position))
    }

    /// The message here, if a segment has it, it is not deleted, and it has an id or a date.
    pub(super) fn read_identified(&mut self, position: u64) -> Option<Holding> {
        self.visit(position)?;
        let Visited { segment, positions, block } = &self.visited[0];
        let (details, row) = (&block.as_ref()?.details, (position - positions.start) as u32);
        let is_identified = details.seconds(row).is_some() || details.id_digest(row).is_some();
        let ordinal = (position - self.firsts[*segment]) as u32;
        (is_identified && !self.segments[*segment].is_deleted(ordinal)).then_some(())?;
        self.read_stored(position)
    }

    /// The message here, if a segment has it.
    pub(super) fn read_stored(&mut self, position: u64) -> Option<Holding> {
        self.visit(position)?;
        let Visited { segment, positions, block } = &mut self.visited[0];
        let (block, row) = (block.as_mut()?, (position - positions.start) as u32);
        let mut text = String::new();
        block.decode(&self.segments[*segment], row, &mut text)?;
        let is_early = block.details.number(row) < self.format1_numbers;
        Some(Holding { message: block.details.message(row, text)?, is_early })
    }
}

fn first_positions(segments: &[Segment]) -> Vec<u64> {
    let ends = segments.iter().scan(0, |end, segment| {
        *end += u64::from(segment.messages());
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}
