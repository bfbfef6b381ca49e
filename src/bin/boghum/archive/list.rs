//! `list`: what an archive holds, as a table for people or a line of JSON for each row.

use std::path::PathBuf;

use boghum::{Archive, Group, Import, Query, Search, Timestamp, Zone};
use indicatif::HumanCount;
use serde_json::json;

use super::flags::WhereFlag;
use crate::clock::LocalTime;
use crate::failure::Failure;
use crate::opening::open_archive;
use crate::terminal::{Stdout, note};

pub const EXAMPLES: &str = "\
Examples:
  boghum list chats chats
  boghum list senders chats --where 'kitab date:2023' --json
  boghum list imports chats    With the numbers that `undo` takes";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    Chats,
    Senders,
    Imports,
}

#[derive(clap::Args)]
pub struct ListArgs {
    /// What to list
    what: Subject,
    /// The archive's folder
    archive: PathBuf,
    /// Print each row as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    only: WhereFlag,
}

/// One row in both of its forms.
struct ListRow {
    json: serde_json::Value,
    /// Names come last, where neither their width nor their direction disturbs the other columns.
    cells: Vec<String>,
}

fn group_row(group: &Group, zone: &Zone) -> ListRow {
    let Group { name, count, first, last, .. } = group;
    let in_json = |date: &Option<Timestamp>| date.map(|date| date.to_string());
    let shown = |date: &Option<Timestamp>| date.map_or("-".into(), |date| minute(date, zone));
    ListRow {
        json: json!({"name": name, "count": count, "first": in_json(first), "last": in_json(last)}),
        cells: vec![HumanCount(*count).to_string(), shown(first), shown(last), unbroken(name)],
    }
}

fn import_row(import: &Import, zone: &Zone) -> ListRow {
    let Import { number, date, inputs, count, .. } = import;
    ListRow {
        json: json!({"number": number, "date": date.to_string(), "inputs": inputs, "count": count}),
        cells: vec![
            number.to_string(),
            minute(*date, zone),
            HumanCount(*count).to_string(),
            inputs_in_short(import),
        ],
    }
}

impl ListArgs {
    pub fn run(self, zone: &Zone) -> Result<(), Failure> {
        match self.what {
            Subject::Chats => self.groups("Chat", Search::chats, zone),
            Subject::Senders => self.groups("Sender", Search::senders, zone),
            Subject::Imports => self.imports(zone),
        }
    }

    fn groups(
        &self,
        heading: &str,
        groups: fn(&Search) -> boghum::Result<Vec<Group>>,
        zone: &Zone,
    ) -> Result<(), Failure> {
        let query = self.only.query(zone)?.unwrap_or_else(Query::everything);
        let groups = groups(&open_archive(&self.archive)?.search(&query)?)?;
        if groups.is_empty() && !self.json {
            let which = if self.only.is_given() { " that matches" } else { "" };
            note(format_args!("No message{which} has a {}.", heading.to_lowercase()));
        }
        let rows = Vec::from_iter(groups.iter().map(|group| group_row(group, zone)));
        self.print(&["Messages", "First", "Last", heading], &rows)
    }

    fn imports(&self, zone: &Zone) -> Result<(), Failure> {
        if self.only.is_given() {
            return Err(Failure::new("--where is for `list chats` and `list senders`"));
        }
        let imports = Archive::open(&self.archive)?.imports()?;
        if imports.is_empty() && !self.json {
            note("No import is on record.");
        }
        let rows = Vec::from_iter(imports.iter().map(|import| import_row(import, zone)));
        self.print(&["Number", "Date", "Messages", "Inputs"], &rows)
    }

    fn print(&self, headings: &[&str], rows: &[ListRow]) -> Result<(), Failure> {
        let mut out = Stdout::new();
        if self.json {
            rows.iter().try_for_each(|row| out.json(row.json.to_string().as_bytes()))?;
        } else if !rows.is_empty() {
            let headings = Vec::from_iter(headings.iter().map(ToString::to_string));
            let lines = || [&headings].into_iter().chain(rows.iter().map(|row| &row.cells));
            let width = |column: usize| lines().map(|cells| cells[column].len()).max().unwrap_or(0);
            let widths = Vec::from_iter((0..headings.len() - 1).map(width));
            for cells in lines() {
                for (cell, width) in cells.iter().zip(&widths) {
                    out.text(&format!("{cell:>width$}  "))?;
                }
                out.text(&format!("{}\n", cells[widths.len()]))?;
            }
        }
        Ok(out.flush()?)
    }
}

/// A date as `2024-03-01 09:30`.
pub fn minute(date: Timestamp, zone: &Zone) -> String {
    let mut text = String::new();
    LocalTime::new(date, zone).push_to_the_minute(&mut text);
    text
}

/// `text` with spaces for its line breaks and tabs.
fn unbroken(text: &str) -> String {
    text.replace(char::is_whitespace, " ")
}

/// The start of `text`, on one line.
pub fn one_line(text: &str) -> String {
    const CHARACTERS: usize = 100;
    match text.char_indices().nth(CHARACTERS) {
        Some((end, _)) => unbroken(&text[..end]) + " …",
        None => unbroken(text),
    }
}

/// An import's first few inputs.
pub fn inputs_in_short(import: &Import) -> String {
    const NAMED: usize = 3;
    let names = Vec::from_iter(import.inputs.iter().take(NAMED).map(|name| unbroken(name)));
    match import.inputs.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {} more", names.join(", "), HumanCount(more as u64)),
    }
}
