//! Finding a reading in plain text.

use std::ops::Range;

use super::reading::{Level, Reading, WordRow, is_digits, leading_sign};
use super::words::Judge;
use crate::lang::{Closeness, Language, PartSplitter, WordStanding};

/// The most characters between two groups of one number, as in `(555) 014 - 2987`.
const MAX_GAP: usize = 3;
/// The most digits of a country's code, which a number may have before it.
pub(in crate::query) const MAX_COUNTRY_CODE: usize = 3;

struct SplitWord {
    /// Its bytes in the text, and those of its folding.
    range: Range<usize>,
    folded: Range<usize>,
    joined: bool,
    standing: WordStanding,
}

/// The words of the text that was read last.
pub(in crate::query) struct TextWords {
    splitter: PartSplitter,
    foldings: String,
    words: Vec<SplitWord>,
}

impl TextWords {
    pub(in crate::query) fn new(language: Language) -> TextWords {
        TextWords {
            splitter: PartSplitter::new(language),
            foldings: String::new(),
            words: Vec::new(),
        }
    }

    pub(in crate::query) fn read(&mut self, text: &str) {
        let TextWords { splitter, foldings, words } = self;
        foldings.clear();
        words.clear();
        splitter.words(text, |word, standing| {
            let folded = foldings.len()..foldings.len() + word.folded.len();
            foldings.push_str(word.folded);
            words.push(SplitWord { range: word.range, folded, joined: word.joined, standing });
        });
    }

    fn folded(&self, word: &SplitWord) -> &str {
        &self.foldings[word.folded.clone()]
    }

    /// For each word that `level` sees, that word and those after it.
    fn starts(
        &self,
        level: Level,
    ) -> impl Iterator<Item = impl Iterator<Item = &SplitWord> + Clone> {
        let is_seen = move |word: &&SplitWord| level.sees(word.standing);
        let starts = self.words.iter().enumerate().filter(move |(_, word)| is_seen(word));
        starts.map(move |(start, _)| self.words[start..].iter().filter(is_seen))
    }
}

struct Occurrence {
    bytes: Range<usize>,
    closeness: Closeness,
}

/// Whether a stretch of a text has enough words on each side of some of its bytes to show all of
/// any occurrence whose anchor begins in those.
pub(in crate::query) struct Margins {
    pub(in crate::query) suffices_before: bool,
    pub(in crate::query) suffices_after: bool,
}

pub(in crate::query) struct Spotter<'a> {
    reading: &'a Reading,
    judges: Vec<Judge<'a>>,
}

impl<'a> Spotter<'a> {
    pub(in crate::query) fn new(reading: &'a Reading) -> Spotter<'a> {
        let judges = match reading {
            Reading::Row(row) => row.slots.iter().map(|slot| slot.words.judge()).collect(),
            Reading::Number(_) => Vec::new(),
        };
        Spotter { reading, judges }
    }

    /// Emits the bytes and the closeness of each occurrence in `text`, which `split` has read.
    pub(in crate::query) fn find(
        &mut self,
        text: &str,
        split: &TextWords,
        mut emit: impl FnMut(Range<usize>, Closeness),
    ) {
        for words in split.starts(self.level()) {
            if let Some(found) = self.occurrence_at(text, split, words) {
                emit(found.bytes, found.closeness);
            }
        }
    }

    /// Emits the closeness of each occurrence whose word number `anchor` begins in these `bytes`.
    pub(in crate::query) fn find_anchored(
        &mut self,
        text: &str,
        split: &TextWords,
        anchor: usize,
        bytes: &Range<usize>,
        mut emit: impl FnMut(Closeness),
    ) {
        for words in split.starts(self.level()) {
            if words.clone().nth(anchor).is_some_and(|word| bytes.contains(&word.range.start))
                && let Some(found) = self.occurrence_at(text, split, words)
            {
                emit(found.closeness);
            }
        }
    }

    pub(in crate::query) fn margins(
        &self,
        split: &TextWords,
        anchor: usize,
        bytes: &Range<usize>,
    ) -> Margins {
        let seen = split.words.iter().filter(|word| self.level().sees(word.standing));
        let before = seen.clone().filter(|word| word.range.start < bytes.start);
        let mut after = seen.filter(|word| word.range.start >= bytes.end);
        let suffices_after = match self.reading {
            Reading::Row(row) => after.count() + anchor + 1 >= row.slots.len(),
            Reading::Number(digits) => {
                after.clone().count() >= digits.len() + MAX_COUNTRY_CODE
                    || after.any(|word| !is_digits(split.folded(word)))
            }
        };
        Margins { suffices_before: before.count() >= anchor, suffices_after }
    }

    fn level(&self) -> Level {
        match self.reading {
            Reading::Row(row) => row.level,
            Reading::Number(_) => Level::Parts,
        }
    }

    /// The occurrence that `words` begin with, if they do.
    fn occurrence_at<'w>(
        &mut self,
        text: &str,
        split: &TextWords,
        words: impl Iterator<Item = &'w SplitWord>,
    ) -> Option<Occurrence> {
        match self.reading {
            Reading::Row(row) => self.row_at(row, text, split, words),
            Reading::Number(digits) => {
                let bytes = number_at(digits, text, split, words)?;
                Some(Occurrence { bytes, closeness: Closeness::Form })
            }
        }
    }

    pub(in crate::query) fn is_in(&mut self, text: &str, split: &mut TextWords) -> bool {
        let mut is_found = false;
        split.read(text);
        self.find(text, split, |_, _| is_found = true);
        is_found
    }

    fn row_at<'w>(
        &mut self,
        row: &WordRow,
        text: &str,
        split: &TextWords,
        mut words: impl Iterator<Item = &'w SplitWord>,
    ) -> Option<Occurrence> {
        let (mut start, mut end, mut least) = (None, 0, Closeness::Identical);
        for (slot, judge) in row.slots.iter().zip(&mut self.judges) {
            let word = words.next().filter(|word| word.joined || !slot.joined)?;
            let closeness = judge.closeness(split.folded(word))?;
            if !slot.sign.is_empty() && leading_sign(&text[word.range.end..]) != slot.sign {
                return None;
            }
            least = least.min(row.closeness(closeness, word.standing == WordStanding::Part));
            (start, end) = (start.or(Some(word.range.start)), word.range.end + slot.sign.len());
        }
        Some(Occurrence { bytes: start?..end, closeness: least })
    }
}

/// The bytes of the number that `words` begin with, if its digits are these. A zero or a country's
/// code may stand before them in the first group.
fn number_at<'w>(
    digits: &str,
    text: &str,
    split: &TextWords,
    mut words: impl Iterator<Item = &'w SplitWord>,
) -> Option<Range<usize>> {
    let first = words.next().filter(|word| is_digits(split.folded(word)))?;
    let (head, mut end) = (split.folded(first), first.range.end);
    let most_before = match text[..first.range.start].ends_with('+') {
        true => MAX_COUNTRY_CODE,
        false => usize::from(head.starts_with('0')),
    };
    let most_before = most_before.min(head.len() - 1);
    let mut all = head.to_owned();
    loop {
        if all.strip_suffix(digits).is_some_and(|before| before.len() <= most_before) {
            return Some(first.range.start..end);
        }
        let next = words.next().filter(|word| is_digits(split.folded(word)))?;
        let gap = &text[end..next.range.start];
        if all.len() >= digits.len() + most_before
            || gap.chars().nth(MAX_GAP).is_some()
            || gap.contains('\n')
        {
            return None;
        }
        all.push_str(split.folded(next));
        end = next.range.end;
    }
}
