//! Kazakh.
//!
//! This file has its profile: how its letters fold and make syllables. `grammar` has its spellings
//! and sound rules, and names its list of suffixes, as data for `turkic`.

mod grammar;

use super::profile::Profile;
use super::sounds::{Sound, cyrillic_sound, lower};

pub(super) static PROFILE: Profile =
    Profile { grammar: Some(&grammar::GRAMMAR), ..Profile::new(sound) };

const VOWELS: &str = "аәеёиоөуұүыіэюя";

fn sound(before: char, c: char, _: &str) -> Option<Sound> {
    match (lower(before), lower(c)) {
        // After another vowel, у is the consonant w.
        (before, 'у') if before != 'у' && VOWELS.contains(before) => Some(Sound::Consonant),
        (_, letter) => cyrillic_sound(letter, VOWELS),
    }
}
