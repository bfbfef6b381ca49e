//! The text of signalbackup-tools: `[Mar 17, 2024 09:30:00] <Erkin> text`.

use super::name_and_text;
use crate::import::apps::{App, Shape};
use crate::import::dates::{Number, Written};
use crate::import::shapes::transcript::{self, LineKind, OpenMessage, Transcript};
use crate::import::source::Source;
use crate::import::{Format, Skip, wildcard};

/// The least that a poll's answers are indented by: they stand to the right of the time.
const ANSWER_INDENT: &str = "                        ";

pub(in crate::import::apps) static BACKUP_TOOLS: App = App {
    format: Format::Signal,
    title: "a Signal chat from signalbackup-tools",
    recognises: |head| head.lines().next().and_then(heading).is_some(),
    shape: Shape::Transcript(Transcript {
        chat,
        classify: |line| heading(line.text).unwrap_or(LineKind::Text),
        tidy,
    }),
    bundles: &[],
};

/// The name in `Erkin (_id3).txt`. The number is a row in one phone's database, and no lasting id.
fn chat(source: &Source) -> Option<String> {
    let stem = source.stem()?;
    match stem.rsplit_once(" (_id") {
        Some((name, number)) if wildcard::matches("#)", number) => Some(name.to_owned()),
        _ => Some(stem.to_owned()),
    }
}

/// The heading that `line` is. That of a notice or a file has `***`, and is given no sender.
fn heading(line: &str) -> Option<LineKind<'_>> {
    let after_month = line.strip_prefix('[')?.trim_start_matches(char::is_alphabetic);
    let rest = transcript::after_form(" 00, 0000 00:00:00] ", after_month)?;
    let (stamp, _) = line[1..].split_once(']')?;
    let date = Some(Written::parse(stamp, Number::Exact)?);
    if let Some(notice) = rest.strip_prefix("***") {
        return Some(LineKind::Heading { date, sender: None, text: Some(notice) });
    }
    let (name, text) = name_and_text(rest.strip_prefix('<')?, '>')?;
    Some(LineKind::Heading { date, sender: Some(name), text: Some(text) })
}

fn tidy(draft: &mut OpenMessage) -> Option<Skip> {
    if draft.sender.is_none() {
        let is_file =
            draft.text.trim_start().starts_with('<') && draft.text.contains("> sent file");
        return Some(if is_file { Skip::NoText } else { Skip::Notice });
    }
    draft.sender.take_if(|name| name.is_empty());
    if let Some(poll) = without_votes(&draft.text) {
        draft.text = poll;
    } else if let Some(at) = reactions_start(&draft.text) {
        draft.text.truncate(at);
    }
    None
}

/// The question and the answers of a poll. Its votes change between exports.
fn without_votes(text: &str) -> Option<String> {
    let (question, answers) = text.strip_prefix("Poll: ")?.split_once('\n')?;
    let mut poll = question.to_owned();
    for line in answers.lines() {
        let votes_and_answer = line.strip_prefix(ANSWER_INDENT)?.trim_start().strip_prefix('[')?;
        poll.push('\n');
        poll.push_str(votes_and_answer.split_once("] ")?.1);
    }
    Some(poll)
}

/// Where the ` (Ana: 👍; Erkin: ❤️)` begins that ends `text`.
fn reactions_start(text: &str) -> Option<usize> {
    let inside = text.trim_end().strip_suffix(')')?;
    // A name may have brackets of its own.
    let mut depth = 1_usize;
    let (open, _) = inside.rmatch_indices(['(', ')']).find(|(_, bracket)| {
        depth = if *bracket == ")" { depth + 1 } else { depth - 1 };
        depth == 0
    })?;
    let is_reaction = |item: &str| {
        item.rsplit_once(": ").is_some_and(|(name, sign)| !name.contains('\n') && is_emoji(sign))
    };
    let before = inside[..open].strip_suffix(' ')?;
    inside[open + 1..].split("; ").all(is_reaction).then_some(before.len())
}

fn is_emoji(text: &str) -> bool {
    let is_keycap = text.ends_with('\u{20E3}');
    let is_sign = |it: char| it >= '\u{200D}' && !it.is_alphanumeric();
    is_keycap || (!text.is_empty() && text.chars().all(is_sign))
}
