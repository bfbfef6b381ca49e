//! The commands for archives, run as a user runs them.
#![cfg(feature = "cli")]

mod cases;
mod changing;
mod exporting;
mod finding;
mod folder;
mod format1;
mod format2;
mod format3;
mod listing;
mod ripgrep;
mod shards;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod shared_folder;
#[cfg(unix)]
mod signals;
mod threads;
mod undoing;
#[cfg(target_os = "linux")]
mod unlisted;
#[cfg(windows)]
mod windows;
