//! One change to an archive, which takes effect whole or not at all.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::deletions::Deletions;
use super::draft::Draft;
use super::imports::{self, ImportEntry};
use super::options::{Budget, WriteOptions};
#[cfg(feature = "import")]
use super::sample::TextSample;
use super::summary::Summary;
use super::{Archive, lookup};
use crate::duplicates::{Changes, Destination, Duplicates, Limits, Provenance};
use crate::error::{Error, ErrorKind, Result};
use crate::index::Shard;
use crate::message::{MAX_MESSAGE_BYTES, Message};
use crate::query::{Cancel, Query, Search};
use crate::store::{BitSet, File, Location, Manifest};

/// Who is told how the work goes, and may stop it.
#[derive(Default)]
struct Progress {
    listener: Option<Box<dyn FnMut(u64) -> ControlFlow<()> + Send>>,
    bytes: u64,
}

impl Progress {
    fn advance(&mut self, bytes: u64) -> Result<()> {
        self.bytes += bytes;
        match self.listener.as_mut().map(|report| report(self.bytes)) {
            Some(ControlFlow::Break(())) => {
                Err(Error::new(ErrorKind::Cancelled, "stopped; the archive is as it was"))
            }
            _ => Ok(()),
        }
    }
}

/// Where messages go once they are known to be new.
struct Outflow {
    draft: Draft,
    progress: Progress,
}

impl Destination for Outflow {
    fn add(&mut self, message: Message) -> Result<u64> {
        self.draft.add(message)
    }
}

/// A change to an archive. Nobody sees any of it before [`Writer::commit`], and dropping the writer
/// instead undoes it. An archive has one writer at a time.
pub struct Writer {
    /// It is dropped first, so that it has no file mapped when the draft removes them.
    duplicates: Duplicates,
    outflow: Outflow,
    /// The archive as it stood when the writer began.
    start: Arc<Shard>,
    archive: Archive,
    pub(crate) summary: Summary,
    /// The paths and streams that it was told to import.
    sources: Vec<String>,
    /// The record of imports, once it has been read in order to be changed.
    imports: Option<Vec<ImportEntry>>,
    /// Set while a step is under way, so that one that fails midway cannot be committed.
    broken: bool,
}

impl Writer {
    pub(super) fn new(archive: &Archive, options: WriteOptions) -> Result<Writer> {
        let budget = Budget::new(options.memory, archive.threads())?;
        Writer::with_budget(archive, options, budget)
    }

    pub(super) fn with_budget(
        archive: &Archive,
        options: WriteOptions,
        budget: Budget,
    ) -> Result<Writer> {
        let lock = archive.folder.lock()?;
        let start = archive.shard()?;
        start.store.manifest.check_writable(&archive.folder)?;
        let limits = Limits::within(options.memory);
        let duplicates = Duplicates::new(&start.store, limits, options.keep_duplicates)?;
        let mut draft = Draft::new(lock, &start.store, options, budget)?;
        draft.manifest.pass_over(&archive.folder.list()?);
        Ok(Writer {
            duplicates,
            outflow: Outflow { draft, progress: Progress::default() },
            start,
            archive: archive.clone(),
            summary: Summary::default(),
            sources: Vec::new(),
            imports: None,
            broken: false,
        })
    }

    /// Has `report` called now and then with the bytes done so far: of the inputs while importing,
    /// and of the text while compacting. If it breaks, the work fails with [`ErrorKind::Cancelled`].
    pub fn on_progress(&mut self, report: impl FnMut(u64) -> ControlFlow<()> + Send + 'static) {
        self.outflow.progress.listener = Some(Box::new(report));
    }

    pub(crate) fn report(&mut self, bytes: u64) -> Result<()> {
        self.outflow.progress.advance(bytes)
    }

    /// Runs a step that leaves the writer useless if it fails.
    pub(crate) fn step<T>(&mut self, step: impl FnOnce(&mut Writer) -> Result<T>) -> Result<T> {
        if std::mem::replace(&mut self.broken, true) {
            return Err(Error::new(
                ErrorKind::Input,
                "this writer has failed before; drop it and start another",
            ));
        }
        let value = step(self)?;
        (self.summary.added, self.summary.duplicates) =
            (self.duplicates.added, self.duplicates.skipped);
        self.broken = false;
        Ok(value)
    }

    /// Adds a message, even one that the archive holds already, and gives its running number.
    ///
    /// A message over 64 MiB is refused with [`ErrorKind::Limit`], and the writer can go on. After
    /// any other error it cannot.
    pub fn add(&mut self, message: Message) -> Result<u64> {
        check_size(&message)?;
        self.step(|writer| writer.duplicates.add(message, &mut writer.outflow))
    }

