//! A message that matched, and where.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::plan::Plan;
use crate::error::Result;
use crate::matcher::Pattern;
use crate::message::Message;

/// A message that a search or a grep found.
#[derive(Clone, Debug)]
pub struct Hit {
    number: u64,
    message: Message,
    archive: usize,
    score: f32,
    finder: Highlighter,
}

/// Most hits are never highlighted, so their ranges are found on demand, by what found the hit.
#[derive(Clone)]
enum Highlighter {
    Plan(Arc<Plan>),
    Pattern(Arc<Pattern>),
}

impl fmt::Debug for Highlighter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if let Highlighter::Plan(_) = self { "a query" } else { "a pattern" })
    }
}

impl Hit {
    pub(super) fn ranked(
        number: u64,
        message: Message,
        archive: usize,
        score: f32,
        plan: Arc<Plan>,
    ) -> Hit {
        Hit {
            number,
            message: message.numbered(number),
            archive,
            score,
            finder: Highlighter::Plan(plan),
        }
    }

    pub(crate) fn of_pattern(number: u64, message: Message, pattern: Arc<Pattern>) -> Hit {
        Hit {
            number,
            message: message.numbered(number),
            archive: 0,
            score: 0.0,
            finder: Highlighter::Pattern(pattern),
        }
    }

    /// The message.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The message, to keep.
    pub fn into_message(self) -> Message {
        self.message
    }

    /// The message's running number in its archive. It counts from 1 and never changes.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Which of the archives given to [`Archive::search_all`](crate::Archive::search_all) holds it; else 0.
    pub fn archive_index(&self) -> usize {
        self.archive
    }

    /// Its relevance, comparable within one search. It is 0 for a grep and for a query without words.
    pub fn score(&self) -> f32 {
        self.score
    }

    /// The bytes of the text that matched, in order and not overlapping.
    pub fn ranges(&self) -> Vec<Range<usize>> {
        match &self.finder {
            Highlighter::Plan(plan) => plan.highlight(self.message.text()),
            Highlighter::Pattern(pattern) => pattern.ranges(self.message.text()),
        }
    }

    /// The bytes of a stretch of at most `characters` that shows the most matches, cut between words
    /// where it can be. For a short text that is all of it.
    pub fn snippet(&self, characters: usize) -> Range<usize> {
        match self.message.text() {
            short if short.chars().nth(characters).is_none() => 0..short.len(),
            text => snippet(text, &self.ranges(), characters),
        }
    }
}

/// The items of each batch in turn, ending after the first error.
pub(crate) fn flatten<B: IntoIterator>(
    mut batches: impl Iterator<Item = Result<B>>,
) -> impl Iterator<Item = Result<B::Item>> {
    let (mut batch, mut failed) = (None::<B::IntoIter>, false);
    std::iter::from_fn(move || {
        while !failed {
            if let Some(item) = batch.as_mut().and_then(Iterator::next) {
                return Some(Ok(item));
            }
            match batches.next()? {
                Ok(next) => batch = Some(next.into_iter()),
                Err(error) => {
                    failed = true;
                    return Some(Err(error));
                }
            }
        }
        None
    })
}

fn snippet(text: &str, ranges: &[Range<usize>], characters: usize) -> Range<usize> {
    let forward = |from: usize, count: usize| {
        text[from..].char_indices().nth(count).map_or(text.len(), |(at, _)| from + at)
    };
    let back = |from: usize, count: usize| {
        text[..from].char_indices().rev().take(count).last().map_or(from, |(at, _)| at)
    };
    if forward(0, characters) == text.len() {
        return 0..text.len();
    }
    let reach = forward(0, characters) * 3 / 4;
    let shown = |first: usize| {
        ranges[first..].partition_point(|range| range.end <= ranges[first].start + reach)
    };
    let focus = (0..ranges.len())
        .rev()
        .max_by_key(|&first| shown(first))
        .map_or(0..0, |first| ranges[first].clone());
    let end = forward(back(focus.start, characters / 4), characters);
    let start = back(end, characters);
    let first_space = text[start..focus.start.max(start)].find(' ').filter(|_| start > 0);
    let tail = focus.end.max(forward(start, characters / 2)).min(end);
    let last_space = text[tail..end].rfind(' ').filter(|_| end < text.len());
    first_space.map_or(start, |at| start + at + 1)..last_space.map_or(end, |at| tail + at)
}

#[cfg(test)]
mod tests {
    use super::snippet;

    #[test]
    fn a_snippet_shows_the_densest_matches_between_words() {
        let text = format!("سۇ {}سۇ ۋە سۇ {}", "باشقا ".repeat(40), "گەپ ".repeat(40));
        let ranges: Vec<_> =
            text.match_indices("سۇ").map(|(at, word)| at..at + word.len()).collect();
        assert_eq!(&text[snippet(&text, &ranges, 30)], "باشقا سۇ ۋە سۇ گەپ گەپ گەپ");
        for characters in 0..500 {
            assert!(text[snippet(&text, &ranges, characters)].chars().count() <= characters);
            assert!(text[snippet(&text, &[], characters)].chars().count() <= characters);
        }
    }
}
