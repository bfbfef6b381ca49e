//! `export`.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use boghum::{Archive, Message, Zone};

use super::flags::WhereFlag;
use crate::export::{Exporter, FileKind};
use crate::failure::{Failure, flag};
use crate::opening::open_archive;
use crate::output::{Output, OutputKind};
use crate::terminal::{Stdout, counted, note};

pub const EXAMPLES: &str = "\
Examples:
  boghum export chats > chats.jsonl
  boghum export chats --as csv -o chats.csv --tz local
  boghum export chats --as html -o work.html --where 'chat:=Work date:2024'
  boghum export chats --salvage > rescued.jsonl";

#[derive(clap::Args)]
pub struct ExportArgs {
    /// The archive's folder
    archive: PathBuf,
    /// The kind of file [default: the one that -o ends in, or else jsonl]
    #[arg(long = "as", value_name = "KIND", ignore_case = true)]
    kind: Option<FileKind>,
    /// The file to write, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    only: WhereFlag,
    /// Write all that can still be read of a damaged archive, and say what cannot
    #[arg(long, conflicts_with = "where")]
    salvage: bool,
}

impl ExportArgs {
    pub fn run(self, zone: &Zone) -> Result<(), Failure> {
        let path = self.output.as_deref().filter(|path| *path != Path::new("-"));
        let kind = self.kind.or(path.map(FileKind::of_name)).unwrap_or(FileKind::Jsonl);
        let written = match path {
            None => self.write(kind, Printed { out: Stdout::new(), kind }, zone)?,
            Some(path) => {
                let private_as = fs::metadata(&self.archive).ok();
                let mut file =
                    Output::create(path, self.force, OutputKind::Text, private_as.as_ref())?;
                let written =
                    self.write(kind, BufWriter::with_capacity(64 << 10, &mut file), zone)?;
                // A rescue that found nothing leaves no file, and replaces none.
                if written.count > 0 || written.losses.is_empty() {
                    file.finish()?;
                    let messages = counted(written.count, "message");
                    note(format_args!("Wrote {messages} to {}.", path.display()));
                }
                written
            }
        };
        written
            .losses
            .iter()
            .for_each(|loss| note(format_args!("boghum: {}", loss.describe(flag))));
        let messages = counted(written.count, "message");
        let rescued = format!("rescued {messages}, but not everything could be read");
        if written.losses.is_empty() { Ok(()) } else { Err(Failure::new(rescued)) }
    }

    fn write(&self, kind: FileKind, out: impl Write, zone: &Zone) -> Result<Exported, Failure> {
        let query = self.only.query(zone)?;
        let archive = (!self.salvage).then(|| open_archive(&self.archive)).transpose()?;
        let folder = self.archive.canonicalize().unwrap_or_else(|_| self.archive.clone());
        let title = folder.file_name().unwrap_or_default().to_string_lossy();
        let (mut exporter, mut count) = (Exporter::new(kind, out, &title, zone)?, 0);
        let mut add = |message: Message| {
            count += 1;
            exporter.add(&message)
        };
        let mut losses = Vec::new();
        let add_read = |message: boghum::Result<Message>| Ok::<_, Failure>(add(message?)?);
        match (archive, query) {
            (None, _) => losses = Archive::salvage(&self.archive, add)?,
            (Some(archive), None) => archive.messages()?.try_for_each(add_read)?,
            (Some(archive), Some(query)) => {
                archive.messages_where(&query)?.try_for_each(add_read)?
            }
        }
        exporter.finish()?.iter().for_each(|warning| note(format_args!("boghum: {warning}")));
        Ok(Exported { count, losses })
    }
}

struct Exported {
    count: u64,
    /// What `--salvage` could not read.
    losses: Vec<boghum::Error>,
}

/// Standard output for an exporter. A terminal gets its controls escaped as suits the kind of file.
struct Printed {
    out: Stdout,
    kind: FileKind,
}

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(out) = self.out.unescaped() {
            return out.write(bytes);
        }
        match bytes.strip_suffix(b"\n").filter(|_| self.kind == FileKind::Jsonl) {
            Some(line) => self.out.json(line)?,
            None => self.out.text(&String::from_utf8_lossy(bytes).replace("\r\n", "\n"))?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
