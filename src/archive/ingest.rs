//! Turning a stream of messages into finished segments with their indexes.

use super::options::Budget;
use super::workers::{Batch, Encoded, Workers};
use crate::codec::b16::Encoder;
use crate::error::Result;
use crate::index::IndexBuilder;
use crate::message::Message;
use crate::store::{Coding, File, Folder, Kind, Manifest, NumberedMessage, SegmentWriter};

/// A segment closes at this size, however few terms it has.
const MAX_SEGMENT_BYTES: u64 = 1 << 30;

/// Finished segments go to the end of the manifest that each call is given.
pub(super) struct Ingest {
    folder: Folder,
    budget: Budget,
    batch: Batch,
    batch_bytes: usize,
    workers: Workers,
    open: Option<OpenSegment>,
    encoder: Encoder,
}

/// The two files that are being written.
struct OpenSegment {
    segment: SegmentWriter,
    index: IndexBuilder,
}

/// About how much memory a message takes while it waits.
pub(super) fn weight(message: &Message) -> usize {
    size_of::<NumberedMessage>() + message.size() + 64 * message.fields.len()
}

impl Ingest {
    pub(super) fn new(
        folder: &Folder,
        manifest: &Manifest,
        coding: &Coding,
        budget: Budget,
    ) -> Ingest {
        let encoder = Encoder::new(&coding.table);
        let workers = Workers::new(coding, &encoder, manifest.language, budget);
        Ingest {
            folder: folder.clone(),
            budget,
            batch: Vec::new(),
            batch_bytes: 0,
            workers,
            open: None,
            encoder,
        }
    }

    pub(super) fn add(
        &mut self,
        manifest: &mut Manifest,
        number: u64,
        message: Message,
    ) -> Result<()> {
        self.workers.free_one();
        self.batch_bytes += weight(&message);
        self.batch.push(NumberedMessage { number, message });
        if self.batch_bytes >= self.budget.batch { self.send(manifest, false) } else { Ok(()) }
    }

    fn send(&mut self, manifest: &mut Manifest, is_last: bool) -> Result<()> {
        let next = Vec::with_capacity(self.batch.len());
        let oversized = std::mem::take(&mut self.batch_bytes) > 4 * self.budget.batch;
        if let Some(encoded) = self.workers.send(std::mem::replace(&mut self.batch, next), is_last)
        {
            self.append(manifest, encoded)?;
        }
        // Giant messages go through one at a time.
        while oversized && let Some(encoded) = self.workers.receive() {
            self.append(manifest, encoded)?;
        }
        Ok(())
    }

    fn append(
        &mut self,
        manifest: &mut Manifest,
        Encoded { blocks, tokens }: Encoded,
    ) -> Result<()> {
        let open = match self.open.take() {
            Some(open) => open,
            None => {
                let Budget { run, threads, .. } = self.budget;
                let index = IndexBuilder::new(&self.folder, manifest.language, run, threads > 1);
                let segment = SegmentWriter::create(&self.folder, manifest.new_file())?;
                OpenSegment { segment, index }
            }
        };
        let OpenSegment { segment, index } = self.open.insert(open);
        segment.append(&blocks)?;
        index.push(tokens)?;
        if index.bytes() >= self.budget.segment || segment.length() >= MAX_SEGMENT_BYTES {
            self.seal(manifest, true)?;
        }
        Ok(())
    }

    fn seal(&mut self, manifest: &mut Manifest, full: bool) -> Result<()> {
        let Some(OpenSegment { segment, index }) = self.open.take() else { return Ok(()) };
        let number = manifest.new_file();
        let entry = segment.finish(number, full)?;
        index.finish(File::Numbered(Kind::Index, number), entry.seal, &self.encoder)?;
        manifest.segments.push(entry);
        Ok(())
    }

    /// Puts every message in a finished segment.
    pub(super) fn finish(mut self, manifest: &mut Manifest) -> Result<()> {
        self.drain(manifest)?;
        // Finishing the index can then use their memory.
        self.workers.dismiss();
        self.seal(manifest, false)
    }

    fn drain(&mut self, manifest: &mut Manifest) -> Result<()> {
        if !self.batch.is_empty() {
            self.send(manifest, true)?;
        }
        while let Some(encoded) = self.workers.receive() {
            self.append(manifest, encoded)?;
        }
        Ok(())
    }
}
