//! The commands that work on archives.
//!
//! `index`, `search`, `grep`, `list` and `export` each have a file or a folder of that name.
//! `delete` also has `undo`, `inspect` has `verify` and `stats`, and `change` has `compact`.
//!
//! They share `flags`. `source` tells what a path is, since a plain file can be searched too.
//! `print` shows hits, and `report` says what an import did. `hints` notices arguments in the wrong
//! order, and `advice` says what to try when a search finds nothing.

mod advice;
mod change;
mod delete;
mod export;
mod flags;
mod grep;
mod hints;
mod index;
mod inspect;
mod list;
mod print;
mod report;
mod search;
mod source;

use crate::clock::ZoneFlag;
use crate::failure::Failure;
use crate::terminal::note;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum ArchiveCommand {
    /// Create or extend an archive from exports, text files or folders
    #[command(after_help = index::EXAMPLES)]
    Index(index::IndexArgs),
    /// Find messages by their words, best first
    #[command(after_help = search::EXAMPLES)]
    Search(search::SearchArgs),
    /// Find every message that holds a string, in import order
    #[command(after_help = grep::EXAMPLES, override_usage = grep::USAGE)]
    Grep(grep::GrepArgs),
    /// List an archive's chats, senders or imports
    #[command(after_help = list::EXAMPLES)]
    List(list::ListArgs),
    /// Write the messages as JSON Lines, CSV or HTML
    #[command(after_help = export::EXAMPLES)]
    Export(export::ExportArgs),
    /// Delete the messages that a query finds
    #[command(after_help = delete::DELETE_EXAMPLES)]
    Delete(delete::DeleteArgs),
    /// Take an import back
    #[command(after_help = delete::UNDO_EXAMPLES)]
    Undo(delete::UndoArgs),
    /// Merge an archive's files, erase deleted text and rebuild the index
    #[command(after_help = change::COMPACT_EXAMPLES)]
    Compact(change::CompactArgs),
    /// Check every checksum of an archive or a compressed file
    #[command(after_help = inspect::VERIFY_EXAMPLES)]
    Verify(inspect::Inspected),
    /// Show the counts and sizes of an archive or a compressed file
    #[command(after_help = inspect::STATS_EXAMPLES)]
    Stats(inspect::StatsArgs),
}

impl ArchiveCommand {
    /// Gives the exit status.
    pub fn run(self, zone: &ZoneFlag) -> Result<u8, Failure> {
        if matches!(self, ArchiveCommand::Index(_)) && zone.tz.is_some() {
            note(
                "boghum: --tz is for the times shown; --timezone gives the zone of an input's times",
            );
        }
        let succeeded = match self {
            ArchiveCommand::Index(args) => args.run().map(|()| true),
            ArchiveCommand::Search(args) => args.run(&zone.zone()?),
            ArchiveCommand::Grep(args) => return args.run(&zone.zone()?),
            ArchiveCommand::List(args) => args.run(&zone.zone()?).map(|()| true),
            ArchiveCommand::Export(args) => args.run(&zone.zone()?).map(|()| true),
            ArchiveCommand::Delete(args) => args.run(&zone.zone()?),
            ArchiveCommand::Undo(args) => args.run(&zone.zone()?),
            ArchiveCommand::Compact(args) => args.run().map(|()| true),
            ArchiveCommand::Verify(target) => target.verify().map(|()| true),
            ArchiveCommand::Stats(args) => args.run().map(|()| true),
        };
        Ok(u8::from(!succeeded?))
    }
}
