//! `grep`.

use std::collections::{HashSet, VecDeque};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use boghum::{Archive, CompressedGrep, Message, Pattern, PatternOptions};

use super::print::{PrintFlags, Printer};
use super::source::{SourceFlags, compressed, leave_open, named};
use crate::failure::Failure;

pub const USAGE: &str = "\
boghum grep [OPTIONS] <PATTERN> <PATH>...
       boghum grep [OPTIONS] <-e PATTERN|-f FILE>... <PATH>...";

pub const EXAMPLES: &str = "\
Examples:
  boghum grep كىتاب chats               Every message that holds these letters
  boghum grep -c -i ubuntu chats mail
  boghum grep -w -f names.txt chats
  boghum grep -E '[0-9]{4}-يىل' chats";

/// One byte more than the library takes in a pattern, so that it is the one to refuse.
const MAX_PATTERN_FILE: u64 = (16 << 20) + 1;

#[derive(clap::Args)]
pub struct Args {
    /// The string to find, unless -e or -f gives it; then archives, compressed files or message files
    #[arg(required = true, value_name = "PATTERN|PATH")]
    operands: Vec<OsString>,
    /// A pattern to find; a message with any of them is a hit
    #[arg(short = 'e', long = "regexp", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<String>,
    /// A file with one pattern a line, or - for standard input
    #[arg(short = 'f', long = "file", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The patterns are regular expressions, in ripgrep's syntax
    #[arg(short = 'E', long, overrides_with = "fixed_strings")]
    regex: bool,
    /// The patterns are plain strings, which is the default
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// Ignore letter case
    #[arg(short, long)]
    ignore_case: bool,
    /// Match whole words only
    #[arg(short, long)]
    word_regexp: bool,
    /// Find the messages that do not match
    #[arg(short = 'v', long)]
    invert_match: bool,
    /// Stop after N hits in each path
    #[arg(short, long, value_name = "N")]
    max_count: Option<usize>,
    /// Show each message's id, date, chat and sender, as on a terminal
    #[arg(short = 'n', long)]
    line_number: bool,
    /// Print nothing; the exit status says whether there was a hit
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    source: SourceFlags,
}

impl Args {
    /// Says whether there was a hit.
    pub fn run(mut self) -> Result<bool, Failure> {
        let pattern = self.take_pattern()?;
        if self.operands.is_empty() {
            return Err(Failure::new(
                "name an archive or a file to search, or - for standard input",
            ));
        }
        let codebook = self.source.table.open()?;
        let mut printer = Printer::new(&self.print, self.operands.len());
        printer.details |= self.line_number;
        let mut found = false;
        for (place, path) in self.operands.iter().map(Path::new).enumerate() {
            let hits = match compressed(path, codebook.as_ref()) {
                Some(file) => {
                    let lines = CompressedGrep::new(file, codebook.as_ref(), &pattern);
                    self.grep_file(
                        path,
                        lines.map_err(|error| named(path, error))?,
                        &pattern,
                        &mut printer,
                    )?
                }
                None => {
                    let archive = self.source.archive(path)?;
                    let hits = self.grep_archive(path, &archive, &pattern, &mut printer)?;
                    if place + 1 == self.operands.len() {
                        leave_open(archive);
                    }
                    hits
                }
            };
            found |= hits > 0;
            if self.print.count && !self.quiet {
                printer.count(path, hits)?;
            }
        }
        printer.finish()?;
        Ok(found)
    }

    fn take_pattern(&mut self) -> Result<Pattern, Failure> {
        let mut patterns = std::mem::take(&mut self.patterns);
        if patterns.is_empty() && self.files.is_empty() {
            let pattern = self.operands.remove(0).into_string();
            patterns.push(pattern.map_err(|_| Failure::new("the pattern is not UTF-8"))?);
        }
        for path in &self.files {
            let mut bytes = Vec::new();
            if path == Path::new("-") {
                boghum::read_text("standard input", io::stdin())?
                    .take(MAX_PATTERN_FILE)
                    .read_to_end(&mut bytes)?;
            } else {
                boghum::open_text(path)?.take(MAX_PATTERN_FILE).read_to_end(&mut bytes)?;
            }
            let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
            patterns.extend(text.split_terminator(['\n', '\r']).map(String::from));
        }
        let mut options = PatternOptions::default();
        options.regex = self.regex;
        options.ignore_case = self.ignore_case;
        options.whole_word = self.word_regexp;
        options.invert = self.invert_match;
        Ok(Pattern::new(patterns, &options)?)
    }

