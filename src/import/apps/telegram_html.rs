//! Telegram Desktop's export as web pages, which is what it offers first.
//!
//! A page is cut before each message, and each piece is parsed on its own. So memory does not grow
//! with the page, and an error has its line.

use memchr::{memmem, memrchr2};

use super::telegram::ATTACHMENTS;
use super::{App, ExportLayout, Shape};
use crate::error::{ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::import::shapes::html::{self, Event, Tag};
use crate::import::shapes::raw_json;
use crate::import::{DateOrder, Format, MAX_NESTING, Skip};
use crate::message::{MAX_MESSAGE_BYTES, Message};

pub(super) static HTML: App = App {
    format: Format::Telegram,
    title: "a Telegram chat, as HTML",
    recognises: |head| {
        let has = |mark: &str| head.text.contains(mark);
        html::root(head.text).is_some()
            && ((has("chat_page") && has("history")) || has("\"message default"))
    },
    shape: Shape::Own(read),
    bundles: &[ExportLayout {
        marks: &["messages#.html"],
        unread: &ATTACHMENTS,
        ..ExportLayout::BARE
    }],
};

/// Where the text inside an element goes.
#[derive(Clone, Copy, PartialEq)]
enum TextTarget {
    Nowhere,
    /// An attachment or a quoted message, none of whose parts is the message's own.
    Aside,
    Header,
    Chat,
    Sender,
    Forward,
    ForwardedFrom,
    Text,
    Poll,
    Signature,
}

/// What one piece of a page says.
#[derive(Default)]
struct Piece {
    /// The slots of the `div` and `span` elements that are open.
    open: Vec<TextTarget>,
    is_too_deep: bool,
    /// The id of the message that the piece begins with, and whether its element has ended.
    id: Option<String>,
    is_closed: bool,
    is_notice: bool,
    date: Option<String>,
    chat: String,
    sender: String,
    forwarded_from: String,
    text: String,
    poll: String,
    signature: String,
    reply_to: Option<u64>,
    links: Vec<String>,
    link: Option<OpenLink>,
}

struct OpenLink {
    address: String,
    /// Where its words begin in the message's text.
    start: usize,
}

fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let (mut chat, mut has_ended, mut has_messages) = (None, false, false);
    // A message that follows one from the same person does not name them, even on a new page.
    let mut sender =
        outlet.job.last_sender.take().filter(|_| outlet.source.file() != "messages.html");
    while let Some(length) = next_piece(window)? {
        let line = window.line();
        let outcome = outlet.text(window, length).and_then(|markup| {
            has_ended = markup.trim_end().ends_with("</html>") || markup.contains("</body>");
            let mut piece = Piece::default();
            html::walk(&markup, |event| piece.take(event));
            has_messages |= piece.id.is_some() || markup.contains("history");
            chat = chat.take().or_else(|| non_empty(&piece.chat));
            piece.put(outlet, line, &chat, &mut sender)
        });
        window.advance(length);
        outcome.or_else(|error| outlet.recover(window, error))?;
    }
    outlet.job.last_sender.set(sender);
    if !has_messages {
        return Err(
            window.file_error(ErrorKind::Input, "this is not a page of Telegram's messages")
        );
    }
    if !has_ended {
        outlet.flaw(window.line(), "the page has no end, so its last messages may be missing");
    }
    Ok(())
}

/// Brings all before the next message into the window, and gives its length.
fn next_piece(window: &mut Window) -> Result<Option<usize>> {
    const MARK: &[u8] = b"class=\"message ";
    /// How far the class may be from the start of its tag.
    const NEAR: usize = 200;
    let mut searched = 0;
    loop {
        let data = window.data();
        for at in memmem::find_iter(&data[searched..], MARK).map(|at| searched + at) {
            let from = at.saturating_sub(NEAR);
            let start = memrchr2(b'<', b'>', &data[from..at]).map(|found| from + found);
            if let Some(start) =
                start.filter(|&start| start > 0 && data[start..].starts_with(b"<div"))
            {
                return Ok(Some(start));
            }
        }
        let length = data.len();
        searched = length.saturating_sub(MARK.len());
        if length > MAX_MESSAGE_BYTES {
            return Err(window.too_long("message's markup", MAX_MESSAGE_BYTES));
        }
        if !window.more()? {
            return Ok((length > 0).then_some(length));
        }
    }
}

fn non_empty(text: &str) -> Option<String> {
    Some(text.trim_ascii().to_owned()).filter(|text| !text.is_empty())
}

impl Piece {
    fn slot(&self) -> TextTarget {
        self.open.last().copied().unwrap_or(TextTarget::Nowhere)
    }

    fn take(&mut self, event: Event) {
        match event {
            _ if self.is_closed || self.is_too_deep => {}
            Event::Open(tag) if matches!(tag.name(), "div" | "span") && !tag.is_empty() => {
                let slot = self.enter(tag);
                self.is_too_deep = self.open.len() == MAX_NESTING;
                self.open.push(slot);
            }
            Event::Close("div" | "span") => {
                self.open.pop();
                self.is_closed = self.id.is_some() && self.open.is_empty();
            }
            Event::Open(tag) if tag.name() == "br" => self.write("\n"),
            Event::Open(tag) if tag.name() == "a" => {
                let address = tag.attribute("href").unwrap_or_default();
                if self.slot() == TextTarget::Text {
                    self.link =
                        Some(OpenLink { address: address.to_owned(), start: self.text.len() });
                } else if let Some((_, id)) = address.rsplit_once("#go_to_message") {
                    self.reply_to = id.parse().ok();
                }
            }
            Event::Close("a") => {
                // The addresses that the text does not show, as in the JSON export.
                let is_hidden = |OpenLink { address, start }: &OpenLink| {
                    let words = &self.text[*start..];
                    address.contains("://") && !address.contains(words.trim_start_matches('@'))
                };
                let link = self.link.take().filter(is_hidden);
                self.links.extend(link.map(|link| link.address));
            }
            Event::Text(text) => {
                // A typed line break is a `br`, so any other is only the page's layout.
                for (at, line) in text.split('\n').enumerate() {
                    if at > 0 {
                        self.write(" ");
                    }
                    self.write(if at > 0 { line.trim_ascii_start() } else { line });
                }
            }
            Event::Open(_) | Event::Close(_) => {}
        }
    }

