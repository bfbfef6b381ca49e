//! Where in these codes does a pattern occur? `docs/matching.md` explains the method.

mod arch;
mod automaton;
#[cfg(feature = "archive")]
mod ends;
mod marks;
mod needles;
mod pattern;
mod scan;
mod shift_and;
#[cfg(test)]
mod tests;

#[cfg(feature = "archive")]
pub(crate) use ends::message_ends;
pub use pattern::{Pattern, PatternOptions};
pub use scan::Matcher;
