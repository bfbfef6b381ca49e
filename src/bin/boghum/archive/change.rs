//! `delete` and `compact`: the commands that change what an archive holds.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use boghum::{Archive, Query, WriteOptions, Writer};
use indicatif::{DecimalBytes, ProgressBar};

use super::flags::WriteFlags;
use crate::failure::Failure;
use crate::terminal::{counted, note};
use crate::{interrupt, progress};

pub const DELETE_EXAMPLES: &str = "\
Examples:
  boghum delete chats 'from:Erkin date:..2020'
  boghum delete chats id:7 --yes

The text stays in the archive's files until `boghum compact`.";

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
pub struct DeleteArgs {
    /// The archive's folder
    archive: PathBuf,
    /// What to delete, as for `search`
    query: String,
    /// Do not ask first
    #[arg(short, long)]
    yes: bool,
}

impl DeleteArgs {
    /// Says whether anything was deleted.
    pub fn run(self) -> Result<bool, Failure> {
        let query: Query = self.query.parse()?;
        let mut writer = Archive::open(&self.archive)?.writer()?;
        let count = writer.delete(&query)?;
        let hits = counted(count, "message");
        if count == 0 || !self.yes && !confirm(&hits)? {
            note(if count == 0 { "No message matches." } else { "Nothing was deleted." });
            return Ok(false);
        }
        writer.commit()?;
        note(format_args!(
            "Deleted {hits}. To erase the text from the disk, run `boghum compact`."
        ));
        Ok(true)
    }
}

fn confirm(hits: &str) -> Result<bool, Failure> {
    write!(io::stderr(), "Delete {hits}? [y/N] ")?;
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer)? == 0 {
        note("");
        return Err(Failure::new(
            "there was no answer, so nothing was deleted; add --yes to delete without asking",
        ));
    }
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}

#[derive(clap::Args)]
pub struct CompactArgs {
    /// The archive's folder
    archive: PathBuf,
    /// Train a new table on the messages as they are now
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