    /// Deletes the hits of `query` among the messages that the archive held when this writer began,
    /// and says how many that is. Their text stays in the files until a compaction.
    pub fn delete(&mut self, query: &Query) -> Result<u64> {
        let threads = self.outflow.draft.budget.threads;
        let hits = Search::run(vec![Arc::clone(&self.start)], query, threads, Cancel::new())?;
        Ok(self.delete_sets(hits.into_sets()?))
    }

    /// Does what [`Writer::delete`] does with the messages of these running numbers. A number that
    /// no message has is passed over.
    pub fn delete_numbers(&mut self, numbers: impl IntoIterator<Item = u64>) -> Result<u64> {
        let store = &self.start.store;
        let mut sets = vec![BitSet::default(); store.segments.len()];
        for number in numbers {
            if let Some(Location { segment, ordinal }) = store.locate(number)? {
                sets[segment].insert(ordinal);
            }
        }
        Ok(self.delete_sets(sets))
    }

    /// Does what [`Writer::delete`] does with every message that shows exactly this id, in any chat.
    /// [`Archive::messages_with_id`] tells which those are.
    pub fn delete_id(&mut self, id: &str) -> Result<u64> {
        let sets = self.start.store.segments.iter().map(|segment| lookup::with_id(segment, id));
        let sets: Vec<BitSet> = sets.collect::<Result<_>>()?;
        Ok(self.delete_sets(sets))
    }

    /// Deletes what one of the [`Archive::imports`] added, and says how many messages that is. Its
    /// inputs are forgotten, so that they can be imported again, even by this writer.
    ///
    /// A message that a later import skipped as already present goes too; importing that later input
    /// again brings it back. Fails with [`ErrorKind::Input`] if there is no such import.
    pub fn undo(&mut self, import: u64) -> Result<u64> {
        let entry = self.imports()?.iter().find(|entry| entry.number == import);
        let Some(numbers) = entry.map(|entry| entry.message_numbers.clone()) else {
            let error = Error::new(ErrorKind::Input, format!("there is no import {import}"));
            return Err(error.at(self.start.store.folder.path().display()));
        };
        let ranges = self.start.store.ordinals_numbered(&numbers)?;
        self.duplicates.undo(&numbers)?;
        self.imports()?.retain(|entry| entry.number != import);
        Ok(self.delete_sets(ranges.into_iter().map(BitSet::from_iter)))
    }

    /// Deletes a set of messages from each segment that the writer began with.
    fn delete_sets(&mut self, sets: impl IntoIterator<Item = BitSet>) -> u64 {
        let draft = &mut self.outflow.draft;
        let deleted = draft.delete(sets.into_iter());
        self.summary.deleted += deleted;
        self.duplicates.note_deletions(&draft.manifest);
        deleted
    }

    /// What it has been told to delete so far, with up to so many `examples`. Dropping the writer
    /// after a look at this deletes nothing.
    pub fn deletions(&self, examples: usize) -> Result<Deletions> {
        Deletions::between(&self.start.store, &self.outflow.draft.manifest, examples)
    }

    fn imports(&mut self) -> Result<&mut Vec<ImportEntry>> {
        let store = &self.start.store;
        let load = || imports::load(&store.folder, &store.manifest);
        let imports = self.imports.take().map_or_else(load, Ok)?;
        Ok(self.imports.insert(imports))
    }

    /// Makes the change part of the archive, and puts it on the disk. If this fails,
    /// [`Error::is_committed`] tells whether the archive holds the change all the same.
    pub fn commit(self) -> Result<Summary> {
        self.finish(false)
    }

    /// Commits, and writes the whole archive afresh: in as few segments as the memory allows, with a
    /// new index, and with no trace of deleted messages in any file.
    pub fn compact(self) -> Result<Summary> {
        self.finish(true)
    }

