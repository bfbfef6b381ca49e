//! The end of a segment's file, which says where its blocks lie and what they hold.

use std::sync::OnceLock;

use ownedbytes::OwnedBytes;
use serde::{Deserialize, Serialize};

use super::FileWriter;
use super::bounds::{Bounds, StoredBounds};
use super::record::{checksum, read_trailer, trailer, verified};
use super::{Blocks, File, Folder, Kind, SegmentEntry};
use crate::error::Result;

/// A block's row in the directory, which is read in place.
type DirectoryRow = [[u8; 8]; 4];

/// The numbers in a [`DirectoryRow`].
#[derive(Clone, Copy)]
pub(super) enum RowField {
    Offset,
    FirstOrdinal,
    FirstNumber,
    Chats,
}

/// The trailer of format 1. In format 2 the checksum of the bounds follows.
#[derive(Serialize, Deserialize)]
struct SegmentTrailer<'a> {
    rows: &'a [u8],
    messages: u32,
    text_bytes: u64,
    unit_bytes: u64,
    /// A checksum of the blocks' checksums, so that the seal depends on what they hold.
    content: u32,
}

pub(super) struct Directory {
    /// The bytes of the file that hold blocks.
    pub(super) blocks: OwnedBytes,
    pub(super) messages: u32,
    pub(super) text_bytes: u64,
    pub(super) unit_bytes: u64,
    rows: OwnedBytes,
    /// Each block's bounds. Format 1 has none.
    unchecked_bounds: Option<UncheckedBounds>,
    /// The same once they are checked, which opening an archive does not wait for. Empty if they fail.
    bounds: OnceLock<OwnedBytes>,
    finder: OnceLock<BlockFinder>,
}

struct UncheckedBounds {
    bytes: OwnedBytes,
    checksum: u32,
}

/// The block of every ordinal that is a multiple of `1 << shift`, which is every half block or so.
struct BlockFinder {
    shift: u32,
    blocks: Vec<u32>,
    /// Each block's first ordinal, and then the number of messages.
    firsts: Vec<u32>,
}

impl Directory {
    /// The directory that `file` ends with.
    pub(super) fn read(file: &OwnedBytes) -> Option<Directory> {
        let current = read_trailer::<(SegmentTrailer, u32)>(file);
        let (stored, bounds_checksum, before) = match current {
            Some(((stored, checksum), before)) => (stored, Some(checksum), before),
            None => read_trailer(file).map(|(stored, before)| (stored, None, before))?,
        };
        let count = stored.rows.len() / size_of::<DirectoryRow>();
        let bounds_length = bounds_checksum.map_or(0, |_| count * size_of::<StoredBounds>());
        let blocks_end = before.len().checked_sub(bounds_length)?;
        let rows_start = stored.rows.as_ptr() as usize - file.as_ptr() as usize;
        let directory = Directory {
            blocks: file.slice(0..blocks_end),
            messages: stored.messages,
            text_bytes: stored.text_bytes,
            unit_bytes: stored.unit_bytes,
            rows: file.slice(rows_start..rows_start + count * size_of::<DirectoryRow>()),
            unchecked_bounds: bounds_checksum.map(|checksum| UncheckedBounds {
                bytes: file.slice(blocks_end..before.len()),
                checksum,
            }),
            bounds: OnceLock::new(),
            finder: OnceLock::new(),
        };
        directory.is_ordered().then_some(directory)
    }

    /// Whether the blocks share out the ordinals, each a message at least and two bytes a message.
    fn is_ordered(&self) -> bool {
        let messages = u64::from(self.messages);
        self.first_ordinals().next() == Some(0)
            && self.first_ordinals().chain([messages]).is_sorted_by(|a, b| a < b)
            && messages <= self.blocks.len() as u64 / 2
    }

    #[inline]
    fn rows(&self) -> &[DirectoryRow] {
        self.rows.as_chunks().0.as_chunks().0
    }

    fn first_ordinals(&self) -> impl Iterator<Item = u64> {
        self.rows().iter().map(|row| u64::from_le_bytes(row[RowField::FirstOrdinal as usize]))
    }

    #[inline]
    pub(super) fn block_count(&self) -> usize {
        self.rows().len()
    }

    #[inline]
    pub(super) fn get(&self, block: usize, field: RowField) -> u64 {
        u64::from_le_bytes(self.rows()[block][field as usize])
    }

