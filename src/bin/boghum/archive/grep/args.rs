//! The flags of `grep`.

use std::ffi::OsString;

use super::patterns::PatternFlags;
use crate::archive::flags::WhereFlag;
use crate::archive::print::PrintFlags;
use crate::archive::source::SourceFlags;

#[derive(clap::Args)]
pub struct GrepArgs {
    /// The string to find, unless -e or -f gives it; then archives, compressed files or message files
    #[arg(required = true, value_name = "PATTERN|PATH")]
    pub(super) operands: Vec<OsString>,
    #[command(flatten)]
    pub(super) find: PatternFlags,
    #[command(flatten)]
    pub(super) only: WhereFlag,
    /// Stop after N hits in each path
    #[arg(short, long, value_name = "N")]
    pub(super) max_count: Option<usize>,
    /// Print each match on a line of its own, without the rest of its message
    #[arg(short, long)]
    pub(super) only_matching: bool,
    /// Also show N messages of the same chat or mail thread after each hit
    #[arg(short = 'A', long, value_name = "N")]
    pub(super) after_context: Option<usize>,
    /// Also show N messages of the same chat or mail thread before each hit
    #[arg(short = 'B', long, value_name = "N")]
    pub(super) before_context: Option<usize>,
    /// Show each message's id, date, chat and sender, as on a terminal
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    pub(super) line_number: bool,
    /// Show only each message's text, as in a pipe
    #[arg(short = 'N', long)]
    pub(super) no_line_number: bool,
    /// Begin each line with its path, as with several paths
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub(super) with_filename: bool,
    /// Begin no line with its path
    #[arg(short = 'I', long)]
    pub(super) no_filename: bool,
    /// Print only the paths that have a hit
    #[arg(short = 'l', long, overrides_with_all = ["count", "json", "files_without_match"])]
    pub(super) files_with_matches: bool,
    /// Print only the paths that have no hit
    #[arg(long, overrides_with_all = ["count", "json", "count_matches"])]
    pub(super) files_without_match: bool,
    /// Print only the number of matches, of which a message may have several
    #[arg(long, overrides_with_all = ["count", "json", "files_with_matches"])]
    pub(super) count_matches: bool,
    /// Print nothing; the exit status says whether there was a hit
    #[arg(short, long)]
    pub(super) quiet: bool,
    #[command(flatten)]
    pub(super) print: PrintFlags,
    #[command(flatten)]
    pub(super) source: SourceFlags,
}

impl GrepArgs {
    /// The most hits that are wanted from one path.
    pub(super) fn limit(&self) -> usize {
        self.max_count.unwrap_or(usize::MAX)
    }
}