    fn finish(mut self, compact: bool) -> Result<Summary> {
        let had_deleted_text = self.step(|writer| {
            writer.save_records(compact)?;
            let Writer { outflow: Outflow { draft, progress }, start, .. } = writer;
            let has_deleted_text = draft.manifest.has_deleted_text();
            if compact {
                draft.compact(&mut |bytes| progress.advance(bytes))?;
            } else {
                draft.settle(start, &mut |_| progress.advance(0))?;
            }
            progress.advance(0)?;
            // Even with nothing to change, a compaction replaces a manifest that is damaged.
            if compact || draft.manifest != start.store.manifest {
                draft.manifest.commit(&draft.folder)?;
            }
            Ok(has_deleted_text)
        })?;
        let Writer { duplicates, outflow, start, archive, summary, .. } = self;
        let clean = if had_deleted_text { BTreeSet::new() } else { start.store.manifest.files() };
        // Windows may refuse to remove a file that is mapped, even by this program. So the writer
        // lets go of the old state, and so does the archive, whose next call would report any error.
        drop((duplicates, start));
        let _ = archive.shard();
        if compact {
            erase(&outflow.draft, &clean)?;
        }
        Ok(summary)
    }

    /// Writes the records of inputs and of imports, if they have changed or are to be `compacted`.
    fn save_records(&mut self, compacted: bool) -> Result<()> {
        let (store, manifest) = (&self.start.store, &mut self.outflow.draft.manifest);
        let (first_added, entries) = (store.manifest.next_number, manifest.segments.clone());
        // Messages that cannot be counted, for damage, may still be there.
        let is_held = |numbers: &Range<u64>| {
            numbers.end > first_added || !matches!(store.count_numbered(numbers, &entries), Ok(0))
        };
        if compacted {
            self.duplicates.forget_erased(&is_held)?;
            if self.imports.is_none() {
                self.imports = Some(imports::load_unless_lost(&store.folder, manifest)?);
            }
        }
        let Changes { renamed, in_other_zone, .. } = self.duplicates.finish(manifest)?;
        self.summary.renamed = renamed;
        self.summary.in_other_zone = in_other_zone;
        let is_import = !self.sources.is_empty() && self.summary.added > 0;
        let has_changed = compacted || is_import || self.summary.deleted > 0;
        let Some(mut imports) = self.imports.take().filter(|_| has_changed) else { return Ok(()) };
        imports.retain(|entry| is_held(&entry.message_numbers));
        if is_import {
            let sources = std::mem::take(&mut self.sources);
            imports.push(ImportEntry::next(manifest, sources, first_added));
        }
        imports::save(&store.folder, manifest, &imports)
    }
}

/// Removes the files from before a compaction, and fails if deleted text may be in one that stays.
/// Only the `clean` ones are known to hold none, unlike those that an earlier writer had to leave.
fn erase(draft: &Draft, clean: &BTreeSet<File>) -> Result<()> {
    let leftovers =
        Manifest::sweep(&draft.folder).map_err(|error| error.after_commit("old files remain"))?;
    let why = "deleted text may still be in a file that cannot be removed yet; close the programs \
               that have the archive open, and compact again";
    let stays = leftovers.into_iter().find(|leftover| !clean.contains(&leftover.file));
    stays.map_or(Ok(()), |leftover| Err(leftover.why.after_commit(why)))
}

/// What importing needs: inputs, whose messages are added unless the archive has them.
impl Writer {
    /// Notes a path or a stream for the record of imports, before its inputs are read.
    pub(crate) fn note_source(&mut self, name: impl fmt::Display) -> Result<()> {
        self.sources.push(name.to_string());
        self.imports().map(drop)
    }

    /// If the table is still to be trained, lets `fill` take a sample of the whole of the next
    /// input, which has this many bytes.
    #[cfg(feature = "import")]
    pub(crate) fn look_ahead(
        &mut self,
        input_bytes: u64,
        fill: impl FnOnce(TextSample) -> Option<TextSample>,
    ) -> Result<()> {
        let draft = &mut self.outflow.draft;
        if let Some(sample) = draft.sample_for(input_bytes).and_then(fill) {
            draft.choose_table(&sample, false)?;
        }
        Ok(())
    }

    pub(crate) fn begin_input(&mut self, provenance: Provenance) -> Result<()> {
        self.duplicates.begin_input(provenance, &mut self.outflow)
    }

    pub(crate) fn offer(&mut self, message: Message) -> Result<()> {
        check_size(&message)?;
        self.duplicates.offer(message, &mut self.outflow)
    }

    pub(crate) fn end_input(&mut self) -> Result<()> {
        self.duplicates.end_input(&mut self.outflow)
    }
}

fn check_size(message: &Message) -> Result<()> {
    if message.size() > MAX_MESSAGE_BYTES {
        let why = format!("a message is larger than the limit of {} MiB", MAX_MESSAGE_BYTES >> 20);
        return Err(Error::new(ErrorKind::Limit, why));
    }
    Ok(())
}

impl fmt::Debug for Writer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("summary", &self.summary).finish_non_exhaustive()
    }
}
