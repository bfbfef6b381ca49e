//! Drawing queries from the messages by a seeded rule.
//!
//! Each query is made at one random word of the text, so it has a hit, and a word, chat or sender is
//! as likely to be asked for as it is common. Words are classed by the share of messages that hold
//! them, which the peer counts: boghum has no say in the choice.

use std::ops::Range;

use anyhow::{Result, ensure};
use boghum::Language;
use clap::ValueEnum;
use fastrand::Rng;
use tantivy::tokenizer::Token;

use super::{Clause, Kind, Question};
use crate::messages::Message;
use crate::peers::{Stock, tokens};
use crate::strings::seeded;

/// A kind gets fewer queries if this many tries give no more, as when all messages are in one chat.
const TRIES: usize = 20_000;

/// In how many of ten million messages a word stands.
type Class = Range<u64>;
const RARE: Class = 1_500..2_500;
const MIDDLING: Class = 10_000..100_000;
const COMMON: Class = 100_000..u64::MAX;
const NOT_RARE: Class = MIDDLING.start..COMMON.end;
const EVERY: Class = 1..u64::MAX;

pub fn questions(
    sample: &[Message],
    language: Language,
    stock: &Stock,
    per_kind: usize,
) -> Result<Vec<Question>> {
    let words: Vec<Vec<Token>> =
        sample.iter().map(|message| tokens(&message.text, language)).collect();
    // For each word of the sample, the number of its message.
    let owners: Vec<usize> = (0..sample.len())
        .flat_map(|message| std::iter::repeat_n(message, words[message].len()))
        .collect();
    ensure!(!owners.is_empty(), "the messages have no words");

    let mut all = Vec::new();
    for &kind in Kind::value_variants() {
        let mut rng = seeded();
        let goal = all.len() + per_kind;
        for _ in 0..TRIES {
            let owner = owners[rng.usize(..owners.len())];
            let mut draw =
                Draw { message: &sample[owner], words: &words[owner], stock, rng: &mut rng };
            let Some(clauses) = draw.clauses(kind) else { continue };
            let question = Question { kind, clauses, hits_without_term: 0 };
            if !all.contains(&question) {
                all.push(question);
            }
            if all.len() == goal {
                break;
            }
        }
    }
    Ok(all)
}

/// One try at making a query from a message.
struct Draw<'a> {
    message: &'a Message<'a>,
    words: &'a [Token],
    stock: &'a Stock,
    rng: &'a mut Rng,
}

impl Draw<'_> {
    fn is_in(&self, word: &str, class: &Class) -> bool {
        let share = || self.stock.holders(word) * 10_000_000 / self.stock.messages();
        word.chars().all(char::is_alphabetic) && class.contains(&share())
    }

    /// The word at a random place, if it is of the class.
    fn word(&mut self, class: Class) -> Option<String> {
        let word = &self.rng.choice(self.words)?.text;
        self.is_in(word, &class).then(|| word.clone())
    }

    /// The two words at a random place, if both are of the class and no punctuation parts them.
    fn phrase(&mut self, class: Class) -> Option<Clause> {
        let start = self.rng.usize(..self.words.len());
        let [first, second] = self.words.get(start..start + 2)? else { return None };
        let between = &self.message.text[first.offset_to..second.offset_from];
        let fits = matches!(between, "" | " ")
            && self.is_in(&first.text, &class)
            && self.is_in(&second.text, &class);
        fits.then(|| Clause::Phrase(vec![first.text.clone(), second.text.clone()]))
    }

    /// Any word of the class in the message but `taken`.
    fn other_word(&mut self, class: Class, taken: &str) -> Option<String> {
        let words = self.words.iter().map(|word| &word.text);
        let fitting: Vec<_> =
            words.filter(|&word| word != taken && self.is_in(word, &class)).collect();
        self.rng.choice(fitting).cloned()
    }

    fn pair(&mut self, first: Class, second: Class) -> Option<Vec<Clause>> {
        let first = self.word(first)?;
        let second = self.other_word(second, &first)?;
        Some(vec![Clause::Word(first), Clause::Word(second)])
    }

    fn clauses(&mut self, kind: Kind) -> Option<Vec<Clause>> {
        let message = self.message;
        let chat = || message.chat.clone().map(Clause::Chat);
        let sender = || message.from.clone().map(Clause::Sender);
        let day = message.utc_date().ok()?.map(|time| time.date());
        Some(match kind {
            Kind::Rare => vec![Clause::Word(self.word(RARE)?)],
            Kind::Middling => vec![Clause::Word(self.word(MIDDLING)?)],
            Kind::Common => vec![Clause::Word(self.word(COMMON)?)],
            Kind::RareAndCommon => self.pair(RARE, COMMON)?,
            Kind::TwoCommon => self.pair(COMMON, COMMON)?,
            Kind::AnyOfThree => {
                let rare = self.word(RARE)?;
                let middling = self.other_word(MIDDLING, &rare)?;
                let common = self.other_word(COMMON, &rare)?;
                vec![Clause::AnyOf(vec![rare, middling, common])]
            }
            Kind::MiddlingPhrase => vec![self.phrase(MIDDLING)?],
            Kind::CommonPhrase => vec![self.phrase(COMMON)?],
            Kind::Bare => vec![Clause::Bare { word: self.word(EVERY)?, terms: Vec::new() }],
            Kind::WordYear => {
                vec![Clause::Word(self.word(NOT_RARE)?), Clause::Date(day?.year().to_string())]
            }
            Kind::WordNewest | Kind::ChatNewest if day.is_none() => return None,
            Kind::WordNewest => vec![Clause::Word(self.word(NOT_RARE)?)],
            Kind::ChatNewest => vec![chat()?],
            Kind::Day => vec![Clause::Date(day?.to_string())],
            Kind::WordChat => vec![Clause::Word(self.word(NOT_RARE)?), chat()?],
            Kind::WordSender => vec![Clause::Word(self.word(NOT_RARE)?), sender()?],
            Kind::Id => vec![Clause::Id(message.id.to_string()), chat()?],
            Kind::GameTerm
            | Kind::GameIntersection
            | Kind::GameUnion
            | Kind::GamePhrase
            | Kind::GameOther => return None,
        })
    }
}
