//! One page without scripts or other files, in which each chat reads from its oldest message on.
//!
//! An archive may hold its chats interleaved or newest first. So each message is drawn as it comes
//! and put aside, and the page is written once their order is known.

use std::collections::HashMap;
use std::fmt::{self, Display, Write as _};
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use boghum::{Message, Timestamp, Zone};
use tempfile::SpooledTempFile;

use crate::clock::LocalTime;
use crate::terminal::counted;

const STYLE: &str = include_str!("transcript.css");
/// The drawn messages move to a temporary file without a name when they pass this many bytes.
const IN_MEMORY: usize = 32 << 20;
/// How many colours the style has for senders.
const COLOURS: usize = 6;

pub struct HtmlPage {
    title: String,
    zone: Zone,
    /// By name, with an empty one for the messages that are in no chat.
    chats: HashMap<String, DrawnChat>,
    drawn: BufWriter<SpooledTempFile>,
    drawn_bytes: u64,
}

#[derive(Default)]
struct DrawnChat {
    messages: Vec<DrawnMessage>,
    /// Each sender's place among the chat's senders, which picks a colour.
    senders: HashMap<String, usize>,
}

/// Where a message's HTML was put aside.
struct DrawnMessage {
    /// A message without a date takes that of the one before it, and so stays behind it.
    date: Option<Timestamp>,
    start: u64,
    length: usize,
}

impl HtmlPage {
    pub fn new(title: &str, zone: &Zone) -> HtmlPage {
        HtmlPage {
            title: title.into(),
            zone: zone.clone(),
            chats: HashMap::new(),
            drawn: BufWriter::new(SpooledTempFile::new(IN_MEMORY)),
            drawn_bytes: 0,
        }
    }

    pub fn add(&mut self, message: &Message) -> io::Result<()> {
        let chat = self.chats.entry(message.chat().unwrap_or_default().into()).or_default();
        let known = chat.senders.len();
        let sender = *chat.senders.entry(message.sender().unwrap_or("").into()).or_insert(known);
        let html = draw(message, sender % COLOURS, &self.zone).map_err(io::Error::other)?;
        self.drawn.write_all(html.as_bytes())?;
        let date = message.date().or_else(|| chat.messages.last()?.date);
        chat.messages.push(DrawnMessage { date, start: self.drawn_bytes, length: html.len() });
        self.drawn_bytes += html.len() as u64;
        Ok(())
    }

    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        let mut chats: Vec<(String, DrawnChat)> = self.chats.into_iter().collect();
        chats.sort_by_key(|(_, chat)| chat.messages.first().map(|first| first.start));
        write_head(&self.title, &self.zone, &chats, out)?;
        let mut drawn = BufReader::new(self.drawn.into_inner()?);
        drawn.rewind()?;
        let (mut position, mut html, is_alone) = (0, Vec::new(), chats.len() == 1);
        for (number, (name, chat)) in chats.iter_mut().enumerate() {
            writeln!(out, "<section id=\"chat{number}\">")?;
            if !(is_alone && name.is_empty()) {
                writeln!(out, "<h2><bdi>{}</bdi></h2>", chat_name(name))?;
            }
            chat.messages.sort_by_key(|message| message.date);
            let mut last_day = None;
            for message in &chat.messages {
                let day = message.date.map(|date| LocalTime::new(date, &self.zone).day());
                if let Some(day) = day.filter(|&day| last_day.replace(day) != Some(day)) {
                    writeln!(out, "<h3>{day}</h3>")?;
                }
                drawn.seek_relative(message.start as i64 - position)?;
                html.resize(message.length, 0);
                drawn.read_exact(&mut html)?;
                position = message.start as i64 + message.length as i64;
                out.write_all(&html)?;
            }
            writeln!(out, "</section>")?;
        }
        writeln!(out, "</body>\n</html>")
    }
}

fn chat_name(name: &str) -> EscapedText<'_> {
    EscapedText(if name.is_empty() { "Other messages" } else { name })
}

/// All that comes before the first chat. The policy lets the page load and run nothing.
fn write_head(
    title: &str,
    zone: &Zone,
    chats: &[(String, DrawnChat)],
    out: &mut impl Write,
) -> io::Result<()> {
    let count = |chat: &DrawnChat| chat.messages.len() as u64;
    let messages = counted(chats.iter().map(|(_, chat)| count(chat)).sum(), "message");
    writeln!(
        out,
        "<!doctype html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
         <h1><bdi>{title}</bdi></h1>\n<p>{messages}. Time zone: {zone}.</p>",
        title = EscapedText(title),
        zone = EscapedText(&zone.to_string()),
    )?;
    if chats.len() > 1 {
        writeln!(out, "<nav>")?;
        for (number, (name, chat)) in chats.iter().enumerate() {
            let (name, count) = (chat_name(name), indicatif::HumanCount(count(chat)));
            writeln!(
                out,
                "<a href=\"#chat{number}\"><bdi>{name}</bdi> <small>{count}</small></a>"
            )?;
        }
        writeln!(out, "</nav>")?;
    }
    Ok(())
}

fn draw(message: &Message, colour: usize, zone: &Zone) -> Result<String, fmt::Error> {
    let mut html = format!("<article class=\"s{colour}\"><header>");
    if let Some(sender) = message.sender() {
        write!(html, "<bdi>{}</bdi> ", EscapedText(sender))?;
    }
    if let Some(date) = message.date() {
        write!(html, "<time>{}</time>", LocalTime::new(date, zone).minute())?;
    }
    html.push_str("</header>");
    let subject = message.fields().find(|(name, _)| name.eq_ignore_ascii_case("subject"));
    if let Some(subject) = subject.and_then(|(_, json)| serde_json::from_str::<String>(json).ok()) {
        write!(html, "<h4 dir=\"{}\">{}</h4>", direction(&subject), EscapedText(&subject))?;
    }
    writeln!(
        html,
        "<p dir=\"{}\">{}</p></article>",
        direction(message.text()),
        EscapedText(message.text())
    )?;
    Ok(html)
}

/// The direction of most of the words, links aside. A browser goes by the first letter alone, which
/// turns round a Uyghur sentence that begins with a Latin name.
fn direction(text: &str) -> &'static str {
    let words = text.split_whitespace().filter(|word| !word.contains("://"));
    let initials = words.filter_map(|word| word.chars().find(|c| c.is_alphabetic()));
    let vote = |c| match c {
        '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' => 1,
        _ => -1,
    };
    match initials.map(vote).sum::<i64>() {
        0 => "auto",
        1.. => "rtl",
        _ => "ltr",
    }
}

/// Someone's text, shown so that a browser takes none of it for markup.
struct EscapedText<'a>(&'a str);

impl Display for EscapedText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        for (at, sign) in self.0.match_indices(['&', '<', '>', '"', '\0']) {
            f.write_str(&self.0[written..at])?;
            f.write_str(match sign {
                "&" => "&amp;",
                "<" => "&lt;",
                ">" => "&gt;",
                "\"" => "&quot;",
                // HTML has no way to hold a NUL.
                _ => "\u{FFFD}",
            })?;
            written = at + sign.len();
        }
        f.write_str(&self.0[written..])
    }
}
