//! IRC logs.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
