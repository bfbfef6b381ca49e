//! What was typed in a message's body?
//!
//! A body is a list of parts, each a text or an attachment. Each part may have its own edits, then
//! its own tapbacks, then its own replies:
//!
//! ```text
//! attachments/3/7.jpeg                      a part
//! Tapbacks:
//! Loved by Ana
//!                                           a blank line ends the tapbacks
//! Mar 17, 2024  9:32:00 AM Roses are otu    the first version of the next part
//! Edited 10 seconds later: Roses are out    which this replaces
//!     Mar 17, 2024  9:40:00 AM              a reply, which comes again in its own place
//!     Ana
//!     Lovely
//! ```

use super::{is_heading, stamp};
use crate::import::shapes::lines::is_blank;
use crate::import::wildcard;

/// What stands before the lines of a reply.
const INDENT: &str = "    ";

/// The lines that the exporter adds to a body.
const ADDED: [&str; 8] = [
    "This message responded to an earlier message.",
    "This message was deleted from the conversation!",
    "Attachment missing!",
    "Handwritten messages are not yet supported!",
    "Unable to format app message: *",
    "Sticker from *: *",
    "* Sticker from *: *",
    "@ unsent this message part*",
];

/// The bodies that the exporter writes for what is no message.
const NOTICES: [&[&str]; 4] = [
    &["FaceTime", "Call Ended"],
    &["SharePlay Message", "Ended"],
    &["Started sharing location!"],
    &["Stopped sharing location!"],
];

const EFFECTS: &str = "Balloons Celebration Confetti Echo Fireworks Gentle Heart Invisible Lasers Loud \
    Shooting Slam Sparkles Spotlight";

/// The newest text of each part of `body`, which two blank lines may follow in the file.
pub(super) fn typed(body: &str, sender: &str, ends_in_two_blanks: bool) -> String {
    let mut kept = String::new();
    // Where in `kept` the part begins that an edit would replace.
    let mut editable = None;
    let mut last_edited_part = None;
    let mut rest = body;
    while !rest.is_empty() {
        let (line, after) = first_line(rest);
        if begins_reply(rest) || begins_tapbacks(rest) {
            rest = if line.starts_with(INDENT) {
                after_reply(after, ends_in_two_blanks)
            } else {
                after_tapbacks(after)
            };
            editable = None;
            continue;
        }
        rest = after;
        if is_added(line.trim_end(), sender) {
            continue;
        }
        if let (Some(start), Some(newer)) = (editable, newer_version(line)) {
            let first_version = first_line(&kept[start..]).0;
            // The exporter of 2024 repeats one history for each part, with a blank line between.
            let replaced_from = match &last_edited_part {
                Some(EditedPart { first_line, start: earlier })
                    if first_line == first_version && kept[..start].ends_with("\n\n") =>
                {
                    *earlier
                }
                _ => start,
            };
            if stamp(first_version).is_some() {
                let first_line = first_version.to_owned();
                last_edited_part = Some(EditedPart { first_line, start: replaced_from });
            }
            kept.truncate(replaced_from);
            editable = Some(replaced_from);
            kept.push_str(newer);
        } else {
            if stamp(line).is_some() {
                editable = Some(kept.len());
            }
            kept.push_str(line);
        }
        kept.push('\n');
    }
    kept.trim_matches('\n').to_owned()
}

struct EditedPart {
    /// The date and the start of its first version.
    first_line: String,
    /// Where its newest version begins in the text that is kept.
    start: usize,
}

/// Whether the exporter wrote all of `text` itself.
pub(super) fn is_notice(text: &str, sender: &str) -> bool {
    let pronoun = if sender == "Me" { "You" } else { "They" };
    let deleter = text.trim_end().strip_suffix(" deleted a message.");
    deleter.is_some_and(|who| who == pronoun || who == sender)
        || NOTICES.iter().any(|lines| text.lines().map(str::trim_end).eq(lines.iter().copied()))
}

/// The first line of `text`, and the lines after it.
fn first_line(text: &str) -> (&str, &str) {
    text.split_once('\n').unwrap_or((text, ""))
}

