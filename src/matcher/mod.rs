//! Where in these codes does a pattern occur? `docs/matching.md` explains the method.

mod arch;
mod automaton;
mod marks;
mod needles;
mod pattern;
mod scan;
mod shift_and;
#[cfg(test)]
mod tests;

pub use pattern::{Pattern, PatternOptions};
pub use scan::Matcher;
