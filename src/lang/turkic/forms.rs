//! The automaton of a word's forms, in every script and spelling.

use super::alphabet::{Alphabet, FOREIGN, LetterSet, Sign};
use super::analysis::Analysis;
use super::grammar::Grammar;
use super::harmony::{Context, EVERY_HARMONY};
use super::lattice::{Fit, Lattice, LatticeNode};
use super::rules::{Owed, WordClass, pairs};
use super::stems::Stems;
use super::suffixes::{SuffixPlace, WORD_END};
use crate::lang::automaton::{ANY, Closeness, Kinds, Nfa};

/// The kinds of character are the letters that they may stand for, and this one.
const MUTE: Kinds = 1 << (FOREIGN + 1);
/// The weight of a stem that is looked for even in an archive of another language.
const WELL_KNOWN: f32 = 3.0;
/// A loose reading of a word with this many letters is seldom another word.
const DISTINCT: usize = 5;

pub(in crate::lang) struct Forms {
    grammar: &'static Grammar,
    word: String,
    lattice: Lattice,
    /// Whether the typed letters are followed through slips too. Stems have slips of their own.
    follows_slips: bool,
    stems: Stems,
    /// The letters of every shape of every stem, one shape after another.
    cells: Vec<Cell>,
    starts: Vec<FormState>,
    /// The best that a form can be.
    closeness: Closeness,
}

struct Cell {
    letter: char,
    /// The letters that may be written for it by mistake.
    slips: LetterSet,
    /// Where the suffixes begin, if it ends its shape.
    sequels: Vec<SuffixPlace>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::lang) struct FormState {
    position: FormPosition,
    ending: FormEnding,
    pending: Pending,
}

/// A place between two letters of a form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum FormPosition {
    /// In the word as it was typed.
    Typed(LatticeNode),
    /// Before this cell.
    Shape(u16),
    Suffixes(SuffixPlace),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::lang) struct FormEnding {
    /// The number of the stem that the word is a form of, or `None` for the typed word itself.
    stem: Option<u8>,
    /// Whether some letter was not spelled in a standard way.
    is_loose: bool,
}

/// What the last character means for the next one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Pending {
    Nothing,
    /// A mute sign would have made another letter of it.
    NoMute,
    Mute,
    /// It is this first half of a digraph.
    Half(char),
}

impl Forms {
    /// The word itself in every script and spelling. It is `None` for a word of another script.
    pub(in crate::lang) fn uninflected(grammar: &'static Grammar, word: &str) -> Option<Forms> {
        let alphabet = &grammar.alphabet;
        if !word.chars().any(|c| c.is_ascii_digit() || !alphabet.signs(c).is_empty()) {
            return None;
        }
        let lattice = Lattice::loose(alphabet, word)?;
        let ending = FormEnding { stem: None, is_loose: false };
        let start = FormState {
            position: FormPosition::Typed(lattice.start),
            ending,
            pending: Pending::Nothing,
        };
        Some(Forms {
            grammar,
            word: word.into(),
            lattice,
            follows_slips: true,
            stems: Stems { list: Vec::new(), is_known: false, likelihood: 0.0 },
            cells: Vec::new(),
            starts: vec![start],
            closeness: Closeness::Form,
        })
    }

    /// The word and its other forms. A single letter has none.
    pub(in crate::lang) fn inflected(grammar: &'static Grammar, word: &str) -> Option<Forms> {
        let mut forms = Forms::uninflected(grammar, word)?;
        if forms.lattice.plain.len() > 1 || word.starts_with(|c: char| c.is_ascii_digit()) {
            forms.follow(Stems::choose(grammar, &forms.lattice));
        }
        Some(forms)
    }

    /// The forms of a word in a language that is not the archive's. They may be none.
    /// `native` is how the archive's language reads it. Unless the word `is_sure` to be of this
    /// language, only well-known stems count, and the whole word if it is not a native one.
    pub(in crate::lang) fn borrowed(
        grammar: &'static Grammar,
        word: &str,
        native: Option<&Forms>,
        is_sure: bool,
    ) -> Option<Forms> {
        let mut forms =
            Forms::uninflected(grammar, word).filter(|it| it.lattice.plain.len() > 1)?;
        let mut stems = Stems::choose(grammar, &forms.lattice);
        let is_whole =
            |stem: &Analysis| stem.end == forms.lattice.end && stem.departures.is_empty();
        if !is_sure {
            let is_native = native.is_some_and(Forms::is_known);
            stems.list.retain(|stem| stem.weight() >= WELL_KNOWN || is_whole(stem) && !is_native);
        }
        if !is_sure && native.is_some_and(|native| native.stems.likelihood > stems.likelihood) {
            stems.list.retain(is_whole);
            forms.closeness = Closeness::Loose;
        }
        forms.starts.clear();
        forms.follow(stems);
        Some(forms)
    }

