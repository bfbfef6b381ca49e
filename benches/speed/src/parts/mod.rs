//! The measurements. `queries` and `forms` call the library beside tantivy in this process, and
//! `counts` calls it alone. `page` asks two releases' servers. `import`, `grep`, `flags` and `news` time whole processes, and
//! `codec` times the codes alone.

mod codec;
mod counts;
mod flags;
mod forms;
mod grep;
mod import;
mod news;
mod page;
mod queries;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::report::Report;
use crate::work::Work;

/// In the order in which they run. Imports come first, while this process is still small: a child's
/// peak memory starts at its parent's.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Part {
    /// tantivy's import, whose time later runs remember
    Tantivy,
    /// The first import, against tantivy's
    Import,
    /// The first import in 64 MiB
    Memory,
    /// The same export again, and reversed
    Again,
    /// Size, indexing and search on real text, with SQLite FTS5 too
    News,
    /// The size of the chats' archive
    Size,
    /// Each kind of query, against tantivy
    Queries,
    /// Bare words, against tantivy given all their terms
    Forms,
    /// The list of chats and the counts of hits, against a ranked search
    Counts,
    /// A star and the page's chart, against an earlier release
    Page,
    /// `grep -c`, against ripgrep
    Grep,
    /// `search WORD`, against ripgrep
    Search,
    /// Printing a million hits, against ripgrep
    Print,
    /// grep's other flags, against ripgrep
    Flags,
    /// Encoding, decoding and matching message by message
    Codec,
}

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let options = &work.options;
    let mut imports = import::Imports::new(work);
    let wanted = |part: &&Part| options.only.is_empty() || options.only.contains(part);
    for part in Part::value_variants().iter().filter(wanted) {
        match (part, &options.news, &options.earlier) {
            (Part::Tantivy, ..) => imports.tantivy(report)?,
            (Part::Import, ..) => imports.first(report)?,
            (Part::Memory, ..) => imports.in_little_memory(report)?,
            (Part::Again, ..) => imports.again(report)?,
            (Part::News, Some(news), _) => news::run(work, news, report)?,
            (Part::Size, ..) => import::sizes(work, report)?,
            (Part::Queries, ..) => queries::run(work, report)?,
            (Part::Forms, ..) => forms::run(work, report)?,
            (Part::Counts, ..) => counts::run(work, report)?,
            (Part::Page, _, Some(earlier)) => page::run(work, earlier, report)?,
            (Part::Grep, ..) => grep::counts(work, report)?,
            (Part::Search, ..) => grep::searches(work, report)?,
            (Part::Print, ..) => flags::printing(work, report)?,
            (Part::Flags, ..) => flags::others(work, report)?,
            (Part::Codec, Some(news), _) => codec::run(work, news, report)?,
            (Part::News | Part::Codec | Part::Page, ..) => {
                let flag = if *part == Part::Page { "--earlier" } else { "--news" };
                ensure!(options.only.is_empty(), "the part {part:?} needs {flag}");
                println!("\nThe part {part:?} is left out, since it needs {flag}.");
            }
        }
    }
    Ok(())
}
