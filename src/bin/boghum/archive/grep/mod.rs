//! `grep`, whose flags are ripgrep's.
//!
//! `patterns` turns the flags that say what to find into a pattern. This file goes through the
//! paths and prints what is asked of each: a count, its name, or its hits, which `listing` shows
//! with their neighbours.

mod listing;
mod patterns;

use std::ffi::OsString;
use std::fs::File;
use std::path::Path;

use boghum::{Archive, Codebook, CompressedGrep, Grep, Pattern, Query, Zone};

use super::flags::WhereFlag;
use super::hints;
use super::print::{PrintFlags, Printer};
use super::source::{SourceFlags, compressed, leave_open, named};
use crate::failure::Failure;
use listing::Listing;
use patterns::PatternFlags;

pub const USAGE: &str = "\
boghum grep [OPTIONS] <PATTERN> <PATH>...
       boghum grep [OPTIONS] <-e PATTERN|-f FILE>... <PATH>...";

pub const EXAMPLES: &str = "\
Examples:
  boghum grep كىتاب chats               Every message that holds these letters
  boghum grep -c -i ubuntu chats mail
  boghum grep -w -f names.txt chats
  boghum grep -o -E '[0-9]{4}-يىل' chats";

#[derive(clap::Args)]
pub struct Args {
    /// The string to find, unless -e or -f gives it; then archives, compressed files or message files
    #[arg(required = true, value_name = "PATTERN|PATH")]
    operands: Vec<OsString>,
    #[command(flatten)]
    find: PatternFlags,
    #[command(flatten)]
    only: WhereFlag,
    /// Stop after N hits in each path
    #[arg(short, long, value_name = "N")]
    max_count: Option<usize>,
    /// Print each match on a line of its own, without the rest of its message
    #[arg(short, long)]
    only_matching: bool,
    /// Also show N messages of the same chat after each hit
    #[arg(short = 'A', long, value_name = "N")]
    after_context: Option<usize>,
    /// Also show N messages of the same chat before each hit
    #[arg(short = 'B', long, value_name = "N")]
    before_context: Option<usize>,
    /// Show each message's id, date, chat and sender, as on a terminal
    #[arg(short = 'n', long, overrides_with = "no_line_number")]
    line_number: bool,
    /// Show only each message's text, as in a pipe
    #[arg(short = 'N', long)]
    no_line_number: bool,
    /// Begin each line with its path, as with several paths
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    with_filename: bool,
    /// Begin no line with its path
    #[arg(short = 'I', long)]
    no_filename: bool,
    /// Print only the paths that have a hit
    #[arg(short = 'l', long, overrides_with_all = ["count", "json", "files_without_match"])]
    files_with_matches: bool,
    /// Print only the paths that have no hit
    #[arg(long, overrides_with_all = ["count", "json", "count_matches"])]
    files_without_match: bool,
    /// Print only the number of matches, of which a message may have several
    #[arg(long, overrides_with_all = ["count", "json", "files_with_matches"])]
    count_matches: bool,
    /// Print nothing; the exit status says whether there was a hit
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    source: SourceFlags,
}

/// What is asked of each path.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    Hits,
    HitCount,
    MatchCount,
    HasHit,
    HasNoHit,
}

/// What a path turned out to be.
enum Searched {
    Archive(Archive, Grep),
    Compressed(Box<CompressedGrep<File>>),
}

impl Args {
    /// Gives the exit status. A path that cannot be searched is reported, and the rest still are.
    pub fn run(mut self, zone: &Zone) -> Result<u8, Failure> {
        if self.find.needs_operand() {
            hints::check_path_is_last("grep", &self.operands[0], &self.operands[1..])?;
            self.find.add_operand(self.operands.remove(0))?;
        }
        let (pattern, query) = (self.find.pattern()?, self.only.query(zone)?);
        if self.operands.is_empty() {
            return Err(Failure::new(
                "name an archive or a file to search, or - for standard input",
            ));
        }
        crate::wildcards::expand(&mut self.operands)?;
        self.source.note_idle_flags(&self.operands);
        let (codebook, mut printer) = (self.source.table.open()?, self.printer(zone));
        let (mut found, mut failed) = (false, false);
        for (place, path) in self.operands.iter().map(Path::new).enumerate() {
            let searched = self.open(path, codebook.as_ref(), &pattern, query.as_ref());
            let answered = searched.and_then(|searched| {
                if let Searched::Archive(archive, _) = &searched
                    && place + 1 == self.operands.len()
                {
                    leave_open(archive.clone());
                }
                self.answer(path, searched, &pattern, &mut printer)
            });
            match answered {
                Ok(true) if self.quiet => return Ok(0),
                Ok(answer) => found |= answer,
                Err(failure @ Failure::Message(_)) => {
                    // This also ends the command if it was the output that failed.
                    printer.flush()?;
                    failure.report();
                    failed = true;
                }
                Err(failure) => return Err(failure),
            }
        }
        printer.flush()?;
        Ok(if failed { 2 } else { u8::from(!found) })
    }

