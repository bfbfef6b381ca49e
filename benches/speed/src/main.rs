//! Times boghum beside its peers on any text file, checks that their answers agree, and prints
//! the ratios as Markdown. `docs/performance.md` gives the method.

mod chart;
mod codec;
mod grep;
mod index;
mod peers;
mod sample;
mod timing;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::{Parser, ValueEnum};

#[derive(Parser)]
#[command(args_conflicts_with_subcommands = true)]
struct Cli {
    /// UTF-8 text with one message a line
    #[arg(required = true)]
    text: Option<PathBuf>,
    /// Patterns, one a line [default: twelve words of the text]
    #[arg(long)]
    patterns: Option<PathBuf>,
    /// The text's language
    #[arg(long, default_value = "ug")]
    lang: String,
    /// The parts to run [default: all]
    #[arg(long, value_delimiter = ',')]
    only: Vec<Part>,
    /// How often each quick command is timed
    #[arg(long, default_value_t = 9)]
    runs: usize,
    /// The boghum to time [default: this checkout's, built now]
    #[arg(long)]
    boghum: Option<PathBuf>,
    /// Where the archives and the peers' indexes go [default: target/speed]
    #[arg(long)]
    work: Option<PathBuf>,
    /// Also draw the ratios in this SVG file
    #[arg(long)]
    chart: Option<PathBuf>,
    #[command(subcommand)]
    peer: Option<peers::Peer>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Index,
    Grep,
    Flags,
    Search,
    Codec,
}

/// What every part works on.
pub struct Setup {
    text: PathBuf,
    lang: String,
    boghum: PathBuf,
    work: PathBuf,
    runs: usize,
    patterns: Vec<String>,
    /// The first messages of the text.
    sample: Vec<String>,
}

impl Setup {
    fn archive(&self) -> PathBuf {
        self.work.join("archive")
    }
}

/// A row of the chart: what was compared, and how many times as fast boghum was.
pub type Ratio = (String, f64);

fn build_boghum(root: &Path) -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--locked", "--target-dir", "target"]).current_dir(root);
    ensure!(cargo.status()?.success(), "boghum did not build");
    Ok(root.join("target/release/boghum"))
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if let Some(peer) = cli.peer {
        return peer.run();
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let text = cli.text.context("name a text file")?;
    let sample = sample::first_messages(&text)?;
    let patterns = match cli.patterns {
        Some(path) => std::fs::read_to_string(path)?.lines().map(String::from).collect(),
        None => sample::words(&sample, 12),
    };
    let boghum = cli.boghum.map_or_else(|| build_boghum(&root), Ok)?;
    let work = cli.work.unwrap_or_else(|| root.join("target/speed"));
    std::fs::create_dir_all(&work)?;
    let setup = Setup { text, lang: cli.lang, boghum, work, runs: cli.runs, patterns, sample };

    let ripgrep = timing::Run::new("rg").arg("--version").once();
    let ripgrep = ripgrep.context("ripgrep is needed: cargo install --locked ripgrep")?.output;
    println!("{}, {} threads", ripgrep.lines().next().unwrap_or("rg"), timing::threads());

    let wanted = |part| cli.only.is_empty() || cli.only.contains(&part);
    let mut ratios = Vec::new();
    if wanted(Part::Index) {
        ratios.extend(index::compare(&setup)?);
    } else if cli.only != [Part::Codec] {
        index::build(&setup, &setup.text, &setup.archive())?;
    }
    type Compare = fn(&Setup) -> Result<Vec<Ratio>>;
    let parts: [(Part, Compare); 4] = [
        (Part::Grep, grep::counts),
        (Part::Flags, grep::flags),
        (Part::Search, index::searches),
        (Part::Codec, codec::compare),
    ];
    for (_, compare) in parts.into_iter().filter(|(part, _)| wanted(*part)) {
        ratios.extend(compare(&setup)?);
    }
    cli.chart.map_or(Ok(()), |path| Ok(std::fs::write(path, chart::draw(&ratios))?))
}
