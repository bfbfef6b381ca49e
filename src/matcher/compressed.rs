//! Searching a compressed file line by line, on its codes.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::ops::Range;

use super::{Matcher, Pattern};
use crate::codec::b16::{Decoder, END, FIRST_CODE, Symbol, symbols};
use crate::codec::{Codebook, UnitReader};
use crate::error::{Error, ErrorKind, Result};
use crate::table::{Code, Table, is_private_use};

/// The most units in one line, which is held in memory.
const MAX_LINE_UNITS: usize = 64 << 20;
const BYTE_ORDER_MARK: u16 = 0xFEFF;

/// A line of a compressed file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompressedLine {
    /// Its number from 1, among the lines that are not blank.
    pub number: u64,
    /// Its text without the line end. Bytes that are not text appear as U+FFFD.
    pub text: String,
    /// Whether the pattern matches it. Only [`CompressedGrep::every_line`] yields other lines.
    pub is_hit: bool,
}

/// The lines of a compressed file that a [`Pattern`] matches, in order.
///
/// It streams a container, datagrams, or with a dictionary bare n-gram codes. B16 and B12 are
/// matched on their codes, and only the hits are decoded. LF, CRLF, CR and the end of a datagram
/// end a line. Blank lines are passed over, as they are when a file is imported.
///
/// ```
/// use boghum::{CompressedGrep, Framing, Pattern, Table, compress};
///
/// let (text, mut file) = ("سالام\n\nبۇ كىتابى\n", Vec::new());
/// compress(text.as_bytes(), &mut file, &Table::builtin("ug")?.into(), Framing::Container)?;
/// let mut hits = CompressedGrep::new(&file[..], None, &Pattern::literal("تاب")?)?;
/// let hit = hits.next().unwrap()?;
/// assert_eq!((hit.number, &*hit.text), (2, "بۇ كىتابى"));
/// # Ok::<(), boghum::Error>(())
/// ```
pub struct CompressedGrep<R> {
    reader: UnitReader<R>,
    pattern: Pattern,
    /// One for each table met so far, the current one first.
    searchers: Vec<Searcher>,
    stretch: Vec<u16>,
    /// Whole lines, each closed by ESD, and then the beginning of the next.
    units: Vec<u16>,
    /// Where the whole lines are in `units`, and how many came before them.
    lines: Vec<Range<usize>>,
    lines_before: u64,
    /// What is still to be yielded of `lines`: a place there, and whether it is a hit.
    queue: VecDeque<QueuedLine>,
    yields_every_line: bool,
    is_done: bool,
}

struct Searcher {
    table: Table,
    matcher: Matcher,
    decoder: Decoder,
    /// Every code below this is in use.
    first_unused: u16,
}

impl<R: Read> CompressedGrep<R> {
    /// Starts to search `input`. `codebook` is needed if that was compressed with one that is not
    /// built in.
    pub fn new(input: R, codebook: Option<&Codebook>, pattern: &Pattern) -> Result<Self> {
        Ok(CompressedGrep {
            reader: UnitReader::new(input, codebook)?,
            pattern: pattern.clone(),
            searchers: Vec::new(),
            stretch: Vec::new(),
            units: Vec::new(),
            lines: Vec::new(),
            lines_before: 0,
            queue: VecDeque::new(),
            yields_every_line: false,
            is_done: false,
        })
    }

    /// Yields the lines between the hits too, to show hits in their context.
    #[must_use]
    pub fn every_line(mut self) -> Self {
        self.yields_every_line = true;
        self
    }

    /// Counts the remaining hits without decoding them.
    pub fn count_hits(mut self) -> Result<u64> {
        let mut count = 0;
        loop {
            count += self.queue.drain(..).filter(|queued| queued.is_hit).count() as u64;
            if self.is_done {
                return Ok(count);
            }
            self.advance()?;
        }
    }

