//! What a query means, worked out message by message on plain text.
//!
//! Only the splitter and the automaton of a single word are borrowed; `lang` tests those.

use std::collections::BTreeSet;
use std::ops::Range;

use super::expression::Expression::{self, *};
use crate::index::Lengths;
use crate::lang::{Closeness, Language, PartSplitter, WordAutomaton, WordStanding};
use crate::message::Message;

#[derive(Debug)]
struct Word {
    folded: String,
    range: Range<usize>,
    joined: bool,
    standing: WordStanding,
}

/// A text with its words.
#[derive(Debug)]
struct Split {
    text: String,
    words: Vec<Word>,
}

impl Split {
    fn new(text: &str, language: Language) -> Split {
        let mut words = Vec::new();
        PartSplitter::new(language).words(text, |word, standing| {
            let folded = word.folded.into();
            words.push(Word { folded, range: word.range, joined: word.joined, standing });
        });
        Split { text: text.into(), words }
    }

    fn without(&self, hidden: Option<WordStanding>) -> Vec<&Word> {
        self.words.iter().filter(|word| Some(word.standing) != hidden).collect()
    }

    fn sign_after(&self, word: &Word) -> String {
        self.text[word.range.end..].chars().take_while(|c| "+#".contains(*c)).collect()
    }
}

fn is_ideograph(word: &str) -> bool {
    word.chars().count() == 1 && word.chars().all(|c| ('\u{4E00}'..='\u{9FFF}').contains(&c))
}

fn is_number(word: &str) -> bool {
    word.chars().all(|c| c.is_ascii_digit())
}

/// A message in an archive's files.
#[derive(Debug)]
pub(super) struct Row {
    pub(super) number: u64,
    pub(super) message: Message,
    pub(super) is_deleted: bool,
    language: Language,
    text: Split,
    subject: Split,
}

impl Row {
    pub(super) fn new(number: u64, message: Message, language: Language) -> Row {
        let text = Split::new(message.text(), language);
        let subject = Split::new(&message.subject().unwrap_or_default(), language);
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
        [&self.text, &self.subject]
            .map(|split| split.without(Some(WordStanding::Part)).len() as u32)
            .iter()
            .sum()
    }
}

struct Slot {
    typed: String,
    words: WordAutomaton,
    joined: bool,
    sign: String,
}

enum Reading {
    Row { slots: Vec<Slot>, hidden: Option<WordStanding>, closest: Closeness },
    Number(String),
}

impl Reading {
    fn of_whole_words(
        text: &str,
        language: Language,
        words: impl Fn(&str) -> WordAutomaton,
    ) -> Reading {
        let split = Split::new(text, language);
        let slot = |word: &Word| Slot {
            typed: word.folded.clone(),
            words: words(&word.folded),
            joined: word.joined,
            sign: String::new(),
        };
        let slots = split.without(Some(WordStanding::Part)).into_iter().map(slot).collect();
        Reading::Row { slots, hidden: Some(WordStanding::Part), closest: Closeness::Identical }
    }

    fn of_name(text: &str, language: Language) -> Reading {
        Reading::of_whole_words(text, language, |word| {
            match is_number(word) || is_ideograph(word) {
                true => WordAutomaton::exact(word),
                false => WordAutomaton::name(word, language),
            }
        })
    }

    /// The readings of a bare word or of a loose phrase.
    fn of_loose(text: &str, language: Language, is_phrase: bool) -> Vec<Reading> {
        let split = Split::new(text, language);
        let row = |typed: &[&Word], hidden: WordStanding, closest: Closeness| {
            let slot = |(place, word): (usize, &&Word)| {
                let (folded, sign) = (&*word.folded, split.sign_after(word));
                let is_sign = text[..word.range.end].ends_with(|c: char| c.is_ascii_alphanumeric())
                    && !text[word.range.end + sign.len()..].starts_with(char::is_alphanumeric);
                let sign = if is_sign { sign } else { String::new() };
                let words = match typed.len() {
                    _ if !sign.is_empty() => WordAutomaton::exact(folded),
                    1 => WordAutomaton::bare(folded, language),
                    _ if is_number(folded) || is_ideograph(folded) => WordAutomaton::exact(folded),
                    _ if is_phrase => WordAutomaton::bare(folded, language),
                    all if place + 1 == all => WordAutomaton::forms(folded, language),
                    _ => WordAutomaton::name(folded, language),
                };
                Slot { typed: folded.into(), words, joined: word.joined, sign }
            };
            let slots = typed.iter().enumerate().map(slot).collect();
            Reading::Row { slots, hidden: Some(hidden).filter(|_| typed.len() > 1), closest }
        };
        let (words, parts) =
            (split.without(Some(WordStanding::Part)), split.without(Some(WordStanding::Compound)));
        let has_seams = parts.len() > words.len();
        let mut readings = vec![row(
            &words,
            if has_seams { WordStanding::Part } else { WordStanding::Compound },
            Closeness::Identical,
        )];
        if has_seams && parts.len() <= words.len() + 3 {
            readings.push(row(&parts, WordStanding::Compound, Closeness::Form));
        }
        let digits: String = words.iter().map(|word| &*word.folded).collect();
        readings.extend(
            (is_number(&digits) && (7..=32).contains(&digits.len()))
                .then_some(Reading::Number(digits)),
        );
        readings
    }

