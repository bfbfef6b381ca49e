//! What users meet besides results: the traits of the public types, the man page and completions,
//! and the command's manners on a terminal.

#[cfg(feature = "cli")]
mod generate;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod terminal;
mod types;
