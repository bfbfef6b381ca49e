//! Tables, the codecs and the search of compressed files, through the public API.

#[cfg(feature = "cli")]
mod commands;
mod container;
mod datagrams;
mod grep;
mod ngrams;
mod samples;
mod tables;
