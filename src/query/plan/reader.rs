//! From a term as it was typed to its readings.

use std::collections::BTreeSet;
use std::ops::Range;

use super::reading::{Grading, Level, Reading, Slot, TextTest, WordRow, is_digits, leading_sign};
use super::words::{Words, WordsKind};
use crate::lang::{CharClass, Closeness, Language, PartSplitter, WordStanding};
use crate::query::syntax::LONG_NUMBER;

/// A term whose words have more seams than this, such as a hash, is not looked for by its parts.
const MAX_SEAMS: usize = 3;

/// Words that share this many first letters are likely to be kin, as a noun and its adjective are.
const BEGINNING: usize = 5;

/// Plain text, read for a search for any of its words.
pub(super) struct Sentence {
    pub(super) words: Vec<PlacedTest>,
    /// The words that begin like one of those, each placed where that starts. They only add to scores.
    pub(super) beginnings: Vec<PlacedTest>,
}

pub(super) struct PlacedTest {
    /// Its bytes in the sentence.
    pub(super) bytes: Range<usize>,
    pub(super) test: TextTest,
}

/// A word of a term.
struct TypedWord {
    range: Range<usize>,
    folded: String,
    joined: bool,
    /// The signs after it, as in C++.
    sign: String,
}

pub(super) struct TermReader {
    language: Language,
    splitter: PartSplitter,
}

impl TermReader {
    pub(super) fn new(language: Language) -> TermReader {
        TermReader { language, splitter: PartSplitter::new(language) }
    }

    fn split(&mut self, text: &str, level: Level) -> Vec<TypedWord> {
        let mut words = Vec::new();
        self.splitter.words(text, |word, standing: WordStanding| {
            let (before, after) = text.split_at(word.range.end);
            let sign = leading_sign(after);
            // Between two words, as in a+b, it is punctuation.
            let is_sign = before.ends_with(|c: char| c.is_ascii_alphanumeric())
                && !after[sign.len()..].starts_with(char::is_alphanumeric);
            let (folded, sign) = (word.folded.into(), if is_sign { sign } else { "" }.into());
            words.extend(level.sees(standing).then_some(TypedWord {
                range: word.range,
                folded,
                joined: word.joined,
                sign,
            }));
        });
        words
    }

    fn slot(&self, kind: WordsKind, typed: &str, joined: bool) -> Slot {
        Slot {
            words: Words::new(kind, self.language),
            typed: typed.into(),
            joined,
            sign: String::new(),
        }
    }

    /// The whole words of `text` in a row, each read in the same way.
    fn row(&mut self, text: &str, kind: fn(String) -> WordsKind) -> Reading {
        let words = self.split(text, Level::Words).into_iter();
        of_whole_words(
            words
                .map(|word| self.slot(kind(word.folded), &text[word.range], word.joined))
                .collect(),
        )
    }

    pub(super) fn phrase(&mut self, text: &str) -> TextTest {
        TextTest::plain(self.row(text, WordsKind::Exact))
    }

    pub(super) fn link(&mut self, text: &str) -> TextTest {
        TextTest::plain(self.row(text, |word| WordsKind::Wildcard(vec![word])))
    }

    pub(super) fn fuzzy(&mut self, text: &str) -> TextTest {
        match self.split(text, Level::Words).len() {
            1 => TextTest {
                readings: vec![self.row(text, WordsKind::Fuzzy)],
                grading: Grading::Strict,
            },
            _ => self.link(text),
        }
    }

    /// The words that a name has to hold, unless `text` has none.
    pub(super) fn name(&mut self, text: &str) -> Option<Reading> {
        let row = self.row(text, |word| {
            if has_no_forms(&word) { WordsKind::Exact(word) } else { WordsKind::Name(word) }
        });
        Some(row).filter(|row| matches!(row, Reading::Row(row) if !row.slots.is_empty()))
    }

    /// One word in all its forms, or several in a row of which only the last has forms.
    pub(super) fn bare(&mut self, text: &str) -> TextTest {
        self.loose(text, WordsKind::Name, WordsKind::Forms)
    }

    pub(super) fn loose_phrase(&mut self, text: &str) -> TextTest {
        self.loose(text, WordsKind::Bare, WordsKind::Bare)
    }

