//! Which reader does a text need? What resembles nothing is lines, which loses nothing.

use super::apps::{APPS, App, Head, Shape};
use super::bytes::Window;
use super::lookalikes::{self, Lookalike};
use super::outlet::Outlet;
use super::shapes::meaning::Choices;
use super::shapes::{html, json, lines, table};
use super::{Format, ImportOptions, Input, earlier_readers};
use crate::duplicates::Provenance;
use crate::error::Result;

pub(super) enum Detected {
    Messages(ChosenReader),
    /// A kind of file that holds no messages.
    Other {
        what: &'static str,
        advice: &'static str,
    },
    /// Messages in a layout that no reader fits.
    Unsupported {
        what: &'static str,
        advice: &'static str,
    },
}

#[derive(Clone, Copy)]
pub(super) enum ChosenReader {
    App(&'static App),
    Lines,
    Text,
    Json,
    /// JSON Lines as `export` writes them.
    Export,
    Table,
}

impl ChosenReader {
    pub(super) fn input(self, name: &str) -> Input<'_> {
        let plain = |title| Input { name, title, provenance: Provenance::Plain };
        match self {
            ChosenReader::App(app) => Input {
                name,
                title: app.title,
                provenance: Provenance::App(earlier_readers::of_format(app.format)),
            },
            ChosenReader::Lines => plain("lines of text"),
            ChosenReader::Text => plain("one text"),
            ChosenReader::Json => plain("JSON records"),
            ChosenReader::Export => {
                Input { name, title: "JSON records", provenance: Provenance::Export }
            }
            ChosenReader::Table => plain("a table"),
        }
    }

    pub(super) fn read(self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        match self {
            ChosenReader::App(app) => app.shape.read(window, outlet),
            ChosenReader::Lines => lines::read_lines(window, outlet),
            ChosenReader::Text => lines::read_whole(window, outlet),
            ChosenReader::Json | ChosenReader::Export => json::read_records(window, outlet),
            ChosenReader::Table => table::read(window, outlet),
        }
    }
}

/// What the text that begins with `head` is. The export around it may lead one to `expect` an app.
pub(super) fn format(
    head: &Head,
    options: &ImportOptions,
    expect: Option<&'static App>,
) -> Detected {
    Detected::Messages(match options.format {
        Format::Lines => ChosenReader::Lines,
        Format::Text => ChosenReader::Text,
        Format::Jsonl => records(head),
        Format::Csv => ChosenReader::Table,
        Format::Auto => return by_content(head, options, expect),
        named => return layout_of(named, head),
    })
}

/// What a file is that lies among an export's side files: some app's export, or else `what`.
pub(super) fn beside_export(head: &Head, what: &'static str) -> Detected {
    match APPS.iter().find(|app| (app.recognises)(head)) {
        Some(app) => Detected::Messages(ChosenReader::App(app)),
        None => Detected::Other {
            what: lookalikes::export(head).map_or(what, |it| it.what),
            advice: "",
        },
    }
}

fn by_content(head: &Head, options: &ImportOptions, expect: Option<&'static App>) -> Detected {
    let choices = Choices::of(options);
    let apps = || APPS.iter().copied().filter(|app| app.shape.agrees_with(&choices));
    let expected = || apps().find(|&app| expect.is_some_and(|it| std::ptr::eq(it, app)));
    if head.text.trim().is_empty() {
        return Detected::Messages(ChosenReader::Lines);
    }
    if let Some(app) = apps().find(|app| (app.recognises)(head)).or_else(expected) {
        return Detected::Messages(ChosenReader::App(app));
    }
    if choices.text.is_none()
        && let Some(known) = lookalikes::export(head)
    {
        return Detected::Unsupported { what: known.what, advice: known.advice };
    }
    let ending = head.source.ending();
    if json::recognises(head.text, matches!(ending.as_str(), "json" | "jsonl" | "ndjson")) {
        return Detected::Messages(records(head));
    }
    if let Some(other) = document(head) {
        return other;
    }
    if matches!(ending.as_str(), "csv" | "tsv") || table::recognises(head.text, &choices) {
        return Detected::Messages(ChosenReader::Table);
    }
    match lookalikes::chat_or_mail(head) {
        Some(Lookalike { what, advice }) => Detected::Unsupported { what, advice },
        None => Detected::Messages(ChosenReader::Lines),
    }
}

/// The reader for JSON that is no app's.
fn records(head: &Head) -> ChosenReader {
    let after_id = head.text.strip_prefix("{\"id\":\"").and_then(|rest| rest.split_once('"'));
    let is_export = after_id.is_some_and(|(_, rest)| rest.starts_with(",\"text\":\""));
    if is_export { ChosenReader::Export } else { ChosenReader::Json }
}

/// The text as a document whose lines are markup and not messages, if it is one.
fn document(head: &Head) -> Option<Detected> {
    if head.text.starts_with("{\\rtf") {
        return Some(Detected::Other { what: "an RTF document", advice: "save it as plain text" });
    }
    let is_named_so = matches!(head.source.ending().as_str(), "xml" | "html" | "htm");
    let start = head.text.trim_start();
    let begins =
        |with: &str| start.get(..with.len()).is_some_and(|it| it.eq_ignore_ascii_case(with));
    let is_markup = is_named_so || begins("<?xml ") || begins("<!doctype html") || begins("<html");
    (is_markup && html::root(head.text).is_some()).then_some(Detected::Other {
        what: "a web page or other markup",
        advice: "export as JSON if the app offers it, or store its lines with ‹format lines›",
    })
}

/// The layout of the app that the user has `named`.
fn layout_of(named: Format, head: &Head) -> Detected {
    let is_mail = |format| matches!(format, Format::Mbox | Format::AppleMail);
    let is_named = |app: &&App| app.format == named || (is_mail(named) && is_mail(app.format));
    let layouts = || APPS.iter().copied().filter(is_named);
    let head = &Head { is_named: true, ..*head };
    if let Some(app) = layouts().find(|app| (app.recognises)(head)) {
        return Detected::Messages(ChosenReader::App(app));
    }
    if let Some(other) = document(head).filter(|_| named != Format::Sms) {
        return other;
    }
    // Its reader will say what is amiss, so take the one that is nearest.
    let is_json = json::recognises(head.text, head.source.ending() == "json");
    let has_json_shape = |app: &&App| matches!(app.shape, Shape::Json(_));
    let nearest = if is_json {
        // Of an app's layouts in JSON, the one that is hardest to recognise is listed last.
        layouts().rfind(has_json_shape)
    } else {
        layouts().find(|app| !has_json_shape(app))
    };
    Detected::Messages(nearest.or(layouts().next()).map_or(ChosenReader::Lines, ChosenReader::App))
}
