//! VK's archive.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