    fn find(&mut self, split: &Split) -> Vec<(Range<usize>, Closeness)> {
        match self {
            Reading::Row { slots, .. } if slots.is_empty() => Vec::new(),
            Reading::Row { slots, hidden, closest } => {
                let (words, length) = (split.without(*hidden), slots.len());
                let occurrence = |run: &[&Word]| {
                    let mut least = *closest;
                    for (word, slot) in run.iter().zip(&mut *slots) {
                        let has_sign = slot.sign.is_empty() || slot.sign == split.sign_after(word);
                        (has_sign && (word.joined || !slot.joined)).then_some(())?;
                        let closeness = slot.words.closeness(&word.folded)?;
                        least =
                            if word.folded == slot.typed { least } else { least.min(closeness) };
                        least = if word.standing == WordStanding::Part {
                            least.min(Closeness::Form)
                        } else {
                            least
                        };
                    }
                    Some((
                        run[0].range.start
                            ..run[length - 1].range.end + slots[length - 1].sign.len(),
                        least,
                    ))
                };
                words.windows(length).filter_map(occurrence).collect()
            }
            Reading::Number(digits) => {
                let words = split.without(Some(WordStanding::Compound));
                let is_it = |run: &&[&Word]| {
                    let gaps = run
                        .windows(2)
                        .map(|pair| &split.text[pair[0].range.end..pair[1].range.start]);
                    let all: String = run.iter().map(|word| &*word.folded).collect();
                    let has_plus = split.text[..run[0].range.start].ends_with('+');
                    let before =
                        all.strip_suffix(&**digits).filter(|it| it.len() < run[0].folded.len());
                    gaps.into_iter().all(|gap| gap.chars().count() <= 3 && !gap.contains('\n'))
                        && before.is_some_and(|it| {
                            it.is_empty() || it == "0" || has_plus && it.len() <= 3
                        })
                };
                let from = |start: usize| {
                    let numbers =
                        words[start..].iter().take_while(|word| is_number(&word.folded)).count();
                    let run =
                        (1..=numbers).map(|length| &words[start..start + length]).find(is_it)?;
                    Some((run[0].range.start..run[run.len() - 1].range.end, Closeness::Form))
                };
                (0..words.len()).filter_map(from).collect()
            }
        }
    }

    /// For each slot, how many different terms of the row fit it.
    fn terms_in(&mut self, row: &Row) -> Vec<usize> {
        let Reading::Row { slots, hidden, .. } = self else { return Vec::new() };
        let hidden = hidden.filter(|&hidden| hidden == WordStanding::Part);
        let words = [row.text.without(hidden), row.subject.without(hidden)].concat();
        let terms = |slot: &mut Slot| {
            let fitting = words.iter().filter(|word| slot.words.matches(&word.folded));
            let terms = fitting.map(|word| (&word.folded, word.standing == WordStanding::Part));
            terms.collect::<BTreeSet<_>>().len()
        };
        slots.iter_mut().map(terms).collect()
    }
}

/// What a leaf makes of one row.
#[derive(Default)]
struct Finding {
    passes: bool,
    /// The closeness and the count of its best reading.
    best: Option<(Closeness, usize)>,
    terms: Vec<usize>,
    ranges: Vec<Range<usize>>,
}

fn readings(leaf: &Expression, language: Language) -> Vec<Reading> {
    let in_any_script = |word: &str| WordAutomaton::wildcard(&[word.into()], language);
    vec![match leaf {
        Bare(text) => return Reading::of_loose(text, language, false),
        Loose(text) => return Reading::of_loose(text, language, true),
        Fuzzy(text) if is_graded(leaf, language) => {
            Reading::of_whole_words(text, language, |word| WordAutomaton::fuzzy(word, language))
        }
        Fuzzy(text) => Reading::of_whole_words(text, language, in_any_script),
        Quoted(text) => Reading::of_whole_words(text, language, WordAutomaton::exact),
        Named { value, is_whole: false, .. } => Reading::of_name(value, language),
        Wildcard(before, parts) => {
            let mut reading =
                Reading::of_whole_words(before.unwrap_or_default(), language, in_any_script);
            if let Reading::Row { slots, .. } = &mut reading {
                slots.push(Slot {
                    typed: String::new(),
                    words: WordAutomaton::wildcard(parts, language),
                    joined: false,
                    sign: String::new(),
                });
            }
            reading
        }
        _ => return Vec::new(),
    }]
}

