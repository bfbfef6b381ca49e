//! Showing the hits of one path, with their neighbours.

use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::path::Path;

use boghum::{Archive, CompressedGrep, Grep, Message, Pattern};

use super::args::GrepArgs;
use super::groups::{Groups, Line};
use crate::archive::print::{LinePrefix, Printer};
use crate::archive::source::named;
use crate::failure::Failure;

/// What a path turned out to be.
pub enum OpenedPath {
    Archive(Archive, Grep),
    Compressed(Box<CompressedGrep<File>>),
}

pub struct Listing<'a> {
    args: &'a GrepArgs,
    path: &'a Path,
    pattern: &'a Pattern,
    printer: &'a mut Printer,
    /// How many neighbours are shown on each side of a hit.
    before: usize,
    after: usize,
    /// Whether matches are shown in place of the messages that hold them.
    only_matches: bool,
}

impl<'a> Listing<'a> {
    pub fn new(
        args: &'a GrepArgs,
        path: &'a Path,
        pattern: &'a Pattern,
        printer: &'a mut Printer,
    ) -> Listing<'a> {
        Listing {
            before: args.before_context.unwrap_or(args.print.context),
            after: args.after_context.unwrap_or(args.print.context),
            only_matches: args.only_matching && !printer.json,
            args,
            path,
            pattern,
            printer,
        }
    }

    /// Gives the number of hits.
    pub fn show(mut self, searched: OpenedPath) -> Result<u64, Failure> {
        match searched {
            OpenedPath::Compressed(lines) => self.lines(*lines),
            OpenedPath::Archive(archive, grep) if self.has_context() => {
                self.conversations(&archive, &grep)
            }
            OpenedPath::Archive(_, grep) => self.hits_alone(&grep),
        }
    }

    fn has_context(&self) -> bool {
        self.before > 0 || self.after > 0
    }

    fn hit(&mut self, message: &Message) -> io::Result<()> {
        if self.printer.json {
            let ranges = || self.pattern.ranges(message.text());
            return self.printer.matched(self.path, message, 0.0, None, ranges);
        }
        self.print(
            LinePrefix { path: self.path, message: Some(message), is_hit: true },
            message.text(),
        )
    }

    fn neighbour(&mut self, message: &Message) -> io::Result<()> {
        // Past the last hit that -m allows, a neighbour may match. With -A or -B it is then shown as
        // a hit, as by ripgrep, unless --where may have ruled it out.
        let args = self.args;
        let has_side = args.after_context.is_some() || args.before_context.is_some();
        let may_be_hit = has_side && args.max_count.is_some() && !args.only.is_given();
        if may_be_hit && self.pattern.matches(message.text()).is_empty() == args.find.invert_match {
            self.hit(message)
        } else if self.printer.json {
            self.printer.neighbour(self.path, message)
        } else {
            let line = LinePrefix { path: self.path, message: Some(message), is_hit: false };
            self.print(line, message.text())
        }
    }

    /// Prints a text, or for -o each match in it. Under -v it is the neighbours that have matches.
    fn print(&mut self, line: LinePrefix, text: &str) -> io::Result<()> {
        if self.only_matches && line.is_hit != self.args.find.invert_match {
            let matches = self.pattern.matches(text);
            if !matches.is_empty() {
                return matches.iter().try_for_each(|found| self.printer.match_alone(line, found));
            }
        }
        let is_coloured = self.printer.color && line.is_hit;
        let ranges = if is_coloured { self.pattern.ranges(text) } else { Vec::new() };
        self.printer.text(line, text, None, &ranges)
    }

    fn hits_alone(&mut self, grep: &Grep) -> Result<u64, Failure> {
        if self.args.max_count.is_none() && !self.printer.json && !self.printer.details {
            if !self.only_matches
                && let Some(out) = self.printer.bare_output()
            {
                return Ok(grep.write_texts(out)?);
            }
            let line = LinePrefix { path: self.path, message: None, is_hit: true };
            return Ok(grep.for_each_text(|text| self.print(line, text))?);
        }
        let mut count = 0;
        for hit in grep.hits().take(self.args.limit()) {
            self.hit(hit?.message())?;
            count += 1;
        }
        Ok(count)
    }

    fn conversations(&mut self, archive: &Archive, grep: &Grep) -> Result<u64, Failure> {
        let limit = self.args.limit();
        let mut groups = Groups::new(archive, grep.hits().take(limit), self.before, self.after)?;
        for hit in grep.hits().take(limit) {
            groups.show(&hit?, &mut |line| match line {
                Line::Separator => self.printer.separate(),
                Line::Hit(message) => self.hit(message),
                Line::Neighbour(message) => self.neighbour(message),
            })?;
        }
        Ok(groups.hit_count())
    }

    fn lines(&mut self, lines: CompressedGrep<File>) -> Result<u64, Failure> {
        let limit = self.args.limit();
        let (mut waiting, mut owed, mut apart, mut count) =
            (VecDeque::new(), 0, self.has_context(), 0);
        for line in if self.has_context() { lines.every_line() } else { lines } {
            if count == limit && owed == 0 {
                break;
            }
            let line = line.map_err(|error| named(self.path, error))?;
            let message = Message::new(line.text).with_id(line.number.to_string());
            if line.is_hit && count < limit {
                if std::mem::take(&mut apart) {
                    self.printer.separate()?;
                }
                waiting.drain(..).try_for_each(|message| self.neighbour(&message))?;
                self.hit(&message)?;
                (owed, count) = (self.after, count + 1);
            } else if owed > 0 {
                self.neighbour(&message)?;
                owed -= 1;
            } else {
                waiting.push_back(message);
                apart |= waiting.len() > self.before && waiting.pop_front().is_some();
            }
        }
        Ok(count as u64)
    }
}
