//! Signal's own export.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
