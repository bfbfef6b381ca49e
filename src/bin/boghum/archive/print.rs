//! Showing hits and their neighbours, as text or as JSON.

use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use boghum::{Hit, Message};
use clap::ColorChoice;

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
    /// Also show N messages of the same chat before and after each hit
    #[arg(short = 'C', long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub context: usize,
    /// Print each message as a line of JSON; a hit has the key "match"
    #[arg(long)]
    json: bool,
    /// When to use colour. With auto, NO_COLOR turns it off
    #[arg(long, value_name = "WHEN", default_value_t = ColorChoice::Auto)]
    color: ColorChoice,
}

pub struct Printer {
    out: Stdout,
    json: bool,
    color: bool,
    /// Whether a message is shown with its id, date, chat and sender.
    pub details: bool,
    /// The most characters shown of a message, on one line. Without it, all of it is shown as it is.
    pub snippet: Option<usize>,
    /// Whether each line says which path it is from.
    names_paths: bool,
    started: bool,
    line: Vec<u8>,
}

impl Printer {
    pub fn new(flags: &PrintFlags, paths: usize) -> Printer {
        let out = Stdout::new();
        let unwanted = || {
            let variable = |name| std::env::var_os(name).unwrap_or_default();
            !variable("NO_COLOR").is_empty() || variable("TERM") == "dumb"
        };
        let color = match flags.color {
            ColorChoice::Auto => out.is_terminal && !unwanted(),
            choice => choice == ColorChoice::Always,
        };
        let (details, names_paths) = (out.is_terminal, paths > 1);
        Printer {
            out,
            json: flags.json,
            color,
            details,
            snippet: None,
            names_paths,
            started: false,
            line: Vec::new(),
        }
    }

    fn painted(&mut self, color: &str, text: &str) -> io::Result<()> {
        self.out.raw(if self.color { color } else { "" })?;
        self.out.text(text)?;
        self.out.raw(if self.color { RESET } else { "" })
    }

    fn path(&mut self, path: &Path, mark: &str) -> io::Result<()> {
        if self.names_paths {
            self.painted(PATH, &path.to_string_lossy())?;
            self.out.raw(mark)?;
        }
        Ok(())
    }

    pub fn count(&mut self, path: &Path, count: u64) -> io::Result<()> {
        self.path(path, ":")?;
        self.out.raw(&format!("{count}\n"))
    }

    /// Parts a hit and its neighbours from those before.
    pub fn separate(&mut self) -> io::Result<()> {
        if self.started && !self.json { self.out.raw("--\n") } else { Ok(()) }
    }

    pub fn hit(&mut self, path: &Path, hit: &Hit) -> io::Result<()> {
        let shown = self.snippet.filter(|_| !self.json).map(|characters| hit.snippet(characters));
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
            return self.text(path, message, ":", shown, &ranges);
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
        self.text(path, message, "-", end.map(|(end, _)| 0..end), &[])
    }

    fn text(
        &mut self,
        path: &Path,
        message: &Message,
        mark: &str,
        shown: Option<Range<usize>>,
        ranges: &[Range<usize>],
    ) -> io::Result<()> {
        self.started = true;
        self.path(path, mark)?;
        if self.details {
            self.heading(message, mark)?;
        }
        let text = message.text();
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
        let one_line = self.snippet.map(|_| text.replace("\r\n", " ").replace(['\n', '\r'], " "));
        let text = one_line.as_deref().unwrap_or(text);
        if color.is_empty() { self.out.text(text) } else { self.painted(color, text) }
    }

    /// `7:2024-03-01 09:30 [chat] sender: `, less whatever is not known.
    fn heading(&mut self, message: &Message, mark: &str) -> io::Result<()> {
        self.painted(DETAIL, message.id().unwrap_or_default())?;
        self.out.raw(mark)?;
        let date = message.date().map(|date| date.to_string().chars().take(16).collect::<String>());
        let parts = [
            (DETAIL, date.map(|date| date.replace('T', " "))),
            (NAME, message.chat().map(|chat| format!("[{chat}]"))),
            (NAME, message.sender().map(|sender| format!("{sender}:"))),
        ];
        for (color, part) in parts.into_iter().filter_map(|(color, part)| Some((color, part?))) {
            self.painted(color, &part)?;
            self.out.raw(" ")?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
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
