//! The needles lifted onto a table: shift-and, in which one step consumes a whole code.
//!
//! Bit `p` of a state says that the text so far ends with a needle's beginning, up to position `p`.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable};

use super::arch::UnitSet;
use super::needles::{MAX_POSITIONS, Needle};
use crate::bits::ones;
use crate::codec::b16::{END, Symbol, symbols, unit_of};
use crate::table::{Table, is_private_use};

/// What one symbol does to the state.
#[derive(Clone, Copy, Default)]
struct ShiftStep {
    /// The states after it that need no state before it.
    starts: u64,
    /// The states after it that the state `length` positions back leads to.
    carries: u64,
    /// The states before it from which it finishes a needle.
    completes: u64,
    /// The positions of the needles that lie wholly inside it.
    holds: u64,
    /// Its length in UTF-16 units. It carries nothing if that is 64 or more.
    length: u32,
}

impl ShiftStep {
    #[inline]
    fn finds(&self, state: u64) -> bool {
        (state & self.completes) | self.holds != 0
    }

    #[inline]
    fn after(&self, state: u64) -> u64 {
        (state.wrapping_shl(self.length) & self.carries) | self.starts
    }

    fn is_idle(&self) -> bool {
        self.starts | self.carries | self.completes | self.holds == 0
    }
}

/// Where the needles lie in the word of states.
struct NeedleLayout {
    firsts: u64,
    lasts: u64,
}

impl NeedleLayout {
    /// The step of a symbol whose units are allowed at these positions, one mask per unit.
    fn step(&self, masks: impl Iterator<Item = u64>) -> ShiftStep {
        let mut step = ShiftStep { carries: !self.firsts >> 1, ..ShiftStep::default() };
        for mask in masks {
            step.length += 1;
            step.starts = (step.starts << 1 | self.firsts) & mask;
            step.carries = step.carries << 1 & mask;
            step.completes |= (step.carries & self.lasts).wrapping_shr(step.length);
            step.holds |= ones(step.starts & self.lasts).fold(0, |all, at| all | self.needle(at));
            step.starts &= !self.lasts;
            step.carries &= !self.lasts;
        }
        step
    }

    /// The positions of the needle that position `at` belongs to.
    fn needle(&self, at: u32) -> u64 {
        let first = (self.firsts & up_to(at)).ilog2();
        let last = at + (self.lasts >> at).trailing_zeros();
        up_to(last) & u64::MAX << first
    }

    /// Each way in which a symbol can take part in a match.
    fn roles(&self, step: &ShiftStep) -> impl Iterator<Item = Alignment> {
        let length = step.length;
        let starts = ones(step.starts).map(|at| Alignment {
            covers: self.needle(at) & up_to(at),
            before: FREE,
            after: seam(at),
        });
        let carries = ones(step.carries).map(move |at| Alignment {
            covers: up_to(at) & !up_to(at - length),
            before: seam(at - length),
            after: seam(at),
        });
        let completes = ones(step.completes).map(|at| Alignment {
            covers: self.needle(at) & !up_to(at),
            before: seam(at),
            after: FREE,
        });
        let holds = (step.holds != 0).then_some(Alignment {
            covers: step.holds,
            before: FREE,
            after: FREE,
        });
        starts.chain(carries).chain(completes).chain(holds)
    }
}

/// Positions 0 to `at`.
fn up_to(at: u32) -> u64 {
    u64::MAX >> (63 - at)
}

/// One way in which a symbol lines up with a needle.
struct Alignment {
    covers: u64,
    /// The seam that the symbol before must offer, or [`FREE`].
    before: u8,
    after: u8,
}

/// The needle does not reach past this side of the symbol, so any neighbour will do.
const FREE: u8 = 0x80;

/// A border between two symbols after position `at`, folded into seven bits.
fn seam(at: u32) -> u8 {
    1 << (at % 7)
}

/// The seams on the two sides of a unit.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Seams {
    /// What it needs of its neighbours when it covers an anchor.
    needs_before: u8,
    needs_after: u8,
    /// What it offers them in any role.
    at_start: u8,
    at_end: u8,
}

/// A unit that can take part in a match.
struct UsefulUnit {
    unit: u16,
    step: ShiftStep,
    /// How often it is expected in the data.
    count: u64,
}

/// A table with a place for every unit. Only the pages that get used are ever touched.
fn per_unit<T: Pod>() -> Box<[T; 1 << 16]> {
    bytemuck::zeroed_box()
}

pub(super) struct ShiftAnd {
    /// For each unit without an escape, its place in `steps`. Place 0 does nothing.
    places: Box<[u16; 1 << 16]>,
    steps: Vec<ShiftStep>,
    /// The steps of literal private-use units, which share their values with codes.
    escaped: BTreeMap<u16, ShiftStep>,
    seams: Box<[Seams; 1 << 16]>,
    /// The most positions in a needle, and so the most symbols in its match.
    reach: usize,
}

