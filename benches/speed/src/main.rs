//! Times boghum beside its peers on a file of chats, checks that their answers agree, and prints
//! Markdown that ends with a pass or a miss for each target. `docs/performance.md` gives the method.
//!
//! `parts/` holds the measurements and `peers/` the programs that boghum is compared with. `work`
//! makes and keeps the files that they need, `sample` draws messages and `workload` the queries.
//! `timing` runs things and `perf` profiles them. `report` prints the results, and `chart` draws them.

mod chart;
mod chats;
mod parts;
mod peers;
mod perf;
mod report;
mod sample;
mod timing;
mod work;
mod workload;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

use parts::Part;
use report::Report;
use work::Work;
use workload::Kind;

/// Times boghum beside its peers on a file of chats, and checks that their answers agree
#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(flatten)]
    options: Options,
    #[command(subcommand)]
    peer: Option<peers::Command>,
}

#[derive(clap::Args)]
pub struct Options {
    /// Uyghur chats as JSON Lines, each message with an id, text, from, chat and date
    #[arg(required = true)]
    chats: Option<PathBuf>,
    /// Strings for grep, one a line [default: twelve words of the chats]
    #[arg(long)]
    patterns: Option<PathBuf>,
    /// Real text with one message a line, for the parts news and codec
    #[arg(long)]
    news: Option<PathBuf>,
    /// The language of that text
    #[arg(long, default_value = "ug")]
    news_lang: String,
    /// The boghum to time [default: this checkout's, built when it is needed]
    #[arg(long)]
    boghum: Option<PathBuf>,
    /// An earlier release's boghum, for the part page
    #[arg(long)]
    earlier: Option<PathBuf>,
    /// The parts to run [default: all whose inputs are given]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// The kinds of query to run [default: all]
    #[arg(long, value_delimiter = ',')]
    kinds: Vec<Kind>,
    /// Also print the times of each query
    #[arg(long)]
    each: bool,
    /// How often each query and each quick command is timed
    #[arg(long, default_value_t = 5)]
    runs: usize,
    /// Where the archives, the peers' indexes and the queries are kept [default: target/speed]
    #[arg(long)]
    work: Option<PathBuf>,
    /// Where boghum's archive of the chats goes [default: in the work folder]
    #[arg(long)]
    archive: Option<PathBuf>,
    /// Make boghum's archive again, even without the part import
    #[arg(long)]
    rebuild: bool,
    /// Have perf record boghum's answers in this file: for one kind of query, or the part forms
    #[arg(long, value_name = "FILE", requires = "only")]
    perf: Option<PathBuf>,
    /// Also draw the ratios in this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
}

/// The status is 1 if any answers differ. A missed target is a result, and no failure.
fn main() -> Result<ExitCode> {
    let Cli { options, peer } = Cli::parse();
    if let Some(peer) = peer {
        return peer.run().map(|()| ExitCode::SUCCESS);
    }
    let chats = options.chats.clone().context("name a file of chats")?;
    let (work, mut report) = (Work::open(chats, options)?, Report::default());
    println!("{} threads", timing::threads());
    parts::run(&work, &mut report)?;
    if let Some(path) = &work.options.chart {
        std::fs::write(path, chart::draw(&report.ratios))?;
    }
    Ok(report.finish())
}
