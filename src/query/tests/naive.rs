//! Queries as trees that can be typed out, and their meaning worked out message by message.
//!
//! Only the tokenizer and the automaton of a single word are borrowed; `lang` tests those.

use std::fmt;
use std::ops::Range;

use fastrand::Rng;

use super::{NAMES, word};
use crate::index::Lengths;
use crate::lang::{Language, Tokenizer, WordAutomaton};
use crate::message::Message;

/// A word's folding, its bytes, and whether it is joined to the word before.
type Word = (String, Range<usize>, bool);

fn words(text: &str, language: Language) -> Vec<Word> {
    let mut words = Vec::new();
    Tokenizer::new(language).words(text, |w| words.push((w.folded.into(), w.range, w.joined)));
    words
}

/// A message in an archive's files.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) number: u64,
    pub(super) message: Message,
    pub(super) is_deleted: bool,
    language: Language,
    text: Vec<Word>,
    subject: Vec<Word>,
}

impl Row {
    pub(super) fn new(number: u64, message: Message, language: Language) -> Row {
        let text = words(message.text(), language);
        let subject = words(&message.subject().unwrap_or_default(), language);
        Row {
            number,
            message: message.numbered(number),
            is_deleted: false,
            language,
            text,
            subject,
        }
    }

    fn length(&self) -> u32 {
        (self.text.len() + self.subject.len()) as u32
    }
}

