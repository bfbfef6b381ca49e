//! The queries, in a form that each program can be given in its own way.
//!
//! `draw` makes them from the messages, and `game` reads those of search-benchmark-game. `forms`
//! finds the terms that tantivy needs for a bare word.

pub mod draw;
pub mod forms;
pub mod game;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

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
    Bare,
    WordYear,
    WordNewest,
    ChatNewest,
    Day,
    WordChat,
    WordSender,
    Id,
    GameTerm,
    GameIntersection,
    GameUnion,
    GamePhrase,
    GameOther,
}

/// Kinds that are reported together. No mean reaches across groups.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Words,
    Phrases,
    Bare,
    Dates,
    Names,
    Game,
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
            Kind::Bare => "A bare word",
            Kind::WordYear => "A word and a year",
            Kind::WordNewest => "A word, newest first",
            Kind::ChatNewest => "A chat, newest first",
            Kind::Day => "One day",
            Kind::WordChat => "A word in a chat",
            Kind::WordSender => "A word from a sender",
            Kind::Id => "An id in a chat",
            Kind::GameTerm => "Game: term",
            Kind::GameIntersection => "Game: intersection",
            Kind::GameUnion => "Game: union",
            Kind::GamePhrase => "Game: phrase",
            Kind::GameOther => "Game: others",
        }
    }

    pub fn group(self) -> Group {
        use Kind::*;
        match self {
            Rare | Middling | Common | RareAndCommon | TwoCommon | AnyOfThree => Group::Words,
            MiddlingPhrase | CommonPhrase => Group::Phrases,
            Bare => Group::Bare,
            WordYear | WordNewest | ChatNewest | Day => Group::Dates,
            WordChat | WordSender | Id => Group::Names,
            GameTerm | GameIntersection | GameUnion | GamePhrase | GameOther => Group::Game,
        }
    }

    pub fn is_newest_first(self) -> bool {
        matches!(self, Kind::WordNewest | Kind::ChatNewest)
    }
}

/// Something that a hit must have. All words but a bare one are exact.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Clause {
    Word(String),
    /// boghum is given the word without quotes, and tantivy the OR of the terms.
    Bare {
        word: String,
        terms: Vec<String>,
    },
    AnyOf(Vec<String>),
    Phrase(Vec<String>),
    /// A hit has the word, and scores higher for each of the optional ones.
    WordAndOptional {
        word: String,
        optional: Vec<String>,
    },
    /// A word that no hit has.
    Without(String),
    Chat(String),
    Sender(String),
    Id(String),
    /// A year or a day in UTC: `2024` or `2024-03-01`.
    Date(String),
}

impl Clause {
    fn text(&self) -> String {
        let quoted = |text: &str| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""));
        let any_of =
            |words: &[String]| Vec::from_iter(words.iter().map(|word| quoted(word))).join(" OR ");
        match self {
            Clause::Word(word) => quoted(word),
            Clause::Bare { word, .. } => word.clone(),
            Clause::AnyOf(words) => any_of(words),
            Clause::Phrase(words) => quoted(&words.join(" ")),
            // boghum has no syntax for an optional word, but this has the same hits.
            Clause::WordAndOptional { word, optional } => {
                format!("{0} ({0} OR {1})", quoted(word), any_of(optional))
            }
            Clause::Without(word) => format!("-{}", quoted(word)),
            Clause::Chat(name) => format!("chat:={}", quoted(name)),
            Clause::Sender(name) => format!("from:={}", quoted(name)),
            Clause::Id(id) => format!("id:{}", quoted(id)),
            Clause::Date(date) => format!("date:{date}"),
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Question {
    pub kind: Kind,
    pub clauses: Vec<Clause>,
    /// How many hits of a bare word no term of tantivy's can stand for. `forms` explains them.
    #[serde(skip)]
    pub hits_without_term: u64,
}

impl Question {
    /// The query in boghum's syntax.
    pub fn text(&self) -> String {
        Vec::from_iter(self.clauses.iter().map(Clause::text)).join(" ")
    }
}
