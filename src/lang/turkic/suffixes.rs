//! The suffixes of a language and their order, as a graph with a tree of symbols for each slot.

use std::ops::Range;

use super::alphabet::{Alphabet, LetterSet};
use super::harmony::{BACK_OR_FRONT, Context, Harmony, SymbolOutcome};
use super::rules::Owed;

/// A point of the graph: the start of a slot, or a place inside its suffixes.
pub(super) type Point = u16;

/// The slot in which a word ends.
const END: Point = 0;

/// A place between two letters after a stem.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SuffixPlace {
    pub point: Point,
    pub context: Context,
}

/// A suffix, as the rules write it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Suffix {
    pub slot: &'static str,
    pub notation: &'static str,
    pub next: &'static str,
}

#[derive(Clone, PartialEq)]
enum Move {
    /// Reads a letter by one of these outcomes. An optional one is skipped after a letter of its kind.
    Read {
        outcomes: Range<u16>,
        is_optional: bool,
    },
    OnlyAfter(LetterSet),
    FreeHarmony,
    /// Ends the suffix with this number.
    Finish(u16),
}

#[derive(Clone)]
struct SuffixEdge {
    action: Move,
    to: Point,
    /// Includes each letter that may be the first to be read by way of this edge.
    firsts: LetterSet,
}

/// Stands in a set of letters for the end of the word.
pub(super) const WORD_END: LetterSet = 1 << 63;

pub(super) struct Suffixes {
    pub harmony: Harmony,
    pub list: Vec<Suffix>,
    slots: Vec<&'static str>,
    edges: Vec<Vec<SuffixEdge>>,
    /// For each point, the `firsts` of all its edges.
    firsts: Vec<LetterSet>,
    outcomes: Vec<SymbolOutcome>,
    symbols: Vec<(char, Range<u16>)>,
}

impl Suffixes {
    pub(super) fn new(rules: &'static str, alphabet: &Alphabet, harmony: Harmony) -> Suffixes {
        let (mut list, mut slots) = (Vec::new(), vec!["End"]);
        for line in rules.lines() {
            let rule = line.split_once('#').map_or(line, |(rule, _)| rule);
            let Some((notations, next)) = rule.split_once('>') else { continue };
            let (mut notations, next) = (notations.split_ascii_whitespace(), next.trim());
            let slot = notations.next().unwrap_or_default();
            if !slots.contains(&slot) {
                slots.push(slot);
            }
            list.extend(notations.map(|notation| Suffix { slot, notation, next }));
        }
        let (edges, firsts) = (vec![Vec::new(); slots.len()], Vec::new());
        let mut graph = Suffixes {
            harmony,
            list,
            slots,
            edges,
            firsts,
            outcomes: Vec::new(),
            symbols: Vec::new(),
        };
        (0..graph.list.len()).for_each(|number| graph.add(number, alphabet));
        graph.firsts = vec![0; graph.edges.len()];
        graph.firsts[usize::from(END)] = WORD_END;
        (0..graph.edges.len()).for_each(|point| _ = graph.find_firsts(point));
        graph
    }

    /// The start of the slot with this name.
    pub(super) fn slot(&self, name: &str) -> Point {
        let slot = self.slots.iter().position(|slot| *slot == name);
        slot.expect("the rules, which are tested, define each slot that they name") as Point
    }

