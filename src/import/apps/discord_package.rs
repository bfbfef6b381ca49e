//! Discord's data package.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
