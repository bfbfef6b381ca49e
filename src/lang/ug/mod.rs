//! Uyghur.
//!
//! This file has its profile: how its letters fold and make syllables. `scripts` says how each
//! letter is written in Arabic, Latin and Cyrillic, and `grammar` has the sound rules and names the
//! list of suffixes. Both are data for `turkic`.

mod grammar;
mod scripts;
#[cfg(test)]
mod tests;

use super::profile::{Apostrophe, Prefixes, Profile};
use super::sounds::{Sound, lower};

pub(super) static PROFILE: Profile = Profile {
    keeps_apostrophe,
    grammar: Some(&grammar::GRAMMAR),
    prefixes: Prefixes::None,
    transliterations: |parts| scripts::transliterations(&grammar::GRAMMAR.alphabet, parts),
    ..Profile::new(sound)
};

fn is_vowel(c: char) -> bool {
    matches!(c, 'ا' | 'ە' | 'و' | 'ۇ' | 'ۆ' | 'ۈ' | 'ې' | 'ى')
}

fn sound(before: char, c: char, _: &str) -> Option<Sound> {
    match c {
        // A vowel that opens a syllable has a hamza, so two in a row are a Chinese diphthong.
        _ if is_vowel(c) => Some(if is_vowel(before) { Sound::Tail } else { Sound::Vowel }),
        'ب' | 'پ' | 'ت' | 'ج' | 'چ' | 'خ' | 'د' | 'ر' | 'ز' | 'ژ' | 'س' | 'ش' | 'غ' | 'ف' | 'ق'
        | 'ك' | 'گ' | 'ڭ' | 'ل' | 'م' | 'ن' | 'ھ' | 'ۋ' | 'ي' | 'ئ' => {
            Some(Sound::Consonant)
        }
        _ => None,
    }
}

/// The vowels of the Latin and Cyrillic scripts. Indexes depend on this list.
const VOWELS: &str = "aeəouöüëéiаәоуөүеэи";

/// In Latin and Cyrillic script an apostrophe is the hamza before a vowel (mes'ul), or parts two
/// letters that would read as one (is'haq). Any other ends the word, as in ubuntu's.
fn keeps_apostrophe(Apostrophe { last, next, .. }: Apostrophe) -> bool {
    let is_alphabetic = |c| matches!(c, 'a'..='z' | 'ß'..='ӿ');
    match (lower(last), lower(next)) {
        ('n', 'g') | ('g' | 's' | 'z', 'h') => true,
        (last, next) => is_alphabetic(last) && is_alphabetic(next) && VOWELS.contains(next),
    }
}
