//! Telling a walk over a dictionary which words it is after.

use crate::lang::{Closeness, WordAutomaton};

/// Says which words are wanted, character by character.
pub(crate) trait Guide {
    type State: Copy;

    fn start(&self) -> Self::State;

    /// The state after `c`, unless no wanted word goes on so.
    fn step(&mut self, state: Self::State, c: char) -> Option<Self::State>;

    /// Whether `word`, which led to `state`, is wanted.
    fn verdict(&mut self, state: Self::State, word: &str) -> Option<Closeness>;

    /// Whether `word` is wanted, given the state after its first `walked` bytes.
    #[inline]
    fn finish(&mut self, state: Self::State, word: &str, walked: usize) -> Option<Closeness> {
        let state = word[walked..].chars().try_fold(state, |state, c| self.step(state, c))?;
        self.verdict(state, word)
    }
}

impl Guide for WordAutomaton {
    type State = u32;

    fn start(&self) -> u32 {
        WordAutomaton::start(self)
    }

    #[inline]
    fn step(&mut self, state: u32, c: char) -> Option<u32> {
        Some(WordAutomaton::step(self, state, c)).filter(|&next| next != WordAutomaton::DEAD)
    }

    #[inline]
    fn verdict(&mut self, state: u32, word: &str) -> Option<Closeness> {
        if self.accepts(state) { self.closeness(word) } else { None }
    }
}
