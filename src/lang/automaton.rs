//! Automata over folded words, made deterministic as they run.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A nondeterministic automaton whose edges are worked out on demand.
pub(super) trait Nfa: Send + Sync + 'static {
    type State: Copy + Ord + Hash + Send + Sync;
    /// One or more transitions, in a form that is small to keep.
    type Edge: Copy + Send + Sync;

    fn starts(&self) -> Vec<Self::State>;

    /// Every character that an edge names, in any order.
    fn alphabet(&self) -> Vec<char>;

    /// Adds the edges that leave `state`, and says whether a word may end there.
    fn expand(&self, state: Self::State, edges: &mut Vec<Self::Edge>) -> bool;

    /// Emits each character that `edge` reads, or `None` for any, and the state that it leads to.
    fn transitions(edge: Self::Edge, emit: impl FnMut(Option<char>, Self::State));
}

/// A transition that has not been worked out yet.
const UNKNOWN: u32 = u32::MAX;
/// The state before the first character.
const START: u32 = 1;
/// Characters below this, which is past the Arabic letters, find their column by indexing.
const INDEXED: usize = 0x700;
/// The column of every character that no edge names.
const UNNAMED: u8 = 0;
/// The column of the characters beyond the first 254, whose transitions are not kept.
const UNCACHED: u8 = u8::MAX;

/// How near a word that a query term finds is to the word that was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Closeness {
    #[allow(dead_code)]
    /// A loose spelling, or a word that merely begins with the typed one.
    Loose,
    /// Another form of the word.
    Form,
    /// The word as it was typed.
    Typed,
}

/// Decides, character by character, whether a folded word is one that a query term asks for.
///
/// It builds only the states that are reached, and a state stays valid as long as the automaton.
pub(crate) struct WordAutomaton {
    columns: Columns,
    /// A row for each state.
    transitions: Vec<u32>,
    accepting: Vec<bool>,
    subsets: Box<dyn Determinize>,
    description: String,
    /// The word that was typed, if others that are accepted rank below it.
    typed: Option<String>,
}

impl WordAutomaton {
    /// The state from which no word is accepted.
    pub(crate) const DEAD: u32 = 0;

    pub(super) fn new<N: Nfa>(nfa: N, description: String) -> WordAutomaton {
        let (columns, starts) = (Columns::new(nfa.alphabet()), nfa.starts());
        let mut subsets = Subsets {
            nfa: Arc::new(nfa),
            ids: FxHashMap::default(),
            states: Vec::new(),
            edges: Vec::new(),
            set: Vec::new(),
        };
        subsets.intern();
        subsets.set = starts;
        subsets.intern();
        let (transitions, accepting, subsets) = (Vec::new(), Vec::new(), Box::new(subsets));
        let mut automaton =
            WordAutomaton { columns, transitions, accepting, subsets, description, typed: None };
        automaton.add_row(WordAutomaton::DEAD);
        automaton.add_row(START);
        automaton
    }

    pub(super) fn typed_as(self, word: &str) -> WordAutomaton {
        WordAutomaton { typed: Some(word.to_owned()), ..self }
    }

    pub(crate) fn start(&self) -> u32 {
        START
    }

    #[inline]
    pub(crate) fn step(&mut self, state: u32, c: char) -> u32 {
        let column = self.columns.of(c);
        let cell = state as usize * self.columns.count + usize::from(column);
        match self.transitions[cell] {
            UNKNOWN => self.work_out(state, c, (column != UNCACHED).then_some(cell)),
            next => next,
        }
    }

    #[inline]
    pub(crate) fn accepts(&self, state: u32) -> bool {
        self.accepting[state as usize]
    }

    pub(crate) fn matches(&mut self, folded: &str) -> bool {
        self.closeness(folded).is_some()
    }

    /// The verdict on a word. `step` and `accepts` may let through words that it refuses.
    pub(crate) fn closeness(&mut self, folded: &str) -> Option<Closeness> {
        let is_other = self.typed.as_ref().is_some_and(|typed| typed != folded);
        self.reaches_end(folded).then_some(if is_other {
            Closeness::Form
        } else {
            Closeness::Typed
        })
    }

    fn reaches_end(&mut self, folded: &str) -> bool {
        let mut state = self.start();
        for c in folded.chars() {
            state = self.step(state, c);
            if state == WordAutomaton::DEAD {
                return false;
            }
        }
        self.accepts(state)
    }

    /// One line that tells a person which words are accepted.
    pub(crate) fn describe(&self) -> String {
        self.description.clone()
    }

