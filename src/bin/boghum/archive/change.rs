//! `compact`, and the writer that it shares with `index`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use boghum::{Archive, WriteOptions, Writer};
use indicatif::{DecimalBytes, ProgressBar};

use super::flags::WriteFlags;
use crate::failure::Failure;
use crate::terminal::{counted, note};
use crate::{interrupt, progress};

pub const COMPACT_EXAMPLES: &str = "\
Examples:
  boghum compact chats
  boghum compact chats --retrain";

/// A writer that moves `bar`, and stops on Ctrl-C.
pub fn writer(
    archive: &Archive,
    options: WriteOptions,
    bar: &ProgressBar,
) -> boghum::Result<Writer> {
    let (mut writer, bar) = (archive.writer_with(options)?, bar.clone());
    writer.on_progress(move |bytes| {
        bar.set_position(bytes);
        if interrupt::is_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    Ok(writer)
}

#[derive(clap::Args)]
pub struct CompactArgs {
    /// The archive's folder
    archive: PathBuf,
    /// Train a new table even if the archive was given one
    #[arg(long, conflicts_with = "table")]
    retrain: bool,
    #[command(flatten)]
    write: WriteFlags,
}

impl CompactArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut options = self.write.options()?;
        options.retrain = self.retrain;
        interrupt::ask_work_to_stop();
        let archive = Archive::open(&self.archive)?.with_threads(self.write.threads.threads);
        let before = archive.stats()?;
        let writer =
            writer(&archive, options, &progress::bytes("Compacting", Some(before.text_bytes)))?;
        writer.compact()?;
        let after = archive.stats()?;
        let (kept, erased) =
            (counted(after.messages, "message"), counted(before.deleted, "deleted message"));
        let (old, new) = (DecimalBytes(before.total_bytes), DecimalBytes(after.total_bytes));
        note(format_args!(
            "Kept {kept} and erased {erased}. The archive went from {old} to {new}."
        ));
        Ok(())
    }
}
