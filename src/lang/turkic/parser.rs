//! The grammar run backwards: the stems and suffixes that could give a word.

use super::alphabet::LetterSet;
use super::evidence::{StemEvidence, StemLines};
use super::grammar::Grammar;
use super::harmony::{Context, EVERY_HARMONY};
use super::lattice::{Fit, Lattice, LatticeNode};
use super::shapes::{REACH, Sequel};
use super::suffixes::{SuffixPlace, WORD_END, Walker};

/// The most letters that are tried for one word. Real words need a few hundred.
const MOST_STEPS: u32 = 20_000;

/// One way to split a word.
pub(super) struct Parse<'a> {
    pub stem: &'a str,
    pub sequel: &'a Sequel,
    /// Where the stem ends in the word.
    pub end: LatticeNode,
    pub suffixes: &'a [u16],
    pub departures: Departures,
}

/// The letters of a reading that are not standard.
#[derive(Clone, Copy, Default)]
pub(super) struct Departures {
    pub count: u8,
    /// A bit for the number of each loose spelling that they follow.
    pub spellings: u16,
}

impl Departures {
    pub(super) fn is_empty(self) -> bool {
        self.count == 0
    }

    fn and(self, fit: Fit) -> Departures {
        let spelling = if let Fit::Loose(number) = fit { 1 << number } else { 0 };
        Departures {
            count: self.count + u8::from(fit != Fit::Standard),
            spellings: self.spellings | spelling,
        }
    }
}

pub(super) struct StemParser<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice,
    steps_left: u32,
    /// The letters read as the shape of a stem so far.
    shape: String,
    /// One for each number of those letters.
    prefixes: Vec<StemPrefix>,
    /// Room for a stem, and for the suffixes after it.
    stem: String,
    suffixes: Vec<u16>,
}

struct StemPrefix {
    /// In bytes.
    length: usize,
    /// The stems that begin with it.
    stems: StemLines,
}

impl<'a> StemParser<'a> {
    pub(super) fn new(grammar: &'a Grammar, lattice: &'a Lattice) -> StemParser<'a> {
        let prefixes = vec![StemPrefix { length: 0, stems: grammar.evidence.stems }];
        let (shape, stem, suffixes) = Default::default();
        StemParser { grammar, lattice, steps_left: MOST_STEPS, shape, prefixes, stem, suffixes }
    }

    /// Emits each parse of the plain reading, whether its stem is known or not.
    pub(super) fn any_stems(&mut self, emit: &mut impl FnMut(Parse)) {
        let (grammar, lattice) = (self.grammar, self.lattice);
        let (mut shape, mut stem) = (String::new(), String::new());
        for link in &lattice.plain {
            shape.push(link.letter);
            let is_wanted = may_follow(grammar, lattice, link.to);
            grammar.shapes.stems_of(
                &grammar.alphabet,
                &shape,
                &mut stem,
                is_wanted,
                |stem, sequels| {
                    for sequel in sequels.iter().filter(|sequel| grammar.may_be(stem, sequel.class))
                    {
                        self.parse(stem, &shape, sequel, link.to, Departures::default(), emit);
                    }
                },
            );
        }
        self.irregular_stems(emit);
    }

    fn irregular_stems(&mut self, emit: &mut impl FnMut(Parse)) {
        for irregular in &self.grammar.shapes.irregular {
            if let Some(end) = self.lattice.after(irregular.shape) {
                self.parse(
                    irregular.stem,
                    irregular.shape,
                    &irregular.sequel,
                    end,
                    Departures::default(),
                    emit,
                );
            }
        }
    }

    /// Emits each parse of any reading whose stem is known.
    pub(super) fn known_stems(&mut self, emit: &mut impl FnMut(Parse, StemEvidence)) {
        self.extend(self.lattice.start, Departures::default(), emit);
        let stems = self.grammar.evidence.stems;
        self.irregular_stems(&mut |parse| {
            let entry = stems.find(parse.stem).unwrap_or_default();
            emit(parse, entry);
        });
    }

    /// Reads each next letter into the shape, for as long as some known stem could have that shape.
    fn extend(
        &mut self,
        node: LatticeNode,
        departures: Departures,
        emit: &mut impl FnMut(Parse, StemEvidence),
    ) {
        let settled = self.prefixes.len().saturating_sub(REACH);
        if self.prefixes[settled].stems.is_empty() || self.steps_left == 0 {
            return;
        }
        self.steps_left -= 1;
        for link in self.lattice.links(node) {
            self.shape.push(link.letter);
            let stems = self.prefixes[self.prefixes.len() - 1].stems.beginning_with(&self.shape);
            self.prefixes.push(StemPrefix { length: self.shape.len(), stems });
            self.end_stem(link.to, departures.and(link.fit), emit);
            self.extend(link.to, departures.and(link.fit), emit);
            self.prefixes.pop();
            self.shape.pop();
        }
    }

    fn end_stem(
        &mut self,
        end: LatticeNode,
        departures: Departures,
        emit: &mut impl FnMut(Parse, StemEvidence),
    ) {
        let grammar = self.grammar;
        let (shape, mut stem) = (std::mem::take(&mut self.shape), std::mem::take(&mut self.stem));
        let is_wanted = may_follow(grammar, self.lattice, end);
        grammar.shapes.stems_of(
            &grammar.alphabet,
            &shape,
            &mut stem,
            is_wanted,
            |stem, sequels| {
                let shared = stem.bytes().zip(shape.bytes()).take_while(|(a, b)| a == b).count();
                let nearest = self.prefixes.iter().rfind(|prefix| prefix.length <= shared);
                let Some(entry) = nearest.and_then(|prefix| prefix.stems.find(stem)) else {
                    return;
                };
                for sequel in sequels.iter().filter(|sequel| entry.weight(sequel.class) > 0.0) {
                    self.parse(stem, &shape, sequel, end, departures, &mut |parse| {
                        emit(parse, entry)
                    });
                }
            },
        );
        (self.shape, self.stem) = (shape, stem);
    }

    /// Emits each way to read the rest of the word, from `end` on, as suffixes.
    fn parse(
        &mut self,
        stem: &str,
        shape: &str,
        sequel: &Sequel,
        end: LatticeNode,
        departures: Departures,
        emit: &mut impl FnMut(Parse),
    ) {
        let mut walker = SuffixReader {
            grammar: self.grammar,
            lattice: self.lattice,
            steps_left: &mut self.steps_left,
            suffixes: &mut self.suffixes,
            node: Some(end),
            departures,
            emit: &mut |suffixes, departures| {
                emit(Parse { stem, sequel, end, suffixes, departures })
            },
        };
        walker.reach(self.grammar.place_after(stem, shape, sequel));
    }
}

