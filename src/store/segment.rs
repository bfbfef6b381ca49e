//! A segment: an unchanging file of blocks. What has passed its check is remembered while the file
//! stays mapped.

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::block::Texts;
use super::directory::{Directory, RowField};
use super::record::damaged;
use super::{Block, Bounds, Coding, Details, File, Folder, Kind, SegmentEntry};
use crate::error::{Error, Result};

/// The parts of a block that have a checksum, as bits.
const TEXT: u8 = 1;
const DETAILS: u8 = 2;

/// The blocks whose room in a [`PerBlock`] is made at one time.
const SHELF: usize = 32;

/// A value for each block, made when it is first needed. So is the room for it, since a search for
/// ten hits should not pay for thousands of blocks.
struct PerBlock<T>(Box<[OnceLock<Box<Shelf<T>>>]>);

type Shelf<T> = [OnceLock<T>; SHELF];

impl<T> PerBlock<T> {
    fn new(blocks: usize) -> PerBlock<T> {
        PerBlock((0..blocks.div_ceil(SHELF)).map(|_| OnceLock::new()).collect())
    }

    #[inline]
    fn get(&self, block: usize) -> Option<&T> {
        self.0[block / SHELF].get()?[block % SHELF].get()
    }

    fn set(&self, block: usize, value: T) -> &T {
        let empty = || Box::new([const { OnceLock::new() }; SHELF]);
        self.0[block / SHELF].get_or_init(empty)[block % SHELF].get_or_init(|| value)
    }
}

/// Where a block's checked units lie in the file, and where each message starts in them.
struct MessageStarts {
    units: Range<usize>,
    starts: Box<[u16]>,
}

/// A message's ordinal is its place in its segment, from 0.
pub(crate) struct Segment {
    pub(crate) entry: SegmentEntry,
    pub(crate) coding: Arc<Coding>,
    pub(crate) text_bytes: u64,
    pub(crate) unit_bytes: u64,
    path: PathBuf,
    directory: Directory,
    /// The parts of each block that have passed their check.
    checked: Box<[AtomicU8]>,
    texts: PerBlock<MessageStarts>,
    /// The details of blocks of format 1, in today's form.
    converted: PerBlock<Box<[u8]>>,
}

impl Segment {
    pub(crate) fn open(
        folder: &Folder,
        entry: SegmentEntry,
        coding: Arc<Coding>,
    ) -> Result<Segment> {
        let file = File::Numbered(Kind::Segment, entry.file);
        let (bytes, path) = (folder.map(file)?, folder.path_of(file));
        let sealed =
            bytes.len() as u64 == entry.bytes && bytes.ends_with(&entry.seal.to_le_bytes());
        let why = "it is cut short or its directory is wrong; ‹salvage› rescues the rest";
        let directory = Directory::read(&bytes)
            .filter(|found| (sealed || cfg!(fuzzing)) && found.messages == entry.messages)
            .ok_or_else(|| damaged(path.display(), why))?;
        Ok(Segment::new(entry, coding, path, directory))
    }

    fn new(
        entry: SegmentEntry,
        coding: Arc<Coding>,
        path: PathBuf,
        directory: Directory,
    ) -> Segment {
        Segment {
            entry,
            coding,
            text_bytes: directory.text_bytes,
            unit_bytes: directory.unit_bytes,
            path,
            checked: (0..directory.block_count()).map(|_| AtomicU8::new(0)).collect(),
            texts: PerBlock::new(directory.block_count()),
            converted: PerBlock::new(directory.block_count()),
            directory,
        }
    }

    /// Whether it has bounds, and details that are read in place. One of format 1 has neither.
    pub(crate) fn is_current(&self) -> bool {
        self.directory.is_current()
    }

    /// Its messages, deleted ones included.
    #[inline]
    pub(crate) fn messages(&self) -> u32 {
        self.entry.messages
    }

    #[inline]
    pub(crate) fn is_deleted(&self, ordinal: u32) -> bool {
        self.entry.deleted.contains(ordinal)
    }

    pub(crate) fn live_messages(&self) -> u64 {
        u64::from(self.messages()) - self.entry.deleted.count()
    }

    #[inline]
    pub(crate) fn block_count(&self) -> usize {
        self.directory.block_count()
    }

    #[inline]
    pub(crate) fn ordinals(&self, block: usize) -> Range<u32> {
        let first = |block: usize| self.directory.get(block, RowField::FirstOrdinal) as u32;
        let is_last = block + 1 == self.block_count();
        first(block)..if is_last { self.messages() } else { first(block + 1) }
    }

    #[inline]
    pub(crate) fn block_of(&self, ordinal: u32) -> usize {
        self.directory.block_of(ordinal)
    }

    /// The only block that can hold this running number.
    pub(crate) fn block_numbered(&self, number: u64) -> Option<usize> {
        self.directory.block_numbered(number)
    }

    pub(crate) fn first_number(&self) -> u64 {
        self.directory.get(0, RowField::FirstNumber)
    }

