//! Finding words in a row on a message's codes, with one lookup for each code.
//!
//! The index knows every way in which the segment spells the row's words. Those made of plain
//! letters go into a trie, and an automaton follows that trie and the row through the characters of
//! each code. It is built as it runs, so a code's characters are read only the first time.
//!
//! Any other character may join, part or be a word, so the automaton passes over it. That can find
//! too much but never too little, and if such a message seems to hold the row, its text decides.

use rustc_hash::FxHashMap;

use super::Tally;
use crate::index::{CodeShape, CodeShapes, Shard, Spelling, Term};
use crate::lang::{CharClass, Closeness, has_parts};
use crate::query::plan::{Level, WordRow};
use crate::store::Segment;
use crate::table::Table;

/// A set of slots has a lane of bits for each closeness, the loosest lowest. A slot is in a lane if
/// its word, and all before it in the row, are at least that close.
const LANE: usize = 16;
const FIRST_SLOTS: u64 = 0x0001_0001_0001_0001;

/// A step is a state's number and some flags. It is zero until it is worked out.
const STATE: u16 = 0x1FF;
/// The unit has a character that the automaton passes over.
const DOUBT: u16 = 1 << 9;
/// The first of four bits, one for each lane in which the row ends in this unit.
const FOUND: u32 = 10;

/// The nodes of the trie that stand for no letter yet, and for a word that is none of the row's.
/// With no slot filled, they are also the states with these numbers.
const BETWEEN: u16 = 1;
const FOREIGN: u16 = 2;

/// A keycap takes its digit from the end of a word, which the trie cannot follow.
const KEYCAP: char = '\u{20E3}';

/// How the text has this term, if the automaton can find it.
pub(super) fn plain_spelling<'t>(term: &'t Term, row: &WordRow) -> Option<&'t str> {
    let written = match &term.spelling {
        Spelling::AsFolded => &term.word,
        Spelling::Written(text) => text,
        Spelling::Unwritten | Spelling::Part => return None,
    };
    let classes = || written.chars().map(CharClass::of);
    let is_plain = classes().all(|class| class == CharClass::PlainLetter)
        || classes().eq([CharClass::Ideograph]);
    (is_plain && (row.level == Level::Words || !has_parts(written))).then_some(written)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PhraseState {
    /// Where the letters of the open word have led.
    node: u32,
    /// The slots that the last word filled, with all those before them filled too.
    filled: u64,
    /// Whether that word was an ideograph, with nothing after it.
    is_after_ideograph: bool,
}

impl PhraseState {
    const fn unfilled(node: u16) -> PhraseState {
        PhraseState { node: node as u32, filled: 0, is_after_ideograph: false }
    }
}

/// What some characters did.
struct Passage {
    state: PhraseState,
    tally: Tally,
    has_doubt: bool,
}

pub(super) struct CodeReader<'a> {
    table: &'a Table,
    edges: FxHashMap<(u32, char), u32>,
    /// For each node, the slots that its word can fill.
    fills: Vec<u64>,
    /// The slots that need no ideograph directly before their word, and the last slot.
    unjoined: u64,
    last_slot: usize,
    states: Vec<PhraseState>,
    numbers: FxHashMap<PhraseState, u16>,
    /// For each state, a step for each column of [`CodeShapes`].
    steps: Vec<u16>,
}

impl<'a> CodeReader<'a> {
    pub(super) fn can_read(row: &WordRow) -> bool {
        (1..LANE).contains(&row.slots.len()) && !row.has_sign()
    }

