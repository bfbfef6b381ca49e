//! Showing hits and their neighbours, as text or as JSON.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use boghum::{Hit, Message, Zone};
use clap::ColorChoice;

use crate::clock::LocalTime;
use crate::terminal::Stdout;

const MATCH: &str = "\x1b[1;31m";
const PATH: &str = "\x1b[35m";
const DETAIL: &str = "\x1b[32m";
const NAME: &str = "\x1b[36m";
const RESET: &str = "\x1b[0m";

#[derive(clap::Args)]
pub struct PrintFlags {
    /// Print only the number of messages that match
    #[arg(short, long)]
    pub count: bool,
    /// Also show N messages of the same chat or mail thread before and after each hit, by time
    #[arg(short = 'C', long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub context: usize,
    /// Print each message as a line of JSON; a hit has the key "match"
    #[arg(long)]
    json: bool,
    /// When to use colour. With auto, NO_COLOR turns it off
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    color: ColorChoice,
}

/// What stands before a text on its line.
#[derive(Clone, Copy)]
pub struct LinePrefix<'a> {
    pub path: &'a Path,
    /// The message that the text is from. Only a printer that shows details needs it.
    pub message: Option<&'a Message>,
    /// Whether it is a hit, or else a hit's neighbour.
    pub is_hit: bool,
}

pub struct Printer {
    out: Stdout,
    zone: Zone,
    pub json: bool,
    pub color: bool,
    /// Whether a message is shown with its id, date, chat and sender.
    pub details: bool,
    /// The most characters shown of a message, on one line. Without it, all of it is shown as it is.
    pub snippet: Option<usize>,
    /// Whether each line says which path it is from.
    pub names_paths: bool,
    started: bool,
    /// Buffers for a line of JSON and for a date, which spare each hit an allocation.
    line: Vec<u8>,
    date: String,
}

impl Printer {
    pub fn new(flags: &PrintFlags, paths: usize, zone: &Zone) -> Printer {
        let out = Stdout::new();
        let unwanted = || {
            let variable = |name| std::env::var_os(name).unwrap_or_default();
            !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb"
        };
        let color = match flags.color {
            ColorChoice::Auto => out.is_terminal && !unwanted() && out.switch_colors_on(),
            ColorChoice::Always => {
                out.switch_colors_on();
                true
            }
            ColorChoice::Never => false,
        };
        let (details, names_paths) = (out.is_terminal, paths > 1);
        Printer {
            out,
            zone: zone.clone(),
            json: flags.json,
            color,
            details,
            snippet: None,
            names_paths,
            started: false,
            line: Vec::new(),
            date: String::new(),
        }
    }

    fn painted(&mut self, color: &str, pieces: &[&str]) -> io::Result<()> {
        self.out.raw(if self.color { color } else { "" })?;
        pieces.iter().try_for_each(|piece| self.out.text(piece))?;
        self.out.raw(if self.color { RESET } else { "" })
    }

    fn path(&mut self, path: &Path, mark: &str) -> io::Result<()> {
        if self.names_paths {
            self.painted(PATH, &[&path.to_string_lossy()])?;
            self.out.raw(mark)?;
        }
        Ok(())
    }

    pub fn path_alone(&mut self, path: &Path) -> io::Result<()> {
        self.painted(PATH, &[&path.to_string_lossy()])?;
        self.out.raw("\n")
    }

    pub fn count(&mut self, path: &Path, count: u64) -> io::Result<()> {
        self.path(path, ":")?;
        self.out.raw(&format!("{count}\n"))
    }

    /// Parts a hit and its neighbours from those before.
    pub fn separate(&mut self) -> io::Result<()> {
        if self.started && !self.json { self.out.raw("--\n") } else { Ok(()) }
    }

    /// The output itself, if a hit is shown as nothing but its text and a line end.
    pub fn bare_output(&mut self) -> Option<&mut impl Write> {
        let is_bare = !(self.json || self.color || self.details || self.names_paths);
        self.out.unescaped().filter(|_| is_bare && self.snippet.is_none())
    }

    pub fn hit(&mut self, path: &Path, hit: &Hit) -> io::Result<()> {
        let is_longer = |&most: &usize| {
            let text = hit.message().text();
            text.len() > most && text.chars().count() > most
        };
        let cut_at = self.snippet.filter(|_| !self.json).filter(is_longer);
        let shown = cut_at.map(|characters| hit.snippet(characters));
        self.matched(path, hit.message(), hit.score(), shown, || hit.ranges())
    }

