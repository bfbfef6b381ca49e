//! How does a user's file become messages?
//!
//! `inputs` walks folders and zip files, `bytes` undoes compression and encodings, `detect` tells
//! the format from the first bytes, and that format's reader hands messages to an `outlet`, which
//! settles their dates and passes them to the [`Sink`].

mod bytes;
mod csv;
mod dates;
mod detect;
mod inputs;
mod job;
mod json;
mod lines;
mod mail;
mod options;
mod outlet;
mod record;
mod sms;
mod spool;
#[cfg(test)]
mod tests;
mod whatsapp;
mod writer;

use std::io::Read;
use std::path::Path;

use crate::duplicates::Provenance;
use crate::error::Result;
use crate::message::Message;
pub use bytes::{open_text, read_text};
use job::Job;
pub use options::{DateOrder, Format, ImportOptions};

/// The deepest that JSON values, XML elements and MIME parts may nest.
const MAX_NESTING: usize = 128;

/// The most fields or columns that one record may have.
const MAX_FIELDS: usize = 20_000;

/// Why part of an input does not become a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    /// A line or a row with nothing but white space.
    Blank,
    /// A service or system notice, or a table's title.
    Notice,
    /// A message without text.
    NoText,
    /// A file inside a folder or a zip file that holds no messages, such as a photo.
    File,
}

/// Where the readers put what they find. An error from any method ends the import.
pub(crate) trait Sink {
    /// Called before each file or zip member that holds messages.
    fn begin_input(&mut self, provenance: Provenance) -> Result<()>;

    /// Takes the next message, which is within the size limit.
    fn message(&mut self, message: Message) -> Result<()>;

    /// Notes something that was passed over.
    fn skip(&mut self, why: Skip);

    /// Called every megabyte or so, with the raw bytes read since the last call.
    fn progress(&mut self, raw_bytes: u64) -> Result<()>;
}

/// Reads a file, a pipe, or a folder in the order of its names.
pub(crate) fn read_path(path: &Path, options: &ImportOptions, sink: &mut dyn Sink) -> Result<()> {
    Job::run(options, sink, |job| inputs::read_path(job, path))
}

/// Reads a stream, which errors call `name`.
pub(crate) fn read_stream(
    name: &str,
    reader: &mut dyn Read,
    options: &ImportOptions,
    sink: &mut dyn Sink,
) -> Result<()> {
    Job::run(options, sink, |job| inputs::read_stream(job, name, reader))
}
