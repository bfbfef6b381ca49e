//! The commands for archives, run as a user runs them.
#![cfg(feature = "cli")]

mod cases;
mod changing;
mod finding;
mod folder;
mod format1;
#[cfg(unix)]
mod signals;
mod undoing;