impl ShiftAnd {
    /// Lifts the needles, and gives the units of which every match holds one.
    pub(super) fn new(needles: &[Needle], table: &Table) -> (ShiftAnd, UnitSet) {
        let mut layout = NeedleLayout { firsts: 0, lasts: 0 };
        let mut literals = BTreeMap::<u16, u64>::new();
        let mut position = 0;
        for needle in needles {
            layout.firsts |= 1 << position;
            for class in needle {
                class.iter().for_each(|&unit| *literals.entry(unit).or_default() |= 1 << position);
                position += 1;
            }
            layout.lasts |= 1 << (position - 1);
        }
        // Each unit's mask, by way of a place, which takes a quarter of the memory.
        let mut places = per_unit::<u16>();
        literals.keys().zip(1..).for_each(|(&unit, place)| places[usize::from(unit)] = place);
        let masks: Vec<u64> = [0].into_iter().chain(literals.values().copied()).collect();
        let mask = |unit: u16| masks[usize::from(places[usize::from(unit)])];
        let mut lifted = ShiftAnd {
            places: per_unit(),
            steps: vec![ShiftStep::default()],
            escaped: BTreeMap::new(),
            seams: per_unit(),
            reach: needles.iter().map(Vec::len).max().unwrap_or(0),
        };
        let mut useful = Vec::new();
        let mut total = 0u64;
        for (code, text) in table.entries() {
            let step = layout.step(text.encode_utf16().map(mask));
            let count = table.count(code).min(1 << 40) + 1;
            total += count;
            if !step.is_idle() {
                lifted.add(unit_of(code), step);
                useful.push(UsefulUnit { unit: unit_of(code), step, count });
            }
        }
        for &unit in literals.keys() {
            let step = layout.step([mask(unit)].into_iter());
            if is_private_use(unit) {
                lifted.escaped.insert(unit, step);
            } else {
                lifted.add(unit, step);
            }
            // A table does not count literals. The space is by far the commonest.
            let count = 1 + total / if unit == 0x20 { 30 } else { 2000 };
            useful.push(UsefulUnit { unit, step, count });
        }
        let anchors = rarest_positions(&layout, &useful);
        let set = lifted.anchor(&layout, &useful, anchors);
        (lifted, set)
    }

    fn add(&mut self, unit: u16, step: ShiftStep) {
        self.places[usize::from(unit)] = self.steps.len() as u16;
        self.steps.push(step);
    }

    /// Notes every unit's seams, and collects the units that can cover an anchor.
    fn anchor(&mut self, layout: &NeedleLayout, useful: &[UsefulUnit], anchors: u64) -> UnitSet {
        let mut set = UnitSet::default();
        for UsefulUnit { unit, step, .. } in useful {
            let seams = &mut self.seams[usize::from(*unit)];
            for role in layout.roles(step) {
                if role.covers & anchors != 0 {
                    set.insert(*unit);
                    seams.needs_before |= role.before;
                    seams.needs_after |= role.after;
                }
                seams.at_start |= role.before;
                seams.at_end |= role.after;
            }
        }
        set
    }

    /// Whether a match can hold an escape, which would stand between a unit and its neighbour.
    pub(super) fn spans_escapes(&self) -> bool {
        !self.escaped.is_empty()
    }

    /// Whether the unit at `at` covers an anchor in a way that both its neighbours agree with.
    /// It never says no to a match without escapes, and it takes no branch that depends on the data.
    #[inline]
    pub(super) fn fits(&self, units: &[u16], at: usize) -> bool {
        let seams = |at: usize| {
            units.get(at).map_or(Seams::default(), |&unit| self.seams[usize::from(unit)])
        };
        let (before, unit, after) = (seams(at.wrapping_sub(1)), seams(at), seams(at + 1));
        (unit.needs_before & (before.at_end | FREE) != 0)
            & (unit.needs_after & (after.at_start | FREE) != 0)
    }

    #[inline]
    fn step(&self, unit: u16) -> &ShiftStep {
        &self.steps[usize::from(self.places[usize::from(unit)])]
    }

    /// Whether a needle occurs across the unit at `at`, if no escape is near. It may also
    /// say yes to a needle close by in the same message, if `at` can take part in a match at all.
    #[inline]
    pub(super) fn occurs_at(&self, units: &[u16], at: usize) -> bool {
        // Most matches lie within three units, and those can be told without a branch.
        let step = |at: usize| units.get(at).map_or(&self.steps[0], |&unit| self.step(unit));
        let (state, unit) = (step(at.wrapping_sub(1)).starts, step(at));
        if unit.finds(state) | (unit.after(state) & step(at + 1).completes != 0) {
            return true;
        }
        // ESD has the seams of a literal U+E002, but what lies before it is another message.
        let leads_on =
            |&&unit: &&u16| unit != END && self.seams[usize::from(unit)].at_end & !FREE != 0;
        let lead = units[(at + 1).saturating_sub(self.reach)..at]
            .iter()
            .rev()
            .take_while(leads_on)
            .count();
        let mut state = 0;
        for (index, &unit) in units[at - lead..units.len().min(at + self.reach)].iter().enumerate()
        {
            let step = self.step(unit);
            if step.finds(state) {
                return true;
            }
            state = step.after(state);
            if state == 0 && index >= lead {
                break;
            }
        }
        false
    }

    /// Whether a needle occurs anywhere in one message, escapes honoured.
    pub(super) fn occurs_in(&self, message: &[u16]) -> bool {
        let idle = &self.steps[0];
        let mut state = 0;
        symbols(message).any(|symbol| {
            let step = match symbol {
                Symbol::Entry(code) => self.step(unit_of(code)),
                Symbol::Literal(unit) if is_private_use(unit) => {
                    self.escaped.get(&unit).unwrap_or(idle)
                }
                Symbol::Literal(unit) => self.step(unit),
                Symbol::End | Symbol::Invalid => idle,
            };
            let found = step.finds(state);
            state = step.after(state);
            found
        })
    }
}

/// The anchors: for each needle, the position that the fewest units in the data should cover.
fn rarest_positions(layout: &NeedleLayout, useful: &[UsefulUnit]) -> u64 {
    let mut expected = [0u64; MAX_POSITIONS];
    for UsefulUnit { step, count, .. } in useful {
        let covers = layout.roles(step).fold(0, |all, role| all | role.covers);
        ones(covers).for_each(|at| expected[at as usize] += count);
    }
    let rarest = |first| ones(layout.needle(first)).min_by_key(|&at| expected[at as usize]);
    ones(layout.firsts).filter_map(rarest).fold(0, |all, at| all | 1 << at)
}
