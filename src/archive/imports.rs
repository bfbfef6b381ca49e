//! The record of imports, by which one can be taken back.
//!
//! The messages of one write have consecutive running numbers, which no merge or compaction changes.
//! So an import is a range of numbers, and nothing is stored for it with each message.

use std::ops::Range;
use std::sync::Arc;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::Archive;
use crate::error::{ErrorKind, Result};
use crate::message::Timestamp;
use crate::store::{File, Folder, Kind, Manifest, Snapshot, load_record, read_record, record};

/// A committed [`Writer`](crate::Writer) that imported inputs and added messages.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Import {
    /// Its number, from 1. None is ever given twice.
    pub number: u64,
    /// When it was committed.
    pub date: Timestamp,
    /// The paths and the names of streams, as they were given.
    pub inputs: Vec<String>,
    /// The messages that it added, less those deleted since.
    pub count: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct ImportEntry {
    pub(super) number: u64,
    unix_seconds: u64,
    inputs: Vec<String>,
    pub(super) message_numbers: Range<u64>,
}

impl ImportEntry {
    /// The import that is being committed with `manifest`, whose first message has this number.
    pub(super) fn next(manifest: &mut Manifest, inputs: Vec<String>, first: u64) -> ImportEntry {
        manifest.last_import += 1;
        ImportEntry {
            number: manifest.last_import,
            unix_seconds: SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs()),
            inputs,
            message_numbers: first..manifest.next_number,
        }
    }
}

/// The imports that `manifest` knows of, oldest first.
pub(super) fn load(folder: &Folder, manifest: &Manifest) -> Result<Vec<ImportEntry>> {
    let Some(file) = manifest.imports else { return Ok(Vec::new()) };
    let why = "the record of imports cannot be read; `compact` starts a new one";
    load_record(folder, File::Numbered(Kind::Imports, file), why, |bytes| read_record(bytes))
}

/// The same for a compaction, which is the remedy for a record that is lost.
pub(super) fn load_unless_lost(folder: &Folder, manifest: &Manifest) -> Result<Vec<ImportEntry>> {
    match load(folder, manifest) {
        Err(error) if error.kind() == ErrorKind::Damaged => Ok(Vec::new()),
        loaded => loaded,
    }
}

pub(super) fn save(folder: &Folder, manifest: &mut Manifest, all: &[ImportEntry]) -> Result<()> {
    manifest.imports = (!all.is_empty()).then(|| manifest.new_file());
    let write = |file| folder.write(File::Numbered(Kind::Imports, file), &record(&all));
    manifest.imports.map_or(Ok(()), write)
}

fn list(store: &Snapshot) -> Result<Vec<Import>> {
    let mut imports = Vec::new();
    for entry in load(&store.folder, &store.manifest)? {
        let count = store.count_numbered(&entry.message_numbers, &store.manifest.segments)?;
        if count > 0 {
            let date = Timestamp::from_unix(entry.unix_seconds as i64, 0)?;
            imports.push(Import { number: entry.number, date, inputs: entry.inputs, count });
        }
    }
    Ok(imports)
}

impl Archive {
    /// The imports of which it still holds a message, oldest first, for
    /// [`Writer::undo`](crate::Writer::undo). Messages that were stored in format 1, or by a writer
    /// that imported nothing, are in none.
    pub fn imports(&self) -> Result<Vec<Import>> {
        loop {
            let shard = self.shard()?;
            let imports = list(&shard.store);
            // A writer may have replaced the record since the manifest was read.
            if imports.is_ok() || Arc::ptr_eq(&shard, &self.shard()?) {
                return imports;
            }
        }
    }
}
