//! The terms in which an app's export is described.

use crate::error::Result;
use crate::import::Format;
use crate::import::bytes::Window;
use crate::import::outlet::Outlet;
use crate::import::shapes::described::{Fields, Record};
use crate::import::shapes::json::{self, JsonExport};
use crate::import::shapes::meaning::Choices;
use crate::import::shapes::table;
use crate::import::shapes::transcript::Transcript;
use crate::import::source::{NamesById, Source};

pub(in crate::import) struct App {
    pub(in crate::import) format: Format,
    /// What the summary says that such a file was taken for.
    pub(in crate::import) title: &'static str,
    pub(in crate::import) recognises: fn(&Head) -> bool,
    pub(in crate::import) shape: Shape,
    pub(in crate::import) bundles: &'static [ExportLayout],
}

pub(in crate::import) enum Shape {
    /// JSON with the messages at some path.
    Json(JsonExport),
    /// A table with a header.
    Table(Fields),
    /// Text in which a dated heading starts each message.
    Transcript(Transcript),
    /// Such text in which a line's kind depends on the lines before it: `read_stateful` for its type.
    StatefulTranscript(fn(&mut Window, &mut Outlet) -> Result<()>),
    /// A layout with a reader of its own.
    Own(fn(&mut Window, &mut Outlet) -> Result<()>),
}

impl Shape {
    pub(in crate::import) fn read(&self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        match self {
            Shape::Json(export) => export.read(window, outlet),
            Shape::Table(fields) => table::read_described(window, outlet, fields),
            Shape::Transcript(transcript) => transcript.read(window, outlet),
            Shape::StatefulTranscript(read) | Shape::Own(read) => read(window, outlet),
        }
    }

    /// Whether the user has chosen no other fields than the app's own, and so wants it read as such.
    pub(in crate::import) fn agrees_with(&self, choices: &Choices) -> bool {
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
pub(in crate::import) struct ExportLayout {
    /// The last parts of a path that marks the export. What precedes them is its root.
    pub(in crate::import) marks: &'static [&'static str],
    pub(in crate::import) proof: Proof,
    /// If any files are listed, the layout holds only where one of them lies under the root too.
    pub(in crate::import) needs: &'static [&'static str],
    /// The files under the root that are never opened: attachments, and copies of the messages.
    pub(in crate::import) unread: &'static [&'static str],
    /// The files under the root that are read only if they are some app's export themselves.
    pub(in crate::import) doubtful: &'static [&'static str],
    pub(in crate::import) names: Option<NameList>,
    /// The attachment that a line of the messages names, where nothing else tells it from a file
    /// of the user's own.
    pub(in crate::import) mention: Option<fn(&str) -> Option<&str>>,
}

impl ExportLayout {
    pub(super) const BARE: ExportLayout = ExportLayout {
        marks: &[],
        proof: Proof::FirstFile,
        needs: &[],
        unread: &[],
        doubtful: &[],
        names: None,
        mention: None,
    };
}

/// What it takes for a file at one of a bundle's marks to show an export.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum Proof {
    /// Nothing more.
    Path,
    /// The app recognises it. All others at the marks are then taken to be the app's too.
    FirstFile,
    /// The app recognises it. The marks are too common to say anything of other files.
    OwnContent,
}

/// JSON files under an export's root that give names to the ids in its messages. Where layouts of
/// several depths mark one file of messages, it gets the names of the outermost that has a list.
pub(in crate::import) struct NameList {
    pub(in crate::import) files: &'static [&'static str],
    pub(in crate::import) add: fn(&Record, &mut NamesById),
}

/// The start of a file, by which it is recognised.
#[derive(Clone, Copy)]
pub(in crate::import) struct Head<'h> {
    pub(in crate::import) text: &'h str,
    pub(in crate::import) source: Source<'h>,
    /// The user has named the app, so that less proof will do.
    pub(in crate::import) is_named: bool,
}

impl<'h> Head<'h> {
    /// Whether this is JSON with a value at `path`, in which `0` is the first item of an array.
    pub(in crate::import) fn has(&self, path: &str) -> bool {
        json::peek(self.text, path).is_some()
    }

    /// The first few hundred lines, from the first that is not blank.
    pub(in crate::import) fn lines(&self) -> impl Iterator<Item = &'h str> + use<'h> {
        let text = self.text.trim_start();
        let end = if text.contains('\n') { '\n' } else { '\r' };
        text.split(end).map(|line| line.trim_end_matches('\r')).take(600)
    }
}
