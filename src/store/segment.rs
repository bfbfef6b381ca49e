//! A segment: an unchanging file of blocks, with a directory of them at its end.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use ownedbytes::OwnedBytes;
use serde::{Deserialize, Serialize};

use super::folder::FileWriter;
use super::record::{checksum, damaged, read_trailer, trailer};
use super::{Block, Blocks, Coding, Details, File, Folder, Kind, SegmentEntry};
use crate::error::{Error, Result};

/// A block's row in the directory, which is read in place.
type Row = [[u8; 8]; 4];
const OFFSET: usize = 0;
const FIRST_ORDINAL: usize = 1;
const FIRST_NUMBER: usize = 2;
const CHATS: usize = 3;

#[derive(Serialize, Deserialize)]
struct Directory<'a> {
    rows: &'a [u8],
    messages: u32,
    text_bytes: u64,
    unit_bytes: u64,
    /// A checksum of the blocks' checksums, so that the seal depends on what they hold.
    content: u32,
}

/// A message's ordinal is its place in its segment, from 0.
pub(crate) struct Segment {
    pub(crate) entry: SegmentEntry,
    pub(crate) coding: Arc<Coding>,
    pub(crate) text_bytes: u64,
    pub(crate) unit_bytes: u64,
    path: PathBuf,
    blocks: OwnedBytes,
    rows: OwnedBytes,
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
        let directory = read_trailer::<Directory>(&bytes).filter(|_| sealed || cfg!(fuzzing));
        let segment = directory.filter(|(found, _)| found.messages == entry.messages).map(
            |(found, blocks)| {
                let start = found.rows.as_ptr() as usize - bytes.as_ptr() as usize;
                Segment {
                    entry,
                    coding,
                    text_bytes: found.text_bytes,
                    unit_bytes: found.unit_bytes,
                    path: path.clone(),
                    blocks: bytes.slice(0..blocks.len()),
                    rows: bytes.slice(
                        start..start + found.rows.len() / size_of::<Row>() * size_of::<Row>(),
                    ),
                }
            },
        );
        let why = "it is cut short or its directory is wrong; `export --salvage` rescues the rest";
        segment.filter(Segment::is_ordered).ok_or_else(|| damaged(path.display(), why))
    }

    /// Whether the blocks share out the ordinals, each a message at least and two bytes a message.
    fn is_ordered(&self) -> bool {
        let firsts = self.rows().iter().map(|row| u64::from_le_bytes(row[FIRST_ORDINAL]));
        let messages = u64::from(self.messages());
        firsts.clone().next() == Some(0)
            && firsts.chain([messages]).is_sorted_by(|a, b| a < b)
            && messages <= self.blocks.len() as u64 / 2
    }

    fn rows(&self) -> &[Row] {
        bytemuck::cast_slice(&self.rows)
    }

    fn column(&self, block: usize, column: usize) -> u64 {
        u64::from_le_bytes(self.rows()[block][column])
    }

    /// Its messages, deleted ones included.
    pub(crate) fn messages(&self) -> u32 {
        self.entry.messages
    }

    pub(crate) fn is_deleted(&self, ordinal: u32) -> bool {
        self.entry.deleted.contains(ordinal)
    }

    pub(crate) fn live_messages(&self) -> u64 {
        u64::from(self.messages()) - self.entry.deleted.count()
    }

    pub(crate) fn block_count(&self) -> usize {
        self.rows().len()
    }

    pub(crate) fn ordinals(&self, block: usize) -> Range<u32> {
        let first = |block: usize| self.column(block, FIRST_ORDINAL) as u32;
        first(block)..if block + 1 < self.block_count() {
            first(block + 1)
        } else {
            self.messages()
        }
    }

    pub(crate) fn block_of(&self, ordinal: u32) -> usize {
        self.rows()
            .partition_point(|row| u64::from_le_bytes(row[FIRST_ORDINAL]) <= u64::from(ordinal))
            - 1
    }

    /// The only block that can hold this running number.
    pub(crate) fn block_numbered(&self, number: u64) -> Option<usize> {
        self.rows()
            .partition_point(|row| u64::from_le_bytes(row[FIRST_NUMBER]) <= number)
            .checked_sub(1)
    }

    pub(crate) fn first_number(&self) -> u64 {
        self.column(0, FIRST_NUMBER)
    }

    /// The [`chat_bit`](super::chat_bit) of every message in the block.
    pub(crate) fn chats(&self, block: usize) -> u64 {
        self.column(block, CHATS)
    }

    pub(crate) fn block(&self, block: usize) -> Result<Block<'_>> {
        let bytes =
            usize::try_from(self.column(block, OFFSET)).ok().and_then(|at| self.blocks.get(at..));
        let belongs = |found: &Block| {
            found.messages() as usize == self.ordinals(block).len()
                && found.first_number() == self.column(block, FIRST_NUMBER)
                && found.table() == self.coding.file
        };
        bytes.and_then(Block::parse).filter(belongs).ok_or_else(|| self.damage(block))
    }

    pub(crate) fn details(&self, block: usize) -> Result<Details<'_>> {
        self.block(block)?.details().ok_or_else(|| self.damage(block))
    }

    #[cold]
    pub(crate) fn damage(&self, block: usize) -> Error {
        let offset = self.column(block, OFFSET);
        let why = format!(
            "the block at byte {offset} fails its check; `export --salvage` rescues the rest"
        );
        damaged(self.path.display(), why)
    }
}

pub(crate) struct SegmentWriter {
    file: u64,
    writer: FileWriter,
    rows: Vec<Row>,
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
        let SegmentWriter { file, mut writer, rows, messages, text_bytes, unit_bytes, content } =
            self;
        let directory = trailer(&Directory {
            rows: bytemuck::cast_slice(&rows),
            messages,
            text_bytes,
            unit_bytes,
            content,
        });
        let seal = directory.last_chunk().copied().map_or(0, u32::from_le_bytes);
        writer.write(&directory)?;
        let bytes = writer.length();
        writer.finish()?;
        Ok(SegmentEntry { file, index, seal, messages, bytes, full, deleted: Default::default() })
    }
}
