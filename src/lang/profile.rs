//! What a language's folder supplies.

use super::syllables::SoundOf;

/// Everything that differs between languages.
pub(super) struct Profile {
    pub sound: SoundOf,
}
