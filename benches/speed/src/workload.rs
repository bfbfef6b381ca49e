//! The queries, drawn from the chats by a seeded rule.
//!
//! Each query is made from one random message, so it has a hit, and a word, chat or sender is as
//! likely to be asked for as it is common. Words are classed by the share of messages that hold
//! them, which the peer counts: boghum has no say in the choice.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use fastrand::Rng;
use serde::{Deserialize, Serialize};

use crate::chats::ChatMessage;
use crate::peers::Stock;
use crate::sample::seeded;

const QUERIES_OF_A_KIND: usize = 20;

/// In how many of ten million messages a word stands.
type Class = Range<u64>;
const RARE: Class = 1_500..2_500;
const MIDDLING: Class = 10_000..100_000;
const COMMON: Class = 100_000..u64::MAX;
const NOT_RARE: Class = MIDDLING.start..COMMON.end;
const EVERY: Class = 1..u64::MAX;

#[derive(Clone, Copy, PartialEq, ValueEnum, Serialize, Deserialize)]
pub enum Kind {
    Rare,
    Middling,
    Common,
    RareAndCommon,
    TwoCommon,
    AnyOfThree,
    MiddlingPhrase,
    CommonPhrase,
    WordYear,
    WordChat,
    WordSender,
    WordNewest,
    ChatNewest,
    Day,
    Id,
    /// A word without quotes, which the part forms asks for.
    #[value(skip)]
    Bare,
}

impl Kind {
    pub fn title(self) -> &'static str {
        match self {
            Kind::Rare => "A rare word",
            Kind::Middling => "A middling word",
            Kind::Common => "A common word",
            Kind::RareAndCommon => "A rare and a common word",
            Kind::TwoCommon => "Two common words",
            Kind::AnyOfThree => "Any of three words",
            Kind::MiddlingPhrase => "A phrase of middling words",
            Kind::CommonPhrase => "A phrase of common words",
            Kind::WordYear => "A word and a year",
            Kind::WordChat => "A word in a chat",
            Kind::WordSender => "A word from a sender",
            Kind::WordNewest => "A word, newest first",
            Kind::ChatNewest => "A chat, newest first",
            Kind::Day => "One day",
            Kind::Id => "An id in a chat",
            Kind::Bare => "A bare word",
        }
    }

    pub fn is_phrase(self) -> bool {
        matches!(self, Kind::MiddlingPhrase | Kind::CommonPhrase)
    }

    pub fn is_newest_first(self) -> bool {
        matches!(self, Kind::WordNewest | Kind::ChatNewest)
    }
}

/// Something that a hit must have. Words are exact.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Clause {
    Word(String),
    AnyOf(Vec<String>),
    Phrase(Vec<String>),
    Chat(String),
    Sender(String),
    Id(String),
    /// A year or a day in UTC: `2024` or `2024-03-01`.
    Date(String),
}

/// A query, in a form that each program can be given in its own way.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub kind: Kind,
    pub clauses: Vec<Clause>,
}

impl Question {
    /// The query in boghum's syntax.
    pub fn text(&self) -> String {
        let quoted =
            |text: &String| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""));
        let clause = |clause: &Clause| match clause {
            Clause::Word(word) if self.kind == Kind::Bare => word.clone(),
            Clause::Word(word) => quoted(word),
            Clause::AnyOf(words) => words.iter().map(quoted).collect::<Vec<_>>().join(" OR "),
            Clause::Phrase(words) => quoted(&words.join(" ")),
            Clause::Chat(name) => format!("chat:={}", quoted(name)),
            Clause::Sender(name) => format!("from:={}", quoted(name)),
            Clause::Id(id) => format!("id:{id}"),
            Clause::Date(date) => format!("date:{date}"),
        };
        self.clauses.iter().map(clause).collect::<Vec<_>>().join(" ")
    }
}

pub fn choose(sample: &[ChatMessage], stock: &Stock) -> Result<Vec<Question>> {
    ensure!(!sample.is_empty(), "there are too few messages");
    let (mut rng, mut all) = (seeded(), Vec::new());
    for &kind in Kind::value_variants().iter().chain(&[Kind::Bare]) {
        let goal = all.len() + QUERIES_OF_A_KIND;
        for _ in 0..100_000 {
            let message = &sample[rng.usize(..sample.len())];
            let clauses = Draw { message, stock, rng: &mut rng }.clauses(kind);
            let question = clauses.map(|clauses| Question { kind, clauses });
            all.extend(question.filter(|question| !all.contains(question)));
            if all.len() == goal {
                break;
            }
        }
        ensure!(all.len() == goal, "the chats give too few queries of the kind: {}", kind.title());
    }
    Ok(all)
}

/// One try at making a query from a message.
struct Draw<'a> {
    message: &'a ChatMessage<'a>,
    stock: &'a Stock,
    rng: &'a mut Rng,
}

impl Draw<'_> {
    fn is_in(&self, word: &str, class: &Class) -> bool {
        let share = || self.stock.holders(word) * 10_000_000 / self.stock.messages();
        word.chars().all(char::is_alphabetic) && class.contains(&share())
    }

    /// `length` words in a row from a random place, if they are all of the class.
    fn run(&mut self, length: usize, class: Class) -> Option<Vec<String>> {
        let words: Vec<&str> = self.message.text.split(' ').collect();
        // Most places lie beyond a short message's end, so every word of the chats is as likely.
        let start = self.rng.usize(..words.len().max(24));
        let run = words.get(start..start + length)?;
        let fits = run.iter().all(|word| self.is_in(word, &class));
        fits.then(|| run.iter().map(|&word| word.into()).collect())
    }

    fn word(&mut self, class: Class) -> Option<String> {
        self.run(1, class)?.pop()
    }

    /// Any word of the class in the message but `taken`.
    fn other_word(&mut self, class: Class, taken: &str) -> Option<String> {
        let words = self.message.text.split(' ');
        let fitting: Vec<_> =
            words.filter(|&word| word != taken && self.is_in(word, &class)).collect();
        self.rng.choice(fitting).map(String::from)
    }

    fn pair(&mut self, first: Class, second: Class) -> Option<Vec<Clause>> {
        let first = self.word(first)?;
        let second = self.other_word(second, &first)?;
        Some(vec![Clause::Word(first), Clause::Word(second)])
    }

    fn clauses(&mut self, kind: Kind) -> Option<Vec<Clause>> {
        let ChatMessage { id, from, chat, date, .. } = self.message;
        let (chat, sender) = (Clause::Chat(chat.to_string()), Clause::Sender(from.to_string()));
        let period = |like: &str| Some(Clause::Date(date.get(..like.len())?.into()));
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
            Kind::MiddlingPhrase => vec![Clause::Phrase(self.run(2, MIDDLING)?)],
            Kind::CommonPhrase => vec![Clause::Phrase(self.run(2, COMMON)?)],
            Kind::WordYear => vec![Clause::Word(self.word(NOT_RARE)?), period("2024")?],
            Kind::WordChat => vec![Clause::Word(self.word(NOT_RARE)?), chat],
            Kind::WordSender => vec![Clause::Word(self.word(NOT_RARE)?), sender],
            Kind::WordNewest => vec![Clause::Word(self.word(NOT_RARE)?)],
            Kind::ChatNewest => vec![chat],
            Kind::Day => vec![period("2024-03-01")?],
            Kind::Id => vec![Clause::Id(id.to_string()), chat],
            Kind::Bare => vec![Clause::Word(self.word(EVERY)?)],
        })
    }
}
