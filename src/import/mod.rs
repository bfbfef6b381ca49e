//! How does a user's file become messages?
//!
//! `containers` lists a folder, a zip or a tar file and finds the exports in it. For each file that
//! holds messages, `bytes` undoes compression and encodings, and `detect` tells from its first bytes
//! which of the `apps` wrote it, if any. An app is a description for one of the `shapes`, whose
//! reader hands messages to an `outlet`. That settles their `dates` and passes them to the [`Sink`],
//! which is a writer, a preview or an iterator. Each of these uses only the ones named after it.
//!
//! Behind the `sink` stands a `writer`, a `preview` or a `reader`. One call is a `job`, which holds
//! the user's `options`, such as a `format`, and passes on the `report` of what was left out.
//! `earlier_readers` knows how older releases read each app, so that importing again doubles nothing.
//! Before a first import, an `overview` samples a large file for the archive's table.
//! `source` is what a file's path and neighbours say about it, and `lookalikes` refuses chats that
//! no reader fits. All readers share `limits`, a `spool` for records that have to wait, and
//! `wildcard` for matching names and stock phrases.

mod apps;
mod bytes;
mod containers;
mod dates;
mod detect;
mod earlier_readers;
mod format;
mod job;
mod limits;
mod lookalikes;
mod options;
mod outlet;
mod overview;
mod preview;
mod reader;
mod report;
mod shapes;
mod sink;
mod source;
mod spool;
#[cfg(test)]
mod tests;
mod wildcard;
mod writer;

use std::io::Read;
use std::path::Path;

use crate::error::Result;
pub use bytes::{open_text, read_text};
pub use format::Format;
use job::Job;
use limits::{MAX_FIELDS, MAX_NESTING};
pub use options::{DateOrder, ImportOptions};
pub use preview::{Preview, Sample};
pub use reader::ExportReader;
use report::{Remark, Skip};
use sink::{Input, Sink};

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
