//! `index`, `delete` and `compact`: the commands that write.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use boghum::{Archive, Query, Summary, WriteOptions, Writer};
use indicatif::{DecimalBytes, ProgressBar};

use super::flags::{ReadFlags, WriteFlags};
use super::source::{import, total_size};
use crate::failure::Failure;
use crate::terminal::{counted, note};
use crate::{interrupt, progress};

pub const INDEX_EXAMPLES: &str = "\
Examples:
  boghum index chats result.json              A Telegram export
  boghum index chats chat.zip --timezone +06:00
  boghum index mail inbox.mbox --lang und
  cat notes.txt | boghum index notes -

An import is all or nothing, and importing the same messages again adds nothing.";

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
fn writer(archive: &Archive, options: WriteOptions, bar: &ProgressBar) -> boghum::Result<Writer> {
    let (mut writer, bar) = (archive.writer_with(options)?, bar.clone());
    writer.on_progress(move |bytes| {
        bar.set_position(bytes);
        if interrupt::is_requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    Ok(writer)
}

#[derive(clap::Args)]
pub struct IndexArgs {
    /// The archive's folder, which is made if it does not exist
    archive: PathBuf,
    /// Files, folders, or - for standard input; plain or in gzip, zstd, xz or zip
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Add messages even if the archive holds them already
    #[arg(long)]
    keep_duplicates: bool,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl IndexArgs {
    pub fn run(self) -> Result<(), Failure> {
        let mut options = self.write.options()?;
        options.keep_duplicates = self.keep_duplicates;
        let (path, name) = (&self.archive, self.archive.display());
        if path.is_file() {
            return Err(Failure::new(format!(
                "{name} is a file; name the archive's folder first, then the inputs"
            )));
        }
        interrupt::ask_work_to_stop();
        let new_folders = path.ancestors().take_while(|folder| !folder.exists()).count();
        let is_new = !Archive::exists(path);
        let language = self.read.lang.or(options.table.as_ref().map(boghum::Table::language));
        let archive = if is_new {
            Archive::create(path, language.unwrap_or_default())
        } else {
            Archive::open(path)
        };
        let archive = archive?.with_threads(self.write.threads.threads);
        if let Some(given) = self.read.lang.filter(|&given| given != archive.language()) {
            let own = archive.language();
            return Err(Failure::new(format!(
                "{name}: its language is {own}, not {given}; leave out --lang, or start another archive"
            )));
        }
        let summary = self.import(&archive, options).inspect_err(|_| {
            if is_new {
                self.remove_if_empty(&archive, new_folders);
            }
        })?;
        note(report(&summary));
        Ok(())
    }

    fn import(&self, archive: &Archive, options: WriteOptions) -> boghum::Result<Summary> {
        let total = io::stderr().is_terminal().then(|| total_size(&self.inputs)).flatten();
        let mut writer = writer(archive, options, &progress::bytes("Indexing", total))?;
        let options = self.read.options();
        self.inputs.iter().try_for_each(|input| import(&mut writer, input, &options))?;
        writer.commit()
    }

    /// Undoes the making of the archive, unless another import has come to use it.
    fn remove_if_empty(&self, archive: &Archive, new_folders: usize) {
        let Ok(_writer) = archive.writer() else { return };
        if archive.stats().is_ok_and(|stats| stats.segments == 0) {
            let _ = fs::remove_dir(self.archive.join("index"));
            let _ = ["boghum.manifest", "boghum.lock"]
                .map(|name| fs::remove_file(self.archive.join(name)));
            let _ = self.archive.ancestors().take(new_folders).try_for_each(fs::remove_dir);
        }
    }
}

fn report(summary: &Summary) -> String {
    let skipped = [
        (summary.duplicates, "message", " already present"),
        (summary.blank_lines, "blank line", ""),
        (summary.notices, "service or system notice", ""),
        (summary.without_text, "message", " without text"),
        (summary.other_files, "file", " without messages"),
    ];
    let skipped = skipped.iter().filter(|(count, ..)| *count > 0);
    let skipped: Vec<String> =
        skipped.map(|&(count, noun, why)| counted(count, noun) + why).collect();
    let skipped = if skipped.is_empty() { "none".into() } else { skipped.join(", ") };
    format!("Added {}; skipped {skipped}.", counted(summary.added, "message"))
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
