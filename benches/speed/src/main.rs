//! Times boghum beside its peers on a file of messages, checks that their answers agree, and prints
//! Markdown that ends with a pass or a miss for each target. `docs/performance.md` gives the method.
//!
//! `parts/` holds the measurements and `peers/` the programs that boghum is compared with. `source`
//! knows each kind of text and its targets, and `work` makes and keeps the files that a run needs.
//! `questions/` has the queries, and `strings` the strings for grep. `timing` runs things and `perf`
//! profiles them. `report` prints one run's results; `summary` and `chart` show several runs together.

mod chart;
mod messages;
mod parts;
mod peers;
mod perf;
mod questions;
mod report;
mod source;
mod strings;
mod summary;
mod timing;
mod work;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use parts::Part;
use questions::Kind;
use report::Report;
use source::Source;
use work::Work;

/// Times boghum beside its peers on a file of messages, and checks that their answers agree
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print the figures of several runs side by side
    Summary {
        /// Files that --save wrote. Each one's stem names its column
        #[arg(required = true)]
        runs: Vec<PathBuf>,
        /// Also draw the main ratios in this SVG file
        #[arg(long, value_name = "FILE")]
        chart: Option<PathBuf>,
    },
    #[command(flatten)]
    Peer(peers::Command),
}

#[derive(clap::Args)]
pub struct Options {
    /// JSON Lines, each with an id and a text, and perhaps from, chat and date
    #[arg(required = true)]
    messages: Option<PathBuf>,
    /// What the messages are, which sets their language and targets [default: by the file's stem]
    #[arg(long)]
    source: Option<Source>,
    /// The parts to run [default: those that have targets]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// Run every part
    #[arg(long, conflicts_with = "only")]
    all: bool,
    /// The kinds of query to run [default: all]
    #[arg(long, value_delimiter = ',')]
    kinds: Vec<Kind>,
    /// Also print the times of each query and each string
    #[arg(long)]
    each: bool,
    /// How often each query and each quick command is timed
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// How many queries of each kind are drawn. The hits of twenty stay in tantivy's cache of stored
    /// messages, and those of hundreds do not
    #[arg(long, default_value_t = 20)]
    per_kind: usize,
    /// The queries.txt of quickwit-oss/search-benchmark-game, for English messages
    #[arg(long, value_name = "FILE")]
    game: Option<PathBuf>,
    /// More strings for grep, one a line
    #[arg(long, value_name = "FILE")]
    patterns: Option<PathBuf>,
    /// Russian text with one message a line, whose first 0.4 MB the part size imports with no flags
    #[arg(long, value_name = "FILE")]
    russian: Option<PathBuf>,
    /// The boghum to time as a whole command [default: this checkout's, built when it is needed]
    #[arg(long)]
    boghum: Option<PathBuf>,
    /// Where the archives, the peers' indexes and the queries are kept [default: target/speed]
    #[arg(long)]
    work: Option<PathBuf>,
    /// Where boghum's archive of the messages goes [default: in the work folder]
    #[arg(long)]
    archive: Option<PathBuf>,
    /// Make boghum's archive again, even without the part import
    #[arg(long)]
    rebuild: bool,
    /// Have perf record boghum's answers to the chosen kinds of query in this file
    #[arg(long, value_name = "FILE", requires = "kinds")]
    perf: Option<PathBuf>,
    /// Keep this run's figures in a file, for --baseline and summary
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Hold each figure against the same one in a file that --save wrote
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
}

fn main() -> Result<ExitCode> {
    let Cli { options, command } = Cli::parse();
    match command {
        Some(Command::Summary { runs, chart }) => summary::print(&runs, chart.as_deref())?,
        Some(Command::Peer(peer)) => peer.run()?,
        None => return measure(options),
    }
    Ok(ExitCode::SUCCESS)
}

/// The status is 1 if any answers differ. A missed target is a result, and no failure.
fn measure(options: Options) -> Result<ExitCode> {
    let messages = options.messages.clone().context("name a file of messages")?;
    let work = Work::open(messages, options)?;
    let mut report = Report::default();
    parts::run(&work, &mut report)?;
    if let Some(path) = &work.options.baseline {
        summary::print_changes(&work::load::<Vec<_>>(path)?, &report.figures);
    }
    if let Some(path) = &work.options.save {
        work::save(path, &report.figures)?;
    }
    Ok(report.finish())
}