    /// Reads a stretch, and searches the lines that it completes.
    fn advance(&mut self) -> Result<()> {
        self.units.drain(..self.lines.last().map_or(0, |line| line.end + 1));
        self.lines_before += self.lines.len() as u64;
        self.lines.clear();
        self.stretch.clear();
        let read = self.reader.read(&mut self.stretch)?;
        let ends_line = read.as_ref().is_none_or(|stretch| stretch.is_last);
        self.is_done = read.is_none();
        if self.searchers.is_empty() && self.stretch.first() == Some(&BYTE_ORDER_MARK) {
            self.stretch.remove(0);
        }
        match read.and_then(|stretch| stretch.table).cloned() {
            Some(table) => self.turn_to(table),
            // Literals are the same under any table.
            None if self.searchers.is_empty() => self.turn_to(Table::default()),
            None => {}
        }

        let searcher = &mut self.searchers[0];
        if !searcher.is_valid(&self.stretch) {
            let why = "the compressed data has a code that its table lacks";
            return Err(Error::new(ErrorKind::Damaged, why));
        }
        self.stretch.extend(ends_line.then_some(u16::from(b'\n')));
        let (mut start, mut rest) = (0, &self.stretch[..]);
        while let Some(end) = line_end(rest) {
            self.units.extend(&rest[..end]);
            rest = &rest[end + 1..];
            if searcher.is_blank(&self.units[start..]) {
                self.units.truncate(start);
            } else {
                self.lines.push(start..self.units.len());
                self.units.push(END);
                start = self.units.len();
            }
        }
        self.units.extend(rest);
        if self.units.len() - start > MAX_LINE_UNITS {
            let why =
                format!("a line is longer than the limit of {} Mi codes", MAX_LINE_UNITS >> 20);
            return Err(Error::new(ErrorKind::Limit, why));
        }

        let hits = searcher.matcher.scan(&self.units[..start]);
        if self.yields_every_line {
            self.queue.extend((0..self.lines.len()).map(|line| QueuedLine { line, is_hit: false }));
            hits.iter().for_each(|(line, _)| self.queue[line].is_hit = true);
        } else {
            self.queue.extend(hits.iter().map(|(line, _)| QueuedLine { line, is_hit: true }));
        }
        Ok(())
    }

    fn turn_to(&mut self, table: Table) {
        let known = self.searchers.iter().position(|searcher| searcher.table == table);
        let at = known.unwrap_or_else(|| {
            self.searchers.push(Searcher::new(table, &self.pattern));
            self.searchers.len() - 1
        });
        self.searchers.swap(0, at);
    }

    fn next_line(&mut self) -> Result<Option<CompressedLine>> {
        while self.queue.is_empty() && !self.is_done {
            self.advance()?;
        }
        let Some(QueuedLine { line, is_hit }) = self.queue.pop_front() else { return Ok(None) };
        let mut text = String::new();
        self.searchers[0].decoder.decode(&self.units[self.lines[line].clone()], &mut text)?;
        Ok(Some(CompressedLine { number: self.lines_before + line as u64 + 1, text, is_hit }))
    }
}

/// After an error it yields nothing more.
impl<R: Read> Iterator for CompressedGrep<R> {
    type Item = Result<CompressedLine>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.next_line();
        if line.is_err() {
            self.is_done = true;
            self.queue.clear();
        }
        line.transpose()
    }
}

fn line_end(units: &[u16]) -> Option<usize> {
    let is_end = |unit: &u16| *unit == u16::from(b'\n') || *unit == u16::from(b'\r');
    // A test of a whole group without a branch compiles to vector instructions.
    let groups = units.as_chunks::<16>().0.iter();
    let clear = groups.take_while(|group| !group.iter().fold(false, |any, u| any | is_end(u)));
    let skipped = 16 * clear.count();
    Some(skipped + units[skipped..].iter().position(is_end)?)
}

impl Searcher {
    fn new(table: Table, pattern: &Pattern) -> Searcher {
        let first_unused =
            (0..).take_while(|&code| table.entry(Code(code)).is_some()).count() as u16;
        let (matcher, decoder) = (Matcher::new(&table, pattern), Decoder::new(&table));
        Searcher { table, matcher, decoder, first_unused }
    }

    fn is_valid(&self, units: &[u16]) -> bool {
        let is_doubtful =
            |unit: u16| is_private_use(unit) & (unit.wrapping_sub(FIRST_CODE) >= self.first_unused);
        !units.iter().fold(false, |any, &unit| any | is_doubtful(unit))
            || symbols(units).all(|symbol| match symbol {
                Symbol::Entry(code) => self.table.entry(code).is_some(),
                Symbol::Literal(_) => true,
                Symbol::End | Symbol::Invalid => false,
            })
    }

    fn is_blank(&self, line: &[u16]) -> bool {
        symbols(line).all(|symbol| match symbol {
            Symbol::Entry(code) => {
                self.table.entry(code).is_some_and(|text| text.trim().is_empty())
            }
            Symbol::Literal(unit) => char::from_u32(unit.into()).is_some_and(char::is_whitespace),
            Symbol::End | Symbol::Invalid => false,
        })
    }
}

impl<R> fmt::Debug for CompressedGrep<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompressedGrep").field("pattern", &self.pattern).finish_non_exhaustive()
    }
}

/// A line of the current stretch that is still to be given out.
struct QueuedLine {
    line: usize,
    is_hit: bool,
}
