//! `export`.

use std::path::PathBuf;

use boghum::{Archive, Message};

use crate::failure::Failure;
use crate::opening::open_archive;
use crate::terminal::{Stdout, counted, note};

pub const EXAMPLES: &str = "\
Examples:
  boghum export chats > chats.jsonl
  boghum export chats --salvage > rescued.jsonl";

#[derive(clap::Args)]
pub struct Args {
    /// The archive's folder
    archive: PathBuf,
    /// Print all that can still be read of a damaged archive, and say what cannot
    #[arg(long)]
    salvage: bool,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (mut out, mut line, mut count) = (Stdout::new(), Vec::new(), 0);
        let mut print = |message: Message| {
            line.clear();
            message.write_json(&mut line)?;
            count += 1;
            out.json(&line)
        };
        let mut losses = Vec::new();
        if self.salvage {
            losses = Archive::salvage(&self.archive, print)?;
        } else {
            for message in open_archive(&self.archive)?.messages()? {
                print(message?)?;
            }
        }
        out.flush()?;
        losses.iter().for_each(|loss| note(format_args!("boghum: {loss}")));
        let rescued =
            format!("rescued {}, but not everything could be read", counted(count, "message"));
        if losses.is_empty() { Ok(()) } else { Err(Failure::new(rescued)) }
    }
}
