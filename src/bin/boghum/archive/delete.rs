//! `delete` and `undo`, which show what they would delete and ask first.

use std::io::{self, Write};
use std::path::PathBuf;

use boghum::{Archive, Import, Message, Query, Writer, Zone};
use indicatif::HumanCount;

use super::hints;
use super::list::{inputs_in_short, minute, one_line};
use crate::failure::Failure;
use crate::terminal::{counted, note};

pub const DELETE_EXAMPLES: &str = "\
Examples:
  boghum delete chats 'from:Erkin date:..2020'
  boghum delete chats id:7 --yes

The text stays in the archive's files until `boghum compact`.";

pub const UNDO_EXAMPLES: &str = "\
Examples:
  boghum undo chats           The last import
  boghum undo chats 2 --yes   Number 2 of `boghum list imports chats`

Its inputs can then be imported again. Messages that a later import skipped as already present go
too, until that input is imported again. The text stays in the archive's files until `boghum compact`.";

/// How many chats and senders, and how many messages, are shown before the question.
const NAMES_SHOWN: usize = 10;
const MESSAGES_SHOWN: usize = 5;

#[derive(clap::Args)]
pub struct DeleteArgs {
    /// The archive's folder
    archive: PathBuf,
    /// What to delete, as for `search`
    query: String,
    #[command(flatten)]
    question: Confirmation,
}

impl DeleteArgs {
    /// Says whether anything was deleted.
    pub fn run(self, zone: &Zone) -> Result<bool, Failure> {
        hints::check_archive_is_first("delete", &self.archive, &self.query)?;
        let query = Query::parse_in(&self.query, zone)?;
        let mut writer = Archive::open(&self.archive)?.writer()?;
        match writer.delete(&query)? {
            0 => {
                note("No message matches.");
                Ok(false)
            }
            count => self.question.commit(writer, count, zone),
        }
    }
}

#[derive(clap::Args)]
pub struct UndoArgs {
    /// The archive's folder
    archive: PathBuf,
    /// The import's number in `list imports` [default: the last]
    number: Option<u64>,
    #[command(flatten)]
    question: Confirmation,
}

impl UndoArgs {
    /// Says whether anything was deleted.
    pub fn run(self, zone: &Zone) -> Result<bool, Failure> {
        let archive = Archive::open(&self.archive)?;
        // With the lock taken first, no other import can become the last one meanwhile.
        let mut writer = archive.writer()?;
        let imports = archive.imports()?;
        let is_meant = |number: u64| self.number.is_none_or(|given| given == number);
        let Some(import) = imports.iter().rfind(|import| is_meant(import.number)) else {
            let Some(number) = self.number else {
                note("No import is on record, so there is none to undo.");
                return Ok(false);
            };
            return Err(Failure::new(format!(
                "{}: there is no import {number}; `boghum list imports` shows those that can be undone",
                self.archive.display()
            )));
        };
        let (date, inputs) = (minute(import.date, zone), inputs_in_short(import));
        note(format_args!("Import {}, of {date}: {inputs}", import.number));
        note(about_later_imports(import.number, &imports));
        let count = writer.undo(import.number)?;
        self.question.commit(writer, count, zone)
    }
}

/// A message is stored once, as part of the first import that had it. This is said even for the last
/// import on record, because a later one that had nothing new leaves no record.
fn about_later_imports(undone: u64, imports: &[Import]) -> String {
    let later: Vec<&Import> = imports.iter().filter(|import| import.number > undone).collect();
    let which = match later[..] {
        [] => String::new(),
        [only] => format!(", such as import {} ({}),", only.number, inputs_in_short(only)),
        [first, .., last] => format!(", such as imports {} to {},", first.number, last.number),
    };
    format!(
        "Messages that a later import{which} skipped as already present go too. \
         Importing that input again brings them back."
    )
}

#[derive(clap::Args)]
struct Confirmation {
    /// Do not ask first
    #[arg(short, long)]
    yes: bool,
}

impl Confirmation {
    /// Commits a deletion of `count` messages if the user agrees, and says whether they did.
    fn commit(&self, writer: Writer, count: u64, zone: &Zone) -> Result<bool, Failure> {
        let messages = counted(count, "message");
        if !self.yes {
            let deletions = writer.deletions(MESSAGES_SHOWN)?;
            show_counts("Chats", &deletions.chats);
            show_counts("Senders", &deletions.senders);
            note(if deletions.examples.len() as u64 == count {
                "Messages:"
            } else {
                "Among them:"
            });
            deletions.examples.iter().for_each(|message| show_message(message, zone));
            if !confirm(&messages)? {
                note("Nothing was deleted.");
                return Ok(false);
            }
        }
        writer.commit()?;
        note(format_args!(
            "Deleted {messages}. To erase the text from the disk, run `boghum compact`."
        ));
        Ok(true)
    }
}

fn show_counts(heading: &str, counts: &[(Option<String>, u64)]) {
    if counts.iter().all(|(name, _)| name.is_none()) {
        return;
    }
    note(format_args!("{heading}:"));
    let (shown, rest) = counts.split_at(counts.len().min(NAMES_SHOWN));
    let row = |count: u64, name: &str| {
        note(format_args!("{:>11}  {name}", HumanCount(count).to_string()))
    };
    for (name, count) in shown {
        row(*count, &one_line(name.as_deref().unwrap_or("(none)")));
    }
    if !rest.is_empty() {
        let others = format!("({})", counted(rest.len() as u64, "other"));
        row(rest.iter().map(|(_, count)| count).sum(), &others);
    }
}

fn show_message(message: &Message, zone: &Zone) {
    let parts = [
        message.date().map(|date| minute(date, zone)),
        message.chat().map(|chat| format!("[{}]", one_line(chat))),
        message.sender().map(|sender| format!("{}:", one_line(sender))),
        Some(one_line(message.text())),
    ];
    note(format_args!("  {}", Vec::from_iter(parts.into_iter().flatten()).join(" ")));
}

fn confirm(messages: &str) -> Result<bool, Failure> {
    write!(io::stderr(), "Delete {messages}? [y/N] ")?;
    let mut answer = String::new();
    if io::stdin().read_line(&mut answer)? == 0 {
        note("");
        return Err(Failure::new(
            "there was no answer, so nothing was deleted; add --yes to delete without asking",
        ));
    }
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}
