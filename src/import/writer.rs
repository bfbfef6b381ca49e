//! Importing into an archive.

use std::io::Read;
use std::path::Path;

use super::{ImportOptions, Input, Remark, Sink, overview, read_path, read_stream};
use crate::archive::Writer;
use crate::error::Result;
use crate::message::Message;

impl Writer {
    /// Adds the messages of a file, or of every file in a folder, except those that the archive
    /// already holds. After an error the writer can only be dropped, so no input goes in by half.
    pub fn import(&mut self, path: impl AsRef<Path>, options: &ImportOptions) -> Result<()> {
        self.step(|writer| {
            writer.note_source(path.as_ref().display())?;
            if let Ok(file) = path.as_ref().metadata()
                && file.is_file()
            {
                let fill =
                    |sample| overview::sample_file(path.as_ref(), file.len(), options, sample);
                writer.look_ahead(file.len(), fill)?;
            }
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
            writer.note_source(name)?;
            read_stream(name, &mut reader, options, writer).and_then(|()| writer.end_input())
        })
    }
}

impl Sink for Writer {
    fn begin_input(&mut self, input: &Input) -> Result<()> {
        self.summary.note_input(input.name, input.title);
        Writer::begin_input(self, input.provenance)
    }

    fn message(&mut self, message: Message) -> Result<()> {
        self.offer(message)
    }

    fn remark(&mut self, remark: Remark) {
        self.summary.note(remark);
    }

    fn progress(&mut self, raw_bytes: u64) -> Result<()> {
        self.report(raw_bytes)
    }
}