    /// The most hits that are wanted from one path.
    fn limit(&self) -> usize {
        self.max_count.unwrap_or(usize::MAX).min(if self.quiet { 1 } else { usize::MAX })
    }

    fn only_counts(&self) -> bool {
        self.print.count || self.quiet
    }

    fn grep_archive(
        &self,
        path: &Path,
        archive: &Archive,
        pattern: &Pattern,
        printer: &mut Printer,
    ) -> Result<u64, Failure> {
        let grep = archive.grep(pattern)?;
        if self.only_counts() {
            return Ok(grep.count()?.min(self.limit() as u64));
        }
        if self.max_count.is_none()
            && self.print.context == 0
            && let Some(printed) = printer.bare_hits(&grep)
        {
            return Ok(printed?);
        }
        let (hits, context) = (|| grep.hits().take(self.limit()), self.print.context);
        // A neighbour that is a hit itself is shown in its turn, so the hits must be known beforehand.
        let numbers = (context > 0).then(hits).into_iter().flatten();
        let numbers = numbers.map(|hit| hit.map(|hit| hit.number()));
        let numbers: Vec<u64> = numbers.collect::<Result<_, _>>()?;
        let (mut shown, mut last, mut count) = (HashSet::new(), None, 0);
        for hit in hits() {
            let hit = hit?;
            count += 1;
            if context == 0 {
                printer.hit(path, &hit)?;
                continue;
            }
            let mut around =
                archive.conversation(hit.number(), context.saturating_add(1), context)?;
            if around.is_empty() {
                // It has been deleted since the scan began.
                around.push((hit.number(), hit.message().clone()));
            }
            let own = around.partition_point(|(number, _)| *number < hit.number());
            if !around.iter().any(|(number, _)| Some(*number) == last) {
                printer.separate()?;
            }
            let is_later_hit =
                |number: u64| number > hit.number() && numbers.binary_search(&number).is_ok();
            for (number, message) in
                around.drain(own.saturating_sub(context)..).take_while(|(n, _)| !is_later_hit(*n))
            {
                match shown.insert(number) {
                    true if number == hit.number() => printer.hit(path, &hit)?,
                    true => printer.neighbour(path, &message)?,
                    false => continue,
                }
                last = Some(number);
            }
        }
        Ok(count)
    }

    fn grep_file(
        &self,
        path: &Path,
        lines: CompressedGrep<File>,
        pattern: &Pattern,
        printer: &mut Printer,
    ) -> Result<u64, Failure> {
        if self.only_counts() {
            return Ok(lines
                .count_hits()
                .map_err(|error| named(path, error))?
                .min(self.limit() as u64));
        }
        let context = self.print.context;
        let (mut before, mut owed, mut apart, mut count) = (VecDeque::new(), 0, context > 0, 0);
        for line in if context > 0 { lines.every_line() } else { lines } {
            if count == self.limit() && owed == 0 {
                break;
            }
            let line = line.map_err(|error| named(path, error))?;
            let message = Message::new(line.text).with_id(line.number.to_string());
            if line.is_hit && count < self.limit() {
                if std::mem::take(&mut apart) {
                    printer.separate()?;
                }
                before.drain(..).try_for_each(|message| printer.neighbour(path, &message))?;
                printer.matched(path, &message, 0.0, None, || pattern.ranges(message.text()))?;
                (owed, count) = (context, count + 1);
            } else if owed > 0 {
                printer.neighbour(path, &message)?;
                owed -= 1;
            } else {
                before.push_back(message);
                apart |= before.len() > context && before.pop_front().is_some();
            }
        }
        Ok(count as u64)
    }
}
