//! What to look for, compiled as far as it can be without a table.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::arch::Kernel;
use super::automaton::{Literals, Program, Regex};
use super::case::has_no_capitals;
use super::needles::Needles;
use super::options::PatternOptions;
use super::runs::required_words;
use crate::error::{Error, ErrorKind, Result};
use crate::lang::is_plain_letter;

/// The most bytes in all the strings of one pattern.
const MAX_LITERAL_BYTES: usize = 16 << 20;

/// Strings or regular expressions to look for anywhere in a message. Cloning is cheap.
///
/// ```
/// use boghum::{Pattern, PatternOptions};
///
/// let mut options = PatternOptions::default();
/// options.ignore_case = true;
/// let pattern = Pattern::new(["chay", "سۇ"], &options)?;
/// assert_eq!(pattern.ranges("CHAY bar"), [0..4]);
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern {
    pub(super) program: Program,
    pub(super) needles: Option<Arc<Needles>>,
    pub(super) invert: bool,
    pub(super) kernel: Kernel,
    reach: Reach,
}

/// How a pattern's matches lie in words.
#[derive(Clone)]
enum Reach {
    /// Each is a run of plain letters, and every such run is a match.
    WithinWords,
    /// For every one of these patterns, each holds a word that it matches, between spaces.
    Holds(Arc<[Pattern]>),
    Unknown,
}

impl Reach {
    fn of_literals(texts: &[String], options: &PatternOptions) -> Result<Reach> {
        if options.invert {
            return Ok(Reach::Unknown);
        }
        let is_run = |text: &String| !text.is_empty() && text.chars().all(is_plain_letter);
        if texts.iter().all(is_run) && !options.has_edges() {
            return Ok(Reach::WithinWords);
        }
        let compile = |strings| Pattern::for_words(strings, options.ignore_case);
        let parts = required_words(texts).into_iter().map(compile).collect::<Result<Arc<_>>>()?;
        Ok(if parts.is_empty() { Reach::Unknown } else { Reach::Holds(parts) })
    }
}

/// Patterns for single words, each of which matches a word of every hit.
pub(crate) struct WordParts<'p> {
    pub(crate) parts: &'p [Pattern],
    /// Whether holding them makes a hit.
    pub(crate) is_exact: bool,
}

impl Pattern {
    /// A pattern that matches wherever `text` stands, exactly.
    pub fn literal(text: &str) -> Result<Pattern> {
        Pattern::new([text], &PatternOptions::default())
    }

    /// A pattern that matches wherever any of `patterns` does.
    pub fn new(
        patterns: impl IntoIterator<Item = impl AsRef<str>>,
        options: &PatternOptions,
    ) -> Result<Pattern> {
        let mut bytes = 0;
        let mut texts = Vec::new();
        for pattern in patterns {
            bytes += pattern.as_ref().len() + 1;
            if bytes > MAX_LITERAL_BYTES {
                let why = format!("the patterns are longer than {} MiB", MAX_LITERAL_BYTES >> 20);
                return Err(Error::new(ErrorKind::Limit, why));
            }
            texts.push(pattern.as_ref().to_owned());
        }
        let has_syntax = |text: &String| text.chars().any(regex_syntax::is_meta_character);
        let is_regex = options.regex && texts.iter().any(has_syntax);
        let leaves_case_open = options.smart_case && has_no_capitals(&texts, is_regex);
        let options = &PatternOptions {
            ignore_case: options.ignore_case || leaves_case_open,
            ..options.clone()
        };
        let (program, needles, reach) = if is_regex {
            let regex = Regex::new(&texts, options)?;
            let needles = Needles::of_regex(regex.hir());
            (Program::Regex(Arc::new(regex)), needles, Reach::Unknown)
        } else {
            let needles = Needles::of_literals(&texts, options);
            let reach = Reach::of_literals(&texts, options)?;
            (Program::Literals(Arc::new(Literals::new(texts, options)?)), needles, reach)
        };
        let kernel = Kernel::chosen()?;
        Ok(Pattern {
            program,
            needles: needles.map(Arc::new),
            invert: options.invert,
            kernel,
            reach,
        })
    }

    /// A pattern for an index's words, each of which has a space on either side.
    pub(crate) fn for_words(strings: Vec<String>, ignore_case: bool) -> Result<Pattern> {
        let options = &PatternOptions { ignore_case, ..PatternOptions::default() };
        Ok(Pattern {
            needles: Needles::of_literals(&strings, options).map(Arc::new),
            program: Program::Literals(Arc::new(Literals::new(strings, options)?)),
            invert: false,
            kernel: Kernel::chosen()?,
            reach: Reach::Unknown,
        })
    }

    /// The first of [`Pattern::ranges`].
    #[cfg(feature = "archive")]
    pub(crate) fn first_match(&self, text: &str) -> Option<Range<usize>> {
        match &self.program {
            Program::Literals(literals) if literals.is_plain() => literals.first_plain_match(text),
            _ => self.ranges(text).into_iter().next(),
        }
    }

    /// What the words of an index can tell of the hits, if anything.
    pub(crate) fn within_words(&self) -> Option<WordParts<'_>> {
        match &self.reach {
            Reach::WithinWords => {
                Some(WordParts { parts: std::slice::from_ref(self), is_exact: true })
            }
            Reach::Holds(parts) => Some(WordParts { parts, is_exact: false }),
            Reach::Unknown => None,
        }
    }

    /// The byte ranges at which the pattern matches in plain `text`, to highlight a hit with.
    ///
    /// They are in order and do not overlap. An inverted pattern has none.
    pub fn ranges(&self, text: &str) -> Vec<Range<usize>> {
        let mut ranges = match &self.program {
            _ if self.invert => Vec::new(),
            Program::Literals(literals) => literals.ranges(text),
            Program::Regex(regex) => regex.ranges(text),
        };
        ranges.retain(|range| !range.is_empty());
        ranges
    }

    /// Each match in plain `text`, as `rg -o` prints them, whether or not the pattern is inverted.
    ///
    /// Unlike [`Pattern::ranges`] it gives empty matches too, and of strings that match at the same
    /// place it takes the one that was given first.
    ///
    /// ```
    /// let pattern = boghum::Pattern::new(["chay", "chayxana", "su"], &Default::default())?;
    /// assert_eq!(pattern.matches("chayxanida su bar, chayxana"), ["chay", "su", "chay"]);
    /// # Ok::<(), boghum::Error>(())
    /// ```
    pub fn matches<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let ranges = match &self.program {
            Program::Literals(literals) => literals.first_given_ranges(text),
            Program::Regex(regex) => regex.ranges(text),
        };
        ranges.into_iter().map(|range| text.get(range).unwrap_or(&text[..0])).collect()
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pattern").field("invert", &self.invert).finish_non_exhaustive()
    }
}