/// The text in `Edited 1 minute, 5 seconds later: text`.
fn newer_version(line: &str) -> Option<&str> {
    let (delay, text) = line.strip_prefix("Edited ")?.split_once(" later:")?;
    let is_delay = delay.is_empty() || delay.starts_with(|it: char| it.is_ascii_digit());
    is_delay.then(|| text.strip_prefix(' ').unwrap_or(text))
}

fn is_added(line: &str, sender: &str) -> bool {
    let effect = line.strip_prefix("Sent with ").and_then(|it| it.split(' ').next());
    effect.is_some_and(|name| EFFECTS.split(' ').any(|it| it == name))
        || line.strip_prefix(sender).is_some_and(|it| it.starts_with(" unsent this message part"))
        || is_attachment(line)
        || wildcard::matches_any(&ADDED, line)
}

/// Whether `line` is the path of an attachment, and not a sentence that mentions such a folder.
fn is_attachment(line: &str) -> bool {
    const FOLDERS: [&str; 3] =
        ["attachments/#/*", "*/Library/Messages/*", "*/Library/SMS/Attachments/*"];
    let Some((root, _)) = line.split_once(['/', '\\']) else { return false };
    if root.contains(' ') {
        return false;
    }
    // An iPhone's backup names each file by a hash.
    let file = line.rsplit(['/', '\\']).next().unwrap_or_default();
    let is_hash = !file.is_empty() && file.bytes().all(|it| it.is_ascii_hexdigit());
    let is_backup = line.contains("/MobileSync/Backup/") || line.contains(r"\MobileSync\Backup\");
    (is_backup && is_hash) || wildcard::matches_any(&FOLDERS, line)
}

fn begins_tapbacks(text: &str) -> bool {
    let (title, list) = first_line(text);
    matches!(title.trim_end(), "Tapbacks:" | "Reactions:") && is_tapback(first_line(list).0)
}

/// Whether `line` is like `Loved by Ana` or `🎉 by Me`, or names a sticker.
fn is_tapback(line: &str) -> bool {
    let kind = line.trim_start().split_once(" by ").map(|(kind, _)| kind);
    kind.is_some_and(|kind| !kind.contains(' ') && !kind.starts_with(char::is_lowercase))
        || line.contains("Sticker from ")
}

/// What follows a `list` of tapbacks and the blank line that ends it.
fn after_tapbacks(mut list: &str) -> &str {
    while is_tapback(first_line(list).0) {
        list = first_line(list).1;
    }
    let (line, after) = first_line(list);
    if is_blank(line) { after } else { list }
}

fn begins_reply(text: &str) -> bool {
    let (line, after) = first_line(text);
    line.starts_with(INDENT) && is_heading(line.trim_start()) && after.starts_with(INDENT)
}

/// What follows the reply that `text` begins in.
///
/// The exporter of 2024 indents only the first line of a reply's text, so a paragraph without an
/// indent may be more of the reply, or the next part of its parent. Each reply is closed by a blank
/// line of its own. So the paragraph is the reply's if a blank line parts it from the next reply,
/// or if the body ends in that blank line as well as in the one that ends every message.
fn after_reply(text: &str, ends_in_two_blanks: bool) -> &str {
    // The first paragraph without an indent since the last line that is surely the reply's.
    let mut doubtful = None;
    let mut is_after_blank = false;
    let mut rest = text;
    while !rest.is_empty() {
        let (line, after) = first_line(rest);
        if begins_reply(rest) {
            return if is_after_blank { rest } else { doubtful.unwrap_or(rest) };
        }
        if is_after_blank && !is_blank(line) && !line.starts_with(INDENT) {
            doubtful.get_or_insert(rest);
        }
        // In a reply these would be indented.
        let is_of_parent =
            begins_tapbacks(rest) || is_attachment(line.trim_end()) || stamp(line).is_some();
        if is_of_parent && let Some(next_part) = doubtful {
            return next_part;
        }
        is_after_blank = is_blank(line);
        rest = after;
    }
    if ends_in_two_blanks { "" } else { doubtful.unwrap_or_default() }
}