    /// The [`chat_bit`](super::chat_bit) of every message in the block.
    #[inline]
    pub(crate) fn chats(&self, block: usize) -> u64 {
        self.directory.get(block, RowField::Chats)
    }

    /// What the directory says about the block. If it is of format 1, or these bytes of it are
    /// damaged, that rules nothing out.
    #[inline]
    pub(crate) fn bounds(&self, block: usize) -> Bounds {
        self.directory.bounds(block).unwrap_or(Bounds::WIDEST)
    }

    /// The same, but from the block itself for format 1.
    pub(crate) fn narrow_bounds(&self, block: usize) -> Bounds {
        let converted = || Some(self.block(block).ok()?.converted_details()?.bounds);
        self.directory.bounds(block).or_else(converted).unwrap_or(Bounds::WIDEST)
    }

    /// Fails if the bounds are damaged, which no reader notices but by being slower.
    pub(super) fn verify_bounds(&self) -> Result<()> {
        let is_whole = !self.is_current() || self.directory.bounds(0).is_some();
        let why = "its blocks' bounds fail their check; `compact` writes them afresh";
        is_whole.then_some(()).ok_or_else(|| damaged(self.path.display(), why))
    }

    /// Unix seconds between which the block's dates lie, unless it has none.
    #[inline]
    pub(crate) fn dates(&self, block: usize) -> Option<RangeInclusive<i64>> {
        self.bounds(block).dates()
    }

    #[inline]
    pub(crate) fn block(&self, block: usize) -> Result<Block<'_>> {
        let offset = usize::try_from(self.directory.get(block, RowField::Offset));
        let bytes = offset.ok().and_then(|at| self.directory.blocks.get(at..));
        let belongs = |found: &Block| {
            found.messages() as usize == self.ordinals(block).len()
                && found.first_number() == self.directory.get(block, RowField::FirstNumber)
                && found.table() == self.coding.file
        };
        bytes.and_then(Block::parse).filter(belongs).ok_or_else(|| self.damage(block))
    }

    #[inline]
    fn check(&self, block: usize, part: u8, is_whole: impl FnOnce() -> bool) -> Result<()> {
        if self.checked[block].load(Relaxed) & part == 0 {
            is_whole().then_some(()).ok_or_else(|| self.damage(block))?;
            self.checked[block].fetch_or(part, Relaxed);
        }
        Ok(())
    }

    /// The block's units, each message closed by ESD. Only the first call works out their checksum.
    #[inline]
    pub(crate) fn checked_units(&self, block: usize) -> Result<&[u16]> {
        let found = self.block(block)?;
        self.check(block, TEXT, || found.text_is_whole())?;
        Ok(found.unchecked_units())
    }

    /// The units of each of the block's messages. Where they start is remembered, in two bytes each.
    #[inline]
    pub(super) fn texts(&self, block: usize) -> Result<Texts<'_>> {
        let split = match self.texts.get(block) {
            Some(split) => split,
            None => self.split_text(block)?,
        };
        let units = bytemuck::cast_slice(&self.directory.blocks[split.units.clone()]);
        Ok(Texts { units, starts: (*split.starts).into() })
    }

    #[cold]
    fn split_text(&self, block: usize) -> Result<&MessageStarts> {
        let Texts { units, starts } = self.passing_texts(block)?;
        let start = units.as_ptr() as usize - self.directory.blocks.as_ptr() as usize;
        let split =
            MessageStarts { units: start..start + size_of_val(units), starts: starts.into() };
        Ok(self.texts.set(block, split))
    }

    /// The same, with no memory kept.
    pub(super) fn passing_texts(&self, block: usize) -> Result<Texts<'_>> {
        let units = self.checked_units(block)?;
        Texts::split(units, self.ordinals(block).len()).ok_or_else(|| self.damage(block))
    }

    /// The block's details. For format 1 the first call converts them, and they stay in memory.
    #[inline]
    pub(crate) fn details(&self, block: usize) -> Result<Details<'_>> {
        let found = self.block(block)?;
        if found.is_current() {
            self.check(block, DETAILS, || found.details_are_whole())?;
            return Ok(found.read_details(found.unchecked_details().into(), &self.coding));
        }
        let bytes = match self.converted.get(block) {
            Some(bytes) => bytes,
            None => {
                let packed = found.converted_details().ok_or_else(|| self.damage(block))?;
                self.converted.set(block, packed.bytes.into())
            }
        };
        Ok(found.read_details((**bytes).into(), &self.coding))
    }

    /// The same with no memory kept, for reading a whole archive once.
    pub(crate) fn passing_details(&self, block: usize) -> Result<Details<'_>> {
        match self.block(block)? {
            found if found.is_current() => self.details(block),
            found => found.details(&self.coding).ok_or_else(|| self.damage(block)),
        }
    }

    #[cold]
    pub(crate) fn damage(&self, block: usize) -> Error {
        let offset = self.directory.get(block, RowField::Offset);
        let why = format!("the block at byte {offset} fails its check; ‹salvage› rescues the rest");
        damaged(self.path.display(), why)
    }
}
