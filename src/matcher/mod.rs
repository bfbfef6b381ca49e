//! Where in these codes does a pattern occur? `docs/internals/matching.md` explains the method.

mod arch;
mod automaton;
mod case;
mod compressed;
#[cfg(feature = "archive")]
mod ends;
mod finder;
mod marks;
mod needles;
mod options;
mod pattern;
mod pua_regex;
mod scan;
mod shift_and;
#[cfg(test)]
mod tests;

pub use compressed::{CompressedGrep, CompressedLine};
#[cfg(feature = "archive")]
pub(crate) use ends::message_ends;
pub use options::PatternOptions;
pub use pattern::Pattern;
pub use pua_regex::pua_regex;
pub(crate) use scan::Hits;
pub use scan::Matcher;