    pub(in crate::lang) fn has_stems(&self) -> bool {
        !self.stems.list.is_empty()
    }

    pub(in crate::lang) fn is_known(&self) -> bool {
        self.stems.is_known
    }

    fn follow(&mut self, stems: Stems) {
        let Grammar { alphabet, shapes, .. } = self.grammar;
        let slips = |letter| {
            let slips =
                pairs(alphabet.writing.slips, '=').filter(|(right, _)| right.starts_with(letter));
            slips.fold(0, |set, (_, written)| set | alphabet.set(written))
        };
        for (number, stem) in (0..).zip(&stems.list) {
            shapes.of_stem(alphabet, &stem.stem, |shape, sequels| {
                let sequels = sequels.iter().filter(|sequel| sequel.class == stem.class);
                let sequels: Vec<SuffixPlace> =
                    sequels.map(|it| self.grammar.place_after(&stem.stem, shape, it)).collect();
                if !sequels.is_empty() {
                    let position = FormPosition::Shape(self.cells.len() as u16);
                    let ending = FormEnding { stem: Some(number), is_loose: false };
                    self.starts.push(FormState { position, ending, pending: Pending::Nothing });
                    let cell = |letter| Cell { letter, slips: slips(letter), sequels: Vec::new() };
                    self.cells.extend(shape.chars().map(cell));
                    if let Some(last) = self.cells.last_mut() {
                        last.sequels = sequels;
                    }
                }
            });
        }
        self.follows_slips = !stems.bars_slips(self.grammar);
        self.stems = stems;
    }

    /// Includes each letter that may follow `position`.
    fn letters_after(&self, position: FormPosition) -> LetterSet {
        let alphabet = &self.grammar.alphabet;
        match position {
            FormPosition::Typed(node) => {
                self.lattice.links(node).iter().fold(0, |set, link| set | alphabet.bit(link.letter))
            }
            FormPosition::Shape(cell) => {
                let cell = &self.cells[usize::from(cell)];
                alphabet.bit(cell.letter) | cell.slips
            }
            FormPosition::Suffixes(place) => self.grammar.suffixes.expects(place) & !WORD_END,
        }
    }

    /// Emits each state after `letter`, which `is_loose` if it was read from a loose spelling.
    fn read(
        &self,
        state: FormState,
        letter: char,
        is_loose: bool,
        emit: &mut impl FnMut(FormState),
    ) {
        let bit = self.grammar.alphabet.bit(letter);
        let mut go = |position, stem, departs| {
            let is_loose = state.ending.is_loose || is_loose || departs;
            emit(FormState { position, ending: FormEnding { stem, is_loose }, ..state });
        };
        let stem = state.ending.stem;
        match state.position {
            FormPosition::Typed(node) => {
                for link in self.lattice.links(node).iter().filter(|link| link.letter == letter) {
                    // If both sides were loose about one letter, nearly any two would match.
                    let departs = link.fit != Fit::Standard;
                    if departs && is_loose || link.fit == Fit::Slip && !self.follows_slips {
                        continue;
                    }
                    go(FormPosition::Typed(link.to), None, departs);
                    if (state.ending.is_loose || departs)
                        && let Some(number) = self.unseen_noun_until(link.to)
                    {
                        let last = self.grammar.alphabet.number(letter);
                        let context =
                            Context { harmonies: EVERY_HARMONY, last, owed: Owed::Nothing };
                        let point = self.grammar.shapes.unchanged[0].slot;
                        go(
                            FormPosition::Suffixes(SuffixPlace { point, context }),
                            Some(number),
                            true,
                        );
                    }
                }
            }
            FormPosition::Shape(at) => {
                let cell = &self.cells[usize::from(at)];
                let is_slip = cell.letter != letter;
                if is_slip && (is_loose || cell.slips & bit == 0) {
                    return;
                }
                if cell.sequels.is_empty() {
                    go(FormPosition::Shape(at + 1), stem, is_slip);
                }
                cell.sequels
                    .iter()
                    .for_each(|&place| go(FormPosition::Suffixes(place), stem, is_slip));
            }
            FormPosition::Suffixes(place) => {
                self.grammar
                    .suffixes
                    .step(place, bit, &mut |place| go(FormPosition::Suffixes(place), stem, false));
            }
        }
    }

    /// No evidence can say which letters an unknown word was meant to have, so any reading of its
    /// stem takes suffixes. This is the number of such a stem that ends at `node`.
    fn unseen_noun_until(&self, node: LatticeNode) -> Option<u8> {
        let is_unseen =
            self.stems.list.first()?.weight() == 0.0 && self.lattice.plain.len() >= DISTINCT;
        let found = self
            .stems
            .list
            .iter()
            .position(|stem| stem.end == node && stem.class == WordClass::Noun);
        found.filter(|_| is_unseen).map(|number| number as u8)
    }

