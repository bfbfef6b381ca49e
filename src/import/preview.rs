//! Reading inputs without storing them.

use std::io::Read;
use std::path::Path;

use super::{ImportOptions, Input, Remark, Sink, read_path, read_stream};
use crate::archive::Summary;
use crate::error::Result;
use crate::message::Message;

/// How many messages are kept of one file.
const SAMPLE_MESSAGES: usize = 3;

/// How many files of one kind are sampled in each folder, zip or tar file that the user names.
const SAMPLE_FILES: usize = 5;

/// What an import would read. It goes through the whole input, and fails where an import would.
///
/// ```
/// let mut preview = boghum::Preview::default();
/// let chat = "17/03/2024, 09:30 - Aygül: سالام\n";
/// preview.read_from("chat.txt", chat.as_bytes(), &Default::default())?;
/// assert_eq!(preview.summary().read_as[0].what, "a WhatsApp chat");
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct Preview {
    summary: Summary,
    samples: Vec<Sample>,
    /// What each file that was sampled in the current input was taken for.
    sampled: Vec<&'static str>,
    /// How many more messages are kept of the current file.
    wanted: usize,
}

/// The start of one file that a [`Preview`] has read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The file's name, going on into zip and tar files.
    pub name: String,
    /// What it was taken for, such as "a WhatsApp chat".
    pub what: &'static str,
    /// Its first few messages.
    pub messages: Vec<Message>,
}

impl Preview {
    /// Reads what [`Writer::import`](crate::Writer::import) would.
    pub fn read(&mut self, path: impl AsRef<Path>, options: &ImportOptions) -> Result<()> {
        self.sampled.clear();
        read_path(path.as_ref(), options, self)
    }

    /// Reads what [`Writer::import_from`](crate::Writer::import_from) would.
    pub fn read_from(
        &mut self,
        name: &str,
        mut reader: impl Read,
        options: &ImportOptions,
    ) -> Result<()> {
        self.sampled.clear();
        read_stream(name, &mut reader, options, self)
    }

    /// What importing into an empty archive would report, with [`Summary::added`] counting every
    /// message that was read.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The first few files of each kind in each input.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }
}

impl Sink for Preview {
    fn begin_input(&mut self, input: &Input) -> Result<()> {
        self.summary.note_input(input.name, input.title);
        self.wanted = 0;
        if self.sampled.iter().filter(|&&title| title == input.title).count() < SAMPLE_FILES {
            self.sampled.push(input.title);
            self.samples.push(Sample {
                name: input.name.to_owned(),
                what: input.title,
                messages: Vec::new(),
            });
            self.wanted = SAMPLE_MESSAGES;
        }
        Ok(())
    }

    fn message(&mut self, message: Message) -> Result<()> {
        self.summary.added += 1;
        if let Some(sample) = self.samples.last_mut().filter(|_| self.wanted > 0) {
            self.wanted -= 1;
            sample.messages.push(message);
        }
        Ok(())
    }

    fn remark(&mut self, remark: Remark) {
        self.summary.note(remark);
    }

    fn progress(&mut self, _: u64) -> Result<()> {
        Ok(())
    }
}
