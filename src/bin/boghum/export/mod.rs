//! Writing messages as a file to hand on: JSON Lines for programs, CSV for a spreadsheet, or a page
//! of HTML to read.
//!
//! An [`Exporter`] takes messages one by one and writes to any output, so it serves the `export`
//! command and the page's server alike. `csv` and `html` each know one kind of file.

mod csv;
mod html;

use std::io::{self, Write};
use std::path::Path;

use boghum::{Message, Zone};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum FileKind {
    /// A line of JSON for each message, with all its fields
    Jsonl,
    /// A table for a spreadsheet: id, date, chat, from and text
    Csv,
    /// One page that reads as a chat
    Html,
}

impl FileKind {
    /// The kind that a file's name suggests.
    pub fn of_name(path: &Path) -> FileKind {
        match path.extension().map(|ending| ending.to_ascii_lowercase()) {
            Some(ending) if ending == "csv" => FileKind::Csv,
            Some(ending) if ending == "html" || ending == "htm" => FileKind::Html,
            _ => FileKind::Jsonl,
        }
    }
}

/// Each of its writes holds whole characters. The file is not complete before [`Exporter::finish`].
pub struct Exporter<W> {
    out: W,
    file: ExportFile,
}

enum ExportFile {
    /// With a buffer for one line.
    Jsonl(Vec<u8>),
    Csv(csv::Sheet),
    Html(Box<html::HtmlPage>),
}

impl<W: Write> Exporter<W> {
    /// Times are shown in `zone`, except in JSON. Only HTML has a `title`.
    pub fn new(kind: FileKind, mut out: W, title: &str, zone: &Zone) -> io::Result<Exporter<W>> {
        let file = match kind {
            FileKind::Jsonl => ExportFile::Jsonl(Vec::new()),
            FileKind::Csv => ExportFile::Csv(csv::Sheet::begin(zone, &mut out)?),
            FileKind::Html => ExportFile::Html(Box::new(html::HtmlPage::new(title, zone))),
        };
        Ok(Exporter { out, file })
    }

    pub fn add(&mut self, message: &Message) -> io::Result<()> {
        match &mut self.file {
            ExportFile::Jsonl(line) => {
                line.clear();
                message.write_json(&mut *line)?;
                line.push(b'\n');
                self.out.write_all(line)
            }
            ExportFile::Csv(sheet) => sheet.add(message, &mut self.out),
            ExportFile::Html(transcript) => transcript.add(message),
        }
    }

    /// Completes the file, and gives what whoever opens it should be told.
    pub fn finish(mut self) -> io::Result<Vec<String>> {
        let warnings = match self.file {
            ExportFile::Jsonl(_) => Vec::new(),
            ExportFile::Csv(sheet) => sheet.warnings(),
            ExportFile::Html(transcript) => transcript.write(&mut self.out).map(|()| Vec::new())?,
        };
        self.out.flush().map(|()| warnings)
    }
}