    fn read_sign(&self, state: FormState, sign: &Sign, emit: &mut impl FnMut(FormState)) {
        match sign.further {
            None => self.read(state, sign.letter, sign.is_loose, emit),
            Some(further) => self.read(state, sign.letter, sign.is_loose, &mut |state| {
                self.read(state, further, sign.is_loose, emit);
            }),
        }
    }

    /// The letters that may follow `state`. A suffix takes no hamza: mes'i is no form of mes.
    fn wanted(&self, state: FormState) -> LetterSet {
        let letters = self.letters_after(state.position);
        match (state.pending, state.position) {
            (Pending::Mute, FormPosition::Suffixes(_)) => letters & !self.grammar.alphabet.vowels,
            _ => letters,
        }
    }
}

impl Nfa for Forms {
    type State = FormState;
    type Ending = FormEnding;

    fn starts(&self, emit: impl FnMut(FormState)) {
        self.starts.iter().copied().for_each(emit);
    }

    fn kinds(&self, c: char) -> Kinds {
        let alphabet = &self.grammar.alphabet;
        // Of the foreign letters only those that were typed can be wanted.
        let itself =
            if !alphabet.is_foreign(c) || self.lattice.plain.iter().any(|link| link.letter == c) {
                alphabet.bit(c)
            } else {
                0
            };
        let mute = if alphabet.is_mute(c) { MUTE } else { 0 };
        alphabet
            .signs(c)
            .iter()
            .fold(itself | mute, |kinds, sign| kinds | alphabet.bit(sign.letter))
    }

    fn expects(&self, state: FormState) -> Kinds {
        match state.pending {
            Pending::Nothing | Pending::Mute => self.wanted(state) | MUTE,
            Pending::NoMute => self.wanted(state),
            Pending::Half(_) => ANY,
        }
    }

    /// Scripts may mix, as they do where a Latin name takes a suffix in Arabic script.
    fn step(&self, state: FormState, c: char, mut emit: impl FnMut(FormState)) {
        let alphabet = &self.grammar.alphabet;
        let with = |pending| FormState { pending, ..state };
        if let Pending::Half(first) = state.pending {
            let signs = alphabet.signs(first).iter().filter(|sign| sign.second == Some(c));
            return signs.for_each(|sign| self.read_sign(with(Pending::Nothing), sign, &mut emit));
        }
        let (signs, wanted) = (alphabet.signs(c), self.wanted(state));
        if Alphabet::are_foreign(signs) {
            if state.pending != Pending::NoMute && alphabet.is_mute(c) {
                emit(with(Pending::Mute));
            } else if wanted & alphabet.bit(c) != 0 {
                self.read(with(Pending::Nothing), c, false, &mut emit);
            }
        }
        for sign in signs.iter().filter(|sign| wanted & alphabet.bit(sign.letter) != 0) {
            let takes_mute =
                |other: &Sign| other.second.is_some_and(|second| alphabet.is_mute(second));
            match sign.second {
                Some(_) => emit(with(Pending::Half(c))),
                None if signs.iter().any(takes_mute) => {
                    self.read_sign(with(Pending::NoMute), sign, &mut emit)
                }
                None => self.read_sign(with(Pending::Nothing), sign, &mut emit),
            }
        }
    }

    fn ending(&self, state: FormState) -> Option<FormEnding> {
        let ends = match state.position {
            _ if matches!(state.pending, Pending::Half(_)) => false,
            FormPosition::Typed(node) => node == self.lattice.end,
            FormPosition::Shape(_) => false,
            FormPosition::Suffixes(place) => self.grammar.suffixes.expects(place) & WORD_END != 0,
        };
        ends.then_some(state.ending)
    }

    fn closeness(&self, ending: FormEnding, word: &str) -> Option<Closeness> {
        let is_another_word = ending.stem.map(usize::from).is_some_and(|stem| {
            self.stems.is_look_alike(self.grammar, stem, word)
                || ending.is_loose && self.stems.has_rival(self.grammar, stem, word)
        });
        (!is_another_word).then(|| self.at_best(ending))
    }

    fn at_best(&self, FormEnding { stem, is_loose }: FormEnding) -> Closeness {
        match stem.map(|stem| &self.stems.list[usize::from(stem)]) {
            _ if is_loose => Closeness::Loose,
            None => Closeness::Typed,
            Some(stem) if stem.departures.is_empty() => self.closeness,
            Some(_) => Closeness::Loose,
        }
    }

    fn describe(&self) -> String {
        self.stems.describe(self.grammar, &self.word)
    }
}
