//! The JSON of qq-chat-exporter.

use super::App;

pub(super) static LAYOUTS: &[&App] = &[];