fn is_graded(leaf: &Expression, language: Language) -> bool {
    match leaf {
        Fuzzy(text) => Split::new(text, language).without(Some(WordStanding::Part)).len() == 1,
        _ => matches!(leaf, Bare(_) | Loose(_)),
    }
}

fn finding(leaf: &Expression, readings: &mut [Reading], row: &Row) -> Finding {
    let message = &row.message;
    let passes = match leaf {
        Named { field, value, .. } => {
            let list =
                message.fields().find(|(name, _)| *name == "to").map_or("[]", |(_, json)| json);
            let own: Vec<String> = match *field {
                "from" => Vec::from_iter(message.sender.clone()),
                "chat" => Vec::from_iter(message.chat.clone()),
                _ => serde_json::from_str(list).unwrap(),
            };
            let mut holds = |own: &str| {
                readings.iter_mut().any(|it| !it.find(&Split::new(own, row.language)).is_empty())
            };
            own.iter().any(|own| own == value || holds(own))
        }
        Id(id) => message.id() == Some(id),
        Dates(start, end) => {
            let date = message.date().map(|date| date.to_string());
            date.is_some_and(|date| date[..start.len()] >= **start && date[..end.len()] <= **end)
        }
        _ => {
            let mut finding = Finding { terms: readings[0].terms_in(row), ..Finding::default() };
            for reading in readings {
                let (in_text, in_subject) = (reading.find(&row.text), reading.find(&row.subject));
                let closest =
                    in_text.iter().chain(&in_subject).map(|(_, closeness)| *closeness).max();
                let count = (in_text.len() + in_subject.len()).min(63);
                finding.best = finding.best.max(closest.map(|closest| (closest, count)));
                finding.ranges.extend(in_text.into_iter().map(|(range, _)| range));
            }
            return Finding { passes: finding.best.is_some(), ..finding };
        }
    };
    Finding { passes, ..Finding::default() }
}

pub(super) struct NaiveHit {
    pub(super) archive: usize,
    /// Its place among that archive's rows.
    pub(super) place: usize,
    pub(super) score: f64,
    pub(super) ranges: Vec<Range<usize>>,
}

/// The hits in import order. Deleted rows are no hits, but count in the statistics.
pub(super) fn rank(expression: &Expression, archives: &[&[Row]]) -> Vec<NaiveHit> {
    let mut leaves = Vec::new();
    expression.leaves(true, &mut leaves);
    let findings = |leaf: &Expression| -> Vec<Finding> {
        let of_archive = |rows: &&[Row]| {
            let mut readings = rows.first().map_or(Vec::new(), |row| readings(leaf, row.language));
            Vec::from_iter(rows.iter().map(|row| finding(leaf, &mut readings, row)))
        };
        archives.iter().flat_map(of_archive).collect()
    };
    let findings: Vec<Vec<Finding>> = leaves.iter().map(|(leaf, _)| findings(leaf)).collect();
    let rows = archives.iter().enumerate();
    let rows: Vec<_> =
        rows.flat_map(|(at, rows)| rows.iter().enumerate().map(move |row| (at, row))).collect();
    let total = rows.len() as f64;
    let average = rows.iter().map(|(_, (_, row))| f64::from(row.length())).sum::<f64>() / total;
    let weight = |findings: &Vec<Finding>| {
        let rarity = |slot: usize| {
            let holders = total
                .min(findings.iter().filter_map(|it| it.terms.get(slot)).sum::<usize>() as f64);
            (1.0 + (total - holders + 0.5) / (holders + 0.5)).ln()
        };
        2.2 * (0..findings.iter().map(|it| it.terms.len()).max().unwrap_or(0))
            .map(rarity)
            .sum::<f64>()
    };
    let weights: Vec<f64> = findings.iter().map(weight).collect();

    let mut hits = Vec::new();
    for (at, &(archive, (place, row))) in rows.iter().enumerate() {
        if row.is_deleted || !expression.holds(&mut findings.iter().map(|all| all[at].passes)) {
            continue;
        }
        let length =
            (0..=255).map(Lengths::words).take_while(|&words| words <= row.length()).last();
        let half = 1.2 * (0.25 + 0.75 * f64::from(length.unwrap()) / average);
        let (mut score, mut marked) = (0.0, Vec::new());
        for ((all, weight), (leaf, is_wanted)) in findings.iter().zip(&weights).zip(&leaves) {
            let Some((closeness, count)) = all[at].best.filter(|_| *is_wanted) else { continue };
            let share = count as f64 / (count as f64 + half);
            let graded = 0.6 + 0.1 * (f64::from(closeness as u8) + share);
            score += weight * if is_graded(leaf, row.language) { graded } else { share };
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
