//! A string as a regex over PUA text, so that other tools can search it without decoding.
//!
//! The ways to spell the string form a graph: a node for each place between its characters, and an
//! edge for each code or literal that leads from one place to a later one. The regex is that
//! graph's paths. A long run that many entries fit, such as a row of dots, has too many paths, and
//! then the regex keeps to those that the encoder takes.

use std::collections::BTreeMap;
use std::fmt::Write as _;

use rustc_hash::FxHashMap;

use crate::codec::b16::{ESCAPE, unit_of};
use crate::codec::require_b16;
use crate::error::{Error, ErrorKind, Result};
use crate::table::{EntryKind, SplitStep, Splitter, Table, is_private_use};

/// A regex of this size still fits in one argument of a command on Linux.
const ARGUMENT_BYTES: usize = 120 << 10;
/// The longest regex. With its default limits, ripgrep compiles one of this size.
const MAX_REGEX_BYTES: usize = 4 << 20;
/// Leads to the start of a symbol: an even number of escapes stands directly before one.
const SYMBOL_START: &str = r"(?:^|[^\x{E001}])(?:\x{E001}\x{E001})*";

/// A regex that matches a line of PUA text exactly when the line's decoded text contains `text`.
///
/// It is plain ASCII without look-around, in the syntax of ripgrep and the `regex` crate. It allows
/// for every split of the line into codes, unless that would take more than 120 KiB: then it may
/// allow only for the shortest split, which boghum writes. One of more than 4 MiB is refused.
///
/// ```
/// let regex = boghum::pua_regex(&boghum::Table::builtin("ug")?, "كىتاب")?;
/// assert!(regex.is_ascii());
/// # Ok::<(), boghum::Error>(())
/// ```
pub fn pua_regex(table: &Table, text: &str) -> Result<String> {
    require_b16(table)?;
    if text.contains('\n') {
        let why = "the pattern holds a line break, and PUA text is searched line by line";
        return Err(Error::new(ErrorKind::Query, why));
    }
    if text.len() > MAX_REGEX_BYTES / 16 {
        return Err(too_long());
    }
    if text.is_empty() {
        return Ok("^".into());
    }
    let mut spellings = SpellingGraph::new(table, text);
    let splitter = (table.entry_kind() == EntryKind::Pieces).then(|| Splitter::new(table));
    for limit in [ARGUMENT_BYTES, MAX_REGEX_BYTES] {
        spellings.limit = limit;
        let mut regex = String::from(SYMBOL_START);
        if spellings.paths(0, spellings.edges.len(), &mut regex).is_some() {
            return Ok(regex);
        }
        if let Some(regex) = splitter.as_ref().and_then(|s| spellings.shortest_paths(s, text)) {
            return Ok(regex);
        }
    }
    Err(too_long())
}

fn too_long() -> Error {
    let why = "the pattern is too long for one regex: search for a part of it";
    Error::new(ErrorKind::Limit, why)
}

struct SpellingGraph {
    /// The edges that start at each place, the shortest first.
    edges: Vec<Vec<SpellingEdge>>,
    /// Where each place is in the text.
    offsets: Vec<usize>,
    /// The size at which writing a regex gives up.
    limit: usize,
}

/// A step of one symbol.
struct SpellingEdge {
    /// The place that it leads to.
    end: usize,
    /// A regex of the symbols that do so.
    symbols: String,
}

impl SpellingGraph {
    fn new(table: &Table, text: &str) -> SpellingGraph {
        let starts = text.char_indices().map(|(at, _)| at);
        let offsets: Vec<usize> = starts.chain([text.len()]).collect();
        let last = offsets.len() - 1;
        let mut points = vec![BTreeMap::<usize, Vec<u32>>::new(); last];
        let mut add = |from: usize, to, point| points[from].entry(to).or_default().push(point);

        let (mut by_text, mut longest) = (FxHashMap::<&str, Vec<u32>>::default(), 0);
        for (code, entry) in table.entries() {
            let (point, length) = (unit_of(code).into(), entry.chars().count());
            by_text.entry(entry).or_default().push(point);
            longest = longest.max(length);
            // The first and the last code may reach beyond the text.
            if entry.contains(text) {
                add(0, last, point);
            }
            for inside in 1..length.min(last) {
                if entry.ends_with(&text[..offsets[inside]]) {
                    add(0, inside, point);
                }
                if entry.starts_with(&text[offsets[last - inside]..]) {
                    add(last - inside, last, point);
                }
            }
        }
        for (from, c) in text.chars().enumerate() {
            add(from, from + 1, c.into());
            for to in from + 1..=last.min(from + longest) {
                let codes = by_text.get(&text[offsets[from]..offsets[to]]);
                codes.into_iter().flatten().for_each(|&point| add(from, to, point));
            }
        }

        let edges = points.into_iter().zip(text.chars()).map(|(edges, c)| {
            // No entry holds a private-use character, so its only edge is the escaped literal.
            let edge = |(end, points)| SpellingEdge { end, symbols: escape(c) + &class(points) };
            edges.into_iter().map(edge).collect()
        });
        SpellingGraph { edges: edges.collect(), offsets, limit: 0 }
    }

