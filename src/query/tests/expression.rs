//! Random queries, as trees that can be typed out.

use std::fmt;

use fastrand::Rng;

use super::samples::{NAMES, word};

pub(super) enum Expression {
    Bare(&'static str),
    Fuzzy(&'static str),
    Quoted(String),
    Loose(String),
    /// A word that may stand before a dash, and the parts between stars.
    Wildcard(Option<&'static str>, Vec<String>),
    Named {
        field: &'static str,
        value: &'static str,
        is_whole: bool,
    },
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
        let row = |rng: &mut Rng| Vec::from_iter((0..rng.usize(1..4)).map(|_| word(rng))).join(" ");
        match rng.u8(..18) {
            0..4 => Bare(word(rng)),
            4 => Fuzzy(word(rng)),
            5 | 6 | 13 => Quoted(row(rng)),
            14 | 15 => Loose(row(rng)),
            7 | 8 => {
                let shapes =
                    ["كىتا*", "*تاب*", "*ى", "ك*ا*", "kit*", "*ab", "ки*", "*", "*ش*", "𐐨*", "20*"];
                let parts = rng.choice(shapes).unwrap().split('*').map(String::from).collect();
                Wildcard(rng.choice(["سۇ", "kitab"]).filter(|_| rng.u8(..4) == 0), parts)
            }
            9 | 16 | 17 => {
                let field = rng.choice(["from", "chat", "chat", "field.to"]).unwrap();
                Named { field, value: rng.choice(NAMES).unwrap(), is_whole: rng.bool() }
            }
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
    pub(super) fn leaves<'a>(&'a self, is_wanted: bool, leaves: &mut Vec<(&'a Expression, bool)>) {
        match self {
            All(parts) | Any(parts) => parts.iter().for_each(|part| part.leaves(is_wanted, leaves)),
            Not(part) => part.leaves(!is_wanted, leaves),
            leaf => leaves.push((leaf, is_wanted)),
        }
    }

    /// Its truth, given that of each leaf in order.
    pub(super) fn holds(&self, leaves: &mut dyn Iterator<Item = bool>) -> bool {
        let mut true_ones =
            |parts: &[Expression]| parts.iter().filter(|part| part.holds(leaves)).count();
        match self {
            All(parts) => true_ones(parts) == parts.len(),
            Any(parts) => true_ones(parts) > 0,
            Not(part) => !part.holds(leaves),
            _ => leaves.next().unwrap(),
        }
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined =
            |parts: &[Expression], by| Vec::from_iter(parts.iter().map(Self::to_string)).join(by);
        match self {
            // The mark keeps numbers in a row from being read as one.
            Bare(word) => write!(f, "{word}!"),
            Loose(text) => write!(f, "\"{text}\"~"),
            Fuzzy(word) => write!(f, "{word}~"),
            Quoted(text) => write!(f, "\"{text}\""),
            Wildcard(None, parts) => write!(f, "{}", parts.join("*")),
            Wildcard(Some(before), parts) => write!(f, "{before}-{}", parts.join("*")),
            Named { field, value, is_whole } => {
                write!(f, "{field}:{}\"{value}\"", if *is_whole { "=" } else { "" })
            }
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
