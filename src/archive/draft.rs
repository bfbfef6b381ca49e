//! The next state of an archive while it is being written: new files, and a manifest that names them.

use std::sync::Arc;

use super::ingest::{Ingest, weight};
use super::options::{Budget, WriteOptions};
use super::rewrite::{Rewriting, due_for_merging, rewrite};
use super::sample::TextSample;
use super::tables::{ChosenTable, is_due_for_review};
use super::workers::Batch;
use crate::error::{Error, ErrorKind, Result};
use crate::index::Shard;
use crate::message::Message;
use crate::store::{
    BitSet, Coding, File, Folder, Kind, Lock, Manifest, NumberedMessage, Snapshot, TableOrigin,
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
    first_messages: Batch,
    first_bytes: usize,
    /// The bytes of text that have been added.
    text_bytes: u64,
    /// If this write chose the table, the bytes of text that its sample stood for.
    sampled_bytes: Option<u64>,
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
            first_messages: Vec::new(),
            first_bytes: 0,
            text_bytes: 0,
            sampled_bytes: None,
            ingest: None,
            _lock: lock,
        })
    }

    /// Gives the message its running number.
    pub(super) fn add(&mut self, message: Message) -> Result<u64> {
        let number = self.manifest.next_number;
        self.manifest.next_number += 1;
        self.manifest.has_bare_numbers |= message.id.is_none();
        self.text_bytes += message.text.len() as u64;
        match &mut self.ingest {
            Some(ingest) => ingest.add(&mut self.manifest, number, message)?,
            None => {
                self.first_bytes += weight(&message);
                self.first_messages.push(NumberedMessage { number, message });
                if self.coding.is_some() || self.first_bytes >= self.budget.sample {
                    self.start_ingest(true)?;
                }
            }
        }
        Ok(number)
    }

    /// An empty sample for an input of this many bytes, if the table is still to be trained and the
    /// messages that wait for it would be only the input's beginning.
    #[cfg(feature = "import")]
    pub(super) fn sample_for(&self, input_bytes: u64) -> Option<TextSample> {
        let is_open = self.coding.is_none() && self.options.table.is_none();
        let is_large = input_bytes > self.budget.sample as u64;
        (is_open && is_large).then(|| TextSample::new(input_bytes, self.budget.sample))
    }

    /// Settles the table of an archive that has no messages. With `has_more`, more text follows
    /// than the sample stands for.
    pub(super) fn choose_table(
        &mut self,
        sample: &TextSample,
        has_more: bool,
    ) -> Result<Arc<Coding>> {
        let table = ChosenTable::for_text(sample, has_more, &self.options, self.manifest.language)?;
        let coding = table.write(&self.folder, &mut self.manifest)?;
        self.sampled_bytes = Some(sample.total_bytes);
        self.coding = Some(Arc::clone(&coding));
        Ok(coding)
    }

    fn start_ingest(&mut self, has_more: bool) -> Result<()> {
        let coding = match (self.coding.clone(), &self.options.table) {
            (Some(coding), Some(table)) if !coding.table.entries().eq(table.entries()) => {
                let why = "the archive already has another table; leave out ‹table›, or change it with ‹compact_table›";
                return Err(Error::new(ErrorKind::Table, why).at(self.folder.path().display()));
            }
            (Some(coding), _) => coding,
            (None, _) => {
                // How long the text goes on is not known, so it is taken to be some 250 MB.
                let mut sample = TextSample::new(1 << 28, self.budget.sample);
                self.first_messages.iter().for_each(|kept| sample.add(kept.message.text()));
                self.choose_table(&sample, has_more)?
            }
        };
        let ingest =
            self.ingest.insert(Ingest::new(&self.folder, &self.manifest, &coding, self.budget));
        std::mem::take(&mut self.first_messages)
            .into_iter()
            .try_for_each(|kept| ingest.add(&mut self.manifest, kept.number, kept.message))
    }

    /// Puts every message added so far in a finished segment.
    fn flush(&mut self) -> Result<()> {
        if !self.first_messages.is_empty() {
            self.start_ingest(false)?;
        }
        self.ingest.take().map_or(Ok(()), |ingest| ingest.finish(&mut self.manifest))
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

    /// Finishes the new segments, replaces any index of `start` that does not open, reviews the
    /// table if that is due, and merges small segments.
    pub(super) fn settle(
        &mut self,
        start: &Shard,
        progress: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        self.flush()?;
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
        match self.review_and_merge(progress) {
            // Old damage is for `verify` to report. It must not keep new messages out.
            Err(error) if error.kind() == ErrorKind::Damaged => Ok(()),
            outcome => outcome,
        }
    }

    fn review_and_merge(&mut self, progress: &mut dyn FnMut(u64) -> Result<()>) -> Result<()> {
        let saw_nearly_all = self.sampled_bytes.map(|bytes| bytes >= self.text_bytes / 5 * 4);
        if let Some(saw_nearly_all) = saw_nearly_all {
            self.manifest.reviewed_bytes =
                if saw_nearly_all { self.manifest.segment_bytes() } else { 0 };
        }
        if self.text_bytes > 0 && is_due_for_review(&self.manifest) {
            self.manifest.reviewed_bytes = self.manifest.segment_bytes();
            let store = self.snapshot()?;
            if let Some(table) = ChosenTable::by_review(&store, self.budget.sample)? {
                return self.rewrite_all(store, table, progress);
            }
        }
        if let Some(first) = due_for_merging(&self.manifest.segments) {
            self.manifest =
                rewrite(self.snapshot()?, Rewriting::From(first), self.budget, progress)?;
        }
        Ok(())
    }

    pub(super) fn compact(&mut self, progress: &mut dyn FnMut(u64) -> Result<()>) -> Result<()> {
        self.flush()?;
        let store = self.snapshot()?;
        match ChosenTable::for_compaction(&store, &self.options, self.budget.sample)? {
            Some(table) => self.rewrite_all(store, table, progress),
            None => Ok(()),
        }
    }

    fn rewrite_all(
        &mut self,
        store: Snapshot,
        table: ChosenTable,
        progress: &mut dyn FnMut(u64) -> Result<()>,
    ) -> Result<()> {
        self.manifest = rewrite(store, Rewriting::All(table), self.budget, progress)?;
        self.manifest.reviewed_bytes = self.manifest.segment_bytes();
        Ok(())
    }

    /// The store with the segments that are finished so far.
    fn snapshot(&self) -> Result<Snapshot> {
        Snapshot::open(&self.folder, self.manifest.clone())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.ingest = None;
        // What cannot be removed now is removed by the next writer.
        let _ = Manifest::sweep(&self.folder);
    }
}
