//! How does a user's file become messages?
//!
//! `containers` lists a folder, a zip or a tar file and finds the exports in it. For each file that
//! holds messages, `bytes` undoes compression and encodings, and `detect` tells from its first bytes
//! which of the `apps` wrote it, if any. An app is a description for one of the `shapes`, whose
//! reader hands messages to an `outlet`. That settles their `dates` and passes them to the [`Sink`],
//! which is a writer, a preview or an iterator. Each of these uses only the ones named after it.

mod apps;
mod bytes;
mod containers;
mod dates;
mod detect;
mod format;
mod job;
mod lookalikes;
mod options;
mod outlet;
mod preview;
mod reader;
mod report;
mod shapes;
mod source;
mod spool;
#[cfg(test)]
mod tests;
mod wildcard;
mod writer;

use std::io::Read;
use std::path::Path;

use crate::duplicates::Provenance;
use crate::error::Result;
use crate::message::Message;
pub use bytes::{open_text, read_text};
pub use format::Format;
use job::Job;
pub use options::{DateOrder, ImportOptions};
pub use preview::{Preview, Sample};
pub use reader::ExportReader;
use report::{Remark, Skip};

/// The deepest that JSON values, XML elements and MIME parts may nest.
const MAX_NESTING: usize = 128;

/// The most fields or columns that one record may have.
const MAX_FIELDS: usize = 20_000;

/// A file, or a member of a zip or tar file, that holds messages.
struct Input<'i> {
    name: &'i str,
    /// What it was taken for, such as "a WhatsApp chat".
    title: &'static str,
    provenance: Provenance,
}

/// Where the readers put what they find. An error from any method ends the import.
trait Sink {
    /// Called before the messages of each input.
    fn begin_input(&mut self, input: &Input) -> Result<()>;

    /// Takes the next message, which is within the size limit.
    fn message(&mut self, message: Message) -> Result<()>;

    /// Notes something that the user should hear of.
    fn remark(&mut self, remark: Remark);

    /// Called every megabyte or so, with the raw bytes read since the last call.
    fn progress(&mut self, raw_bytes: u64) -> Result<()>;
}

/// Reads a file, a pipe, or a folder in the order of its names.
fn read_path(path: &Path, options: &ImportOptions, sink: &mut dyn Sink) -> Result<()> {
    // A mistyped name is not a bad file, so it is never passed over.
    path.metadata().map_err(|cause| crate::Error::from(cause).in_file(path.display()))?;
    Job::run(&path.display().to_string(), options, sink, |job| containers::read_path(job, path))
}

/// Reads a stream, which errors call `name`.
fn read_stream(
    name: &str,
    reader: &mut dyn Read,
    options: &ImportOptions,
    sink: &mut dyn Sink,
) -> Result<()> {
    Job::run(name, options, sink, |job| containers::read_stream(job, name, reader))
}
