//! Any other language, or a mix.

use unicode_normalization::char::is_combining_mark;

use super::profile::{Prefixes, Profile};
use super::sounds::{Sound, base_letter, lower};

pub(super) static PROFILE: Profile = Profile {
    letter,
    folds_arabic: true,
    prefixes: Prefixes::WithAnyMarks,
    stems_arabic: true,
    ..Profile::new(sound)
};

fn is_vowel(c: char) -> bool {
    match c {
        'й' | 'Й' | 'ئ' => false,
        _ if c.is_ascii() => "aeiouy".contains(c.to_ascii_lowercase()),
        _ => "aeiouyıæøœəαεηιουωаеиоуыэюяієәөұүاەوۇۆۈېىی".contains(base_letter(c)),
    }
}

fn sound(before: char, c: char, _: &str) -> Option<Sound> {
    match (lower(before), lower(c)) {
        _ if is_combining_mark(c) => Some(Sound::Tail),
        _ if !c.is_alphabetic() => None,
        _ if is_vowel(c) => Some(if is_vowel(before) { Sound::Tail } else { Sound::Vowel }),
        ('c' | 'p' | 's' | 't', 'h') => Some(Sound::Tail),
        (_, 'ь' | 'ъ') => Some(Sound::Stop),
        // Latin, Greek, Cyrillic and Arabic letters.
        (_, ..='\u{52F}' | '\u{620}'..='\u{6FF}' | '\u{1E00}'..='\u{1FFF}') => {
            Some(Sound::Consonant)
        }
        _ => Some(Sound::Whole),
    }
}

/// Without a language there is no telling which letter a shape of heh stands for.
fn letter(c: char) -> char {
    if matches!(c, 'ە' | 'ھ') { 'ه' } else { c }
}