    /// The slot of the element that `tag` opens.
    fn enter(&mut self, tag: &Tag) -> TextTarget {
        let around = self.slot();
        match around {
            TextTarget::Nowhere if self.id.is_none() && tag.has_class("message") => {
                self.id = Some(
                    tag.attribute("id")
                        .unwrap_or_default()
                        .trim_start_matches("message")
                        .to_owned(),
                );
                self.is_notice = tag.has_class("service");
                self.open.clear();
                around
            }
            TextTarget::Nowhere if tag.has_class("page_header") => TextTarget::Header,
            TextTarget::Header if tag.has_class("text") => TextTarget::Chat,
            TextTarget::Nowhere if tag.has_class("date") => {
                self.date = self.date.take().or(tag.attribute("title").map(str::to_owned));
                TextTarget::Aside
            }
            TextTarget::Nowhere if tag.has_class("from_name") => TextTarget::Sender,
            TextTarget::Nowhere if tag.has_class("forwarded") => TextTarget::Forward,
            TextTarget::Forward if tag.has_class("from_name") => TextTarget::ForwardedFrom,
            TextTarget::Nowhere | TextTarget::Forward if tag.has_class("text") => {
                self.text.extend((!self.text.is_empty()).then_some('\n'));
                TextTarget::Text
            }
            TextTarget::Nowhere | TextTarget::Forward if tag.has_class("signature") => {
                TextTarget::Signature
            }
            TextTarget::Nowhere | TextTarget::Forward
                if tag.has_class("media") || tag.has_class("reply_to") =>
            {
                TextTarget::Aside
            }
            TextTarget::Nowhere | TextTarget::Forward
                if tag.has_class("question") || tag.has_class("answer") =>
            {
                self.poll.push('\n');
                TextTarget::Poll
            }
            // The date of a forwarded message, and the votes for an answer.
            TextTarget::Sender | TextTarget::ForwardedFrom | TextTarget::Poll
                if tag.has_class("details") =>
            {
                TextTarget::Aside
            }
            _ => around,
        }
    }

    fn write(&mut self, text: &str) {
        match self.slot() {
            TextTarget::Chat => &mut self.chat,
            TextTarget::Sender => &mut self.sender,
            TextTarget::ForwardedFrom => &mut self.forwarded_from,
            TextTarget::Text => &mut self.text,
            TextTarget::Poll => &mut self.poll,
            TextTarget::Signature => &mut self.signature,
            TextTarget::Nowhere | TextTarget::Aside | TextTarget::Header | TextTarget::Forward => {
                return;
            }
        }
        .push_str(text);
    }

    fn put(
        self,
        outlet: &mut Outlet,
        line: u64,
        chat: &Option<String>,
        sender: &mut Option<String>,
    ) -> Result<()> {
        if self.is_too_deep {
            let why = format!("the HTML is nested deeper than the limit of {MAX_NESTING}");
            return Err(outlet.error(line, ErrorKind::Limit, why));
        }
        let Some(id) = self.id else { return Ok(()) };
        if !self.is_closed {
            return Err(outlet.error(
                line,
                ErrorKind::Input,
                "this message is cut short: its element is not closed",
            ));
        }
        if self.is_notice {
            // The line that names each day has a negative id, and is no message at all.
            outlet.skip(if id.starts_with('-') { Skip::Heading } else { Skip::Notice });
            return Ok(());
        }
        let (name, bot) = self.sender.rsplit_once(" via @").unwrap_or((&self.sender, ""));
        *sender = non_empty(name).or(sender.take());
        let answers =
            self.poll.lines().map(|line| line.trim().strip_prefix("- ").unwrap_or(line.trim()));
        let parts =
            [self.text.trim_ascii()].into_iter().chain(answers).filter(|part| !part.is_empty());
        let text = parts.collect::<Vec<_>>().join("\n");
        if text.is_empty() {
            outlet.skip(Skip::NoText);
            return Ok(());
        }
        let fields = [
            ("author", non_empty(&self.signature).map(|name| raw_json::quote(&name))),
            ("reply_to_message_id", self.reply_to.map(|id| id.to_string())),
            ("forwarded_from", non_empty(&self.forwarded_from).map(|name| raw_json::quote(&name))),
            ("via_bot", non_empty(bot).map(|bot| raw_json::quote(&format!("@{bot}")))),
            (
                "links",
                (!self.links.is_empty()).then(|| serde_json::Value::from(self.links).to_string()),
            ),
        ];
        let fields =
            fields.into_iter().filter_map(|(name, json)| Some((name.to_owned(), json?))).collect();
        let message = Message {
            text,
            id: non_empty(&id),
            sender: sender.clone(),
            chat: chat.clone(),
            date: None,
            fields,
        };
        let date = self.date.and_then(|text| {
            let date = Written::parse(&text, Number::Exact);
            if date.is_none() {
                outlet.bad_date(line, &text);
            }
            date.map(|date| date.in_order(DateOrder::Dmy).unwrap_or(date))
        });
        outlet.put_dated(line, message, date)
    }
}
