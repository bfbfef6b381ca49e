//! The place of the tone mark, on which two conventions disagree: hòa and hoà are one word.

use unicode_normalization::UnicodeNormalization;

pub(super) fn is_vowel(base: char) -> bool {
    matches!(base, 'a' | 'e' | 'i' | 'o' | 'u' | 'y')
}

fn is_tone(c: char) -> bool {
    matches!(c, '\u{300}' | '\u{301}' | '\u{303}' | '\u{309}' | '\u{323}')
}

/// Whether `c` is the circumflex, the breve or the horn, which make another vowel.
fn is_quality(c: char) -> bool {
    matches!(c, '\u{302}' | '\u{306}' | '\u{31B}')
}

/// Moves the tone mark of a folded syllable to its main vowel. Other words stay as they are.
pub(super) fn place_tone(word: &mut String) {
    // No syllable is longer than nghiêng with all its accents apart.
    const LONGEST: usize = 16;
    if word.is_ascii() || word.len() > LONGEST {
        return;
    }
    let (mut letters, mut count, mut tone) = (['\0'; LONGEST], 0, None);
    for c in word.nfd() {
        if count == LONGEST || is_tone(c) && tone.replace((count, c)).is_some() {
            return;
        }
        if !is_tone(c) {
            letters[count] = c;
            count += 1;
        }
    }
    let letters = &letters[..count];
    let (Some((found, tone)), Some(place)) = (tone, tone_place(letters)) else { return };
    // A dot below is ordered before a circumflex or a breve.
    if found != place && !(found + 1 == place && is_quality(letters[found])) {
        let (before, after) = letters.split_at(place);
        *word = before.iter().chain([&tone]).chain(after).copied().nfc().collect();
    }
}

/// The index after the main vowel, if `letters` are one syllable.
fn tone_place(letters: &[char]) -> Option<usize> {
    let mut start = letters.iter().position(|&c| is_vowel(c))?;
    let end = letters.iter().rposition(|&c| is_vowel(c) || is_quality(c))? + 1;
    // The u of qu and the i of gi are part of the consonant.
    if matches!(letters, ['q', 'u', next, ..] | ['g', 'i', next, ..] if is_vowel(*next)) {
        start += 1;
    }
    let vowels = &letters[start..end];
    if !vowels.iter().all(|&c| is_vowel(c) || is_quality(c)) {
        return None;
    }
    Some(match vowels.iter().rposition(|&c| is_quality(c)) {
        Some(quality) => start + quality + 1,
        None if end < letters.len() => end,
        None if matches!(vowels, [_] | ['o', 'a' | 'e'] | ['u', 'y']) => end,
        None => end - 1,
    })
}
