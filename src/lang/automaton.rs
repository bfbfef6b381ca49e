//! Automata over folded words, made deterministic as they run.

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// How near a word that a query term finds is to the word that was typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Closeness {
    /// A loose spelling, or a word that merely begins with the typed one.
    Loose,
    /// Another form of the word.
    Form,
    /// The word as it was typed, or the same letters in another script.
    Typed,
    /// The very word that was typed. A query tells this by itself, and no automaton says it.
    Identical,
}

impl Closeness {
    /// The loosest first.
    pub(crate) const ALL: [Closeness; 4] =
        [Closeness::Loose, Closeness::Form, Closeness::Typed, Closeness::Identical];
}

/// A set of up to 64 kinds of character. Each automaton sorts characters into kinds of its own.
pub(super) type Kinds = u64;

/// The kind that every character has.
pub(super) const ANY: Kinds = 1 << 63;

/// A nondeterministic automaton whose transitions are worked out on demand.
///
/// Most characters that a dictionary offers lead nowhere. They are turned away without a call to
/// `step`, because none of their `kinds` is one that the state `expects`.
pub(super) trait Nfa: Send + Sync + 'static {
    type State: Copy + Ord + Hash + Send + Sync;
    /// The way in which a word was matched, from which `closeness` gives the verdict.
    type Ending: Copy + PartialEq + Send + Sync;

    fn starts(&self, emit: impl FnMut(Self::State));

    fn kinds(&self, c: char) -> Kinds;

    /// Includes a kind of each character that leads on from `state`.
    fn expects(&self, state: Self::State) -> Kinds;

    fn step(&self, state: Self::State, c: char, emit: impl FnMut(Self::State));

    /// How a word that ends in `state` is matched, if it is.
    fn ending(&self, state: Self::State) -> Option<Self::Ending>;

    fn closeness(&self, ending: Self::Ending, word: &str) -> Option<Closeness>;

    /// `closeness` gives no more than this, and is not asked about a word that is already as close.
    fn at_best(&self, ending: Self::Ending) -> Closeness;

    fn describe(&self) -> String;
}

/// The state before the first character.
const START: u32 = 1;
/// The kinds of the characters below this, which is past the Arabic letters, are remembered.
const REMEMBERED: usize = 0x700;

/// Decides, character by character, whether a folded word is one that a query term asks for.
///
/// It builds only the states that are reached, and a state stays valid as long as the automaton.
pub(crate) struct WordAutomaton {
    /// Zero for a character that has not been met.
    kinds: Box<[Kinds]>,
    states: Vec<Outlook>,
    transitions: FxHashMap<(u32, char), u32>,
    subsets: Box<dyn Determinize>,
}

/// What may happen in a state.
#[derive(Clone, Copy)]
struct Outlook {
    expects: Kinds,
    accepts: bool,
}

impl WordAutomaton {
    /// The state from which no word is accepted.
    pub(crate) const DEAD: u32 = 0;

    pub(super) fn new<N: Nfa>(nfa: N) -> WordAutomaton {
        let mut subsets = Subsets {
            nfa: Arc::new(nfa),
            numbers: FxHashMap::default(),
            subsets: Vec::new(),
            endings: Vec::new(),
            next: Vec::new(),
        };
        let mut states = Vec::new();
        subsets.intern(&mut states);
        subsets.nfa.starts(|state| subsets.next.push(state));
        subsets.intern(&mut states);
        WordAutomaton {
            kinds: vec![0; REMEMBERED].into(),
            states,
            transitions: FxHashMap::default(),
            subsets: Box::new(subsets),
        }
    }

    pub(crate) fn start(&self) -> u32 {
        START
    }

    #[inline]
    pub(crate) fn step(&mut self, state: u32, c: char) -> u32 {
        let kinds = match self.kinds.get(c as usize) {
            Some(&kinds) if kinds != 0 => kinds,
            _ => self.learn_kinds(c),
        };
        if kinds & self.states[state as usize].expects == 0 {
            return WordAutomaton::DEAD;
        }
        match self.transitions.get(&(state, c)) {
            Some(&next) => next,
            None => self.work_out(state, c),
        }
    }

    /// Whether a word that ends in `state` may be a match. `closeness` has the last word.
    #[inline]
    pub(crate) fn accepts(&self, state: u32) -> bool {
        self.states[state as usize].accepts
    }

    #[cfg(test)]
    pub(crate) fn matches(&mut self, folded: &str) -> bool {
        self.closeness(folded).is_some()
    }

