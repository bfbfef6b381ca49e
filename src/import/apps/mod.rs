//! The apps whose exports are read, one to a file.
//!
//! Each layout of an export is an [`App`]: how it is recognised, which of the `shapes` it has and
//! where its fields are, and which files beside it are not messages. A new app is one more such
//! file, a line in [`APPS`], and a name in [`Format`].

mod discord;
mod element;
mod facebook;
mod google_chat;
mod imessage;
mod line;
mod mail;
mod qq;
mod signal;
mod skype;
mod slack;
mod sms;
mod telegram;
mod telegram_html;
mod wechat;
pub(super) mod whatsapp;

use std::borrow::Cow;

use super::Format;
use super::bytes::Window;
use super::outlet::Outlet;
use super::shapes::described::{Fields, Record};
use super::shapes::json::{self, JsonExport};
use super::shapes::record::Choices;
use super::shapes::table;
use super::shapes::transcript::Transcript;
use super::source::{Names, Source};
use crate::error::Result;

/// Every layout. The first that recognises a file reads it, so the vaguer ones come last.
pub(super) static APPS: [&App; 22] = [
    &mail::MAILBOX,
    &mail::EMLX,
    &telegram::JSON,
    &telegram_html::HTML,
    &sms::BACKUP,
    &discord::JSON,
    &element::JSON,
    &facebook::JSON,
    &google_chat::JSON,
    &signal::JSON,
    &skype::JSON,
    &slack::JSON,
    &wechat::WEFLOW,
    &wechat::CSV,
    &qq::TEXT,
    &line::TEXT,
    &signal::SIGTOP,
    &signal::MARKDOWN,
    &whatsapp::TEXT,
    &imessage::TEXT,
    &signal::SIGTOP_SHORT,
    &wechat::TEXT,
];

pub(super) struct App {
    pub(super) format: Format,
    /// What the summary says that such a file was taken for.
    pub(super) title: &'static str,
    pub(super) recognises: fn(&Head) -> bool,
    pub(super) shape: Shape,
    /// Turns a text as an earlier reader stored it into what this one gives.
    pub(super) reread: fn(&str) -> Cow<'_, str>,
    pub(super) bundles: &'static [Bundle],
}

/// The `reread` of an app whose texts have always been read as they are today.
fn unchanged(text: &str) -> Cow<'_, str> {
    text.into()
}

pub(super) enum Shape {
    /// JSON with the messages at some path.
    Json(JsonExport),
    /// A table with a header.
    Table(Fields),
    /// Text in which a dated heading starts each message.
    Transcript(Transcript),
    /// A layout with a reader of its own.
    Own(fn(&mut Window, &mut Outlet) -> Result<()>),
}

impl Shape {
    pub(super) fn read(&self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        match self {
            Shape::Json(export) => export.read(window, outlet),
            Shape::Table(fields) => table::read_described(window, outlet, fields),
            Shape::Transcript(transcript) => transcript.read(window, outlet),
            Shape::Own(read) => read(window, outlet),
        }
    }

    /// Whether the user has chosen no other fields than the app's own, and so wants it read as such.
    pub(super) fn agrees_with(&self, choices: &Choices) -> bool {
        let (Shape::Json(JsonExport { fields, .. }) | Shape::Table(fields)) = self else {
            return true;
        };
        let agrees = |chosen: Option<&str>, own: &[&str]| chosen.is_none_or(|it| own.contains(&it));
        agrees(choices.text, fields.text)
            && agrees(choices.sender, fields.sender)
            && agrees(choices.date, fields.date)
            && choices.chat.is_none()
    }
}

/// How an export lies in a folder, a zip or a tar file. Its paths are patterns for `wildcard`.
pub(super) struct Bundle {
    /// The last parts of a path that marks the export. What precedes them is its root.
    pub(super) marks: &'static [&'static str],
    pub(super) proof: Proof,
    /// The files under the root that are never opened: attachments, and copies of the messages.
    pub(super) unread: &'static [&'static str],
    /// The files under the root that are read only if they are some app's export themselves.
    pub(super) doubtful: &'static [&'static str],
    pub(super) names: Option<NameList>,
    /// The attachment that a line of the messages names, where nothing else tells it from a file
    /// of the user's own.
    pub(super) mention: Option<fn(&str) -> Option<&str>>,
}

impl Bundle {
    const BARE: Bundle = Bundle {
        marks: &[],
        proof: Proof::FirstFile,
        unread: &[],
        doubtful: &[],
        names: None,
        mention: None,
    };
}

/// What it takes for a file at one of a bundle's marks to show an export.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Proof {
    /// Nothing more.
    Path,
    /// The app recognises it. All others at the marks are then taken to be the app's too.
    FirstFile,
    /// The app recognises it. The marks are too common to say anything of other files.
    OwnContent,
}

/// JSON files in an export's root that give names to the ids in its messages.
pub(super) struct NameList {
    pub(super) files: &'static [&'static str],
    pub(super) add: fn(&Record, &mut Names),
}

/// The start of a file, by which it is recognised.
#[derive(Clone, Copy)]
pub(super) struct Head<'h> {
    pub(super) text: &'h str,
    pub(super) source: Source<'h>,
    /// The user has named the app, so that less proof will do.
    pub(super) is_named: bool,
}

impl<'h> Head<'h> {
    /// Whether this is JSON with a value at `path`, in which `0` is the first item of an array.
    pub(super) fn has(&self, path: &str) -> bool {
        json::peek(self.text, path).is_some()
    }

    /// The first few hundred lines, from the first that is not blank.
    pub(super) fn lines(&self) -> impl Iterator<Item = &'h str> + use<'h> {
        let text = self.text.trim_start();
        let end = if text.contains('\n') { '\n' } else { '\r' };
        text.split(end).map(|line| line.trim_end_matches('\r')).take(600)
    }
}
