//! The measurements. `queries` calls the library beside tantivy in this process, and `counts` calls
//! it alone. `import`, `grep`, `search`, `flags` and `small` time whole processes, `size` weighs what
//! they wrote, and `codec` times the codes alone. `commands` has what the races with ripgrep share.

mod codec;
mod commands;
mod counts;
mod flags;
mod grep;
mod import;
mod queries;
mod search;
mod size;
mod small;

use anyhow::Result;
use clap::ValueEnum;

use crate::report::Report;
use crate::work::Work;

/// In the order in which they run. Imports come first, while this process is still small: a child's
/// peak memory starts at its parent's.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Part {
    /// tantivy's import, whose time later runs remember
    Tantivy,
    /// The first import, against tantivy's
    Import,
    /// The first import in 64 MiB
    Memory,
    /// The same export again, and reversed
    Again,
    /// Size, indexing and search for 20 MB of the text, with SQLite FTS5 too
    Small,
    /// The size of the archive, against the text and tantivy's index
    Size,
    /// Each kind of query, against tantivy
    Queries,
    /// The list of chats and the counts of hits
    Counts,
    /// `grep -c`, against ripgrep
    Grep,
    /// A star before an Uyghur word, against `grep`
    Star,
    /// `search WORD`, against ripgrep
    Search,
    /// Printing a tenth of the messages, against ripgrep
    Print,
    /// grep's other flags, against ripgrep
    Flags,
    /// Encoding, decoding and matching message by message, against FSST, OnPair and zstd
    Codec,
}

const WITH_TARGETS: [Part; 6] =
    [Part::Tantivy, Part::Import, Part::Size, Part::Queries, Part::Grep, Part::Star];

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let wanted = match &work.options.only[..] {
        [] if work.options.all => Part::value_variants(),
        [] => &WITH_TARGETS,
        only => only,
    };
    let mut imports = import::Imports::new(work);
    for part in Part::value_variants().iter().filter(|part| wanted.contains(part)) {
        match part {
            Part::Tantivy => imports.tantivy(report)?,
            Part::Import => imports.first(report)?,
            Part::Memory => imports.in_little_memory(report)?,
            Part::Again => imports.again(report)?,
            Part::Small => small::run(work, report)?,
            Part::Size => size::run(work, report)?,
            Part::Queries => queries::run(work, report)?,
            Part::Counts => counts::run(work, report)?,
            Part::Grep => grep::run(work, report)?,
            Part::Star => search::star(work, report)?,
            Part::Search => search::words(work, report)?,
            Part::Print => flags::printing(work, report)?,
            Part::Flags => flags::others(work, report)?,
            Part::Codec => codec::run(work, report)?,
        }
    }
    Ok(())
}
