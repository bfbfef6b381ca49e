//! One change to an archive, which takes effect whole or not at all.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::Archive;
use super::draft::Draft;
use super::duplicates::Duplicates;
use super::inputs::{Held, Inputs, Verdict};
use super::options::{Budget, WriteOptions};
use super::summary::Summary;
use crate::duplicates::Provenance;
use crate::error::{Error, ErrorKind, Result};
use crate::index::{Fingerprint, Shard, is_identified};
use crate::message::{MAX_MESSAGE_BYTES, Message};
use crate::query::{Query, Search};

type Progress = Box<dyn FnMut(u64) -> ControlFlow<()> + Send>;

/// A change to an archive. Nobody sees any of it before [`Writer::commit`], and dropping the writer
/// instead undoes it. An archive has one writer at a time.
pub struct Writer {
    draft: Draft,
    /// The archive as it stood when the writer began.
    start: Arc<Shard>,
    duplicates: Duplicates,
    /// Read when the first input begins.
    inputs: Option<Inputs>,
    held: Option<Held>,
    progress: Option<Progress>,
    reported: u64,
    pub(crate) summary: Summary,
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
        Ok(Writer {
            draft: Draft::new(lock, &start.store, options, budget)?,
            duplicates: Duplicates::new(Arc::clone(&start)),
            start,
            inputs: None,
            held: None,
            progress: None,
            reported: 0,
            summary: Summary::default(),
            broken: false,
        })
    }

    /// Has `report` called now and then with the bytes done so far: of the inputs while importing,
    /// and of the text while compacting. If it breaks, the work fails with [`ErrorKind::Cancelled`].
    pub fn on_progress(&mut self, report: impl FnMut(u64) -> ControlFlow<()> + Send + 'static) {
        self.progress = Some(Box::new(report));
    }

    pub(crate) fn report(&mut self, bytes: u64) -> Result<()> {
        self.reported += bytes;
        report(&mut self.progress, self.reported)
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
        self.broken = false;
        Ok(value)
    }

    /// Adds a message, even one that the archive holds already, and gives its running number.
    ///
    /// A message over 64 MiB is refused with [`ErrorKind::Limit`], and the writer can go on. After
    /// any other error it cannot.
    pub fn add(&mut self, message: Message) -> Result<u64> {
        check_size(&message)?;
        let fingerprint = is_identified(&message).then(|| Fingerprint::of(&message));
        self.step(|writer| writer.store(message, fingerprint))
    }

    fn store(&mut self, message: Message, fingerprint: Option<Fingerprint>) -> Result<u64> {
        fingerprint.into_iter().for_each(|fingerprint| self.duplicates.remember(fingerprint));
        self.summary.added += 1;
        self.draft.add(message)
    }

    /// Deletes the hits of `query` among the messages that the archive held when this writer began,
    /// and says how many that is. Their text stays in the files until a compaction.
    pub fn delete(&mut self, query: &Query) -> Result<u64> {
        let hits = Search::run(vec![Arc::clone(&self.start)], query, self.draft.budget.threads)?;
        let deleted = self.draft.delete(hits.into_sets());
        self.summary.deleted += deleted;
        if deleted > 0 {
            // What is deleted here no longer counts as held.
            self.step(Writer::refresh_duplicates)?;
        }
        Ok(deleted)
    }

    fn refresh_duplicates(&mut self) -> Result<()> {
        self.duplicates = Duplicates::new(Arc::new(self.draft.shard()?));
        Ok(())
    }

    /// Makes the change part of the archive, and puts it on the disk.
    pub fn commit(self) -> Result<Summary> {
        self.finish(false)
    }

    /// Commits, and writes the whole archive afresh: in as few segments as the memory allows, with a
    /// new index, and with no trace of deleted messages in any file.
    pub fn compact(self) -> Result<Summary> {
        self.finish(true)
    }

    fn finish(mut self, compact: bool) -> Result<Summary> {
        self.step(|Writer { draft, start, inputs, progress, reported, .. }| {
            if compact && inputs.is_none() {
                match Inputs::load(&draft.folder, &draft.manifest) {
                    // A lost record costs at worst a repeated line, so it does not stop a compaction.
                    Err(error) if error.kind() == ErrorKind::Damaged => {
                        draft.manifest.inputs = None
                    }
                    loaded => *inputs = Some(loaded?),
                }
            }
            if let Some(inputs) = inputs {
                inputs.save(&draft.folder, &mut draft.manifest, compact)?;
            }
            if compact {
                draft.compact(&mut |bytes| {
                    *reported += bytes;
                    report(progress, *reported)
                })?;
            } else {
                draft.settle(start, &mut |_| report(progress, *reported))?;
            }
            report(progress, *reported)?;
            // Even with nothing to change, a compaction replaces a manifest that is damaged.
            if compact || draft.manifest != start.store.manifest {
                draft.manifest.commit(&draft.folder)?;
            }
            // A compaction has not kept its promise while an old file remains.
            let swept = if compact { draft.sweep() } else { Ok(()) };
            swept.map_err(|error| error.at("the change is made, but old files remain"))
        })?;
        Ok(self.summary)
    }
}

