//! `index`: imports into an archive, or shows what an import would read.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use boghum::{Archive, Message, Preview, Summary, WriteOptions};

use super::change::writer;
use super::flags::{ReadFlags, WriteFlags};
use super::report;
use super::source::{STANDARD_INPUT, import, total_size};
use crate::failure::Failure;
use crate::terminal::{Stdout, note};
use crate::{interrupt, progress, wildcards};

/// How much of a text `--dry-run` shows.
const SHOWN_LETTERS: usize = 200;

pub const EXAMPLES: &str = "\
Examples:
  boghum index chats result.json              A Telegram export
  boghum index chats chat.zip --timezone +06:00
  boghum index chats takeout.tgz --dry-run    See what it would read
  boghum index mail inbox.mbox --lang und
  cat notes.txt | boghum index notes -

An import is all or nothing, and importing the same messages again adds nothing.";

#[derive(clap::Args)]
pub struct IndexArgs {
    /// The archive's folder, which is made if it does not exist
    archive: PathBuf,
    /// Files, folders, or - for standard input; plain or in zip, tar, gzip, bzip2, zstd or xz
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Add messages even if the archive holds them already
    #[arg(long)]
    keep_duplicates: bool,
    /// Say what each input is taken for and show its first messages, but change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    write: WriteFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl IndexArgs {
    pub fn run(mut self) -> Result<(), Failure> {
        wildcards::expand(&mut self.inputs)?;
        let mut options = self.write.options()?;
        options.keep_duplicates = self.keep_duplicates;
        let (path, name) = (&self.archive, self.archive.display());
        if path.is_file() {
            return Err(Failure::new(format!(
                "{name} is a file; name the archive's folder first, then the inputs"
            )));
        }
        if self.dry_run {
            return self.preview();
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
        note(report::of_import(&summary));
        Ok(())
    }

    /// Reads the inputs as an import would. What was read before an error is still shown.
    fn preview(&self) -> Result<(), Failure> {
        let (mut preview, options) = (Preview::default(), self.read.options());
        let outcome = self.inputs.iter().try_for_each(|input| match input == Path::new("-") {
            true => preview.read_from(STANDARD_INPUT, io::stdin().lock(), &options),
            false => preview.read(input, &options),
        });
        let mut out = Stdout::new();
        for sample in preview.samples() {
            out.text(&format!("{}: {}\n", sample.name, sample.what))?;
            for message in &sample.messages {
                out.text(&format!("  {}\n", line_of(message)))?;
            }
        }
        if outcome.is_ok() {
            out.text(&(report::of_dry_run(preview.summary()) + "\n"))?;
        }
        out.flush()?;
        Ok(outcome?)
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
        let Ok(writer) = archive.writer() else { return };
        if archive.stats().is_ok_and(|stats| stats.segments == 0) {
            let _ = fs::remove_dir(self.archive.join("index"));
            let _ = ["boghum.manifest", "boghum.lock"]
                .map(|name| fs::remove_file(self.archive.join(name)));
            // Windows may keep the name of the lock until it is closed.
            drop(writer);
            let _ = self.archive.ancestors().take(new_folders).try_for_each(fs::remove_dir);
        }
    }
}

/// A message on one line: its date, chat and sender, and the start of its text.
fn line_of(message: &Message) -> String {
    let date = message.date().map(|date| format!("{date} "));
    let chat = message.chat().map(|chat| format!("[{chat}] "));
    let sender = message.sender().map(|sender| format!("{sender}: "));
    let mut line: String = [date, chat, sender].into_iter().flatten().collect();
    let mut letters = message.text().chars();
    line.extend(letters.by_ref().take(SHOWN_LETTERS));
    line.extend(letters.next().map(|_| '…'));
    line.replace(['\n', '\r'], " ")
}
