//! `grep`, whose flags are ripgrep's.
//!
//! `args` defines them, and `patterns` turns those that say what to find into a pattern. This file
//! goes through the paths and prints what is asked of each: a count, its name, or its hits, which
//! `listing` shows with their neighbours. In an archive, `groups` puts those in order.

mod args;
mod groups;
mod listing;
mod patterns;

use std::ffi::OsString;
use std::path::Path;

use boghum::{Archive, Codebook, CompressedGrep, Pattern, Query, Zone};

use super::hints;
use super::print::Printer;
use super::source::{compressed, leave_open, named};
use crate::failure::Failure;
pub use args::GrepArgs;
use listing::{Listing, OpenedPath};

pub const USAGE: &str = "\
boghum grep [OPTIONS] <PATTERN> <PATH>...
       boghum grep [OPTIONS] <-e PATTERN|-f FILE>... <PATH>...";

pub const EXAMPLES: &str = "\
Examples:
  boghum grep كىتاب chats               Every message that holds these letters
  boghum grep -c -i ubuntu chats mail
  boghum grep -w -f names.txt chats
  boghum grep -o -E '[0-9]{4}-يىل' chats";

/// What is asked of each path.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    Hits,
    HitCount,
    MatchCount,
    HasHit,
    HasNoHit,
}

impl GrepArgs {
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
        // A list that cannot be read is reported in its turn, when its folder is opened.
        let shards = |path: OsString| match Archive::shards(&path) {
            Ok(Some(shards)) => shards.into_iter().map(OsString::from).collect(),
            _ => vec![path],
        };
        self.operands = std::mem::take(&mut self.operands).into_iter().flat_map(shards).collect();
        self.source.note_idle_flags(&self.operands);
        let (codebook, mut printer) = (self.source.table.open()?, self.printer(zone));
        let (mut found, mut failed) = (false, false);
        for (place, path) in self.operands.iter().map(Path::new).enumerate() {
            let searched = self.open(path, codebook.as_ref(), &pattern, query.as_ref());
            let answered = searched.and_then(|searched| {
                if let OpenedPath::Archive(archive, _) = &searched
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
    ) -> Result<OpenedPath, Failure> {
        Archive::shards(path)?;
        // A query needs an index, so for one a compressed file is read as any other is.
        let Some(file) = compressed(path, codebook)?.filter(|_| query.is_none()) else {
            let archive = self.source.archive(path)?;
            let grep = match query {
                Some(query) => archive.grep_where(pattern, query)?,
                None => archive.grep(pattern)?,
            };
            return Ok(OpenedPath::Archive(archive, grep));
        };
        let lines = CompressedGrep::new(file, codebook, pattern);
        Ok(OpenedPath::Compressed(Box::new(lines.map_err(|error| named(path, error))?)))
    }

    /// Prints the answer for one path, and says whether it had what was sought.
    fn answer(
        &self,
        path: &Path,
        searched: OpenedPath,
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

    fn count_hits(&self, path: &Path, searched: OpenedPath) -> Result<u64, Failure> {
        let count = match searched {
            OpenedPath::Archive(_, grep) => grep.count()?,
            OpenedPath::Compressed(lines) => {
                lines.count_hits().map_err(|error| named(path, error))?
            }
        };
        Ok(count.min(self.limit() as u64))
    }

    fn count_matches(
        &self,
        path: &Path,
        searched: OpenedPath,
        pattern: &Pattern,
    ) -> Result<u64, Failure> {
        let mut count = 0;
        let mut add = |text: &str| count += pattern.matches(text).len() as u64;
        match searched {
            OpenedPath::Archive(_, grep) if self.max_count.is_none() => {
                grep.for_each_text(|text| {
                    add(text);
                    Ok(())
                })?;
            }
            OpenedPath::Archive(_, grep) => {
                for hit in grep.hits().take(self.limit()) {
                    add(hit?.message().text());
                }
            }
            OpenedPath::Compressed(lines) => {
                for line in lines.take(self.limit()) {
                    add(&line.map_err(|error| named(path, error))?.text);
                }
            }
        }
        Ok(count)
    }
}
