//! slackdump's dump.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
