//! Importing into an archive.

use std::io::Read;
use std::path::Path;

use super::{ImportOptions, Sink, Skip, read_path, read_stream};
use crate::archive::Writer;
use crate::duplicates::Provenance;
use crate::error::Result;
use crate::message::Message;

impl Writer {
    /// Adds the messages of a file, or of every file in a folder, except those that the archive
    /// already holds. After an error the writer can only be dropped, so no input goes in by half.
    pub fn import(&mut self, path: impl AsRef<Path>, options: &ImportOptions) -> Result<()> {
        self.step(|writer| {
            read_path(path.as_ref(), options, writer).and_then(|()| writer.end_input())
        })
    }

    /// Does what [`Writer::import`] does with a stream, which errors call `name`.
    pub fn import_from(
        &mut self,
        name: &str,
        mut reader: impl Read,
        options: &ImportOptions,
    ) -> Result<()> {
        self.step(|writer| {
            read_stream(name, &mut reader, options, writer).and_then(|()| writer.end_input())
        })
    }
}

impl Sink for Writer {
    fn begin_input(&mut self, provenance: Provenance) -> Result<()> {
        Writer::begin_input(self, provenance)
    }

    fn message(&mut self, message: Message) -> Result<()> {
        self.offer(message)
    }

    fn skip(&mut self, why: Skip) {
        *match why {
            Skip::Blank => &mut self.summary.blank_lines,
            Skip::Notice => &mut self.summary.notices,
            Skip::NoText => &mut self.summary.without_text,
            Skip::File => &mut self.summary.other_files,
        } += 1;
    }

    fn progress(&mut self, raw_bytes: u64) -> Result<()> {
        self.report(raw_bytes)
    }
}
