//! Uyghur.

mod forms;
mod harmony;
mod scripts;
mod stems;
mod suffixes;
#[cfg(test)]
mod tests;

use super::profile::Profile;
use super::syllables::{Sound, lower};
use super::words::Apostrophe;

pub(super) static PROFILE: Profile = Profile {
    keeps_apostrophe,
    bare: forms::bare,
    transliterations: scripts::transliterations,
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

/// In Latin and Cyrillic script an apostrophe is the hamza before a vowel (mes'ul), or parts two
/// letters that would read as one (is'haq). Any other ends the word, as in ubuntu's.
fn keeps_apostrophe(Apostrophe { last, next, .. }: Apostrophe) -> bool {
    let is_alphabetic = |c| matches!(c, 'a'..='z' | 'ß'..='ӿ');
    match (lower(last), lower(next)) {
        ('n', 'g') | ('g' | 's' | 'z', 'h') => true,
        (last, next) => is_alphabetic(last) && is_alphabetic(next) && scripts::writes_vowel(next),
    }
}
