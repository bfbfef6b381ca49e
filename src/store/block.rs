//! A block: a few hundred whole messages with their checksums. It can be read with nothing but the
//! table, which is what lets damage stay local.

use std::borrow::Cow;

use super::details::{DetailsBuilder, Packed, format1};
use super::record::{checksum, verified};
use super::{Bounds, Coding, Details};
use crate::codec::b16::{END, Encoder};
use crate::matcher::message_ends;
use crate::message::Message;

/// Two SDBs in a row, which no text holds.
pub(super) const MAGIC: [u8; 4] = [0x00, 0xE0, 0x00, 0xE0];
/// Blocks start at multiples of this.
pub(super) const ALIGNMENT: usize = 8;
/// The part of the header that both checksums cover.
const FIELDS: usize = 32;
const HEADER: usize = FIELDS + 8;
/// What the header says of the details' layout, in each format. The layout of format 2 is today's
/// without names in codes and without columns that go in steps, so the same code reads both.
const LAYOUT: u16 = 3;
const FORMAT2_LAYOUT: u16 = 2;
const FORMAT1_LAYOUT: u16 = 0;

/// A block closes at this many units, so that it stays in the first-level cache while it is scanned.
const FULL_UNITS: usize = 8192;
/// It also closes at this many messages or bytes of details, to keep reading one message cheap.
const FULL_MESSAGES: u32 = 1024;
const FULL_DETAILS: usize = 64 << 10;

/// A block whose checksums have not been checked yet.
#[derive(Clone, Copy)]
pub(crate) struct Block<'a> {
    header: &'a [u8; HEADER],
    units: &'a [u16],
    details: &'a [u8],
    /// The details and the zeros after them.
    padded: &'a [u8],
}

#[inline]
fn field(header: &[u8; HEADER], at: usize) -> u32 {
    u32::from_le_bytes(bytemuck::pod_read_unaligned(&header[at..at + 4]))
}

impl<'a> Block<'a> {
    /// The block that `bytes` begin with.
    #[inline]
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Block<'a>> {
        let (header, rest) =
            bytes.split_first_chunk().filter(|(header, _)| header.starts_with(&MAGIC))?;
        let (text, details) =
            ((field(header, 24) as usize).checked_mul(2)?, field(header, 28) as usize);
        let body = rest.get(..text.checked_add(details)?.checked_next_multiple_of(ALIGNMENT)?)?;
        let (text, padded) = body.split_at(text);
        let units = bytemuck::try_cast_slice(text).ok()?;
        let block = Block { header, units, details: &padded[..details], padded };
        let is_known = matches!(block.layout(), FORMAT1_LAYOUT | FORMAT2_LAYOUT | LAYOUT);
        (block.messages() <= FULL_MESSAGES && is_known).then_some(block)
    }

    pub(super) fn length(&self) -> usize {
        HEADER + size_of_val(self.units) + self.padded.len()
    }

    #[inline]
    pub(crate) fn messages(&self) -> u32 {
        field(self.header, 4) & 0xFFFF
    }

    #[inline]
    fn layout(&self) -> u16 {
        (field(self.header, 4) >> 16) as u16
    }

    /// Whether its details can be read in place, which those of format 1 cannot.
    #[inline]
    pub(super) fn is_current(&self) -> bool {
        self.layout() != FORMAT1_LAYOUT
    }

    #[inline]
    fn long_field(&self, at: usize) -> u64 {
        u64::from(field(self.header, at)) | u64::from(field(self.header, at + 4)) << 32
    }

    /// The number of its table's file.
    pub(super) fn table(&self) -> u64 {
        self.long_field(8)
    }

    pub(super) fn first_number(&self) -> u64 {
        self.long_field(16)
    }

    /// Its messages' units, each message closed by ESD. Nothing found in them may be given out
    /// before [`Block::text_is_whole`] has said yes.
    #[inline]
    pub(crate) fn unchecked_units(&self) -> &'a [u16] {
        self.units
    }

    pub(crate) fn text_is_whole(&self) -> bool {
        verified(
            &[&self.header[..FIELDS], bytemuck::cast_slice(self.units)],
            field(self.header, FIELDS),
        )
    }

    pub(super) fn details_are_whole(&self) -> bool {
        verified(&[&self.header[..FIELDS], self.padded], field(self.header, FIELDS + 4))
    }

    pub(super) fn unchecked_details(&self) -> &'a [u8] {
        self.details
    }

    /// The checked details of a block of format 1, in today's form.
    pub(super) fn converted_details(&self) -> Option<Packed> {
        (!self.is_current() && self.details_are_whole()).then_some(())?;
        format1::convert(self.first_number(), self.messages(), self.details)
    }

    /// Reads `bytes`, which are its checked details in today's form.
    #[inline]
    pub(super) fn read_details(&self, bytes: Cow<'a, [u8]>, coding: &'a Coding) -> Details<'a> {
        Details::new(self.first_number(), self.messages(), bytes, coding.name_decoder())
    }

    /// Its details in any format, checked.
    pub(super) fn details(&self, coding: &'a Coding) -> Option<Details<'a>> {
        let bytes = match self.is_current() {
            true => self.details_are_whole().then_some(self.details)?.into(),
            false => self.converted_details()?.bytes.into(),
        };
        Some(self.read_details(bytes, coding))
    }
}

