//! What an import says when it is done: its counts, and then all that it decided by itself.

use boghum::{FileGroup, Rename, Summary};

use crate::failure::flag;
use crate::terminal::counted;

/// How many files of each kind an import names. `--dry-run` names them all.
const NAMED_FILES: usize = 3;

/// How many places that were read only in part an import names.
const NAMED_FLAWS: usize = 20;

/// How many renamed chats and senders an import names.
const NAMED_RENAMES: usize = 20;

pub fn of_import(summary: &Summary) -> String {
    let mut lines =
        vec![format!("Added {}; skipped {}.", counted(summary.added, "message"), skipped(summary))];
    lines.extend(details(summary, NAMED_FILES));
    lines.extend(problems(summary));
    lines.join("\n")
}

pub fn of_dry_run(summary: &Summary) -> String {
    let found = counted(summary.added, "message");
    let mut lines =
        vec![format!("Found {found}; would skip {}. Nothing was changed.", skipped(summary))];
    lines.extend(details(summary, usize::MAX));
    lines.extend(problems_up_to(summary, usize::MAX));
    lines.join("\n")
}

fn skipped(summary: &Summary) -> String {
    let skipped = [
        (summary.duplicates, "message", " already present"),
        (summary.blank_lines, "blank line", ""),
        (summary.notices, "service or system notice", ""),
        (summary.without_text, "message", " without text"),
        (summary.marked_deleted, "mail", " marked as deleted"),
        (summary.other_files, "file", " without messages"),
        (summary.unreadable, "place", " that could not be read"),
    ];
    let skipped = skipped.iter().filter(|(count, ..)| *count > 0);
    let skipped: Vec<String> =
        skipped.map(|&(count, noun, why)| counted(count, noun) + why).collect();
    if skipped.is_empty() { "none".into() } else { skipped.join(", ") }
}

fn details(summary: &Summary, most_names: usize) -> Vec<String> {
    let line = |verb: &str, group: &FileGroup| {
        let names = &group.names[..group.names.len().min(most_names)];
        let more = group.count - names.len() as u64;
        let more =
            if more > 0 { format!(" and {}", counted(more, "other file")) } else { String::new() };
        let separator = if names.len() > NAMED_FILES { "\n  " } else { " " };
        format!(
            "{verb} as {}:{separator}{}{more}",
            group.what,
            names.join(&format!(",{separator}"))
        )
    };
    let mut lines: Vec<String> = summary.read_as.iter().map(|group| line("Read", group)).collect();
    lines.extend(summary.passed_over.iter().map(|group| line("Passed over", group)));
    lines.extend(renames(summary));
    if summary.in_other_zone > 0 {
        let messages = counted(summary.in_other_zone, "message");
        lines.push(format!(
            "Warning: the archive already has {messages} of this input in another time zone, and \
             keeps those dates. Give the same --timezone each time; `boghum undo` takes back an \
             import that had the wrong one."
        ));
    }
    if summary.read_as_utc > 0 {
        let messages = counted(summary.read_as_utc, "message");
        lines.push(format!(
            "Times without a zone were read as UTC, in {messages}; --timezone names another."
        ));
    }
    lines
}

fn renames(summary: &Summary) -> Vec<String> {
    let line = |rename: &Rename| {
        let what = if rename.is_chat { "chat" } else { "sender" };
        let Rename { old, new, .. } = rename;
        format!(
            "The {what} \"{old}\" was renamed \"{new}\"; its stored messages keep the old name."
        )
    };
    let mut lines = Vec::from_iter(summary.renamed.iter().take(NAMED_RENAMES).map(line));
    let more = summary.renamed.len() - lines.len();
    if more > 0 {
        lines.push(format!("And {}.", counted(more as u64, "more rename")));
    }
    lines
}

/// A line for each record or file that was passed over, and for the first that were read in part.
pub fn problems(summary: &Summary) -> Vec<String> {
    problems_up_to(summary, if summary.unreadable > 0 { usize::MAX } else { NAMED_FLAWS })
}

fn problems_up_to(summary: &Summary, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = summary
        .problems
        .iter()
        .take(most)
        .map(|it| format!("Warning: {}", it.describe(flag)))
        .collect();
    let more = summary.unreadable + summary.flaws - lines.len() as u64;
    lines.extend((more > 0).then(|| format!("And {}.", counted(more, "more warning"))));
    lines
}
