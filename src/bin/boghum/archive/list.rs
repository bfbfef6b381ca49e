//! `list`: what an archive holds, as a table for people or a line of JSON for each row.

use std::path::PathBuf;

use boghum::{Archive, Import, Timestamp};
use indicatif::HumanCount;
use serde_json::json;

use crate::failure::Failure;
use crate::terminal::{Stdout, note};

pub const EXAMPLES: &str = "\
Examples:
  boghum list imports chats          With the numbers that `undo` takes
  boghum list imports chats --json";

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    Imports,
}

#[derive(clap::Args)]
pub struct Args {
    /// What to list
    what: Subject,
    /// The archive's folder
    archive: PathBuf,
    /// Print each row as a line of JSON
    #[arg(long)]
    json: bool,
}

/// One row in both of its forms.
struct Row {
    json: serde_json::Value,
    /// Names come last, where neither their width nor their direction disturbs the other columns.
    cells: Vec<String>,
}

fn import_row(import: &Import) -> Row {
    let Import { number, date, inputs, count, .. } = import;
    Row {
        json: json!({"number": number, "date": date.to_string(), "inputs": inputs, "count": count}),
        cells: vec![
            number.to_string(),
            minute(*date),
            HumanCount(*count).to_string(),
            inputs_in_short(import),
        ],
    }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let archive = Archive::open(&self.archive)?;
        match self.what {
            Subject::Imports => {
                let rows = Vec::from_iter(archive.imports()?.iter().map(import_row));
                if rows.is_empty() && !self.json {
                    note("No import is on record.");
                }
                self.print(&["Number", "Date (UTC)", "Messages", "Inputs"], &rows)
            }
        }
    }

    fn print(&self, headings: &[&str], rows: &[Row]) -> Result<(), Failure> {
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
pub fn minute(date: Timestamp) -> String {
    date.to_string().chars().take(16).collect::<String>().replace('T', " ")
}

/// The start of `text`, on one line.
pub fn one_line(text: &str) -> String {
    const CHARACTERS: usize = 100;
    let mut characters = text.chars().map(|c| if c.is_whitespace() { ' ' } else { c });
    let start: String = characters.by_ref().take(CHARACTERS).collect();
    if characters.next().is_some() { start + " …" } else { start }
}

/// An import's first few inputs.
pub fn inputs_in_short(import: &Import) -> String {
    const NAMED: usize = 3;
    let names =
        Vec::from_iter(import.inputs.iter().take(NAMED).map(|name| name.replace('\n', " ")));
    match import.inputs.len() - names.len() {
        0 => names.join(", "),
        more => format!("{} and {} more", names.join(", "), HumanCount(more as u64)),
    }
}
