//! The programs that boghum is compared with. `stock` is tantivy, with the words that `tokens`
//! gives it, and `fts5` is SQLite. Each can run as a hidden subcommand of the benchmark, so that
//! it too is timed as a whole process.

mod fts5;
mod stock;
mod tokens;

use std::path::PathBuf;

use anyhow::Result;
use boghum::Language;

use crate::timing::Run;
pub use stock::{Passes, Stock};
pub use tokens::tokens;

/// What boghum has by default.
pub const MEMORY: usize = 512 << 20;
/// How many hits are fetched.
pub const FIRST_HITS: usize = 10;

/// Indexing prints the number of messages stored, and searching the first hits.
#[derive(clap::Subcommand)]
pub enum Command {
    #[command(hide = true)]
    TantivyIndex { language: Language, index: PathBuf, messages: PathBuf },
    #[command(hide = true)]
    TantivySearch { word: String, index: PathBuf },
    #[command(hide = true)]
    Fts5Index { index: PathBuf, messages: PathBuf },
    #[command(hide = true)]
    Fts5Search { word: String, index: PathBuf },
}

impl Command {
    pub fn run(self) -> Result<()> {
        match self {
            Command::TantivyIndex { language, index, messages } => {
                stock::index(&index, &messages, language)
            }
            Command::TantivySearch { word, index } => Stock::open(&index)?.print_best(&word),
            Command::Fts5Index { index, messages } => fts5::index(&index, &messages),
            Command::Fts5Search { word, index } => fts5::print_best(&index, &word),
        }
    }
}

/// The start of the command line for one of the subcommands.
pub fn command(name: &str) -> Result<Run> {
    Ok(Run::new(std::env::current_exe()?).arg(name))
}

/// The count and the first hits, as far as two programs must agree on them. Ties and details of
/// scoring may put other messages first.
#[derive(Debug, PartialEq)]
pub struct Answer {
    pub count: u64,
    pub fetched: usize,
    /// The hits' dates in Unix seconds, if the newest came first.
    pub dates: Vec<i64>,
}
