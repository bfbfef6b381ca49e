//! A word automaton lifted onto the table, so that it walks the index's terms in their codes.

use std::cell::RefCell;

use tantivy_fst::Automaton;

use crate::codec::b16::{ESCAPE, START, Symbol, symbols, unit_of};
use crate::lang::WordAutomaton;
use crate::table::Table;

const DEAD: u32 = WordAutomaton::DEAD;
/// The state after the space that closes an accepted word.
const ACCEPTED: u32 = u32::MAX;

/// For each high byte of a code, the characters that its entries begin with. In a sorted table
/// they are few, so one byte rules out most of the dictionary.
pub(super) struct Initials(Vec<Vec<char>>);

impl Initials {
    pub(super) fn new(table: &Table) -> Initials {
        let mut pages = vec![Vec::new(); 25];
        for (code, text) in table.entries() {
            let page = &mut pages[usize::from((unit_of(code) - START) >> 8)];
            page.extend(text.chars().next().filter(|c| !page.contains(c)));
        }
        Initials(pages)
    }
}

pub(super) struct TermAutomaton<'a> {
    pub(super) words: RefCell<&'a mut WordAutomaton>,
    pub(super) table: &'a Table,
    pub(super) initials: &'a Initials,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    word: u32,
    /// An escape or a high surrogate that waits for its second unit.
    lead: Option<u16>,
    /// The first byte of the unit being read.
    high: Option<u8>,
}

impl TermAutomaton<'_> {
    fn read(&self, state: u32, mut text: impl Iterator<Item = char>) -> u32 {
        let mut words = self.words.borrow_mut();
        let step = |state, c| match (state, c) {
            (DEAD | ACCEPTED, _) => None,
            (_, ' ') => words.accepts(state).then_some(ACCEPTED),
            _ => Some(words.step(state, c)),
        };
        text.try_fold(state, step).unwrap_or(DEAD)
    }

    /// Whether a unit with this high byte can lead anywhere.
    fn may_begin(&self, state: &State, high: u8) -> bool {
        let page = high.wrapping_sub((START >> 8) as u8);
        // The first page holds the escape too.
        let initials =
            self.initials.0.get(usize::from(page)).filter(|_| page > 0 && state.lead.is_none());
        initials
            .is_none_or(|all| all.iter().any(|&c| self.read(state.word, [c].into_iter()) != DEAD))
    }
}

impl Automaton for TermAutomaton<'_> {
    type State = State;

    fn start(&self) -> State {
        State { word: self.words.borrow().start(), lead: None, high: None }
    }

    fn is_match(&self, state: &State) -> bool {
        state.word == ACCEPTED
    }

    fn can_match(&self, state: &State) -> bool {
        state.word != DEAD
    }

    fn accept(&self, state: &State, byte: u8) -> State {
        if state.word == ACCEPTED {
            // Only the number of a spelling can follow.
            return *state;
        }
        let Some(high) = state.high else {
            let word = if self.may_begin(state, byte) { state.word } else { DEAD };
            return State { word, high: Some(byte), ..*state };
        };
        let unit = u16::from_be_bytes([high, byte]);
        let literal = |units: &[u16]| {
            self.read(state.word, char::decode_utf16(units.iter().copied()).flatten())
        };
        let word = match (state.lead, symbols(&[unit]).next()) {
            (Some(ESCAPE), _) => literal(&[unit]),
            (Some(lead), _) => literal(&[lead, unit]),
            _ if unit == ESCAPE || (0xD800..0xDC00).contains(&unit) => {
                return State { word: state.word, lead: Some(unit), high: None };
            }
            (_, Some(Symbol::Entry(code))) => {
                self.read(state.word, self.table.entry(code).unwrap_or_default().chars())
            }
            _ => literal(&[unit]),
        };
        State { word, lead: None, high: None }
    }
}