    /// The last block whose first running number is not past this one.
    pub(super) fn block_numbered(&self, number: u64) -> Option<usize> {
        let first = |row: &DirectoryRow| u64::from_le_bytes(row[RowField::FirstNumber as usize]);
        self.rows().partition_point(|row| first(row) <= number).checked_sub(1)
    }

    #[inline]
    fn finder(&self) -> &BlockFinder {
        self.finder.get_or_init(|| {
            let firsts = self.first_ordinals().map(|first| first as u32).chain([self.messages]);
            let firsts: Vec<u32> = firsts.collect();
            let shift = (self.messages as usize / self.block_count()).ilog2().saturating_sub(1);
            let mut blocks = Vec::with_capacity((self.messages >> shift) as usize + 1);
            for (block, end) in (0..).zip(&firsts[1..]) {
                blocks.resize(end.div_ceil(1 << shift) as usize, block);
            }
            BlockFinder { shift, blocks, firsts }
        })
    }

    /// The block of a message, or the last block for an ordinal past the end.
    #[inline]
    pub(super) fn block_of(&self, ordinal: u32) -> usize {
        let BlockFinder { shift, blocks, firsts } = self.finder();
        let ordinal = ordinal.min(self.messages - 1);
        let near = blocks[(ordinal >> shift) as usize] as usize;
        // The first step is as likely as not, so it is taken without a branch.
        let mut block = near + usize::from(firsts[near + 1] <= ordinal);
        while firsts[block + 1] <= ordinal {
            block += 1;
        }
        block
    }

    pub(super) fn is_current(&self) -> bool {
        self.unchecked_bounds.is_some()
    }

    /// The block's bounds, unless the directory has none or they are damaged.
    #[inline]
    pub(super) fn bounds(&self, block: usize) -> Option<Bounds> {
        let all = self.bounds.get_or_init(|| match &self.unchecked_bounds {
            Some(UncheckedBounds { bytes, checksum }) if verified(&[bytes], *checksum) => {
                bytes.clone()
            }
            _ => OwnedBytes::empty(),
        });
        all.as_chunks().0.as_chunks().0.get(block).map(Bounds::read)
    }
}

pub(crate) struct SegmentWriter {
    file: u64,
    writer: FileWriter,
    rows: Vec<DirectoryRow>,
    bounds: Vec<StoredBounds>,
    messages: u32,
    text_bytes: u64,
    unit_bytes: u64,
    content: u32,
}

impl SegmentWriter {
    pub(crate) fn create(folder: &Folder, file: u64) -> Result<SegmentWriter> {
        let writer = folder.start(File::Numbered(Kind::Segment, file))?;
        Ok(SegmentWriter {
            file,
            writer,
            rows: Vec::new(),
            bounds: Vec::new(),
            messages: 0,
            text_bytes: 0,
            unit_bytes: 0,
            content: 0,
        })
    }

    pub(crate) fn length(&self) -> u64 {
        self.writer.length()
    }

    pub(crate) fn append(&mut self, blocks: &Blocks) -> Result<()> {
        let mut offset = self.writer.length();
        for block in &blocks.summaries {
            self.rows.push(
                [offset, u64::from(self.messages), block.first_number, block.chats]
                    .map(u64::to_le_bytes),
            );
            self.bounds.push(block.bounds.stored());
            self.content = checksum(&[&self.content.to_le_bytes(), block.checksums.as_flattened()]);
            offset += block.length as u64;
            self.messages += block.messages;
        }
        self.text_bytes += blocks.text_bytes;
        self.unit_bytes += blocks.unit_bytes;
        self.writer.write(&blocks.bytes)
    }

    /// Puts the segment on the disk, and gives its entry for the manifest.
    pub(crate) fn finish(self, index: u64, full: bool) -> Result<SegmentEntry> {
        let SegmentWriter { file, mut writer, messages, text_bytes, unit_bytes, content, .. } =
            self;
        let (rows, bounds) = (bytemuck::cast_slice(&self.rows), bytemuck::cast_slice(&self.bounds));
        let stored = SegmentTrailer { rows, messages, text_bytes, unit_bytes, content };
        let directory = trailer(&(stored, checksum(&[bounds])));
        let seal = directory.last_chunk().copied().map_or(0, u32::from_le_bytes);
        writer.write(bounds)?;
        writer.write(&directory)?;
        let bytes = writer.length();
        writer.finish()?;
        Ok(SegmentEntry { file, index, seal, messages, bytes, full, deleted: Default::default() })
    }
}
