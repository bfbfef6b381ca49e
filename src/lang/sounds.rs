//! What a language tells about its letters, so that its words can be split into syllables.

/// The part that a character plays in a syllable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sound {
    Vowel,
    Consonant,
    /// Stays with the letter before it: an accent, or the rest of a digraph or a diphthong.
    Tail,
    /// Stays with the letter before it, and keeps that letter from opening a syllable.
    Stop,
    /// A syllable by itself, in a script that does not spell out its vowels.
    Whole,
}

/// The sound of a letter, given the character before it and the text after it. It is `None` for a
/// character that is no part of the language's words.
pub(super) type SoundOf = fn(char, char, &str) -> Option<Sound>;

/// The first character of the lower case of `c`.
pub(super) fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// Whether `c` is a combining accent of the Latin, Greek and Cyrillic alphabets.
pub(super) fn is_accent(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36F}')
}

/// The letter that `c` is written on, in lower case.
pub(super) fn base_letter(c: char) -> char {
    let mut base = None;
    unicode_normalization::char::decompose_canonical(c, |part| base = base.or(Some(part)));
    lower(base.unwrap_or(c))
}

/// The sound of a lower-case letter of a Cyrillic alphabet with these vowels.
pub(super) fn cyrillic_sound(letter: char, vowels: &str) -> Option<Sound> {
    match letter {
        'ь' | 'ъ' => Some(Sound::Stop),
        'а'..='ӿ' if vowels.contains(letter) => Some(Sound::Vowel),
        'а'..='ҁ' | 'Ҋ'..='ӿ' => Some(Sound::Consonant),
        _ => is_accent(letter).then_some(Sound::Tail),
    }
}
