//! The sound rules that choose the letters of a suffix.

use super::scripts::is_vowel;

/// The last sound of a word so far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Last {
    Vowel,
    Voiced,
    Voiceless,
    /// q, which makes the first letter of -GA a q in any word: xelqqe.
    Uvular,
    /// k, which does the same.
    Velar,
}

/// What must come next, because an earlier letter has changed in expectation of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Owed {
    Nothing,
    Vowel,
    /// One consonant and then a vowel: a and e weaken only in an open syllable that is not the last.
    Syllable,
}

/// All that the next letter of a suffix depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Context {
    /// Whether the last vowel other than i and ë is e, ö or ü.
    pub front: bool,
    /// Whether the last vowel is o, u, ö or ü.
    pub rounded: bool,
    pub last: Last,
    pub owed: Owed,
}

/// Whether a vowel is a front one, or `None` for the neutral i and ë and for consonants.
pub(super) fn is_front(letter: char) -> Option<bool> {
    match letter {
        'a' | 'o' | 'u' => Some(false),
        'e' | 'ö' | 'ü' => Some(true),
        _ => None,
    }
}

pub(super) fn is_rounded(letter: char) -> bool {
    matches!(letter, 'o' | 'u' | 'ö' | 'ü')
}

impl Last {
    pub(super) fn of(letter: char) -> Last {
        match letter {
            'q' => Last::Uvular,
            'k' => Last::Velar,
            'p' | 't' | 'ç' | 'x' | 's' | 'ş' | 'f' => Last::Voiceless,
            _ if is_vowel(letter) => Last::Vowel,
            _ => Last::Voiced,
        }
    }
}

impl Context {
    /// The context where the sounds so far no longer matter.
    pub(super) const fn neutral(owed: Owed) -> Context {
        Context { front: false, rounded: false, last: Last::Vowel, owed }
    }

    /// The context after `letter`, unless something else is owed.
    fn after(self, letter: char) -> Option<Context> {
        let last = Last::of(letter);
        let owed = match (self.owed, last == Last::Vowel) {
            (Owed::Nothing, _) | (Owed::Vowel, true) => Owed::Nothing,
            (Owed::Syllable, false) => Owed::Vowel,
            (Owed::Vowel, false) | (Owed::Syllable, true) => return None,
        };
        let rounded = if last == Last::Vowel { is_rounded(letter) } else { self.rounded };
        Some(Context { front: is_front(letter).unwrap_or(self.front), rounded, last, owed })
    }

    /// Emits each letter that `symbol` of a suffix may become here, with the context after it.
    pub(super) fn realize(self, symbol: char, mut emit: impl FnMut(char, Context)) {
        let by_harmony = |back, front| if self.front { front } else { back };
        let (after_vowel, voiced) = (self.last == Last::Vowel, self.last <= Last::Voiced);
        let letter = match symbol {
            'Y' | 'E' if after_vowel => 'y',
            'Y' => 'i',
            'A' | 'E' => by_harmony('a', 'e'),
            'I' if !self.rounded => 'i',
            'I' | 'U' => by_harmony('u', 'ü'),
            'D' if voiced => 'd',
            'D' => 't',
            'G' if voiced => by_harmony('ğ', 'g'),
            'G' | 'K' => by_harmony('q', 'k'),
            _ => symbol,
        };
        let Some(next) = self.after(letter) else { return };
        emit(letter, next);
        match (symbol, self.last, letter) {
            ('G', Last::Uvular, 'k') => emit('q', next),
            ('G', Last::Velar, 'q') => emit('k', next),
            // Many writers leave this vowel unrounded: bolishi for bolushi.
            ('I', _, 'u' | 'ü') => emit('i', Context { rounded: false, ..next }),
            (_, _, 'a' | 'e') => {
                let weakened = Context { owed: Owed::Syllable, ..next };
                emit('i', weakened);
                // Auxiliary verbs weaken as they do when they stand alone: -wal, -wëlip.
                if symbol == letter {
                    emit('ë', weakened);
                }
            }
            _ => {}
        }
    }
}
