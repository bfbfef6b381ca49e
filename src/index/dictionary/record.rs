//! What a dictionary keeps about a word besides its letters.
//!
//! A record begins with a varint. Its three lowest bits are the flags below, and the rest is the
//! size of the list's body or, for a single message, its ordinal. Most records end there or with
//! that body. If a word that is not single is respelled, more comes before the body: a varint with
//! its number of written spellings and two more flags, and if it has several spellings, the size of
//! their [table](super::spellings) and that table.

use std::ops::Range;

use crate::error::Result;
use crate::index::bundle::BundlePart;
use crate::index::lists::List;

const IS_PART: u64 = 1;
/// Some message has it otherwise than as its head.
const IS_RESPELLED: u64 = 2;
/// It stands once, in the text of one message.
const IS_SINGLE: u64 = 4;
const FLAG_BITS: u32 = 3;

/// The most bytes in the three varints that a record may begin with.
const MAX_HEADER: usize = 18;

/// Which spellings a word has. They are numbered in the order of these fields.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct SpellingKinds {
    /// Whether some text has its [head](super::group) as it stands.
    pub(super) as_head: bool,
    pub(super) in_subject: bool,
    /// How many other ways the texts have it. They follow the head among its group's codes.
    pub(super) written: u32,
}

impl SpellingKinds {
    pub(super) const HEAD_ALONE: SpellingKinds =
        SpellingKinds { as_head: true, in_subject: false, written: 0 };
    const ONE_WRITTEN: SpellingKinds =
        SpellingKinds { as_head: false, in_subject: false, written: 1 };

    /// The number of the first written one.
    pub(super) fn first_written(self) -> usize {
        usize::from(self.as_head) + usize::from(self.in_subject)
    }

    pub(super) fn count(self) -> usize {
        self.first_written() + self.written as usize
    }
}

#[derive(Clone)]
pub(super) enum ListPlace {
    Single(u32),
    Body(Range<usize>),
}

/// A record as it is read. Its ranges are bytes of the part of records.
#[derive(Clone)]
pub(super) struct Record {
    pub(super) is_part: bool,
    pub(super) spellings: SpellingKinds,
    pub(super) spelling_table: Range<usize>,
    list: ListPlace,
}

fn push_varint(mut value: u64, bytes: &mut Vec<u8>) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

#[inline]
fn take_varint(bytes: &mut &[u8]) -> u64 {
    let mut value = 0;
    for shift in (0..42).step_by(7) {
        let Some(&byte) = bytes.split_off_first() else { break };
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            break;
        }
    }
    value
}

/// Appends the whole record of a word that stands once in a text.
pub(super) fn push_single(is_part: bool, is_respelled: bool, ordinal: u32, bytes: &mut Vec<u8>) {
    let flags =
        IS_SINGLE | (IS_PART * u64::from(is_part)) | (IS_RESPELLED * u64::from(is_respelled));
    push_varint(u64::from(ordinal) << FLAG_BITS | flags, bytes);
}

/// Appends any other word's record, up to the body of its list.
pub(super) fn push_header(
    is_part: bool,
    spellings: SpellingKinds,
    spelling_table: &[u8],
    body_bytes: usize,
    bytes: &mut Vec<u8>,
) {
    let is_respelled = spellings != SpellingKinds::HEAD_ALONE;
    let flags = (IS_PART * u64::from(is_part)) | (IS_RESPELLED * u64::from(is_respelled));
    push_varint((body_bytes as u64) << FLAG_BITS | flags, bytes);
    if is_respelled {
        let flags = u64::from(spellings.in_subject) << 1 | u64::from(spellings.as_head);
        push_varint(u64::from(spellings.written) << 2 | flags, bytes);
    }
    if spellings.count() > 1 {
        push_varint(spelling_table.len() as u64, bytes);
        bytes.extend_from_slice(spelling_table);
    }
}

impl Record {
    /// Reads the record at `offset`, and moves that past it.
    #[inline]
    pub(super) fn read(records: &BundlePart, offset: &mut usize) -> Result<Record> {
        let header_end = records.len().min(*offset + MAX_HEADER);
        let mut header = records.checked(*offset..header_end)?;
        let first = take_varint(&mut header);
        let is_part = first & IS_PART != 0;
        let is_respelled = first & IS_RESPELLED != 0;
        let mut spellings = SpellingKinds::HEAD_ALONE;
        if first & IS_SINGLE != 0 {
            *offset = header_end - header.len();
            if is_respelled {
                spellings = SpellingKinds::ONE_WRITTEN;
            }
            let list = ListPlace::Single((first >> FLAG_BITS) as u32);
            return Ok(Record { is_part, spellings, spelling_table: 0..0, list });
        }
        let mut table_bytes = 0;
        if is_respelled {
            let kinds = take_varint(&mut header);
            spellings.as_head = kinds & 1 != 0;
            spellings.in_subject = kinds & 2 != 0;
            spellings.written = (kinds >> 2) as u32;
            if spellings.count() > 1 {
                table_bytes = take_varint(&mut header) as usize;
            }
        }
        let table_start = header_end - header.len();
        let body_start = table_start + table_bytes;
        *offset = body_start + (first >> FLAG_BITS) as usize;
        let list = ListPlace::Body(body_start..*offset);
        Ok(Record { is_part, spellings, spelling_table: table_start..body_start, list })
    }

    #[inline]
    pub(super) fn list(&self, records: &BundlePart) -> Result<List> {
        match &self.list {
            ListPlace::Single(ordinal) => Ok(List::single(*ordinal)),
            ListPlace::Body(body) => List::with_body(records, body.clone()),
        }
    }
}
