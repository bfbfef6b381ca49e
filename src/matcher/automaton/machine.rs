//! What the two kinds of automaton have in common.

/// A state of a [`Machine`].
pub(super) type StateNumber = u32;

/// The state from the first match on. No machine numbers a state of its own so.
pub(super) const MATCHED: StateNumber = StateNumber::MAX - 1;

/// A deterministic automaton that reads a message's characters and finds a match anywhere in it.
pub(super) trait Machine: Send + Sync {
    fn start(&mut self) -> StateNumber;
    /// The state after a character, or after the message's end for `None`. Never given [`MATCHED`].
    fn step(&mut self, state: StateNumber, next: Option<char>) -> StateNumber;
    /// If the machine has grown too large, forgets every state but this one and gives its new number.
    fn shrink(&mut self, _keep: StateNumber) -> Option<StateNumber> {
        None
    }
}