    /// The verdict on a word. `step` and `accepts` may let through words that it refuses.
    pub(crate) fn closeness(&mut self, folded: &str) -> Option<Closeness> {
        let mut state = self.start();
        for c in folded.chars() {
            state = self.step(state, c);
            if state == WordAutomaton::DEAD {
                return None;
            }
        }
        self.subsets.closeness(state, folded)
    }

    /// Tells a person which words are accepted. Any lines after the first say how the word was read.
    pub(crate) fn describe(&self) -> String {
        self.subsets.describe()
    }

    fn learn_kinds(&mut self, c: char) -> Kinds {
        let kinds = self.subsets.kinds(c) | ANY;
        if let Some(remembered) = self.kinds.get_mut(c as usize) {
            *remembered = kinds;
        }
        kinds
    }

    fn work_out(&mut self, state: u32, c: char) -> u32 {
        let next = self.subsets.step(state, c, &mut self.states);
        self.transitions.insert((state, c), next);
        next
    }
}

impl Clone for WordAutomaton {
    fn clone(&self) -> WordAutomaton {
        WordAutomaton {
            kinds: self.kinds.clone(),
            states: self.states.clone(),
            transitions: self.transitions.clone(),
            subsets: self.subsets.boxed_clone(),
        }
    }
}

/// The subset construction, with the type of the automaton hidden.
trait Determinize: Send + Sync {
    fn kinds(&self, c: char) -> Kinds;

    /// The next state. A new one is added to `outlooks`.
    fn step(&mut self, state: u32, c: char, outlooks: &mut Vec<Outlook>) -> u32;

    fn closeness(&self, state: u32, word: &str) -> Option<Closeness>;

    fn describe(&self) -> String;

    fn boxed_clone(&self) -> Box<dyn Determinize>;
}

struct Subsets<N: Nfa> {
    nfa: Arc<N>,
    numbers: FxHashMap<Arc<[N::State]>, u32>,
    subsets: Vec<Subset<N::State>>,
    endings: Vec<N::Ending>,
    /// The set being looked up.
    next: Vec<N::State>,
}

#[derive(Clone)]
struct Subset<State> {
    states: Arc<[State]>,
    /// Its part of the list of endings.
    endings: Range<usize>,
}

impl<N: Nfa> Subsets<N> {
    fn intern(&mut self, outlooks: &mut Vec<Outlook>) -> u32 {
        self.next.sort_unstable();
        self.next.dedup();
        if let Some(&number) = self.numbers.get(self.next.as_slice()) {
            return number;
        }
        let (number, first, mut expects) = (self.subsets.len() as u32, self.endings.len(), 0);
        for &state in &self.next {
            expects |= self.nfa.expects(state);
            let ending = self.nfa.ending(state).filter(|new| !self.endings[first..].contains(new));
            self.endings.extend(ending);
        }
        let (states, endings) = (Arc::from(self.next.as_slice()), first..self.endings.len());
        outlooks.push(Outlook { expects, accepts: !endings.is_empty() });
        self.numbers.insert(Arc::clone(&states), number);
        self.subsets.push(Subset { states, endings });
        number
    }
}

impl<N: Nfa> Determinize for Subsets<N> {
    fn kinds(&self, c: char) -> Kinds {
        self.nfa.kinds(c)
    }

    fn step(&mut self, state: u32, c: char, outlooks: &mut Vec<Outlook>) -> u32 {
        self.next.clear();
        for &state in self.subsets[state as usize].states.iter() {
            self.nfa.step(state, c, |next| self.next.push(next));
        }
        if self.next.is_empty() { WordAutomaton::DEAD } else { self.intern(outlooks) }
    }

    fn closeness(&self, state: u32, word: &str) -> Option<Closeness> {
        let endings = &self.endings[self.subsets[state as usize].endings.clone()];
        endings.iter().fold(None, |best, &ending| {
            let may_be_closer = best < Some(self.nfa.at_best(ending));
            if may_be_closer { best.max(self.nfa.closeness(ending, word)) } else { best }
        })
    }

    fn describe(&self) -> String {
        self.nfa.describe()
    }

    fn boxed_clone(&self) -> Box<dyn Determinize> {
        Box::new(Subsets {
            nfa: Arc::clone(&self.nfa),
            numbers: self.numbers.clone(),
            subsets: self.subsets.clone(),
            endings: self.endings.clone(),
            next: Vec::new(),
        })
    }
}