pub(super) enum Expression {
    Bare(&'static str),
    Fuzzy(&'static str),
    Quoted(String),
    /// A word that may stand before a dash, and the parts between stars.
    Wildcard(Option<&'static str>, Vec<String>),
    Sender(&'static str),
    Chat(&'static str),
    Id(&'static str),
    /// Beginnings of dates in RFC 3339, empty for an open end.
    Dates(&'static str, &'static str),
    All(Vec<Expression>),
    Any(Vec<Expression>),
    Not(Box<Expression>),
}

use Expression::*;

impl Expression {
    pub(super) fn random(rng: &mut Rng, depth: u8) -> Expression {
        let several = |rng: &mut Rng| {
            (0..rng.usize(2..4)).map(|_| Expression::random(rng, depth - 1)).collect()
        };
        match if depth == 0 { 3 } else { rng.u8(..6) } {
            0 => All(several(rng)),
            1 => Any(several(rng)),
            2 => Not(Box::new(Expression::random(rng, depth - 1))),
            _ => Expression::leaf(rng),
        }
    }

    pub(super) fn leaf(rng: &mut Rng) -> Expression {
        const DATES: [&str; 6] =
            ["1969-12-31", "1970", "2023", "2024-01-01", "2024-02", "2024-03-01"];
        match rng.u8(..13) {
            0..4 => Bare(word(rng)),
            4 => Fuzzy(word(rng)),
            5 | 6 => Quoted(Vec::from_iter((0..rng.usize(1..3)).map(|_| word(rng))).join(" ")),
            7 | 8 => {
                let shapes =
                    ["كىتا*", "*تاب*", "*ى", "ك*ا*", "kit*", "*ab", "ки*", "*", "*ش*", "𐐨*", "20*"];
                let parts = rng.choice(shapes).unwrap().split('*').map(String::from).collect();
                Wildcard(rng.choice(["سۇ", "kitab"]).filter(|_| rng.u8(..4) == 0), parts)
            }
            9 => rng.choice([Sender, Chat]).unwrap()(rng.choice(NAMES).unwrap()),
            10 => Id(rng.choice(["7", "07", "-7", "x", "1", "64", "130"]).unwrap()),
            _ => {
                let first = rng.usize(..DATES.len());
                let (start, end) = (DATES[first], DATES[rng.usize(first..DATES.len())]);
                let (start, end) =
                    rng.choice([(start, end), (end, end), ("", end), (start, "")]).unwrap();
                Dates(start, end)
            }
        }
    }

    /// Each leaf in order, and whether an even number of negations stands over it.
    fn leaves<'a>(&'a self, is_wanted: bool, leaves: &mut Vec<(&'a Expression, bool)>) {
        match self {
            All(parts) | Any(parts) => parts.iter().for_each(|part| part.leaves(is_wanted, leaves)),
            Not(part) => part.leaves(!is_wanted, leaves),
            leaf => leaves.push((leaf, is_wanted)),
        }
    }

    /// Its truth, given that of each leaf in order.
    fn holds(&self, leaves: &mut dyn Iterator<Item = bool>) -> bool {
        let mut true_ones =
            |parts: &[Expression]| parts.iter().filter(|part| part.holds(leaves)).count();
        match self {
            All(parts) => true_ones(parts) == parts.len(),
            Any(parts) => true_ones(parts) > 0,
            Not(part) => !part.holds(leaves),
            _ => leaves.next().unwrap(),
        }
    }

    /// What a leaf makes of each row.
    fn findings(&self, rows: &[Row]) -> Vec<Finding> {
        let Some(language) = rows.first().map(|row| row.language) else { return Vec::new() };
        let slots = |text: &str, automaton: &dyn Fn(&str) -> WordAutomaton| -> Vec<_> {
            words(text, language).iter().map(|word| (automaton(&word.0), word.2)).collect()
        };
        let in_any_script = |word: &str| WordAutomaton::wildcard(&[word.into()], language);
        let mut typed = None;
        let mut slots = match self {
            Bare(text) | Fuzzy(text) if words(text, language).len() > 1 => {
                slots(text, &in_any_script)
            }
            Bare(text) | Fuzzy(text) => {
                typed = words(text, language).pop().map(|word| word.0);
                let automaton = if matches!(self, Bare(_)) {
                    WordAutomaton::bare
                } else {
                    WordAutomaton::fuzzy
                };
                slots(text, &|word| automaton(word, language))
            }
            Quoted(text) => slots(text, &WordAutomaton::exact),
            Sender(name) | Chat(name) => slots(name, &WordAutomaton::exact),
            Wildcard(before, parts) => {
                let mut slots = slots(before.unwrap_or_default(), &in_any_script);
                slots.push((WordAutomaton::wildcard(parts, language), false));
                slots
            }
            _ => Vec::new(),
        };
        let mut find = |words: &[Word]| -> Vec<Range<usize>> {
            let length = slots.len();
            let fits = |run: &&[Word]| {
                let mut pairs = run.iter().zip(&mut slots);
                length > 0
                    && pairs
                        .all(|(word, (slot, joined))| slot.matches(&word.0) && (word.2 || !*joined))
            };
            words
                .windows(length.max(1))
                .filter(fits)
                .map(|run| run[0].1.start..run[length - 1].1.end)
                .collect()
        };
        let finding = |row: &Row| {
            let message = &row.message;
            let mut is_named = |own: Option<&str>, name| {
                own.is_some_and(|own| own == name || !find(&words(own, language)).is_empty())
            };
            let passes = match self {
                Sender(name) => is_named(message.sender(), *name),
                Chat(name) => is_named(message.chat(), *name),
                Id(id) => message.id() == Some(id),
                Dates(start, end) => {
                    message.date().map(|date| date.to_string()).is_some_and(|date| {
                        date[..start.len()] >= **start && date[..end.len()] <= **end
                    })
                }
                _ => {
                    let ranges = find(&row.text);
                    let count = ranges.len() + find(&row.subject).len();
                    let is_typed = row
                        .text
                        .iter()
                        .chain(&row.subject)
                        .any(|word| Some(&word.0) == typed.as_ref());
                    return Finding { passes: count > 0, count, is_typed, ranges };
                }
            };
            Finding { passes, ..Finding::default() }
        };
        rows.iter().map(finding).collect()
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined =
            |parts: &[Expression], by| Vec::from_iter(parts.iter().map(Self::to_string)).join(by);
        match self {
            Bare(word) => write!(f, "{word}"),
            Fuzzy(word) => write!(f, "{word}~"),
            Quoted(text) => write!(f, "\"{text}\""),
            Wildcard(None, parts) => write!(f, "{}", parts.join("*")),
            Wildcard(Some(before), parts) => write!(f, "{before}-{}", parts.join("*")),
            Sender(name) => write!(f, "from:\"{name}\""),
            Chat(name) => write!(f, "chat:\"{name}\""),
            Id(id) => write!(f, "id:{id}"),
            Dates(start, end) if start == end => write!(f, "date:{start}"),
            Dates(start, end) => write!(f, "date:{start}..{end}"),
            // AND binds before OR, so it needs no brackets of its own.
            All(parts) => write!(f, "{}", joined(parts, [" ", " AND "][parts.len() % 2])),
            Any(parts) => write!(f, "({})", joined(parts, " OR ")),
            Not(part) if matches!(**part, All(_) | Not(_)) => write!(f, "NOT ({part})"),
            Not(part) => write!(f, "-{part}"),
        }
    }
}

#[derive(Default)]
struct Finding {
    passes: bool,
    /// How often its words stand in the text and the subject.
    count: usize,
    is_typed: bool,
    ranges: Vec<Range<usize>>,
}

pub(super) struct NaiveHit {
    pub(super) archive: usize,
    /// Its place among that archive's rows.
    pub(super) place: usize,
    pub(super) score: f64,
    pub(super) ranges: Vec<Range<usize>>,
}

/// The hits in import order. Deleted rows are no hits, but count in BM25's statistics.
pub(super) fn rank(expression: &Expression, archives: &[&[Row]]) -> Vec<NaiveHit> {
    let mut leaves = Vec::new();
    expression.leaves(true, &mut leaves);
    let findings =
        |leaf: &Expression| Vec::from_iter(archives.iter().flat_map(|rows| leaf.findings(rows)));
    let findings: Vec<Vec<Finding>> = leaves.iter().map(|(leaf, _)| findings(leaf)).collect();
    let rows = archives.iter().enumerate();
    let rows: Vec<_> =
        rows.flat_map(|(at, rows)| rows.iter().enumerate().map(move |row| (at, row))).collect();
    let total = rows.len() as f64;
    let average = rows.iter().map(|(_, (_, row))| f64::from(row.length())).sum::<f64>() / total;
    let weight = |(findings, (_, is_wanted)): (&Vec<Finding>, &(_, bool))| {
        let holders =
            findings.iter().filter(|finding| *is_wanted && finding.count > 0).count() as f64;
        if holders > 0.0 {
            2.2 * (1.0 + (total - holders + 0.5) / (holders + 0.5)).ln()
        } else {
            0.0
        }
    };
    let weights: Vec<f64> = findings.iter().zip(&leaves).map(weight).collect();

    let mut hits = Vec::new();
    for (at, &(archive, (place, row))) in rows.iter().enumerate() {
        if row.is_deleted || !expression.holds(&mut findings.iter().map(|all| all[at].passes)) {
            continue;
        }
        let length =
            (0..=255).map(Lengths::words).take_while(|&words| words <= row.length()).last();
        let half = 1.2 * (0.25 + 0.75 * f64::from(length.unwrap()) / average);
        let (mut score, mut marked) = (0.0, Vec::new());
        for (all, &weight) in findings.iter().zip(&weights).filter(|(_, weight)| **weight > 0.0) {
            let count = all[at].count.min(127) as f64;
            score += weight * count / (count + half);
            score += if all[at].is_typed { weights.iter().sum() } else { 0.0 };
            marked.extend(all[at].ranges.iter().cloned());
        }
        marked.sort_by_key(|range| range.start);
        let mut ranges: Vec<Range<usize>> = Vec::new();
        for range in marked {
            match ranges.last_mut() {
                Some(last) if range.start < last.end => last.end = last.end.max(range.end),
                _ => ranges.push(range),
            }
        }
        hits.push(NaiveHit { archive, place, score, ranges });
    }
    hits
}
