//! The shapes that a word takes before its suffixes.

use super::harmony::{Context, Last, Owed, is_front, is_rounded};
use super::scripts::Sign::{self, Letter};
use super::suffixes::Slot;

/// One shape of a word, and the ways in which suffixes may go on from it.
pub(super) struct Stem {
    pub signs: Vec<Sign>,
    /// Whether ë and i may stand for each other in it.
    pub slips: bool,
    pub endings: Vec<(Slot, Context)>,
}

/// Adds the stems of `word`, which may be a noun, a verb's stem, or a verb in -maq or -mek.
pub(super) fn add_stems(word: &[Sign], stems: &mut Vec<Stem>) {
    let harmonies = harmonies(word);
    let letters = word.iter().filter(|&&sign| sign != Sign::Hamza).count();
    if letters == 1 && matches!(word.last(), Some(Letter(_))) {
        return add(word, Slot::End, harmonies, Owed::Nothing, stems);
    }
    add_changed(word, Slot::Noun, harmonies, stems);
    add_noun_changes(word, harmonies, stems);
    add_verb(word, harmonies, stems);

    if let [verb @ .., Letter('m'), Letter(vowel @ 'a'), Letter('q')]
    | [verb @ .., Letter('m'), Letter(vowel @ 'e'), Letter('k')] = word
    {
        let harmony = [*vowel == 'e'];
        add_verb(verb, &harmony, stems);
        // The infinitive weakens a final a or e: oynimaq, oynap.
        if let [start @ .., Letter('i' | 'ë')] = verb {
            add_verb(&[start, &[Letter(*vowel)]].concat(), &harmony, stems);
        }
    }
}

fn syllable_count(word: &[Sign]) -> usize {
    word.iter().filter(|sign| sign.is_vowel()).count()
}

/// Whether the suffixes of `word` may be back (`false`), front (`true`), or either.
fn harmonies(word: &[Sign]) -> &'static [bool] {
    let mut neutral = false;
    for sign in word.iter().rev() {
        match *sign {
            Sign::Foreign(_) => break,
            Letter('i' | 'ë') => neutral = true,
            // Loanwords are divided on whether harmony reaches across a neutral vowel.
            Letter(letter) if is_front(letter).is_some() && neutral => break,
            Letter(letter) => match is_front(letter) {
                Some(true) => return &[true],
                Some(false) => return &[false],
                None => {}
            },
            Sign::Hamza => {}
        }
    }
    &[false, true]
}

fn add_verb(word: &[Sign], harmonies: &[bool], stems: &mut Vec<Stem>) {
    let is_verb = match (syllable_count(word), word) {
        _ if word.iter().any(|sign| matches!(sign, Sign::Foreign(_))) => false,
        (0, _) => false,
        // The language has three verbs of one open syllable: de-, ye- and yu-.
        (1, [.., last]) if last.is_vowel() => {
            matches!(word, [Letter('d' | 'y'), Letter('e' | 'ë')] | [Letter('y'), Letter('u')])
        }
        _ => true,
    };
    if is_verb {
        let in_l = word.iter().rfind(|sign| !sign.is_vowel()) == Some(&Letter('l'));
        add_changed(word, if in_l { Slot::VerbInL } else { Slot::Verb }, harmonies, stems);
        // A y keeps their vowel apart from that of a suffix: dëyish, yuyup.
        if let [first, Letter(vowel)] = *word
            && Letter(vowel).is_vowel()
        {
            let vowel = if vowel == 'e' { 'ë' } else { vowel };
            add(&[first, Letter(vowel), Letter('y')], Slot::Verb, harmonies, Owed::Vowel, stems);
        }
    }
}