/// What importing needs: inputs, whose messages are added unless the archive has them.
impl Writer {
    pub(crate) fn begin_input(&mut self, _: Provenance) -> Result<()> {
        self.end_input()?;
        if self.inputs.is_none() {
            self.inputs = Some(Inputs::load(&self.draft.folder, &self.draft.manifest)?);
        }
        if self.duplicates.has_forgotten() && !self.draft.options.keep_duplicates {
            self.refresh_duplicates()?;
        }
        self.duplicates.begin_input();
        Ok(())
    }

    pub(crate) fn offer(&mut self, message: Message) -> Result<()> {
        check_size(&message)?;
        let (fingerprint, identified) = (Fingerprint::of(&message), is_identified(&message));
        let verdict = self
            .inputs
            .as_mut()
            .map_or(Verdict::New, |inputs| inputs.next(fingerprint, identified));
        if self.draft.options.keep_duplicates {
            return self.store(message, identified.then_some(fingerprint)).map(drop);
        }
        if verdict == Verdict::Open {
            let held = self.held.get_or_insert_with(|| Held::new(&self.draft.folder));
            return held.push(&message, identified);
        }
        self.release(verdict)?;
        self.admit(message, fingerprint, verdict)
    }

    pub(crate) fn end_input(&mut self) -> Result<()> {
        self.inputs.iter_mut().for_each(Inputs::end);
        self.release(Verdict::New)
    }

    fn release(&mut self, verdict: Verdict) -> Result<()> {
        match self.held.take() {
            Some(held) if verdict == Verdict::Known && held.identified == 0 => {
                self.summary.duplicates += held.count()
            }
            Some(held) => held.release(|message| {
                let fingerprint = Fingerprint::of(&message);
                self.admit(message, fingerprint, verdict)
            })?,
            None => {}
        }
        Ok(())
    }

    fn admit(
        &mut self,
        message: Message,
        fingerprint: Fingerprint,
        verdict: Verdict,
    ) -> Result<()> {
        let identified = is_identified(&message);
        if if identified {
            self.duplicates.claim(&message, fingerprint)?
        } else {
            verdict == Verdict::Known
        } {
            self.summary.duplicates += 1;
            return Ok(());
        }
        self.store(message, identified.then_some(fingerprint)).map(drop)
    }
}

fn report(progress: &mut Option<Progress>, bytes: u64) -> Result<()> {
    match progress.as_mut().map(|report| report(bytes)) {
        Some(ControlFlow::Break(())) => {
            Err(Error::new(ErrorKind::Cancelled, "stopped; the archive is as it was"))
        }
        _ => Ok(()),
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
