//! Uyghur.

use super::profile::Profile;
use super::syllables::Sound;

pub(super) static PROFILE: Profile = Profile { sound };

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