    #[cold]
    fn work_out(&mut self, state: u32, c: char, cell: Option<usize>) -> u32 {
        let next = self.subsets.step(state, c);
        if next as usize == self.accepting.len() {
            self.add_row(next);
        }
        if let Some(cell) = cell {
            self.transitions[cell] = next;
        }
        next
    }

    fn add_row(&mut self, state: u32) {
        let start = self.transitions.len();
        self.transitions.resize(start + self.columns.count, WordAutomaton::DEAD);
        let accepts = self.subsets.open_row(state, &self.columns, &mut self.transitions[start..]);
        self.accepting.push(accepts);
    }
}

impl Clone for WordAutomaton {
    fn clone(&self) -> WordAutomaton {
        WordAutomaton {
            columns: self.columns.clone(),
            transitions: self.transitions.clone(),
            accepting: self.accepting.clone(),
            subsets: self.subsets.boxed_clone(),
            description: self.description.clone(),
            typed: self.typed.clone(),
        }
    }
}

/// The column of the transition table for each character.
#[derive(Clone)]
struct Columns {
    indexed: Box<[u8; INDEXED]>,
    others: FxHashMap<char, u8>,
    count: usize,
}

impl Columns {
    fn new(alphabet: Vec<char>) -> Columns {
        let (mut indexed, mut others) = (Box::new([UNNAMED; INDEXED]), FxHashMap::default());
        let mut last = UNNAMED;
        for c in alphabet {
            let column = match indexed.get_mut(c as usize) {
                Some(column) => column,
                None => others.entry(c).or_insert(UNNAMED),
            };
            if *column == UNNAMED {
                last = last.saturating_add(1);
                *column = last;
            }
        }
        Columns { indexed, others, count: usize::from(last) + 1 }
    }

    #[inline]
    fn of(&self, c: char) -> u8 {
        self.indexed.get(c as usize).or_else(|| self.others.get(&c)).copied().unwrap_or(UNNAMED)
    }
}

/// The subset construction, with the type of the automaton hidden.
trait Determinize: Send + Sync {
    /// The next state. New states are numbered in order.
    fn step(&mut self, state: u32, c: char) -> u32;

    /// Marks as unknown the cells of `row` that some edge may follow, and says if `state` accepts.
    fn open_row(&self, state: u32, columns: &Columns, row: &mut [u32]) -> bool;

    fn boxed_clone(&self) -> Box<dyn Determinize>;
}

struct Subsets<N: Nfa> {
    nfa: Arc<N>,
    ids: FxHashMap<Box<[N::State]>, u32>,
    /// For each set of states, its part of `edges` and whether it accepts.
    states: Vec<(Range<usize>, bool)>,
    edges: Vec<N::Edge>,
    /// The set being looked up.
    set: Vec<N::State>,
}

impl<N: Nfa> Subsets<N> {
    fn intern(&mut self) -> u32 {
        self.set.sort_unstable();
        self.set.dedup();
        if let Some(&id) = self.ids.get(self.set.as_slice()) {
            return id;
        }
        let (id, first, mut accepts) = (self.states.len() as u32, self.edges.len(), false);
        for &state in &self.set {
            accepts |= self.nfa.expand(state, &mut self.edges);
        }
        self.states.push((first..self.edges.len(), accepts));
        self.ids.insert(self.set.as_slice().into(), id);
        id
    }
}

impl<N: Nfa> Determinize for Subsets<N> {
    fn step(&mut self, state: u32, c: char) -> u32 {
        self.set.clear();
        for &edge in &self.edges[self.states[state as usize].0.clone()] {
            N::transitions(edge, |on, next| {
                if on.is_none_or(|on| on == c) {
                    self.set.push(next);
                }
            });
        }
        self.intern()
    }

    fn open_row(&self, state: u32, columns: &Columns, row: &mut [u32]) -> bool {
        let (edges, accepts) = self.states[state as usize].clone();
        let mut reads_any = false;
        for &edge in &self.edges[edges] {
            N::transitions(edge, |on, _| match on {
                Some(c) => row[usize::from(columns.of(c))] = UNKNOWN,
                None => reads_any = true,
            });
        }
        if reads_any {
            row.fill(UNKNOWN);
        }
        accepts
    }

    fn boxed_clone(&self) -> Box<dyn Determinize> {
        Box::new(Subsets {
            nfa: Arc::clone(&self.nfa),
            ids: self.ids.clone(),
            states: self.states.clone(),
            edges: self.edges.clone(),
            set: Vec::new(),
        })
    }
}
