//! The next state of an archive while it is being written: new files, and a manifest that names them.

use std::sync::Arc;

use super::ingest::{Ingest, weight};
use super::options::{Budget, WriteOptions};
use super::rewrite::{choose_table, due_for_merging, rewrite};
use super::workers::Batch;
use crate::error::{Error, ErrorKind, Result};
use crate::index::Shard;
use crate::message::Message;
use crate::store::{
    BitSet, Coding, File, Folder, Kind, Lock, Manifest, NumberedMessage, Segment, Snapshot,
    TableOrigin,
};
use crate::table::Scheme;

pub(super) struct Draft {
    pub(super) folder: Folder,
    pub(super) manifest: Manifest,
    pub(super) options: WriteOptions,
    pub(super) budget: Budget,
    /// The table that the archive's messages already use.
    coding: Option<Arc<Coding>>,
    /// The first messages, kept until there are enough to choose a table by.
    sample: Batch,
    sample_bytes: usize,
    ingest: Option<Ingest>,
    _lock: Lock,
}

impl Draft {
    pub(super) fn new(
        lock: Lock,
        store: &Snapshot,
        options: WriteOptions,
        budget: Budget,
    ) -> Result<Draft> {
        if options.table.as_ref().is_some_and(|table| table.scheme() != Scheme::B16) {
            return Err(Error::new(ErrorKind::Table, "an archive needs a B16 table (‹table›)"));
        }
        Manifest::sweep(&store.folder)?;
        Ok(Draft {
            folder: store.folder.clone(),
            manifest: store.manifest.clone(),
            options,
            budget,
            coding: store.coding.clone().filter(|_| !store.segments.is_empty()),
            sample: Vec::new(),
            sample_bytes: 0,
            ingest: None,
            _lock: lock,
        })
    }

    /// Gives the message its running number.
    pub(super) fn add(&mut self, message: Message) -> Result<u64> {
        let number = self.manifest.next_number;
        self.manifest.next_number += 1;
        self.manifest.has_bare_numbers |= message.id.is_none();
        match &mut self.ingest {
            Some(ingest) => ingest.add(&mut self.manifest, number, message)?,
            None => {
                self.sample_bytes += weight(&message);
                self.sample.push(NumberedMessage { number, message });
                if self.coding.is_some() || self.sample_bytes >= self.budget.sample {
                    self.start_ingest(true)?;
                }
            }
        }
        Ok(number)
    }

    fn start_ingest(&mut self, is_large: bool) -> Result<()> {
        let coding = match (self.coding.clone(), &self.options.table) {
            (Some(coding), Some(table)) if !coding.table.entries().eq(table.entries()) => {
                let why = "the archive already has another table; leave out ‹table›, or change it with ‹compact_table›";
                return Err(Error::new(ErrorKind::Table, why).at(self.folder.path().display()));
            }
            (Some(coding), _) => coding,
            (None, _) => {
                let texts = self.sample.iter().map(|kept| kept.message.text());
                choose_table(&self.folder, &mut self.manifest, &self.options, texts, is_large)?
            }
        };
        let ingest =
            self.ingest.insert(Ingest::new(&self.folder, &self.manifest, &coding, self.budget));
        std::mem::take(&mut self.sample)
            .into_iter()
            .try_for_each(|kept| ingest.add(&mut self.manifest, kept.number, kept.message))
    }

    /// Puts every message added so far in a finished segment.
    fn flush(&mut self) -> Result<()> {
        if !self.sample.is_empty() {
            self.start_ingest(false)?;
        }
        self.ingest.as_mut().map_or(Ok(()), |ingest| ingest.flush(&mut self.manifest))
    }

    /// The archive's segments, and then segments of every message added so far.
    pub(super) fn written(&mut self) -> Result<Vec<Segment>> {
        if !self.sample.is_empty() {
            self.start_ingest(true)?;
        }
        let unfinished = self.ingest.as_mut().map(|ingest| ingest.peek(&mut self.manifest));
        let unfinished = unfinished.transpose()?.flatten();
        let finished = Snapshot::open(&self.folder, self.manifest.clone())?.segments;
        Ok(finished.into_iter().chain(unfinished).collect())
    }

    /// Deletes a set of messages from each of the first segments, and says how many were live.
    pub(super) fn delete(&mut self, sets: impl Iterator<Item = BitSet>) -> u64 {
        let mut count = 0;
        for (segment, mut set) in self.manifest.segments.iter_mut().zip(sets) {
            set.subtract(&segment.deleted);
            count += set.count();
            set.iter().for_each(|ordinal| segment.deleted.insert(ordinal));
        }
        if let Some(table) =
            self.manifest.table.as_mut().filter(|t| count > 0 && t.origin == TableOrigin::Trained)
        {
            table.origin = TableOrigin::Outlived;
        }
        count
    }

    /// Finishes the new segments, replaces any index of `start` that does not open, and merges
    /// small segments.
    pub(super) fn settle(
        &mut self,
        start: &Shard,
        progress: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        self.flush()?;
        self.ingest = None;
        for segment in 0..start.store.segments.len() {
            if start.has_index(segment)? {
                continue;
            }
            let number = self.manifest.new_file();
            start.rebuild(
                segment,
                &self.folder,
                File::Numbered(Kind::Index, number),
                self.budget.run,
            )?;
            self.manifest.segments[segment].index = number;
        }
        let Some(first) = due_for_merging(&self.manifest.segments) else { return Ok(()) };
        let mut merged = self.manifest.clone();
        match rewrite(
            &self.folder,
            &mut merged,
            first,
            &WriteOptions::default(),
            self.budget,
            progress,
        ) {
            Ok(()) => self.manifest = merged,
            // Old damage is for `verify` to report. It must not keep new messages out.
            Err(error) if error.kind() == ErrorKind::Damaged => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    pub(super) fn compact(&mut self, progress: &mut dyn FnMut(u64) -> Result<()>) -> Result<()> {
        self.flush()?;
        self.ingest = None;
        rewrite(&self.folder, &mut self.manifest, 0, &self.options, self.budget, progress)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.ingest = None;
        // What cannot be removed now is removed by the next writer.
        let _ = Manifest::sweep(&self.folder);
    }
}
