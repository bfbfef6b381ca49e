//! Telegram Desktop's export as web pages, which is what it offers first.

use serde_json::Value;

use super::telegram::ATTACHMENTS;
use super::{App, ExportLayout, Shape};
use crate::error::Result;
use crate::import::bytes::Window;
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::import::shapes::html;
use crate::import::shapes::page::{Page, Part, Piece, Rule, has_div, non_empty};
use crate::import::{DateOrder, Format, Skip};
use crate::message::Message;

pub(super) static HTML: App = App {
    format: Format::Telegram,
    title: "a Telegram chat, as HTML",
    recognises: |head| {
        let has_frame = || head.text.contains("chat_page") && has_div(head.text, PAGE.frame);
        html::root(head.text).is_some() && (has_frame() || has_div(head.text, "message default"))
    },
    shape: Shape::Own(read),
    bundles: &[ExportLayout {
        marks: &["messages#.html"],
        unread: &ATTACHMENTS,
        ..ExportLayout::BARE
    }],
};

/// A forwarded message has the same parts as any other.
const BODY: &[Part] = &[Part::Message, Part::Forward];

static PAGE: Page = Page {
    app: "Telegram",
    frame: "history",
    message: "message",
    body: Part::Message,
    id: |tag| Some(tag.attribute("id")?.trim_start_matches("message")),
    rules: &[
        Rule { inside: &[Part::Outside], class: "page_header", part: Part::Header },
        Rule { inside: &[Part::Header], class: "text", part: Part::Chat },
        Rule { inside: &[Part::Message], class: "date", part: Part::Date },
        Rule { inside: &[Part::Message], class: "from_name", part: Part::Sender },
        Rule { inside: &[Part::Message], class: "forwarded", part: Part::Forward },
        Rule { inside: &[Part::Forward], class: "from_name", part: Part::ForwardedFrom },
        Rule { inside: BODY, class: "rich_message", part: Part::RichText },
        Rule { inside: BODY, class: "text", part: Part::Text },
        Rule { inside: BODY, class: "signature", part: Part::Signature },
        Rule { inside: BODY, class: "reply_to", part: Part::Reply },
        Rule { inside: BODY, class: "media", part: Part::Aside },
        Rule { inside: BODY, class: "question", part: Part::Poll },
        Rule { inside: BODY, class: "answer", part: Part::Poll },
        // The exporter's own words for a file, or for what it cannot show.
        Rule { inside: &[Part::RichText], class: "media_wrap", part: Part::Aside },
        Rule { inside: &[Part::RichText], class: "rich_inline_fallback", part: Part::Aside },
        // The date of a forwarded message, and the votes for an answer.
        Rule { inside: &[Part::ForwardedFrom], class: "date", part: Part::Aside },
        Rule { inside: &[Part::Poll], class: "details", part: Part::Aside },
    ],
    unescaped_table: Some("bot_buttons_table"),
    keeps_link: is_hidden_address,
};

/// Messages from before a group became a supergroup have a billion taken from their ids. The lines
/// that name each day count down from -1, and never come near those.
const DAY_IDS: std::ops::Range<i64> = -500_000_000..0;

/// What a page says only in the first message of a run from one person.
#[derive(Default)]
struct Run {
    sender: Option<String>,
    forwarded_from: Option<String>,
    bot: Option<String>,
}

fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let last_sender = outlet.job.last_sender.take();
    // One warning serves all the pages of an import.
    let mut warns_of_offset = last_sender.is_none() && outlet.job.options.timezone.is_none();
    let mut run = Run::default();
    if outlet.source.file() != "messages.html" {
        run.sender = last_sender;
    }
    PAGE.read(window, outlet, |piece, line, outlet| {
        if piece.classes.split_ascii_whitespace().any(|class| class == "service") {
            let id = piece.id.and_then(|id| id.parse().ok());
            let is_day = id.is_some_and(|id| DAY_IDS.contains(&id));
            outlet.skip(if is_day { Skip::Heading } else { Skip::Notice });
            return Ok(());
        }
        run.follow(&piece);
        let text = text(&piece);
        if text.is_empty() {
            outlet.skip(Skip::NoText);
            return Ok(());
        }
        let date = piece.date.as_deref().and_then(|title| date(title, line, outlet));
        if warns_of_offset && date.is_some_and(|date| date.has_zone()) {
            warns_of_offset = false;
            let why = "Telegram's HTML gives every time the winter's offset, so summer times may \
                be an hour off; if your clocks change, name your zone with ‹timezone›";
            outlet.flaw(line, why);
        }
        outlet.put_dated(line, message(text, piece, &run), date)
    })?;
    outlet.job.last_sender.set(run.sender);
    Ok(())
}

