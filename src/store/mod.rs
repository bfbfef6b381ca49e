//! Where are the messages on disk? `docs/internals/archive-format.md` gives every byte.
//!
//! A `manifest`, stored in `sections`, names the files in a `folder`. A `snapshot` is those files
//! opened. Messages lie in `segment`s, each a run of `block`s with a `directory` that also holds every block's `bounds`.
//! A block has its messages' text as units of the archive's table (`coding`), and their `details`.
//! A `cursor` reads single messages, and `salvage` reads blocks without trusting anything else.
//! `record` frames and checks the small structures.
//! What a writer keeps only for a while lies in a `spool`, messages as `flat` bytes.
//!
//! Sets of messages, such as the deleted ones, are a `bitset`, and `id` stores an id as a number
//! where it can. In tests, `faults` makes the folder fail.

#[cfg(target_endian = "big")]
compile_error!("archives are mapped as little-endian units");

mod bitset;
mod block;
mod bounds;
mod coding;
mod cursor;
mod details;
mod directory;
#[cfg(test)]
pub(crate) mod faults;
pub(crate) mod flat;
mod folder;
mod id;
mod manifest;
mod record;
mod salvage;
mod sections;
mod segment;
mod snapshot;
mod spool;

pub(crate) use bitset::BitSet;
pub(crate) use block::{Block, BlockBuilder, Blocks};
pub(crate) use bounds::{Bounds, chat_bit};
pub(crate) use coding::Coding;
pub(crate) use cursor::{Cursor, NumberedMessage};
pub(crate) use details::{Details, StoredDate};
pub(crate) use directory::SegmentWriter;
pub(crate) use folder::{File, FileWriter, Folder, Kind, Lock};
pub(crate) use id::{Id, IdKey};
#[cfg(test)]
pub(crate) use manifest::FORMAT_VERSION;
pub(crate) use manifest::{Manifest, SegmentEntry, TableEntry, TableOrigin};
pub(crate) use record::{
    checksum, damaged, load_record, read_record, read_trailer, record, trailer, verified,
};
pub(crate) use salvage::salvage;
pub(crate) use segment::Segment;
pub(crate) use snapshot::{Location, Snapshot};
pub(crate) use spool::Spool;
