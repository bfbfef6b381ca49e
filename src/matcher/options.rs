//! The ways in which a pattern can match.

/// How a [`Pattern`](super::Pattern) matches. Each option means what ripgrep's flag does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PatternOptions {
    /// The patterns are regular expressions, in the syntax of the `regex` crate.
    pub regex: bool,
    /// Letter case is ignored, by Unicode's simple case folding (`-i`).
    pub ignore_case: bool,
    /// Letter case is ignored unless a pattern has a capital letter (`-S`).
    pub smart_case: bool,
    /// No word character may stand directly before or after a match (`-w`).
    pub whole_word: bool,
    /// A match has to fill a line of the message (`-x`). This takes the place of `whole_word`.
    pub whole_line: bool,
    /// The messages that do not match are the hits (`-v`).
    pub invert: bool,
}

impl PatternOptions {
    /// Whether it matters what stands beside a match.
    pub(super) fn has_edges(&self) -> bool {
        self.whole_word || self.whole_line
    }
}
