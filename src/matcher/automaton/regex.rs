//! Regular expressions, determinised as the text needs it.
//!
//! The DFAs of `regex-automata` read bytes, and give up on `\b` at the first one that is not ASCII.
//! Reading whole characters over its NFA settles every assertion exactly.

use std::ops::Range;
use std::sync::Arc;

use regex_automata::nfa::thompson::{self, NFA, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::{MATCHED, Machine, StateNumber};
use crate::error::{Error, ErrorKind, Result};
use crate::matcher::PatternOptions;
use crate::matcher::finder::{RangeFinder, any_of};

/// The most bytes in all the expressions of one pattern.
const MAX_SOURCE_BYTES: usize = 256 << 10;
const MAX_NESTING: u32 = 100;
/// The most memory that the compiled expressions may take.
const MAX_COMPILED_BYTES: usize = 32 << 20;
/// A DFA that passes this size starts afresh.
const MAX_DFA_BYTES: usize = 32 << 20;

pub(in crate::matcher) struct Regex {
    hir: Hir,
    nfa: NFA,
    finder: RangeFinder,
}

impl Regex {
    pub(in crate::matcher) fn new(texts: &[String], options: &PatternOptions) -> Result<Regex> {
        let too_large = |why: String| Error::new(ErrorKind::Limit, why);
        if texts.iter().map(String::len).sum::<usize>() > MAX_SOURCE_BYTES {
            return Err(too_large(format!(
                "the regex is longer than {} KiB",
                MAX_SOURCE_BYTES >> 10
            )));
        }
        let mut syntax = regex_syntax::ParserBuilder::new();
        syntax.case_insensitive(options.ignore_case).multi_line(true).nest_limit(MAX_NESTING);
        let branches = texts.iter().map(|text| syntax.build().parse(text).map_err(Box::new));
        let branches = branches.collect::<Result<Vec<Hir>, _>>();
        let hir =
            any_of(branches.map_err(|e| Error::new(ErrorKind::Query, e.to_string()))?, options);
        let config = NFA::config().which_captures(WhichCaptures::None);
        let config = config.nfa_size_limit(Some(MAX_COMPILED_BYTES));
        let nfa = NFA::compiler().configure(config).build_from_hir(&hir).map_err(|_| {
            too_large(format!("the regex compiles to more than {} MiB", MAX_COMPILED_BYTES >> 20))
        })?;
        Ok(Regex { hir, nfa, finder: RangeFinder::default() })
    }

    pub(in crate::matcher) fn hir(&self) -> &Hir {
        &self.hir
    }

    pub(in crate::matcher) fn ranges(&self, text: &str) -> Vec<Range<usize>> {
        self.finder.ranges(text, || self.hir.clone())
    }
}

/// What one state of the lazy automaton stands for.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct NfaStates {
    live: Arc<[StateID]>,
    /// A character that assertions cannot tell from the last one read.
    last: Option<char>,
}

pub(super) struct LazyDfa {
    regex: Arc<Regex>,
    states: Vec<NfaStates>,
    numbers: FxHashMap<NfaStates, StateNumber>,
    transitions: FxHashMap<(StateNumber, Option<char>), StateNumber>,
    bytes: usize,
    /// For each NFA state, the last pass that reached it.
    reached: Vec<u64>,
    pass: u64,
}

impl LazyDfa {
    pub(super) fn new(regex: Arc<Regex>) -> LazyDfa {
        let mut dfa = LazyDfa {
            reached: vec![0; regex.nfa.states().len()],
            regex,
            states: Vec::new(),
            numbers: FxHashMap::default(),
            transitions: FxHashMap::default(),
            bytes: 0,
            pass: 0,
        };
        dfa.number(NfaStates::default());
        dfa
    }

    fn number(&mut self, states: NfaStates) -> StateNumber {
        *self.numbers.entry(states).or_insert_with_key(|states| {
            self.bytes += 96 + size_of_val(&*states.live);
            self.states.push(states.clone());
            self.states.len() as StateNumber - 1
        })
    }

    /// Follows empty transitions from `stack` at `at` in `context`, and then the byte there.
    /// Gives `None` on reaching a match.
    fn advance(
        &mut self,
        mut stack: Vec<StateID>,
        context: &[u8],
        at: usize,
    ) -> Option<Vec<StateID>> {
        let nfa = &self.regex.nfa;
        let mut next = Vec::new();
        self.pass += 1;
        while let Some(id) = stack.pop() {
            if std::mem::replace(&mut self.reached[id.as_usize()], self.pass) == self.pass {
                continue;
            }
            match nfa.state(id) {
                thompson::State::ByteRange { trans } => {
                    next.extend(trans.matches(context, at).then_some(trans.next));
                }
                thompson::State::Sparse(sparse) => next.extend(sparse.matches(context, at)),
                thompson::State::Dense(dense) => next.extend(dense.matches(context, at)),
                thompson::State::Look { look, next } => {
                    stack.extend(nfa.look_matcher().matches(*look, context, at).then_some(*next));
                }
                thompson::State::Union { alternates } => stack.extend(alternates),
                thompson::State::BinaryUnion { alt1, alt2 } => stack.extend([*alt1, *alt2]),
                thompson::State::Capture { next, .. } => stack.push(*next),
                thompson::State::Fail => {}
                thompson::State::Match { .. } => return None,
            }
        }
        Some(next)
    }

    fn compute(&mut self, state: StateNumber, next: Option<char>) -> Option<StateNumber> {
        let NfaStates { live, last } = &self.states[state as usize];
        let context: String = last.iter().chain(&next).collect();
        let start = last.map_or(0, char::len_utf8);
        let mut live = live.to_vec();
        live.push(self.regex.nfa.start_anchored());
        for at in start..context.len().max(start + 1) {
            live = self.advance(live, context.as_bytes(), at)?;
        }
        live.sort_unstable();
        live.dedup();
        let last = next.filter(|_| !self.regex.nfa.look_set_any().is_empty()).map(|c| match c {
            '\n' | '\r' => c,
            _ if !regex_syntax::is_word_character(c) => ' ',
            _ if c.is_ascii() => 'a',
            _ => 'é',
        });
        Some(self.number(NfaStates { live: live.into(), last }))
    }
}

impl Machine for LazyDfa {
    fn start(&mut self) -> StateNumber {
        0
    }

    fn step(&mut self, state: StateNumber, next: Option<char>) -> StateNumber {
        if let Some(&known) = self.transitions.get(&(state, next)) {
            return known;
        }
        let after = self.compute(state, next).unwrap_or(MATCHED);
        self.transitions.insert((state, next), after);
        self.bytes += 24;
        after
    }

    fn shrink(&mut self, keep: StateNumber) -> Option<StateNumber> {
        // The tests use a tiny limit, so that they pass through here often.
        (self.bytes > if cfg!(test) { 8 << 10 } else { MAX_DFA_BYTES }).then(|| {
            let states = self.states[keep as usize].clone();
            *self = LazyDfa::new(Arc::clone(&self.regex));
            self.number(states)
        })
    }
}