/// A block's units, split into messages.
pub(super) struct Texts<'a> {
    pub(super) units: &'a [u16],
    /// Where each message starts. Two bytes do, since none starts after the block is full.
    pub(super) starts: Cow<'a, [u16]>,
}

impl<'a> Texts<'a> {
    /// Splits `units`, unless they are anything but this many messages.
    pub(super) fn split(units: &'a [u16], messages: usize) -> Option<Texts<'a>> {
        let ends = message_ends(units);
        let (&last, others) = ends.split_last()?;
        let fits = others.last().is_none_or(|&end| end < u32::from(u16::MAX));
        (fits && ends.len() == messages && last as usize + 1 == units.len()).then_some(())?;
        let starts = [0].into_iter().chain(others.iter().map(|&end| end as u16 + 1));
        Some(Texts { units, starts: starts.collect() })
    }

    /// The units of the message in this row, without its ESD.
    #[inline]
    pub(super) fn get(&self, row: u32) -> Option<&'a [u16]> {
        let start = usize::from(*self.starts.get(row as usize)?);
        let next = self.starts.get(row as usize + 1).map_or(self.units.len(), |&next| next.into());
        self.units.get(start..next - 1)
    }
}

/// What a segment's directory needs to know of a block.
pub(super) struct BlockSummary {
    pub(super) length: usize,
    pub(super) messages: u32,
    pub(super) first_number: u64,
    pub(super) chats: u64,
    pub(super) bounds: Bounds,
    pub(super) checksums: [[u8; 4]; 2],
}

/// Finished blocks, one after another.
#[derive(Default)]
pub(crate) struct Blocks {
    pub(super) bytes: Vec<u8>,
    pub(super) summaries: Vec<BlockSummary>,
    /// The UTF-8 bytes of their texts, and the bytes of those texts' units.
    pub(super) text_bytes: u64,
    pub(super) unit_bytes: u64,
}

/// Packs messages into blocks.
pub(crate) struct BlockBuilder {
    table: u64,
    /// For names, which need no cache.
    encoder: Encoder,
    blocks: Blocks,
    units: Vec<u16>,
    details: DetailsBuilder,
    detail_bytes: usize,
    messages: u32,
    first_number: u64,
}

impl BlockBuilder {
    pub(crate) fn new(coding: &Coding, encoder: &Encoder) -> BlockBuilder {
        BlockBuilder {
            table: coding.file,
            encoder: encoder.fork(0),
            blocks: Blocks::default(),
            units: Vec::new(),
            details: DetailsBuilder::default(),
            detail_bytes: 0,
            messages: 0,
            first_number: 0,
        }
    }

    /// Where the next message's units go, before it is pushed.
    pub(crate) fn units(&mut self) -> &mut Vec<u16> {
        &mut self.units
    }

    /// Closes the message whose units were just appended. Running numbers must rise.
    pub(crate) fn push(&mut self, number: u64, message: &Message) {
        if self.messages == 0 {
            self.first_number = number;
        }
        self.units.push(END);
        self.messages += 1;
        self.blocks.text_bytes += message.text.len() as u64;
        self.detail_bytes += message.size() - message.text.len();
        self.details.push(number, message);
        if self.units.len() >= FULL_UNITS
            || self.messages == FULL_MESSAGES
            || self.detail_bytes >= FULL_DETAILS
        {
            self.close();
        }
    }

    fn close(&mut self) {
        let Packed { bytes: mut details, bounds, chats } =
            std::mem::take(&mut self.details).finish(Some(&self.encoder));
        let (messages, first_number) = (self.messages, self.first_number);
        let text: &[u8] = bytemuck::cast_slice(&self.units);
        let fields = [
            &MAGIC[..],
            &(messages as u16).to_le_bytes(),
            &LAYOUT.to_le_bytes(),
            &self.table.to_le_bytes(),
            &first_number.to_le_bytes(),
            &(self.units.len() as u32).to_le_bytes(),
            &(details.len() as u32).to_le_bytes(),
        ];
        let fields = fields.concat();
        details.resize((text.len() + details.len()).next_multiple_of(ALIGNMENT) - text.len(), 0);
        let checksums = [text, &details].map(|part| checksum(&[&fields, part]).to_le_bytes());
        for part in [&fields, checksums.as_flattened(), text, &details] {
            self.blocks.bytes.extend_from_slice(part);
        }
        let length = HEADER + text.len() + details.len();
        self.blocks.summaries.push(BlockSummary {
            length,
            messages,
            first_number,
            chats,
            bounds,
            checksums,
        });
        self.blocks.unit_bytes += text.len() as u64;
        self.units.clear();
        (self.messages, self.detail_bytes) = (0, 0);
    }

    /// Takes the blocks of all the messages pushed so far.
    pub(crate) fn take(&mut self) -> Blocks {
        if self.messages > 0 {
            self.close();
        }
        std::mem::take(&mut self.blocks)
    }
}