    /// Prints a hit from its parts. Its `ranges` are asked for only if they will be shown.
    pub fn matched(
        &mut self,
        path: &Path,
        message: &Message,
        score: f32,
        shown: Option<Range<usize>>,
        ranges: impl FnOnce() -> Vec<Range<usize>>,
    ) -> io::Result<()> {
        let ranges = if self.json || self.color { ranges() } else { Vec::new() };
        if !self.json {
            let line = LinePrefix { path, message: Some(message), is_hit: true };
            return self.text(line, message.text(), shown, &ranges);
        }
        let ranges: Vec<[usize; 2]> = ranges.iter().map(|range| [range.start, range.end]).collect();
        self.line.clear();
        without_match(message).write_json(&mut self.line)?;
        self.line.pop();
        write!(self.line, ",\"match\":{{\"score\":{score},\"ranges\":")?;
        serde_json::to_writer(&mut self.line, &ranges)?;
        if self.names_paths {
            write!(self.line, ",\"path\":{}", serde_json::Value::from(path.to_string_lossy()))?;
        }
        self.line.extend(b"}}");
        self.out.json(&self.line)
    }

    pub fn neighbour(&mut self, path: &Path, message: &Message) -> io::Result<()> {
        if self.json {
            self.line.clear();
            without_match(message).write_json(&mut self.line)?;
            return self.out.json(&self.line);
        }
        let end = self.snippet.and_then(|characters| message.text().char_indices().nth(characters));
        let line = LinePrefix { path, message: Some(message), is_hit: false };
        self.text(line, message.text(), end.map(|(end, _)| 0..end), &[])
    }

    fn begin(&mut self, line: LinePrefix) -> io::Result<()> {
        let mark = if line.is_hit { ":" } else { "-" };
        self.started = true;
        self.path(line.path, mark)?;
        line.message.filter(|_| self.details).map_or(Ok(()), |message| self.heading(message, mark))
    }

    /// Prints one match, without the text around it.
    pub fn match_alone(&mut self, line: LinePrefix, found: &str) -> io::Result<()> {
        self.begin(line)?;
        self.body(if found.is_empty() { "" } else { MATCH }, found)?;
        self.out.raw("\n")
    }

    /// Prints the `shown` part of a text, or else all of it, with its `ranges` coloured.
    pub fn text(
        &mut self,
        line: LinePrefix,
        text: &str,
        shown: Option<Range<usize>>,
        ranges: &[Range<usize>],
    ) -> io::Result<()> {
        self.begin(line)?;
        let shown = shown.unwrap_or(0..text.len());
        self.out.raw(if shown.start > 0 { "… " } else { "" })?;
        let mut at = shown.start;
        for range in
            ranges.iter().filter(|range| range.end > shown.start && range.start < shown.end)
        {
            let (start, end) = (range.start.max(at), range.end.min(shown.end));
            self.body("", &text[at..start])?;
            self.body(MATCH, &text[start..end])?;
            at = end;
        }
        self.body("", &text[at..shown.end])?;
        self.out.raw(if shown.end < text.len() { " …\n" } else { "\n" })
    }

    fn body(&mut self, color: &str, text: &str) -> io::Result<()> {
        let has_break = |_: &usize| memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_some();
        let one_line = self.snippet.filter(has_break);
        let one_line = one_line.map(|_| text.replace("\r\n", " ").replace(['\n', '\r'], " "));
        let text = one_line.as_deref().unwrap_or(text);
        if color.is_empty() { self.out.text(text) } else { self.painted(color, &[text]) }
    }

    /// `7:2024-03-01 09:30 [chat] sender: `, less whatever is not known.
    fn heading(&mut self, message: &Message, mark: &str) -> io::Result<()> {
        self.painted(DETAIL, &[message.id().unwrap_or_default()])?;
        self.out.raw(mark)?;
        if let Some(date) = message.date() {
            let mut minute = std::mem::take(&mut self.date);
            minute.clear();
            LocalTime::new(date, &self.zone).push_to_the_minute(&mut minute);
            self.heading_part(DETAIL, ["", &minute, ""])?;
            self.date = minute;
        }
        if let Some(chat) = message.chat() {
            self.heading_part(NAME, ["[", chat, "]"])?;
        }
        message.sender().map_or(Ok(()), |sender| self.heading_part(NAME, ["", sender, ":"]))
    }

    fn heading_part(&mut self, color: &str, pieces: [&str; 3]) -> io::Result<()> {
        self.painted(color, &pieces)?;
        self.out.raw(" ")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The key `match` is the hit's own, so a source field of that name has to give way.
fn without_match(message: &Message) -> Cow<'_, Message> {
    match message.fields().any(|(name, _)| name == "match") {
        true => Cow::Owned(message.clone().without_field("match")),
        false => Cow::Borrowed(message),
    }
}
