//! Signal's chats, as the programs sigtop, signal-export and signalbackup-tools write them.

mod backup_tools;
mod signal_export;
mod sigtop;

use crate::import::dates::Written;
use crate::import::shapes::transcript::LineKind;
pub(super) use backup_tools::BACKUP_TOOLS;
pub(super) use signal_export::{JSON, MARKDOWN};
pub(super) use sigtop::{SIGTOP, SIGTOP_SHORT};

/// The heading that has this `date`, and then `Erkin: text`.
fn said(date: Written, rest: &str) -> Option<LineKind<'_>> {
    let (name, text) = name_and_text(rest, ':')?;
    Some(LineKind::Heading { date: Some(date), sender: Some(name), text: Some(text) })
}

/// The parts of `Erkin: text`, where `mark` is the colon.
fn name_and_text(line: &str, mark: char) -> Option<(&str, &str)> {
    line.match_indices(mark).find_map(|(at, _)| {
        let after = &line[at + mark.len_utf8()..];
        let text = after.strip_prefix(char::is_whitespace).or(after.is_empty().then_some(""))?;
        Some((&line[..at], text))
    })
}
