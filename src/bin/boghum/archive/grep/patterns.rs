//! The flags that say what `grep` finds.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use boghum::{Pattern, PatternOptions};

use crate::failure::Failure;
use crate::terminal::note;

/// One byte more than the library takes in a pattern, so that it is the one to refuse.
const MAX_PATTERN_FILE: u64 = (16 << 20) + 1;

#[derive(clap::Args)]
pub struct PatternFlags {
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
    #[arg(short, long, overrides_with_all = ["smart_case", "case_sensitive"])]
    ignore_case: bool,
    /// Ignore letter case, unless a pattern has a capital letter
    #[arg(short = 'S', long, overrides_with = "case_sensitive")]
    smart_case: bool,
    /// Heed letter case, which is the default
    #[arg(short = 's', long)]
    case_sensitive: bool,
    /// Match whole words only
    #[arg(short, long, overrides_with = "line_regexp")]
    word_regexp: bool,
    /// Match whole lines only
    #[arg(short = 'x', long)]
    line_regexp: bool,
    /// Find the messages that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,
}

impl PatternFlags {
    /// Whether no flag gives a pattern, so that the first operand is one.
    pub fn needs_operand(&self) -> bool {
        self.patterns.is_empty() && self.files.is_empty()
    }

    pub fn add_operand(&mut self, operand: OsString) -> Result<(), Failure> {
        let pattern =
            operand.into_string().map_err(|_| Failure::new("the pattern is not UTF-8"))?;
        self.patterns.push(pattern);
        Ok(())
    }

    pub fn pattern(&self) -> Result<Pattern, Failure> {
        let mut patterns = self.patterns.clone();
        for path in &self.files {
            patterns.extend(self.read(path)?);
        }
        let mut options = PatternOptions::default();
        options.regex = self.regex;
        options.ignore_case = self.ignore_case;
        options.smart_case = self.smart_case;
        options.whole_word = self.word_regexp;
        options.whole_line = self.line_regexp;
        options.invert = self.invert_match;
        Ok(Pattern::new(patterns, &options)?)
    }

    /// The lines of a file of patterns.
    fn read(&self, path: &Path) -> Result<Vec<String>, Failure> {
        let mut bytes = Vec::new();
        let name = if path == Path::new("-") {
            let name = "standard input";
            boghum::read_text(name, io::stdin())?.take(MAX_PATTERN_FILE).read_to_end(&mut bytes)?;
            name.into()
        } else {
            boghum::open_text(path)?.take(MAX_PATTERN_FILE).read_to_end(&mut bytes)?;
            path.to_string_lossy()
        };
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        let lines: Vec<String> = text.split_terminator(['\n', '\r']).map(String::from).collect();
        if let Some(empty) = lines.iter().position(String::is_empty) {
            let matched = match (self.line_regexp, self.word_regexp) {
                (true, _) => "every empty line",
                (_, true) => "wherever no word stands on either side",
                _ => "every message",
            };
            let line = empty + 1;
            note(format_args!("boghum: {name}: line {line} is empty, and so matches {matched}"));
        }
        Ok(lines)
    }
}
