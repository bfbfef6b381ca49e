//! Where in these codes does a pattern occur? `docs/internals/matching.md` explains the method.
//!
//! A `pattern` is compiled from its `options` without any table, with `case` to decide on capitals.
//! It has `needles`, short strings of which each match holds one, and an `automaton` that decides
//! exactly. `scan` binds a pattern to a table and runs it in three steps: a kernel from `arch` sets
//! `marks` at the units that could be part of a needle, `shift_and` checks the needles there, and
//! the automaton confirms where that is not enough.
//!
//! `compressed` runs a scan over a compressed file, and `ends` uses the kernels only to find where
//! messages end, as `units` does to find any set of them. `runs` tells an index which words a string needs. `finder` finds matches in plain
//! text, to highlight them. `pua_regex` writes a string as a regex with which other tools can
//! search codes.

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
mod runs;
mod scan;
mod shift_and;
#[cfg(test)]
mod tests;
#[cfg(feature = "archive")]
mod units;

pub use compressed::{CompressedGrep, CompressedLine};
#[cfg(feature = "archive")]
pub(crate) use ends::message_ends;
pub use options::PatternOptions;
pub use pattern::Pattern;
pub(crate) use pattern::WordParts;
pub use pua_regex::pua_regex;
pub(crate) use scan::Hits;
pub use scan::Matcher;
#[cfg(feature = "archive")]
pub(crate) use {arch::prefetch, units::UnitFinder};
