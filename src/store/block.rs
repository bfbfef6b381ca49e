//! A block: a few hundred whole messages with their checksums. It can be read with nothing but the
//! table, which is what lets damage stay local.

use super::coding::Coding;
use super::details::{Details, DetailsBuilder};
use super::record::{checksum, verified};
use crate::codec::b16::END;
use crate::message::Message;

/// Two SDBs in a row, which no text holds.
pub(super) const MAGIC: [u8; 4] = [0x00, 0xE0, 0x00, 0xE0];
/// Blocks start at multiples of this.
pub(super) const ALIGNMENT: usize = 8;
/// The part of the header that both checksums cover.
const FIELDS: usize = 32;
const HEADER: usize = FIELDS + 8;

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

fn field(header: &[u8; HEADER], at: usize) -> u32 {
    u32::from_le_bytes(bytemuck::pod_read_unaligned(&header[at..at + 4]))
}

impl<'a> Block<'a> {
    /// The block that `bytes` begin with.
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Block<'a>> {
        let (header, rest) =
            bytes.split_first_chunk().filter(|(header, _)| header.starts_with(&MAGIC))?;
        let (text, details) =
            ((field(header, 24) as usize).checked_mul(2)?, field(header, 28) as usize);
        let body = rest.get(..text.checked_add(details)?.checked_next_multiple_of(ALIGNMENT)?)?;
        let (text, padded) = body.split_at(text);
        Some(Block {
            header,
            units: bytemuck::try_cast_slice(text).ok()?,
            details: &padded[..details],
            padded,
        })
    }

    pub(super) fn length(&self) -> usize {
        HEADER + size_of_val(self.units) + self.padded.len()
    }

    pub(crate) fn messages(&self) -> u32 {
        field(self.header, 4)
    }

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
    pub(crate) fn unchecked_units(&self) -> &'a [u16] {
        self.units
    }

    pub(crate) fn text_is_whole(&self) -> bool {
        verified(
            &[&self.header[..FIELDS], bytemuck::cast_slice(self.units)],
            field(self.header, FIELDS),
        )
    }

    pub(crate) fn details(&self) -> Option<Details<'a>> {
        verified(&[&self.header[..FIELDS], self.padded], field(self.header, FIELDS + 4))
            .then_some(())?;
        Details::parse(self.first_number(), self.details)
    }
}

impl Details<'_> {
    /// The message in this row as it was added, given its units.
    pub(crate) fn decode(&self, row: u32, units: &[u16], coding: &Coding) -> Option<Message> {
        let mut text = String::new();
        coding.decoder().decode(units, &mut text).ok()?;
        self.message(row, text)
    }
}

/// What a segment's directory needs to know of a block.
pub(super) struct Summary {
    pub(super) length: usize,
    pub(super) messages: u32,
    pub(super) first_number: u64,
    pub(super) chats: u64,
    pub(super) checksums: [[u8; 4]; 2],
}

/// Finished blocks, one after another.
#[derive(Default)]
pub(crate) struct Blocks {
    pub(super) bytes: Vec<u8>,
    pub(super) summaries: Vec<Summary>,
    /// The UTF-8 bytes of their texts, and the bytes of those texts' units.
    pub(super) text_bytes: u64,
    pub(super) unit_bytes: u64,
}

/// Packs messages into blocks.
pub(crate) struct BlockBuilder {
    table: u64,
    blocks: Blocks,
    units: Vec<u16>,
    details: DetailsBuilder,
    detail_bytes: usize,
    messages: u32,
    first_number: u64,
    next_number: u64,
}

impl BlockBuilder {
    pub(crate) fn new(coding: &Coding) -> BlockBuilder {
        BlockBuilder {
            table: coding.file,
            blocks: Blocks::default(),
            units: Vec::new(),
            details: DetailsBuilder::default(),
            detail_bytes: 0,
            messages: 0,
            first_number: 0,
            next_number: 0,
        }
    }

    /// Where the next message's units go, before it is pushed.
    pub(crate) fn units(&mut self) -> &mut Vec<u16> {
        &mut self.units
    }

    /// Closes the message whose units were just appended. Running numbers must rise.
    pub(crate) fn push(&mut self, number: u64, message: &Message) {
        if self.messages == 0 {
            (self.first_number, self.next_number) = (number, number);
        }
        self.units.push(END);
        self.messages += 1;
        self.blocks.text_bytes += message.text.len() as u64;
        self.detail_bytes += message.size() - message.text.len();
        self.details.push(number.wrapping_sub(self.next_number), message);
        self.next_number = number.wrapping_add(1);
        if self.units.len() >= FULL_UNITS
            || self.messages == FULL_MESSAGES
            || self.detail_bytes >= FULL_DETAILS
        {
            self.close();
        }
    }

    fn close(&mut self) {
        let details = std::mem::take(&mut self.details);
        let (messages, first_number, chats) = (self.messages, self.first_number, details.chats);
        let text: &[u8] = bytemuck::cast_slice(&self.units);
        let mut details = details.finish();
        let fields = [
            &MAGIC[..],
            &messages.to_le_bytes(),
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
        self.blocks.summaries.push(Summary { length, messages, first_number, chats, checksums });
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
