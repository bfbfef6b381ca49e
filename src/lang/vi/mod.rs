//! Vietnamese.
//!
//! Its words have no forms, so this file has only how its letters fold and make syllables. `tones`
//! puts the tone mark in one place, wherever it was typed.

mod tones;

use super::profile::{Prefixes, Profile};
use super::sounds::{Sound, base_letter, is_accent};
use tones::is_vowel;

pub(super) static PROFILE: Profile = Profile {
    letter,
    respell: tones::place_tone,
    prefixes: Prefixes::None,
    marks_make_words: true,
    ..Profile::new(sound)
};

/// A Vietnamese syllable has one run of vowels, so only foreign words are split.
fn sound(before: char, c: char, _: &str) -> Option<Sound> {
    match (base_letter(before), base_letter(c)) {
        _ if is_accent(c) => Some(Sound::Tail),
        (before, base) if is_vowel(base) => {
            Some(if is_vowel(before) || is_accent(before) { Sound::Tail } else { Sound::Vowel })
        }
        ('c' | 'g' | 'k' | 'n' | 'p' | 't', 'h') | ('n', 'g') | ('t', 'r') => Some(Sound::Tail),
        (_, 'a'..='z' | 'đ') => Some(Sound::Consonant),
        _ => None,
    }
}

/// The Icelandic Ð looks the same as Đ, and older keyboards type it.
fn letter(c: char) -> char {
    if matches!(c, 'Ð' | 'ð') { 'đ' } else { c }
}
