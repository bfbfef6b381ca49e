//! Patterns that are too many, too long or too loose for shift-and: an automaton over characters,
//! stepped a whole code at a time through a cache.
//!
//! `literals` is a `machine` for any number of strings, and `regex` one for regular expressions.
//! This file has the cache that steps either.

mod literals;
mod machine;
mod regex;

use std::sync::Arc;

use crate::codec::b16::{END, Symbol, symbols};
use crate::table::{Table, is_private_use};
pub(super) use literals::Literals;
use machine::{MATCHED, Machine, StateNumber};
pub(super) use regex::Regex;

/// A compiled pattern that any number of machines can run.
#[derive(Clone)]
pub(super) enum Program {
    Literals(Arc<Literals>),
    Regex(Arc<Regex>),
}

/// The cache has this many slots, of which only those in use take memory.
const SLOTS: usize = 1 << 20;

/// A state, scrambled one to one so that its high bits can place it in the cache. It is never 0,
/// which marks a free slot.
#[derive(Clone, Copy, PartialEq, Eq)]
struct StateTag(u32);

impl StateTag {
    const FACTOR: u32 = 0x9E37_79B1;
    const INVERSE: u32 = 0x0E8B_2F51;
    const MATCHED: StateTag = StateTag::of(MATCHED);

    const fn of(state: StateNumber) -> StateTag {
        StateTag((state + 1).wrapping_mul(StateTag::FACTOR))
    }

    fn state(self) -> StateNumber {
        self.0.wrapping_mul(StateTag::INVERSE) - 1
    }

    /// The units of one state take consecutive slots, so a slot and its tag imply the unit.
    #[inline]
    fn slot(self, unit: u16) -> usize {
        ((self.0 >> 12) as usize + usize::from(unit)) % SLOTS
    }
}

const _: () = assert!(StateTag::FACTOR.wrapping_mul(StateTag::INVERSE) == 1);

/// A machine with its cache of (state, unit) transitions.
pub(super) struct Stepper {
    machine: Box<dyn Machine>,
    /// Each slot is a tag and the tag that follows it. Allocated on first use.
    cache: Option<Box<[[u32; 2]; SLOTS]>>,
}

impl Stepper {
    pub(super) fn new(program: &Program) -> Stepper {
        let machine: Box<dyn Machine> = match program {
            Program::Literals(literals) => Box::new(Arc::clone(literals)),
            Program::Regex(regex) => Box::new(regex::LazyDfa::new(Arc::clone(regex))),
        };
        Stepper { machine, cache: None }
    }

    /// Whether the pattern matches in one message, given without its ESD.
    pub(super) fn is_match(&mut self, table: &Table, message: &[u16]) -> bool {
        let cache = self.cache.get_or_insert_with(bytemuck::zeroed_box);
        let machine = &mut *self.machine;
        let mut tag = StateTag::of(machine.start());
        let mut at = 0;
        while tag != StateTag::MATCHED && at <= message.len() {
            let unit = message.get(at).copied().unwrap_or(END);
            let [known, next] = cache[tag.slot(unit)];
            if known == tag.0 {
                (tag, at) = (StateTag(next), at + 1);
                continue;
            }
            if let Some(state) = machine.shrink(tag.state()) {
                cache.fill([0; 2]);
                tag = StateTag::of(state);
            }
            let (state, length) = step_symbol(machine, table, tag.state(), &message[at..]);
            if let StepLength::Unit = length {
                cache[tag.slot(unit)] = [tag.0, StateTag::of(state).0];
            }
            (tag, at) =
                (StateTag::of(state), at + if let StepLength::Pair = length { 2 } else { 1 });
        }
        tag == StateTag::MATCHED
    }
}

/// How many units a step took. Only a unit that means the same everywhere can be cached.
enum StepLength {
    Unit,
    Pair,
    Stray,
}

/// Steps over the entry or the character that `units` begin with, or over the end if there is none.
#[cold]
fn step_symbol(
    machine: &mut dyn Machine,
    table: &Table,
    state: StateNumber,
    units: &[u16],
) -> (StateNumber, StepLength) {
    const STRAY: (char, StepLength) = (char::REPLACEMENT_CHARACTER, StepLength::Stray);
    let (c, length) = match symbols(units).next() {
        None => return (machine.step(state, None), StepLength::Unit),
        Some(Symbol::Entry(code)) => {
            let step =
                |state, c| if state == MATCHED { state } else { machine.step(state, Some(c)) };
            return (
                table.entry(code).unwrap_or_default().chars().fold(state, step),
                StepLength::Unit,
            );
        }
        Some(Symbol::Literal(unit)) => {
            let pair = [unit].into_iter().chain(units.get(1).copied());
            match char::decode_utf16(pair).next() {
                Some(Ok(c)) if c.len_utf16() == 2 || is_private_use(c) => (c, StepLength::Pair),
                Some(Ok(c)) => (c, StepLength::Unit),
                _ => STRAY,
            }
        }
        Some(Symbol::End | Symbol::Invalid) => STRAY,
    };
    (machine.step(state, Some(c)), length)
}
