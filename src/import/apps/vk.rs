//! VK's archive: web pages of 50 messages each, newest first, in a folder for each chat.

use super::{App, ExportLayout, Proof, Shape};
use crate::error::Result;
use crate::import::dates::{Number, Written};
use crate::import::outlet::Outlet;
use crate::import::shapes::page::{Page, Part, Piece, Rule, has_div, non_empty};
use crate::import::shapes::{html, raw_json};
use crate::import::{Format, Skip};
use crate::message::{CHAT_ID, Message};

pub(super) static HTML: App = App {
    format: Format::Vk,
    title: "a chat from VK's archive",
    recognises: |head| {
        let has = |class| has_div(head.text, class);
        html::root(head.text).is_some()
            && has("message__header")
            && (head.is_named || has(PAGE.frame) || has("kludges"))
    },
    shape: Shape::Own(|window, outlet| PAGE.read(window, outlet, put)),
    bundles: &[
        ExportLayout { marks: &["messages#.html"], ..ExportLayout::BARE },
        // The list of chats, the profile, the wall and so on.
        ExportLayout {
            marks: &["messages/index-messages.html"],
            proof: Proof::Path,
            doubtful: &["**/*.html"],
            ..ExportLayout::BARE
        },
    ],
};

static PAGE: Page = Page {
    app: "VK",
    frame: "ui_crumb",
    message: "message",
    body: Part::Text,
    id: |tag| tag.attribute("data-id"),
    rules: &[
        Rule { inside: &[Part::Outside], class: "ui_crumb", part: Part::Chat },
        // The date follows the name in the same element.
        Rule { inside: &[Part::Text], class: "message__header", part: Part::Sender },
        Rule { inside: &[Part::Sender], class: "message-edited", part: Part::Aside },
        Rule { inside: &[Part::Text], class: "kludges", part: Part::Notice },
        Rule { inside: &[Part::Text, Part::Notice], class: "attachment", part: Part::Aside },
    ],
    unescaped_table: None,
    keeps_link: |address, words| address.contains("://") && !address.ends_with(words),
};

fn put(piece: Piece, line: u64, outlet: &mut Outlet) -> Result<()> {
    let Some(text) = non_empty(&piece.text) else {
        outlet.skip(if piece.notice.trim().is_empty() { Skip::NoText } else { Skip::Notice });
        return Ok(());
    };
    // A name may have commas, and a date has none.
    let (name, stamp) = piece.sender.rsplit_once(',').unwrap_or(("", &piece.sender));
    // An edited message has ` (ред.)` or ` (edited)` after its date.
    let stamp = stamp.split('(').next().unwrap_or_default().trim();
    let date = Written::parse(stamp, Number::Exact);
    if date.is_none() {
        outlet.bad_date(line, stamp);
    }
    let mut message = Message::new(text);
    message.id = piece.id;
    message.sender = non_empty(name);
    message.chat = non_empty(&piece.chat);
    // The sender's page is `https://vk.com/id120`, or `club7` for a community.
    if let Some(page) = piece.sender_address.as_deref().and_then(|it| it.rsplit('/').next()) {
        message.fields.push(("from_id".to_owned(), raw_json::quote(page)));
    }
    if !piece.links.is_empty() {
        message.fields.push(("links".to_owned(), serde_json::Value::from(piece.links).to_string()));
    }
    // A chat's folder is named by its number, which for a community is negative.
    if let Some(peer) = outlet.source.folder().filter(|name| name.parse::<i64>().is_ok()) {
        message.fields.push((CHAT_ID.to_owned(), raw_json::quote(peer)));
    }
    outlet.put_dated(line, message, date)
}