    fn loose(
        &mut self,
        text: &str,
        leading: fn(String) -> WordsKind,
        last: fn(String) -> WordsKind,
    ) -> TextTest {
        let (words, parts) = (self.split(text, Level::Words), self.split(text, Level::Parts));
        let row = |words: &[TypedWord], level: Level, closest: Closeness| {
            let slot = |(place, word): (usize, &TypedWord)| {
                let kind = match words.len() - place {
                    _ if !word.sign.is_empty() => WordsKind::Exact,
                    _ if words.len() == 1 => WordsKind::Bare,
                    _ if has_no_forms(&word.folded) => WordsKind::Exact,
                    1 => last,
                    _ => leading,
                };
                Slot {
                    sign: word.sign.clone(),
                    ..self.slot(kind(word.folded.clone()), &text[word.range.clone()], word.joined)
                }
            };
            let level = if words.len() == 1 { Level::Both } else { level };
            Reading::Row(WordRow {
                slots: words.iter().enumerate().map(slot).collect(),
                level,
                closest,
            })
        };
        let mut readings = match parts.len().saturating_sub(words.len()) {
            0 => vec![row(&words, Level::Parts, Closeness::Identical)],
            1..=MAX_SEAMS => {
                vec![
                    row(&words, Level::Words, Closeness::Identical),
                    row(&parts, Level::Parts, Closeness::Form),
                ]
            }
            _ => vec![row(&words, Level::Words, Closeness::Identical)],
        };
        let digits: String = words.iter().map(|word| word.folded.as_str()).collect();
        if is_digits(&digits) && LONG_NUMBER.contains(&digits.len()) {
            readings.push(Reading::Number(digits));
        }
        TextTest { readings, grading: Grading::Strict }
    }

    /// Each different word of `text` as a bare word. Where a script has no spaces, each pair of
    /// neighbours counts too.
    pub(super) fn sentence(&mut self, text: &str) -> Sentence {
        let (words, mut seen) = (self.split(text, Level::Words), BTreeSet::new());
        let single = words.iter().map(std::slice::from_ref);
        let pairs = words.windows(2).filter(|pair| pair[1].joined);
        let signed = |word: &TypedWord| [&*word.folded, &word.sign].concat();
        let runs =
            single.chain(pairs).filter(|run| seen.insert(Vec::from_iter(run.iter().map(signed))));
        let runs = Vec::from_iter(runs);
        let grading = if runs.len() > 1 { Grading::Soft } else { Grading::Strict };
        let read = |run: &&[TypedWord]| {
            let last = &run[run.len() - 1];
            let range = run[0].range.start..last.range.end + last.sign.len();
            PlacedTest {
                bytes: range.clone(),
                test: TextTest { grading, ..self.bare(&text[range]) },
            }
        };
        let mut sentence =
            Sentence { words: runs.iter().map(read).collect(), beginnings: Vec::new() };
        let mut seen = BTreeSet::new();
        for word in words.iter().filter(|_| runs.len() > 1) {
            let beginning: String = word.folded.chars().take(BEGINNING).collect();
            let kind = match beginning.chars().count() == BEGINNING && !is_digits(&beginning) {
                true => WordsKind::Wildcard(vec![beginning.clone(), String::new()]),
                false => WordsKind::Exact(word.folded.clone()),
            };
            if seen.insert(beginning) {
                let slots = vec![self.slot(kind, "", false)];
                let (start, test) = (word.range.start, TextTest::plain(of_whole_words(slots)));
                sentence.beginnings.push(PlacedTest { bytes: start..start, test });
            }
        }
        sentence
    }

    /// A star belongs to the words that it touches, so `a-b*` is the row of `a` and `b*`.
    pub(super) fn wildcard(&mut self, parts: &[String]) -> TextTest {
        struct Starred {
            pieces: Vec<String>,
            joined: bool,
        }
        let (mut words, mut is_open) = (Vec::<Starred>::new(), false);
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                match words.last_mut().filter(|_| is_open) {
                    Some(word) => word.pieces.push(String::new()),
                    None => words.push(Starred { pieces: vec![String::new(); 2], joined: false }),
                }
            }
            let mut end = 0;
            for word in self.split(part, Level::Words) {
                let is_after_star = index > 0 && word.range.start == 0;
                match words
                    .last_mut()
                    .and_then(|last| last.pieces.last_mut())
                    .filter(|_| is_after_star)
                {
                    Some(piece) => piece.push_str(&word.folded),
                    None => words.push(Starred { pieces: vec![word.folded], joined: word.joined }),
                }
                end = word.range.end;
            }
            is_open = end == part.len() && !words.is_empty();
        }
        let slot = |word: Starred| self.slot(WordsKind::Wildcard(word.pieces), "", word.joined);
        TextTest::plain(of_whole_words(words.into_iter().map(slot).collect()))
    }
}

fn of_whole_words(slots: Vec<Slot>) -> Reading {
    Reading::Row(WordRow { slots, level: Level::Words, closest: Closeness::Identical })
}

/// Whether a folded word is a number or a Chinese character.
fn has_no_forms(word: &str) -> bool {
    is_digits(word) || word.chars().map(CharClass::of).eq([CharClass::Ideograph])
}
