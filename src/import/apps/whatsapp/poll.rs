//! Polls, whose votes change from one export to the next.
//!
//! ```text
//! POLL:
//! When do we go?
//! OPTION: Saturday (3 votes)
//! OPTION: Sunday (1 vote)
//! ```

use super::phrases::{bare, is_mark};

/// The first line in each language, without its colon.
const TITLES: &str = "POLL|UMFRAGE|PEILING|ENCUESTA|ENQUETE|SONDAGEM|SONDAGE|SONDAGGIO|POLLING|ANKET|\
    ANKIETA|ОПРОС|ОПИТУВАННЯ|САУАЛНАМА|投票|استطلاع|استطلاع رأي";

/// `text` without the counts of votes, if it is a poll.
pub(super) fn without_votes(text: &str) -> Option<String> {
    let (first, rest) = text.trim_start().split_once('\n')?;
    let title = bare(bare(first).strip_suffix([':', '：'])?);
    let last = rest.rsplit('\n').next()?;
    let label = label_of(last)?;
    // iOS marks its own words, which shows a poll in any language.
    let is_marked = first.starts_with(is_mark) && last.starts_with(is_mark);
    let is_known = TITLES.split('|').any(|known| known == title);
    let is_in_capitals = !title.contains(char::is_lowercase);
    let is_poll = is_known || (is_marked && is_in_capitals);
    if !is_poll {
        return None;
    }
    let mut kept = String::with_capacity(text.len());
    for line in text.split('\n') {
        let is_option = label_of(line) == Some(label);
        kept.push_str(if is_option { before_votes(line).unwrap_or(line) } else { line });
        kept.push('\n');
    }
    kept.pop();
    Some(kept)
}

/// The word before the colon, such as `OPTION`.
fn label_of(line: &str) -> Option<&str> {
    line.split_once([':', '：']).map(|(label, _)| bare(label))
}

fn before_votes(option: &str) -> Option<&str> {
    let is_padding = |letter: char| letter.is_whitespace() || is_mark(letter);
    let unclosed = option.trim_end_matches(is_padding).strip_suffix([')', '）'])?;
    let (before, votes) = unclosed.rsplit_once(['(', '（'])?;
    votes.contains(char::is_numeric).then(|| before.trim_end_matches(is_padding))
}
