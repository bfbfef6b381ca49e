//! Duplicates against plain oracles, on a store with tiny blocks and with limits that take every
//! path. This file has what the tests share.

mod apps;
mod model;
mod plain;

use std::sync::LazyLock;

use fastrand::Rng;

use super::{Changes, Destination, Duplicates, EarlierReaders, Limits, Provenance, Surroundings};
use crate::codec::b16::{Encoder, train};
use crate::error::Result;
use crate::lang::Language;
use crate::message::{Message, Timestamp};
use crate::store::{
    BlockBuilder, Coding, Folder, Manifest, SegmentWriter, Snapshot, TableEntry, TableOrigin,
};
use crate::table::Table;

static TABLE: LazyLock<Table> =
    LazyLock::new(|| train(["سۇ چاي نان"; 20], u64::MAX, Language::Uyghur).unwrap());

/// A store without an index, to which each write adds one segment.
struct Store {
    folder: Folder,
    manifest: Manifest,
    encoder: Encoder,
    blocks: BlockBuilder,
    open: Option<SegmentWriter>,
    /// Every message as it was added.
    messages: Vec<Message>,
    unwritten: usize,
    /// What the last write said, and how many of the store's blocks it read.
    changes: Changes,
    blocks_read: usize,
}

impl Store {
    fn new() -> Store {
        Store::in_folder(Folder::in_memory())
    }

    fn in_folder(folder: Folder) -> Store {
        let mut manifest = Manifest::new(Language::Uyghur);
        let (file, fingerprint) = (manifest.new_file(), TABLE.fingerprint());
        manifest.table = Some(TableEntry { file, origin: TableOrigin::Given, fingerprint });
        let coding = Coding::create(&folder, file, TABLE.clone()).unwrap();
        let encoder = Encoder::new(&TABLE);
        let blocks = BlockBuilder::new(&coding, &encoder);
        let messages = Vec::new();
        Store {
            folder,
            manifest,
            encoder,
            blocks,
            open: None,
            messages,
            unwritten: 0,
            changes: Changes::default(),
            blocks_read: 0,
        }
    }

    fn close_block(&mut self) -> Result<()> {
        if std::mem::take(&mut self.unwritten) > 0 {
            let create = || SegmentWriter::create(&self.folder, self.manifest.new_file());
            let open = self.open.take().map_or_else(create, Ok)?;
            self.open.insert(open).append(&self.blocks.take())?;
        }
        Ok(())
    }

    /// Imports the inputs in one write, and gives the messages that were added.
    fn write(
        &mut self,
        inputs: &[Vec<Message>],
        provenance: Provenance,
        limits: Limits,
    ) -> Result<&[Message]> {
        let (start, before) =
            (Snapshot::open(&self.folder, self.manifest.clone())?, self.messages.len());
        let mut duplicates = Duplicates::new(&start, limits, false)?;
        for input in inputs {
            duplicates.begin_input(provenance, self)?;
            input.iter().try_for_each(|message| duplicates.offer(message.clone(), self))?;
        }
        duplicates.end_input(self)?;
        self.blocks_read = duplicates.pairing.as_ref().map_or(0, |it| it.held.blocks_read());
        self.changes = duplicates.finish(&mut self.manifest)?;
        self.close_block()?;
        self.manifest.segments.extend(self.open.take().map(|it| it.finish(0, false)).transpose()?);
        let offered = inputs.iter().map(Vec::len).sum::<usize>();
        assert_eq!(duplicates.added + duplicates.skipped, offered as u64);
        Ok(&self.messages[before..])
    }
}

impl Destination for Store {
    fn add(&mut self, message: Message) -> Result<u64> {
        let number = self.manifest.next_number;
        self.manifest.next_number += 1;
        self.manifest.has_bare_numbers |= message.id.is_none();
        self.encoder.encode(&message.text, self.blocks.units());
        self.blocks.push(number, &message);
        self.messages.push(message);
        self.unwritten += 1;
        if self.unwritten == 70 {
            self.close_block()?;
        }
        Ok(number)
    }
}

fn usual_limits() -> Limits {
    Limits::within(64 << 20)
}

/// Limits under which the catalog's memory is tiny or ample.
fn random_limits(rng: &mut Rng) -> Limits {
    Limits { catalog: [100, 5000, 1 << 20][rng.usize(..3)], ..usual_limits() }
}

/// An app that earlier releases read as this one does.
struct Unchanged;

impl EarlierReaders for Unchanged {
    fn shifted_dates(&self) -> bool {
        false
    }

    fn misread_date(&self, _: Timestamp) -> Option<i64> {
        None
    }

    fn made(&self, _: &Message, _: &Message, _: Surroundings) -> bool {
        false
    }
}

const APP: Provenance = Provenance::App(&Unchanged);

fn at(seconds: i64) -> Timestamp {
    Timestamp::from_unix(1_700_000_000 + seconds, 0).unwrap()
}
