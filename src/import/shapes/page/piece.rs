//! Sorts the text of one piece of a page into the parts of a message.

use std::fmt;

use super::Page;
use crate::error::ErrorKind;
use crate::import::shapes::html::{self, Event, Tag};
use crate::import::{MAX_FIELDS, MAX_NESTING};

/// What an element holds.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum Part {
    /// Whatever is in no message.
    Outside,
    /// The top of the page, around the chat's name.
    Header,
    /// The chat's name. Of several, the last counts.
    Chat,
    /// The frame around a message's parts.
    Message,
    /// Nothing that is kept, such as an attachment.
    Aside,
    /// An element whose `title` is the date.
    Date,
    Sender,
    /// A link to the message that this one answers.
    Reply,
    /// The frame around the parts of a forwarded message.
    Forward,
    ForwardedFrom,
    /// Text in which only `br` ends a line.
    Text,
    /// Text in which each block, such as a heading or a cell, is a line.
    RichText,
    /// A poll's question, or one of its answers.
    Poll,
    Signature,
    /// The app's own words about what happened.
    Notice,
}

/// What a piece of a page says. Its texts are not trimmed.
#[derive(Default)]
pub(in crate::import) struct Piece {
    pub(super) is_message: bool,
    /// The classes of the message's own element.
    pub(in crate::import) classes: String,
    pub(in crate::import) id: Option<String>,
    pub(in crate::import) chat: String,
    pub(in crate::import) date: Option<String>,
    pub(in crate::import) sender: String,
    pub(in crate::import) sender_address: Option<String>,
    pub(in crate::import) reply_address: Option<String>,
    pub(in crate::import) is_forward: bool,
    pub(in crate::import) forwarded_from: String,
    pub(in crate::import) text: String,
    /// The addresses behind words of the text.
    pub(in crate::import) links: Vec<String>,
    /// A line for the question and for each answer.
    pub(in crate::import) poll: String,
    pub(in crate::import) signature: String,
    pub(in crate::import) notice: String,
}

/// Why a piece cannot be read.
#[derive(Clone, Copy)]
pub(super) enum Fault {
    TooDeep,
    TooManyLinks,
    CutShort,
    /// A second message begins, whose tag was not found when the page was cut.
    OddTag,
}

impl Fault {
    pub(super) fn kind(self) -> ErrorKind {
        match self {
            Fault::TooDeep | Fault::TooManyLinks => ErrorKind::Limit,
            Fault::CutShort | Fault::OddTag => ErrorKind::Input,
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::TooDeep => {
                write!(f, "the HTML is nested deeper than the limit of {MAX_NESTING}")
            }
            Fault::TooManyLinks => {
                write!(f, "this message has more links than the limit of {MAX_FIELDS}")
            }
            Fault::CutShort => f.write_str("this message is cut short: its element is not closed"),
            Fault::OddTag => f.write_str(
                "a message's tag after this is not as the app writes it; \
                 import the page as it was exported",
            ),
        }
    }
}

struct PieceReader<'p> {
    page: &'p Page,
    piece: Piece,
    /// The parts of the `div` and `span` elements that are open.
    open: Vec<Part>,
    /// Whether the message's own element has ended.
    is_closed: bool,
    link: Option<OpenLink>,
    fault: Option<Fault>,
}

struct OpenLink {
    address: String,
    /// Where its words begin in the message's text.
    start: usize,
}

pub(super) fn read(markup: &str, page: &Page) -> Result<Piece, Fault> {
    let mut reader = PieceReader {
        page,
        piece: Piece::default(),
        open: Vec::new(),
        is_closed: false,
        link: None,
        fault: None,
    };
    html::walk(markup, |event| reader.take(event));
    match reader.fault {
        Some(fault) => Err(fault),
        None if reader.piece.is_message && !reader.is_closed => Err(Fault::CutShort),
        None => Ok(reader.piece),
    }
}

/// `text` without the spaces around it, unless nothing else is there.
pub(in crate::import) fn non_empty(text: &str) -> Option<String> {
    let text = text.trim_ascii();
    if text.is_empty() { None } else { Some(text.to_owned()) }
}

