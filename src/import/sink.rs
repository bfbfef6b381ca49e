//! The end of every import: a writer, a preview or an iterator.

use super::report::Remark;
use crate::duplicates::Provenance;
use crate::error::Result;
use crate::message::Message;

/// A file, or a member of a zip or tar file, that holds messages.
pub(super) struct Input<'i> {
    pub(super) name: &'i str,
    /// What it was taken for, such as "a WhatsApp chat".
    pub(super) title: &'static str,
    pub(super) provenance: Provenance,
}

/// Where the readers put what they find. An error from any method ends the import.
pub(super) trait Sink {
    /// Called before the messages of each input.
    fn begin_input(&mut self, input: &Input) -> Result<()>;

    /// Takes the next message, which is within the size limit.
    fn message(&mut self, message: Message) -> Result<()>;

    /// Notes something that the user should hear of.
    fn remark(&mut self, remark: Remark);

    /// Called every megabyte or so, with the raw bytes read since the last call.
    fn progress(&mut self, raw_bytes: u64) -> Result<()>;
}
