//! Turkish.
//!
//! This file has its profile: how its letters fold and make syllables. `grammar` has its spellings
//! and sound rules, and names its list of suffixes, as data for `turkic`.

mod grammar;

use super::profile::Profile;
use super::sounds::{Sound, is_accent, lower};
pub(super) use grammar::GRAMMAR;

/// The letters that tell a Turkish word from an English or a Uyghur one.
pub(super) const OWN_LETTERS: [char; 4] = ['ç', 'ğ', 'ı', 'ş'];

pub(super) static PROFILE: Profile =
    Profile { letter, grammar: Some(&GRAMMAR), ..Profile::new(sound) };

fn sound(_: char, c: char, _: &str) -> Option<Sound> {
    match lower(c) {
        'a' | 'e' | 'ı' | 'i' | 'o' | 'ö' | 'u' | 'ü' | 'â' | 'î' | 'û' => Some(Sound::Vowel),
        'a'..='z' | 'ç' | 'ğ' | 'ş' => Some(Sound::Consonant),
        _ => is_accent(c).then_some(Sound::Tail),
    }
}

/// The dotless capital is that of ı, not of i.
fn letter(c: char) -> char {
    if c == 'I' { 'ı' } else { c }
}
