//! Kyrgyz.
//!
//! This file has its profile: how its letters fold and make syllables. `grammar` has its spellings
//! and sound rules, and names its list of suffixes, as data for `turkic`.

mod grammar;

use super::profile::Profile;
use super::sounds::{Sound, cyrillic_sound, lower};

pub(super) static PROFILE: Profile =
    Profile { grammar: Some(&grammar::GRAMMAR), ..Profile::new(sound) };

const VOWELS: &str = "аеёиоөуүыэюя";

fn sound(before: char, c: char, _: &str) -> Option<Sound> {
    match (lower(before), lower(c)) {
        // A long vowel is written twice, and я, ё and ю hold the first half of one.
        ('а' | 'я', 'а') | ('о' | 'ё', 'о') | ('у' | 'ю', 'у') => Some(Sound::Tail),
        ('э', 'э') | ('ө', 'ө') | ('ү', 'ү') => Some(Sound::Tail),
        (_, letter) => cyrillic_sound(letter, VOWELS),
    }
}