/// Adds `word` as it is, with its last vowel weakened, and with its last consonant softened.
fn add_changed(word: &[Sign], slot: Slot, harmonies: &[bool], stems: &mut Vec<Stem>) {
    let long = syllable_count(word) > 1;
    let weak = Letter(if long { 'i' } else { 'ë' });
    add(word, slot, harmonies, Owed::Nothing, stems);
    match *word {
        // bala, balisi
        [ref start @ .., Letter('a' | 'e')] if long || slot != Slot::Noun => {
            add(&[start, &[weak]].concat(), slot, harmonies, Owed::Syllable, stems);
        }
        [ref start @ .., vowel, Letter(last)] if vowel.is_vowel() && !Letter(last).is_vowel() => {
            // yürek, yürigi; tap, tëwip
            let soft = match last {
                'k' if long => Some('g'),
                'q' if long => Some('ğ'),
                'p' | 'b' => Some('w'),
                _ => None,
            };
            // bash, bëshi; mektep, mektipi
            let weak = matches!(vowel, Letter('a' | 'e')).then_some(weak);
            for vowel in [vowel].into_iter().chain(weak) {
                for last in [last].into_iter().chain(soft) {
                    let changed = [start, &[vowel, Letter(last)]].concat();
                    if changed != word {
                        add(&changed, slot, harmonies, Owed::Vowel, stems);
                    }
                }
            }
        }
        _ => {}
    }
}

/// Adds the shapes that only nouns have, all of them before a possessive suffix.
fn add_noun_changes(word: &[Sign], harmonies: &[bool], stems: &mut Vec<Stem>) {
    let mut add = |start: &[Sign], end: &[Sign]| {
        add(&[start, end].concat(), Slot::Possessor, harmonies, Owed::Vowel, stems);
    };
    match *word {
        // The last vowel drops: oghul, oghli; sheher, shehri.
        [ref start @ .., first, middle, Letter(dropped), last]
            if first.is_vowel()
                && !middle.is_vowel()
                && !last.is_vowel()
                && (matches!(dropped, 'i' | 'u' | 'ü')
                    || (middle, dropped) == (Letter('h'), 'e')) =>
        {
            add(start, &[first, middle, last]);
            // That closes the syllable before it, whose vowel is then no longer weak: ëghiz, aghzi.
            if (first, middle) == (Letter('ë'), Letter('ğ')) {
                add(start, &[Letter('a'), middle, last]);
            }
        }
        // A y follows a rounded vowel: toxu, toxuyum; su, süyi.
        [ref start @ .., Letter(vowel)] if is_rounded(vowel) => {
            add(word, &[Letter('y')]);
            if vowel == 'u' && syllable_count(word) == 1 {
                let fronted = [start, &[Letter('ü'), Letter('y')]].concat();
                self::add(&fronted, Slot::Possessor, &[true], Owed::Vowel, stems);
            }
        }
        _ => {}
    }
}

fn add(signs: &[Sign], slot: Slot, harmonies: &[bool], owed: Owed, stems: &mut Vec<Stem>) {
    let last_vowel = signs.iter().rfind(|sign| sign.is_vowel());
    let rounded = matches!(last_vowel, Some(&Letter(vowel)) if is_rounded(vowel));
    let lasts: &[Last] = match signs.last() {
        // These lose their voice at the end of a word, and writers differ on following suit.
        Some(Letter('ğ')) => &[Last::Voiced, Last::Uvular],
        Some(Letter('g')) => &[Last::Voiced, Last::Velar],
        Some(Letter('b' | 'd' | 'h' | 'j' | 'w')) => &[Last::Voiced, Last::Voiceless],
        Some(&Letter(letter)) => &[Last::of(letter)],
        _ => &[Last::Voiced, Last::Voiceless],
    };
    let index = stems.iter().position(|stem| stem.signs == signs).unwrap_or_else(|| {
        // Short words with q or gh come in pairs that differ in nothing else: qëlip is a form of
        // qal, and qilip of qil.
        let slips =
            syllable_count(signs) > 1 || !signs.iter().any(|s| matches!(s, Letter('q' | 'ğ')));
        stems.push(Stem { signs: signs.to_vec(), slips, endings: Vec::new() });
        stems.len() - 1
    });
    for &front in harmonies {
        let endings = lasts.iter().map(|&last| (slot, Context { front, rounded, last, owed }));
        stems[index].endings.extend(endings);
    }
}