impl Run {
    /// Takes the names that `piece` gives, and keeps those that it leaves out.
    fn follow(&mut self, piece: &Piece) {
        if let Some(signed) = non_empty(&piece.sender) {
            let (sender, bot) = name_and_bot(&signed);
            *self = Run { sender, forwarded_from: None, bot };
        }
        if let Some(signed) = non_empty(&piece.forwarded_from) {
            let (origin, bot) = name_and_bot(&signed);
            self.forwarded_from = origin;
            if bot.is_some() || piece.sender.trim_ascii().is_empty() {
                self.bot = bot;
            }
        } else if !piece.is_forward {
            self.forwarded_from = None;
        }
    }
}

/// The two names in `Ana via @gif`.
fn name_and_bot(signed: &str) -> (Option<String>, Option<String>) {
    match signed.rsplit_once(" via @") {
        Some((name, bot)) => (non_empty(name), Some(format!("@{bot}"))),
        None => (non_empty(signed), None),
    }
}

/// The message's own text, and then its poll.
fn text(piece: &Piece) -> String {
    let poll = piece.poll.lines().map(str::trim);
    let poll = poll.map(|line| line.strip_prefix("- ").unwrap_or(line));
    let lines = [piece.text.trim_ascii()].into_iter().chain(poll);
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The date in `15.07.2024 12:00:00 UTC+01:00`. That is the clock's time on that day, but the
/// standard offset that the zone had when it was exported, so a zone that the user names is better.
fn date(title: &str, line: u64, outlet: &mut Outlet) -> Option<Written> {
    let trusted = match title.split_once("UTC") {
        Some((clock, _)) if outlet.job.options.timezone.is_some() => clock,
        _ => title,
    };
    let Some(date) = Written::parse(trusted, Number::Exact) else {
        outlet.bad_date(line, title);
        return None;
    };
    Some(date.in_order(DateOrder::Dmy).unwrap_or(date))
}

fn message(text: String, piece: Piece, run: &Run) -> Message {
    let reply_to = piece.reply_address.as_deref().and_then(|address| {
        let (_, id) = address.rsplit_once("#go_to_message")?;
        id.parse::<i64>().ok()
    });
    let links = if piece.links.is_empty() { None } else { Some(piece.links) };
    let fields = [
        ("author", Value::from(non_empty(&piece.signature))),
        ("reply_to_message_id", Value::from(reply_to)),
        ("forwarded_from", Value::from(run.forwarded_from.as_deref())),
        ("via_bot", Value::from(run.bot.as_deref())),
        ("links", Value::from(links)),
    ];
    let fields = fields.into_iter().filter(|(_, value)| !value.is_null());
    Message {
        text,
        id: piece.id,
        sender: run.sender.clone(),
        chat: non_empty(&piece.chat),
        date: None,
        fields: fields.map(|(name, value)| (name.to_owned(), value.to_string())).collect(),
    }
}

/// Whether someone put `address` behind these `words`, so that the JSON export lists it too.
/// Telegram itself makes links of typed addresses, of mentions and of custom emoji.
fn is_hidden_address(address: &str, words: &str) -> bool {
    const ADDED: [&str; 5] = ["", "http://", "https://", "mailto:", "tel:"];
    let is_shown = address.strip_suffix(words).is_some_and(|scheme| ADDED.contains(&scheme));
    let is_mention = words.strip_prefix('@').is_some_and(|name| {
        address.strip_suffix(name).is_some_and(|site| site.ends_with("//t.me/"))
    });
    // An emoji's file, such as `../stickers/a.webp`, begins with neither a scheme nor a host.
    let start = address.split(['/', '#']).next().unwrap_or_default();
    let leads_away = start.trim_start_matches('.').contains([':', '.']);
    leads_away && !is_shown && !is_mention
}
