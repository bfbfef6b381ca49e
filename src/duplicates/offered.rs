//! A message of the input, while it is being looked for.

use super::fingerprint::Fingerprint;
use super::likeness::Doubt;
use crate::message::Message;

pub(super) struct Offered {
    pub(super) message: Message,
    pub(super) fingerprint: Fingerprint,
    /// The position of the held message that it is the same as.
    pub(super) pair: Option<u64>,
    /// Until it has one, those that it may be the same as.
    pub(super) candidates: Vec<PossiblePair>,
}

/// The held message at a position, and what is in doubt about its being the offered one.
pub(super) struct PossiblePair {
    pub(super) position: u64,
    pub(super) doubt: Doubt,
}