impl PieceReader<'_> {
    fn part(&self) -> Part {
        self.open.last().copied().unwrap_or(Part::Outside)
    }

    fn take(&mut self, event: Event) {
        match event {
            _ if self.fault.is_some() => {}
            Event::Open(tag) if tag.name() == "div" && tag.has_class(self.page.message) => {
                self.begin_message(tag);
            }
            _ if self.is_closed => {}
            Event::Open(tag) if tag.name() == "br" => self.write("\n"),
            Event::Open(tag) if tag.name() == "a" => self.open_link(tag),
            Event::Close("a") => self.close_link(),
            Event::Open(tag) => {
                self.end_block(tag.name());
                if matches!(tag.name(), "div" | "span") && !tag.is_empty() {
                    self.enter(tag);
                }
            }
            Event::Close(name) => {
                self.end_block(name);
                if matches!(name, "div" | "span") {
                    self.open.pop();
                    self.is_closed = self.piece.is_message && self.open.is_empty();
                }
            }
            Event::Text(text) => self.write_unwrapped(text),
        }
    }

    fn begin_message(&mut self, tag: &Tag) {
        if self.piece.is_message {
            self.fault = Some(Fault::OddTag);
            return;
        }
        self.piece.is_message = true;
        self.piece.id = (self.page.id)(tag).and_then(non_empty);
        self.piece.classes = tag.attribute("class").unwrap_or_default().to_owned();
        self.open = vec![self.page.body];
    }

    fn enter(&mut self, tag: &Tag) {
        if self.open.len() == MAX_NESTING {
            self.fault = Some(Fault::TooDeep);
            return;
        }
        let around = self.part();
        let mut rules = self.page.rules.iter();
        let rule = rules.find(|rule| rule.inside.contains(&around) && tag.has_class(rule.class));
        let part = rule.map(|rule| rule.part);
        self.open.push(part.unwrap_or(around));
        let piece = &mut self.piece;
        match part {
            Some(Part::Chat) => piece.chat.clear(),
            Some(Part::Date) if piece.date.is_none() => {
                piece.date = tag.attribute("title").map(str::to_owned);
            }
            Some(Part::Forward) => piece.is_forward = true,
            Some(Part::Text | Part::RichText) if !piece.text.is_empty() => piece.text.push('\n'),
            Some(Part::Poll) => piece.poll.push('\n'),
            _ => {}
        }
    }

    /// Ends the line of a rich text, if the element with this `name` is a block.
    fn end_block(&mut self, name: &str) {
        if self.part() != Part::RichText {
            return;
        }
        if html::is_block(name) || matches!(name, "cite" | "summary") {
            let text = &mut self.piece.text;
            text.truncate(text.trim_ascii_end().len());
            text.push('\n');
        }
    }

    fn open_link(&mut self, tag: &Tag) {
        let Some(address) = tag.attribute("href").map(str::to_owned) else { return };
        match self.part() {
            Part::Text | Part::RichText => {
                self.link = Some(OpenLink { address, start: self.piece.text.len() });
            }
            Part::Sender => self.piece.sender_address = Some(address),
            Part::Reply => self.piece.reply_address = Some(address),
            _ => {}
        }
    }

    fn close_link(&mut self) {
        let Some(OpenLink { address, start }) = self.link.take() else { return };
        // A block inside the link may have trimmed the text since it began.
        let words = self.piece.text.get(start..).unwrap_or_default();
        if !(self.page.keeps_link)(&address, words.trim_ascii()) {
            return;
        }
        if self.piece.links.len() == MAX_FIELDS {
            self.fault = Some(Fault::TooManyLinks);
        }
        self.piece.links.push(address);
    }

    /// Writes `text` on one line. A typed line break is a `br`, so any other is only layout.
    fn write_unwrapped(&mut self, text: &str) {
        let Some(target) = self.target() else { return };
        let mut lines = text.split('\n');
        target.push_str(lines.next().unwrap_or_default());
        for line in lines {
            if !target.ends_with('\n') {
                target.push(' ');
            }
            target.push_str(line.trim_ascii_start());
        }
    }

    fn write(&mut self, text: &str) {
        if let Some(target) = self.target() {
            target.push_str(text);
        }
    }

    /// Where the text of the innermost element goes, if it is kept.
    fn target(&mut self) -> Option<&mut String> {
        match self.part() {
            Part::Chat => Some(&mut self.piece.chat),
            Part::Sender => Some(&mut self.piece.sender),
            Part::ForwardedFrom => Some(&mut self.piece.forwarded_from),
            Part::Text | Part::RichText => Some(&mut self.piece.text),
            Part::Poll => Some(&mut self.piece.poll),
            Part::Signature => Some(&mut self.piece.signature),
            Part::Notice => Some(&mut self.piece.notice),
            Part::Outside
            | Part::Header
            | Part::Message
            | Part::Aside
            | Part::Date
            | Part::Reply
            | Part::Forward => None,
        }
    }
}
