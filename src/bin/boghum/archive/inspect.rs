//! `verify` and `stats`.

use std::path::PathBuf;

use boghum::{Archive, CompressedStats, Stats};
use indicatif::{DecimalBytes, HumanCount};
use serde_json::json;

use super::flags::TableFlag;
use super::source::{compressed, named};
use crate::failure::{Failure, flag};
use crate::opening::open_archive;
use crate::terminal::{Stdout, counted, note};

pub const VERIFY_EXAMPLES: &str = "\
Examples:
  boghum verify chats

The exit status is 2 if anything is damaged.";

pub const STATS_EXAMPLES: &str = "\
Examples:
  boghum stats chats
  boghum stats chats --json";

#[derive(clap::Args)]
pub struct Inspected {
    /// An archive or a compressed file
    path: PathBuf,
    #[command(flatten)]
    table: TableFlag,
}

impl Inspected {
    /// Checks the whole of it, if it is a file.
    fn check_file(&self) -> Result<Option<CompressedStats>, Failure> {
        if !self.path.is_file() {
            return Ok(None);
        }
        let codebook = self.table.open()?;
        let neither = || {
            Failure::new(format!(
                "{}: neither an archive nor a whole compressed file",
                self.path.display()
            ))
        };
        let file = compressed(&self.path, codebook.as_ref())?.ok_or_else(neither)?;
        boghum::verify_compressed(file, codebook.as_ref())
            .map(Some)
            .map_err(|error| named(&self.path, error))
    }

    pub fn verify(self) -> Result<(), Failure> {
        let verdict = match self.check_file()? {
            Some(stats) if !stats.has_checksums => {
                "its codes are well formed, but it has no checksums"
            }
            Some(_) => "every checksum is right",
            None => {
                let faults = Archive::verify(&self.path);
                if let Some((last, others)) = faults.split_last() {
                    others
                        .iter()
                        .for_each(|fault| note(format_args!("boghum: {}", fault.describe(flag))));
                    return Err(Failure::new(last.describe(flag)));
                }
                // An index that is out of date is no fault, but opening the archive tells of it.
                open_archive(&self.path)?;
                "every checksum is right"
            }
        };
        print(&format!("{}: {verdict}\n", self.path.display()))
    }
}

fn print(text: &str) -> Result<(), Failure> {
    let mut out = Stdout::new();
    Ok(out.text(text).and_then(|()| out.flush())?)
}

#[derive(clap::Args)]
pub struct StatsArgs {
    #[command(flatten)]
    target: Inspected,
    /// Print one line of JSON, with sizes in bytes
    #[arg(long)]
    json: bool,
}

impl StatsArgs {
    pub fn run(self) -> Result<(), Failure> {
        let Description { json, text } = match self.target.check_file()? {
            Some(stats) => describe_file(&stats),
            None => {
                let archive = open_archive(&self.target.path)?;
                describe_archive(&archive, &archive.stats()?)
            }
        };
        print(&if self.json { format!("{json}\n") } else { text })
    }
}

/// A row for each size, with its share of `original`.
fn sizes(original: u64, parts: &[(&str, u64)]) -> String {
    let row = |&(name, bytes): &(&str, u64)| {
        let share = if original > 0 {
            format!("{:>8.1}%", bytes as f64 * 100.0 / original as f64)
        } else {
            String::new()
        };
        format!("{name:<14}{:>11}{share}\n", DecimalBytes(bytes).to_string())
    };
    parts.iter().map(row).collect()
}

/// The same facts for a program and for a person.
struct Description {
    json: serde_json::Value,
    text: String,
}

fn describe_archive(archive: &Archive, stats: &Stats) -> Description {
    let json = json!({
        "format_version": stats.format_version,
        "language": archive.language().to_string(),
        "messages": stats.messages,
        "deleted": stats.deleted,
        "segments": stats.segments,
        "trained_table": stats.trained_table,
        "text_bytes": stats.text_bytes,
        "code_bytes": stats.code_bytes,
        "detail_bytes": stats.detail_bytes,
        "index_bytes": stats.index_bytes,
        "table_bytes": stats.table_bytes,
        "total_bytes": stats.total_bytes,
    });
    let deleted = format!(", and {} deleted but not yet erased", HumanCount(stats.deleted));
    let parts = [
        ("Text as UTF-8", stats.text_bytes),
        ("Archive", stats.total_bytes),
        ("  codes", stats.code_bytes),
        ("  index", stats.index_bytes),
        ("  details", stats.detail_bytes),
        ("  table", stats.table_bytes),
    ];
    let text = format!(
        "Messages      {}{}\nLanguage      {}\nTable         {}\nFormat        {}, in {}\n\n{}",
        HumanCount(stats.messages),
        if stats.deleted > 0 { &deleted } else { "" },
        archive.language(),
        if stats.trained_table { "trained on these messages" } else { "ready-made" },
        stats.format_version,
        counted(stats.segments, "segment"),
        sizes(stats.text_bytes, &parts),
    );
    Description { json, text }
}

fn describe_file(stats: &CompressedStats) -> Description {
    let (scheme, table) = (stats.codebook.scheme_name(), stats.codebook.table().ok());
    let json = json!({
        "scheme": scheme,
        "table_id": table.map(boghum::Table::id),
        "checksums": stats.has_checksums,
        "text_bytes": stats.original_bytes,
        "total_bytes": stats.compressed_bytes,
    });
    let name = table.map_or("a dictionary".into(), |table| {
        format!("table {} ({})", table.id(), table.name().unwrap_or("not built in"))
    });
    let parts = [("Original", stats.original_bytes), ("Compressed", stats.compressed_bytes)];
    let sizes = sizes(stats.original_bytes, &parts);
    Description { json, text: format!("Scheme        {scheme}\nCoded with    {name}\n\n{sizes}") }
}