    /// Writes a regex of all paths from `from` to `to`, to which more can be appended.
    fn paths(&self, from: usize, to: usize, regex: &mut String) -> Option<()> {
        // Where no edge passes over a place, the paths before and after it are independent.
        let (mut start, mut reach) = (from, from);
        for place in from..to {
            reach = self.edges_from(place, to).fold(reach, |reach, edge| reach.max(edge.end));
            if reach == place + 1 {
                self.knot(start, reach, regex)?;
                start = reach;
            }
        }
        Some(())
    }

    /// The same, between places that have no such place between them.
    fn knot(&self, from: usize, to: usize, regex: &mut String) -> Option<()> {
        if regex.len() > self.limit {
            return None;
        }
        if to == from + 1 {
            regex.extend(self.edges_from(from, to).map(|edge| edge.symbols.as_str()));
            return Some(());
        }
        // Every path either stops at `middle` or passes over it. Halving keeps the size
        // polynomial, but the first edges have large classes, which must be written only once.
        let middle = if from == 0 { 1 } else { self.narrowest(from, to) };
        regex.push_str("(?:");
        self.paths(from, middle, regex)?;
        self.paths(middle, to, regex)?;
        for start in from..middle {
            let mut over = self.edges_from(start, to).filter(|edge| edge.end > middle).peekable();
            if over.peek().is_none() {
                continue;
            }
            regex.push('|');
            self.paths(from, start, regex)?;
            for (number, edge) in over.enumerate() {
                regex.push_str(if number == 0 { "(?:" } else { "|" });
                regex.push_str(&edge.symbols);
                self.paths(edge.end, to, regex)?;
            }
            regex.push(')');
        }
        regex.push(')');
        Some(())
    }

    /// A regex of the paths that a shortest split of a line can take. Between its first and its
    /// last symbol such a path is the shortest split of that part alone, with the same ties.
    fn shortest_paths(&self, splitter: &Splitter, text: &str) -> Option<String> {
        let last = self.edges.len();
        let ending = |place: usize| self.edges[place].last().filter(|edge| edge.end == last);
        let mut branches = Vec::new();
        let mut room = self.limit;
        for SpellingEdge { end: from, symbols: first } in &self.edges[0] {
            let mut tails = Vec::new();
            for (to, SpellingEdge { symbols, .. }) in
                (*from..last).filter_map(|to| Some((to, ending(to)?)))
            {
                let mut tail = String::new();
                splitter.split(&text[self.offsets[*from]..self.offsets[to]], |part| match part {
                    SplitStep::Entry(code) => tail += &class(vec![unit_of(code).into()]),
                    SplitStep::Literal(c) => tail += &(escape(c) + &class(vec![c.into()])),
                });
                room = room.checked_sub(tail.len() + symbols.len() + 1)?;
                tails.push(tail + symbols);
            }
            room = room.checked_sub(first.len() + 5)?;
            branches.push(format!("{first}(?:{})", tails.join("|")));
        }
        Some(format!("{SYMBOL_START}(?:{})", branches.join("|")))
    }

    /// The place near the middle that the fewest edges pass over.
    fn narrowest(&self, from: usize, to: usize) -> usize {
        let mut over = vec![0usize; to - from];
        for start in from..to {
            for SpellingEdge { end, .. } in self.edges_from(start, to) {
                over[start + 1 - from..end - from].iter_mut().for_each(|edges| *edges += 1);
            }
        }
        let margin = (over.len() / 3).max(1);
        let rank = |&at: &usize| (over[at], (2 * at).abs_diff(over.len()));
        from + (margin..=over.len() - margin).min_by_key(rank).unwrap_or(1)
    }

    /// The edges from `place` that end no later than `limit`.
    fn edges_from(&self, place: usize, limit: usize) -> impl Iterator<Item = &SpellingEdge> {
        self.edges[place].iter().take_while(move |edge| edge.end <= limit)
    }
}

/// A regex of what stands before `c` as a literal.
fn escape(c: char) -> String {
    if is_private_use(c) { class(vec![ESCAPE.into()]) } else { String::new() }
}

/// A regex of any one of these code points.
fn class(mut points: Vec<u32>) -> String {
    points.sort_unstable();
    points.dedup();
    let mut regex = String::new();
    for run in points.chunk_by(|a, b| a + 1 == *b) {
        // Writing to a `String` cannot fail.
        let _ = match run {
            [first, .., last] => write!(regex, r"\x{{{first:X}}}-\x{{{last:X}}}"),
            _ => write!(regex, r"\x{{{:X}}}", run[0]),
        };
    }
    if points.len() > 1 { format!("[{regex}]") } else { regex }
}