    /// The notation of each of the suffixes with these numbers that is not empty.
    pub(super) fn written(&self, suffixes: &[u16]) -> impl Iterator<Item = &'static str> {
        let notations = suffixes.iter().map(|&suffix| self.list[usize::from(suffix)].notation);
        notations.filter(|&notation| notation != "-")
    }

    fn add(&mut self, number: usize, alphabet: &Alphabet) {
        let Suffix { slot, notation, next } = self.list[number];
        let (mut point, mut signs) = (usize::from(self.slot(slot)), notation.chars());
        while let Some(sign) = signs.next() {
            let action = match sign {
                '-' | ')' => continue,
                '~' => Move::FreeHarmony,
                '[' => {
                    let letters = signs.by_ref().take_while(|&letter| letter != ']');
                    Move::OnlyAfter(letters.fold(0, |set, letter| set | alphabet.bit(letter)))
                }
                _ => {
                    let is_optional = sign == '(';
                    let name = if is_optional { signs.next().unwrap_or(sign) } else { sign };
                    Move::Read { outcomes: self.symbol(name, alphabet), is_optional }
                }
            };
            let known = self.edges[point].iter().find(|edge| edge.action == action);
            point = known.map(|edge| usize::from(edge.to)).unwrap_or_else(|| {
                let to = self.edges.len();
                self.edges[point].push(SuffixEdge { action, to: to as Point, firsts: 0 });
                self.edges.push(Vec::new());
                to
            });
        }
        let finish =
            SuffixEdge { action: Move::Finish(number as u16), to: self.slot(next), firsts: 0 };
        self.edges[point].push(finish);
    }

    fn symbol(&mut self, name: char, alphabet: &Alphabet) -> Range<u16> {
        if let Some((_, outcomes)) = self.symbols.iter().find(|(known, _)| *known == name) {
            return outcomes.clone();
        }
        let first = self.outcomes.len() as u16;
        self.harmony.add_outcomes(name, alphabet, &mut self.outcomes);
        let outcomes = first..self.outcomes.len() as u16;
        assert!(!outcomes.is_empty(), "the rules, which are tested, define the symbol {name}");
        self.symbols.push((name, outcomes.clone()));
        outcomes
    }

    fn outcomes(&self, range: &Range<u16>) -> &[SymbolOutcome] {
        &self.outcomes[usize::from(range.start)..usize::from(range.end)]
    }

    fn find_firsts(&mut self, point: usize) -> LetterSet {
        if self.firsts[point] == 0 {
            for index in 0..self.edges[point].len() {
                let SuffixEdge { action, to, .. } = self.edges[point][index].clone();
                let (mut firsts, mut may_pass) = (0, true);
                if let Move::Read { outcomes, is_optional } = action {
                    firsts =
                        self.outcomes(&outcomes).iter().fold(0, |set, it| set | 1 << it.letter);
                    may_pass = is_optional;
                }
                if may_pass {
                    firsts |= self.find_firsts(usize::from(to));
                }
                self.edges[point][index].firsts = firsts;
                self.firsts[point] |= firsts;
            }
        }
        self.firsts[point]
    }

    /// Includes each letter that may follow `place`, and `WORD_END` if the word may end there.
    #[inline]
    pub(super) fn expects(&self, place: SuffixPlace) -> LetterSet {
        self.firsts[usize::from(place.point)]
            & match place.context.owed {
                Owed::Nothing => LetterSet::MAX,
                Owed::Vowel | Owed::Link => self.harmony.vowels,
                Owed::Syllable => !(self.harmony.vowels | WORD_END),
            }
    }

    /// Tells `walker` of each place after reading `wanted`, which is one letter or `WORD_END`.
    pub(super) fn step(&self, place: SuffixPlace, wanted: LetterSet, walker: &mut impl Walker) {
        let SuffixPlace { point, context } = place;
        if self.expects(place) & wanted == 0 {
            return;
        }
        if point == END {
            return walker.reach(place);
        }
        for edge in self.edges[usize::from(point)].iter().filter(|edge| edge.firsts & wanted != 0) {
            let mut passed = SuffixPlace { point: edge.to, context };
            match &edge.action {
                Move::Read { outcomes, is_optional } => {
                    let outcomes = self.outcomes(outcomes);
                    let is_vowel = |letter: u8| self.harmony.vowels & 1 << letter != 0;
                    if *is_optional && is_vowel(outcomes[0].letter) == is_vowel(context.last) {
                        self.step(passed, wanted, walker);
                        continue;
                    }
                    for outcome in outcomes.iter().filter(|outcome| 1 << outcome.letter == wanted) {
                        if let Some(context) = self.harmony.after(context, outcome) {
                            walker.reach(SuffixPlace { context, ..passed });
                        }
                    }
                }
                Move::OnlyAfter(letters) if letters & 1 << context.last == 0 => {}
                Move::OnlyAfter(_) => self.step(passed, wanted, walker),
                Move::FreeHarmony => {
                    passed.context.harmonies = BACK_OR_FRONT;
                    self.step(passed, wanted, walker);
                }
                Move::Finish(suffix) => {
                    walker.enter(*suffix);
                    self.step(passed, wanted, walker);
                    walker.leave();
                }
            }
        }
    }
}

/// Follows a step through the graph.
pub(super) trait Walker {
    fn reach(&mut self, place: SuffixPlace);

    /// The places reached until the matching `leave` lie past the end of this suffix.
    fn enter(&mut self, _suffix: u16) {}

    fn leave(&mut self) {}
}

impl<F: FnMut(SuffixPlace)> Walker for F {
    fn reach(&mut self, place: SuffixPlace) {
        self(place);
    }
}