/// A quick test of whether the suffixes of a sequel could begin at `node`.
fn may_follow(grammar: &Grammar, lattice: &Lattice, node: LatticeNode) -> impl Fn(&Sequel) -> bool {
    let at_end: LetterSet = if node == lattice.end { WORD_END } else { 0 };
    let next = lattice
        .links(node)
        .iter()
        .fold(at_end, |set, link| set | grammar.alphabet.bit(link.letter));
    move |sequel| {
        let context = Context { harmonies: EVERY_HARMONY, last: 0, owed: sequel.owed };
        grammar.suffixes.expects(SuffixPlace { point: sequel.slot, context }) & next != 0
    }
}

/// Walks the suffixes and the lattice side by side.
struct SuffixReader<'a> {
    grammar: &'a Grammar,
    lattice: &'a Lattice,
    steps_left: &'a mut u32,
    suffixes: &'a mut Vec<u16>,
    /// Where the next letter is read from, or `None` past the end of the word.
    node: Option<LatticeNode>,
    departures: Departures,
    emit: &'a mut dyn FnMut(&[u16], Departures),
}

impl Walker for SuffixReader<'_> {
    fn reach(&mut self, place: SuffixPlace) {
        let (grammar, departures) = (self.grammar, self.departures);
        let Some(node) = self.node else { return (self.emit)(self.suffixes, departures) };
        let Some(steps_left) = self.steps_left.checked_sub(1) else { return };
        *self.steps_left = steps_left;
        if node == self.lattice.end {
            self.node = None;
            grammar.suffixes.step(place, WORD_END, self);
        }
        for link in self.lattice.links(node).iter().filter(|link| link.fit != Fit::Slip) {
            (self.node, self.departures) = (Some(link.to), departures.and(link.fit));
            grammar.suffixes.step(place, grammar.alphabet.bit(link.letter), self);
        }
        (self.node, self.departures) = (Some(node), departures);
    }

    fn enter(&mut self, suffix: u16) {
        self.suffixes.push(suffix);
    }

    fn leave(&mut self) {
        self.suffixes.pop();
    }
}
