//! Uzbek, in Latin or Cyrillic script.
//!
//! This file has its profile: how its letters fold and make syllables. `grammar` has its spellings
//! and sound rules, and names its list of suffixes, as data for `turkic`.

mod grammar;

use super::characters::{CharRole, role};
use super::profile::{Apostrophe, Profile};
use super::sounds::{Sound, cyrillic_sound, lower};

pub(super) static PROFILE: Profile =
    Profile { keeps_apostrophe, grammar: Some(&grammar::GRAMMAR), ..Profile::new(sound) };

fn is_apostrophe(c: char) -> bool {
    matches!(c, '\'' | '`' | '´' | 'ʻ' | 'ʼ' | '‘' | '’')
}

fn sound(before: char, c: char, after: &str) -> Option<Sound> {
    match (lower(before), lower(c)) {
        ('o' | 'g', sign) if is_apostrophe(sign) => Some(Sound::Tail),
        ('a'..='z', sign) if is_apostrophe(sign) => {
            after.starts_with(|next: char| next.is_ascii_alphabetic()).then_some(Sound::Stop)
        }
        ('s' | 'c', 'h') => Some(Sound::Tail),
        // ng is one letter, unless the g is that of gʻ or of the suffixes -ga and -gan.
        ('n', 'g')
            if !after.starts_with(|next| matches!(next, 'a' | 'A') || is_apostrophe(next)) =>
        {
            Some(Sound::Tail)
        }
        (_, 'a' | 'e' | 'i' | 'o' | 'u') => Some(Sound::Vowel),
        (_, 'a'..='z') => Some(Sound::Consonant),
        (_, letter) => cyrillic_sound(letter, "аеёиоуўыэюя"),
    }
}

/// An apostrophe is a glottal stop between letters, and makes a letter of its own from o and g.
fn keeps_apostrophe(Apostrophe { last, next, quoted }: Apostrophe) -> bool {
    let closes_quote = quoted && role(next) != CharRole::Apostrophe;
    last.is_ascii_alphabetic() && next.is_ascii_alphabetic()
        || matches!(last, 'o' | 'O' | 'g' | 'G') && !closes_quote
}
