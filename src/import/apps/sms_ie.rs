//! SMS Import / Export.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