    /// `slots` has the terms that the segment has for `row`.
    pub(super) fn new(
        row: &WordRow,
        slots: &[Vec<Term>],
        shard: &Shard,
        segment: &'a Segment,
    ) -> CodeReader<'a> {
        let states = [BETWEEN, BETWEEN, FOREIGN].map(PhraseState::unfilled);
        let mut reader = CodeReader {
            table: &segment.coding.table,
            edges: FxHashMap::default(),
            fills: vec![0; states.len()],
            unjoined: 0,
            last_slot: slots.len() - 1,
            states: states.into(),
            numbers: states.into_iter().zip(0..).collect(),
            steps: Vec::with_capacity(16 * CodeShapes::COLUMNS),
        };
        for (place, (slot, terms)) in row.slots.iter().zip(slots).enumerate() {
            reader.unjoined |= if slot.joined { 0 } else { FIRST_SLOTS << place };
            for (spelling, term) in
                terms.iter().filter_map(|term| Some((plain_spelling(term, row)?, term)))
            {
                let node = reader.insert(spelling);
                reader.fills[node] |=
                    (FIRST_SLOTS >> ((3 - term.closeness as usize) * LANE)) << place;
            }
        }
        reader.fill_first_steps(shard.shapes(segment));
        reader
    }

    fn insert(&mut self, spelling: &str) -> usize {
        let follow = |node: u32, c: char| {
            *self.edges.entry((node, c)).or_insert_with(|| {
                self.fills.push(0);
                self.fills.len() as u32 - 1
            })
        };
        spelling.chars().fold(BETWEEN.into(), follow) as usize
    }

    /// Most of a text is read in two states, and most steps from those follow from a unit's shape.
    fn fill_first_steps(&mut self, shapes: &CodeShapes) {
        const { assert!(CodeShape::WordEnd as u16 == BETWEEN && CodeShape::Letters as u16 == FOREIGN) };
        self.steps.resize(CodeShapes::COLUMNS, 0);
        for _ in [BETWEEN, FOREIGN] {
            self.steps.extend(shapes.shapes.iter().map(|&shape| shape as u16));
        }
        let between = &mut self.steps[CodeShapes::COLUMNS..];
        for &(_, c) in self.edges.keys().filter(|(node, _)| *node == u32::from(BETWEEN)) {
            for (step, &first) in between.iter_mut().zip(&shapes.first_letters) {
                *step = if first == c as u16 { 0 } else { *step };
            }
        }
    }

    /// What these units hold of the row, unless only their text can tell.
    #[inline]
    pub(super) fn tally(&mut self, units: &[u16]) -> Option<Tally> {
        let (mut state, mut seen, mut count) = (BETWEEN, 0, 0);
        for &unit in units.iter().chain(&[u16::from(b' ')]) {
            let step = match self.steps
                [usize::from(state) * CodeShapes::COLUMNS + CodeShapes::column(unit)]
            {
                0 => self.work_out(state, unit)?,
                known => known,
            };
            (state, seen) = (step & STATE, seen | step);
            count += u32::from(step >> FOUND & 1);
        }
        match (count, seen & DOUBT) {
            (0, _) => Some(Tally::NONE),
            (_, 0) => Some(Tally::new(Closeness::ALL[(seen >> FOUND).ilog2() as usize], count)),
            _ => None,
        }
    }

    /// There is no step for an escape or a keycap, for a unit in which the row ends twice, or when
    /// there are too many states.
    #[inline(never)]
    fn work_out(&mut self, from: u16, unit: u16) -> Option<u16> {
        let state = self.states[usize::from(from)];
        let mut passage = Passage { state, tally: Tally::NONE, has_doubt: false };
        for c in CodeShapes::text(self.table, unit, &mut [0; 4])?.chars() {
            (c != KEYCAP).then_some(())?;
            self.pass(&mut passage, c);
        }
        let lanes = match passage.tally.count() {
            0 => 0,
            1 => (2 << passage.tally.tier()) - 1,
            _ => return None,
        };
        let step = self.number(passage.state)?
            | lanes << FOUND
            | if passage.has_doubt { DOUBT } else { 0 };
        if CodeShapes::has_own_column(unit) {
            self.steps[usize::from(from) * CodeShapes::COLUMNS + CodeShapes::column(unit)] = step;
        }
        Some(step)
    }

    fn number(&mut self, state: PhraseState) -> Option<u16> {
        if let Some(&number) = self.numbers.get(&state) {
            return Some(number);
        }
        let number = Some(self.states.len() as u16).filter(|&number| number <= STATE)?;
        self.states.push(state);
        self.numbers.insert(state, number);
        self.steps.resize(self.states.len() * CodeShapes::COLUMNS, 0);
        Some(number)
    }

    fn pass(&self, passage: &mut Passage, c: char) {
        let class = CharClass::of(c);
        if class == CharClass::PlainLetter {
            passage.state = match self.edges.get(&(passage.state.node, c)) {
                Some(&node) => PhraseState { node, is_after_ideograph: false, ..passage.state },
                None => PhraseState::unfilled(FOREIGN),
            };
            return;
        }
        if passage.state.node != u32::from(BETWEEN) {
            self.end_word(passage, passage.state.node);
        }
        match class {
            CharClass::Ideograph => {
                let node = self.edges.get(&(BETWEEN.into(), c)).copied();
                self.end_word(passage, node.unwrap_or(FOREIGN.into()));
                passage.state.is_after_ideograph = passage.state.filled != 0;
            }
            CharClass::Separator => passage.state.is_after_ideograph = false,
            _ => passage.has_doubt = true,
        }
    }

    fn end_word(&self, passage: &mut Passage, node: u32) {
        let PhraseState { filled, is_after_ideograph, .. } = passage.state;
        let allowed = if is_after_ideograph { u64::MAX } else { self.unjoined };
        let filled = (filled << 1 | FIRST_SLOTS) & self.fills[node as usize] & allowed;
        let last = FIRST_SLOTS << self.last_slot;
        if let Some(lane) = (filled & last).checked_ilog2() {
            passage.tally = passage.tally.plus(Tally::new(Closeness::ALL[lane as usize / LANE], 1));
        }
        passage.state = PhraseState { filled: filled & !last, ..PhraseState::unfilled(BETWEEN) };
    }
}
