//! Where are the messages on disk? `docs/archive-format.md` gives every byte.

#[cfg(target_endian = "big")]
compile_error!("archives are mapped as little-endian units");

mod bitset;
mod block;
mod coding;
mod cursor;
mod details;
#[cfg(test)]
pub(crate) mod faults;
mod folder;
mod manifest;
mod record;
mod salvage;
mod segment;
mod snapshot;

pub(crate) use bitset::BitSet;
pub(crate) use block::{Block, BlockBuilder, Blocks};
pub(crate) use coding::Coding;
pub(crate) use cursor::Cursor;
pub(crate) use details::{Details, chat_bit};
pub(crate) use folder::{File, Folder, Kind, Lock};
pub(crate) use manifest::{FORMAT_VERSION, Manifest, SegmentEntry, TableEntry, TableOrigin};
pub(crate) use record::{checksum, damaged, read_record, read_trailer, record, trailer, verified};
pub(crate) use salvage::salvage;
pub(crate) use segment::{Segment, SegmentWriter};
pub(crate) use snapshot::Snapshot;