    fn printer(&self, zone: &Zone) -> Printer {
        let mut printer = Printer::new(&self.print, self.operands.len(), zone);
        printer.details = (printer.details || self.line_number) && !self.no_line_number;
        printer.names_paths = (printer.names_paths || self.with_filename) && !self.no_filename;
        printer
    }

    fn question(&self) -> Question {
        if self.files_without_match {
            Question::HasNoHit
        } else if self.files_with_matches || self.quiet {
            Question::HasHit
        } else if self.count_matches || self.print.count && self.only_matching {
            Question::MatchCount
        } else if self.print.count {
            Question::HitCount
        } else {
            Question::Hits
        }
    }

    fn open(
        &self,
        path: &Path,
        codebook: Option<&Codebook>,
        pattern: &Pattern,
        query: Option<&Query>,
    ) -> Result<Searched, Failure> {
        // A query needs an index, so for one a compressed file is read as any other is.
        let Some(file) = compressed(path, codebook)?.filter(|_| query.is_none()) else {
            let archive = self.source.archive(path)?;
            let grep = match query {
                Some(query) => archive.grep_where(pattern, query)?,
                None => archive.grep(pattern)?,
            };
            return Ok(Searched::Archive(archive, grep));
        };
        let lines = CompressedGrep::new(file, codebook, pattern);
        Ok(Searched::Compressed(Box::new(lines.map_err(|error| named(path, error))?)))
    }

    /// Prints the answer for one path, and says whether it had what was sought.
    fn answer(
        &self,
        path: &Path,
        searched: Searched,
        pattern: &Pattern,
        printer: &mut Printer,
    ) -> Result<bool, Failure> {
        let question = self.question();
        let has_ripgreps_name =
            self.with_filename || !matches!(question, Question::Hits | Question::HitCount);
        let name =
            if path == Path::new("-") && has_ripgreps_name { "<stdin>".as_ref() } else { path };
        if question == Question::Hits {
            return Ok(Listing::new(self, name, pattern, printer).show(searched)? > 0);
        }
        let count = if question == Question::MatchCount && !self.find.invert_match {
            self.count_matches(path, searched, pattern)?
        } else {
            self.count_hits(path, searched)?
        };
        let found = (count > 0) != (question == Question::HasNoHit) && self.max_count != Some(0);
        match question {
            Question::HitCount => printer.count(name, count)?,
            _ if self.quiet || !found => {}
            Question::MatchCount => printer.count(name, count)?,
            _ => printer.path_alone(name)?,
        }
        Ok(found)
    }

    /// The most hits that are wanted from one path.
    fn limit(&self) -> usize {
        self.max_count.unwrap_or(usize::MAX)
    }

    fn count_hits(&self, path: &Path, searched: Searched) -> Result<u64, Failure> {
        let count = match searched {
            Searched::Archive(_, grep) => grep.count()?,
            Searched::Compressed(lines) => {
                lines.count_hits().map_err(|error| named(path, error))?
            }
        };
        Ok(count.min(self.limit() as u64))
    }

    fn count_matches(
        &self,
        path: &Path,
        searched: Searched,
        pattern: &Pattern,
    ) -> Result<u64, Failure> {
        let mut count = 0;
        let mut add = |text: &str| count += pattern.matches(text).len() as u64;
        match searched {
            Searched::Archive(_, grep) if self.max_count.is_none() => {
                grep.for_each_text(|text| {
                    add(text);
                    Ok(())
                })?;
            }
            Searched::Archive(_, grep) => {
                for hit in grep.hits().take(self.limit()) {
                    add(hit?.message().text());
                }
            }
            Searched::Compressed(lines) => {
                for line in lines.take(self.limit()) {
                    add(&line.map_err(|error| named(path, error))?.text);
                }
            }
        }
        Ok(count)
    }
}
