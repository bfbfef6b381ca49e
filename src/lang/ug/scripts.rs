//! The three scripts of Uyghur.
//!
//! The grammar names each letter by one character: its Latin spelling, or ç ğ ŋ ş ž for the
//! digraphs ch, gh, ng, sh and zh.

/// A part of a word, whatever its script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    /// A letter of the alphabet, by its name.
    Letter(char),
    Hamza,
    /// A digit, or a letter that Uyghur does not have.
    Foreign(char),
}

/// How a letter is written.
pub(super) struct Spelling {
    name: char,
    pub arabic: char,
    pub latin: &'static str,
    pub cyrillic: char,
    /// What other keyboards and conventions put in its place.
    pub others: &'static [char],
}

const fn letter(
    name: char,
    arabic: char,
    latin: &'static str,
    cyrillic: char,
    others: &'static [char],
) -> Spelling {
    Spelling { name, arabic, latin, cyrillic, others }
}

static ALPHABET: [Spelling; 32] = [
    letter('a', 'ا', "a", 'а', &[]),
    letter('e', 'ە', "e", 'ә', &['ه', 'ہ', 'ə']),
    letter('b', 'ب', "b", 'б', &[]),
    letter('p', 'پ', "p", 'п', &[]),
    letter('t', 'ت', "t", 'т', &[]),
    letter('j', 'ج', "j", 'җ', &[]),
    letter('ç', 'چ', "ch", 'ч', &[]),
    letter('x', 'خ', "x", 'х', &[]),
    letter('d', 'د', "d", 'д', &[]),
    letter('r', 'ر', "r", 'р', &[]),
    letter('z', 'ز', "z", 'з', &[]),
    letter('ž', 'ژ', "zh", 'ж', &[]),
    letter('s', 'س', "s", 'с', &[]),
    letter('ş', 'ش', "sh", 'ш', &[]),
    letter('ğ', 'غ', "gh", 'ғ', &[]),
    letter('f', 'ف', "f", 'ф', &[]),
    letter('q', 'ق', "q", 'қ', &[]),
    letter('k', 'ك', "k", 'к', &[]),
    letter('g', 'گ', "g", 'г', &[]),
    letter('ŋ', 'ڭ', "ng", 'ң', &['ñ']),
    letter('l', 'ل', "l", 'л', &[]),
    letter('m', 'م', "m", 'м', &[]),
    letter('n', 'ن', "n", 'н', &[]),
    letter('h', 'ھ', "h", 'һ', &['ه', 'ہ']),
    letter('o', 'و', "o", 'о', &[]),
    letter('u', 'ۇ', "u", 'у', &[]),
    letter('ö', 'ۆ', "ö", 'ө', &[]),
    letter('ü', 'ۈ', "ü", 'ү', &[]),
    letter('w', 'ۋ', "w", 'в', &[]),
    letter('ë', 'ې', "ë", 'е', &['é', 'э']),
    letter('i', 'ى', "i", 'и', &['ی']),
    letter('y', 'ي', "y", 'й', &['ی']),
];

/// The spellings of the hamza.
pub(super) const HAMZAS: [char; 3] = ['ئ', '\'', 'ъ'];

/// The Cyrillic letters that stand for y and a vowel.
pub(super) const IOTATED: [(char, char); 3] = [('я', 'a'), ('ю', 'u'), ('ё', 'o')];

/// The spelling of the letter with this name.
#[inline]
pub(super) fn spelling(name: char) -> &'static Spelling {
    static PLACES: [u8; 'ž' as usize + 1] = {
        let (mut places, mut place) = ([0; _], 0);
        while place < ALPHABET.len() {
            places[ALPHABET[place].name as usize] = place as u8;
            place += 1;
        }
        places
    };
    &ALPHABET[usize::from(PLACES[name as usize])]
}

impl Spelling {
    /// The characters that write the letter by themselves.
    fn characters(&self) -> impl Iterator<Item = char> {
        let mut latin = self.latin.chars();
        let latin = latin.next().filter(|_| latin.next().is_none());
        [self.arabic, self.cyrillic].into_iter().chain(latin).chain(self.others.iter().copied())
    }
}

/// Every character that has a part in writing a letter.
pub(super) fn alphabet() -> Vec<char> {
    let letters = ALPHABET.iter().flat_map(Spelling::characters);
    letters.chain(['c']).chain(HAMZAS).chain(IOTATED.map(|(c, _)| c)).collect()
}

pub(super) fn is_vowel(letter: char) -> bool {
    matches!(letter, 'a' | 'e' | 'o' | 'u' | 'ö' | 'ü' | 'ë' | 'i')
}

/// The letters that `c` may stand for.
fn letters_of(c: char) -> impl Iterator<Item = char> {
    ALPHABET
        .iter()
        .filter(move |letter| letter.characters().any(|other| other == c))
        .map(|letter| letter.name)
}

/// Whether the lower-case character `c` may stand for a vowel.
pub(super) fn writes_vowel(c: char) -> bool {
    letters_of(c).any(is_vowel)
}

impl Sign {
    pub(super) fn is_vowel(self) -> bool {
        matches!(self, Sign::Letter(letter) if is_vowel(letter))
    }
}

/// A word has at most this many readings. Later ambiguities are read the likelier way.
const READINGS: usize = 8;

/// The ways to read a folded word, the likeliest first.
pub(super) fn readings(word: &str) -> Vec<Vec<Sign>> {
    let mut readings = vec![Vec::new()];
    let chars: Vec<char> = word.chars().collect();
    let mut rest = chars.as_slice();
    while !rest.is_empty() {
        let mut taken = 1;
        for index in 0..readings.len() {
            let (length, likelier, other) = read(readings[index].last().copied(), rest);
            if let Some(other) = other.filter(|_| readings.len() < READINGS) {
                readings.push([readings[index].as_slice(), &other].concat());
            }
            readings[index].extend(likelier);
            taken = length;
        }
        rest = &rest[taken..];
    }
    readings
}

/// Reads the start of `rest`: the number of characters taken, their signs, and another reading.
fn read(last: Option<Sign>, rest: &[char]) -> (usize, Vec<Sign>, Option<Vec<Sign>>) {
    let signs = |names: &[char]| names.iter().copied().map(Sign::Letter).collect::<Vec<_>>();
    let after_vowel = last.is_some_and(Sign::is_vowel);
    let vowel_at = |index: usize| rest.get(index).is_some_and(|&c| writes_vowel(c));
    // Between vowels a digraph may be two letters whose apostrophe was left out.
    let digraph =
        |name| (2, signs(&[name]), (after_vowel && vowel_at(2)).then(|| signs(&rest[..2])));
    match *rest {
        ['n', 'g', 'h', ..] => (3, signs(&['n', 'ğ']), Some(signs(&['ŋ', 'h']))),
        ['n', 'g', ..] => digraph('ŋ'),
        ['s', 'h', ..] => digraph('ş'),
        ['z', 'h', ..] => digraph('ž'),
        ['g', 'h', ..] => (2, signs(&['ğ']), None),
        ['c', 'h', ..] => (2, signs(&['ç']), None),
        ['\'', ..] if rest.len() > 1 && !vowel_at(1) => (1, Vec::new(), None),
        [c, ..] if HAMZAS.contains(&c) => (1, vec![Sign::Hamza], None),
        // These stand for a consonant or a vowel, and two vowels never touch.
        [c @ ('ه' | 'ہ' | 'ی'), ..] => {
            let (consonant, vowel) = if c == 'ی' { ('y', 'i') } else { ('h', 'e') };
            match (last, vowel_at(1)) {
                _ if after_vowel => (1, signs(&[consonant]), None),
                (Some(Sign::Hamza), _) | (_, false) => (1, signs(&[vowel]), None),
                (None, true) => (1, signs(&[consonant]), None),
                (_, true) if !matches!(rest[1], 'ه' | 'ہ' | 'ی') => {
                    (1, signs(&[consonant]), None)
                }
                (_, true) => (1, signs(&[vowel]), Some(signs(&[consonant]))),
            }
        }
        [c, ..] => match IOTATED.iter().find(|(iotated, _)| *iotated == c) {
            Some(&(_, vowel)) => (1, signs(&['y', vowel]), None),
            None => (1, vec![letters_of(c).next().map_or(Sign::Foreign(c), Sign::Letter)], None),
        },
        [] => (0, Vec::new(), None),
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Script {
    Arabic,
    Latin,
    Cyrillic,
}

impl Script {
    /// The script of the first letter of `text` that has one.
    pub(super) fn of(text: &str) -> Option<Script> {
        text.chars().find_map(|c| match c {
            'a'..='z' | 'ß'..='ə' => Some(Script::Latin),
            'Ѐ'..='ӿ' => Some(Script::Cyrillic),
            '\u{620}'..='\u{6FF}' => Some(Script::Arabic),
            _ => None,
        })
    }

    /// The standard spelling of `signs`, which may be the start of a word or a later part of one.
    pub(super) fn write(self, signs: &[Sign], starts_word: bool) -> String {
        let mut text = String::new();
        let mut last = None;
        for &sign in signs {
            let opens_word = last.is_none() && starts_word;
            match (sign, self) {
                (Sign::Foreign(c), _) => text.push(c),
                (Sign::Hamza, Script::Arabic) => text.push('ئ'),
                (Sign::Hamza, _) => text.extend(last.map(|_| '\'')),
                (Sign::Letter(letter), Script::Arabic) => {
                    let hiatus = matches!(last, Some(Sign::Letter(before))
                        if is_vowel(before) && !matches!((before, letter), ('u' | 'ü', 'a' | 'e')));
                    if is_vowel(letter) && (opens_word || hiatus) {
                        text.push('ئ');
                    }
                    text.push(spelling(letter).arabic);
                }
                (Sign::Letter(letter), Script::Latin) => {
                    if let (Some(Sign::Letter('n')), 'g' | 'ğ')
                    | (Some(Sign::Letter('g' | 'ŋ' | 's' | 'z')), 'h') = (last, letter)
                    {
                        text.push('\'');
                    }
                    text.push_str(spelling(letter).latin);
                }
                (Sign::Letter(letter), Script::Cyrillic) => text.push(spelling(letter).cyrillic),
            }
            last = Some(sign);
        }
        text.replace("йа", "я").replace("йу", "ю")
    }
}

/// The parts of a word between stars, in the two scripts that they are not written in.
pub(super) fn transliterations(parts: &[String]) -> Vec<Vec<String>> {
    let Some(typed) = parts.iter().find_map(|part| Script::of(part)) else { return Vec::new() };
    let signs: Vec<_> = parts.iter().map(|part| readings(part).swap_remove(0)).collect();
    if signs.iter().flatten().any(|sign| matches!(sign, Sign::Foreign(c) if !c.is_ascii_digit())) {
        return Vec::new();
    }
    let mut found = Vec::new();
    for script in [Script::Arabic, Script::Latin, Script::Cyrillic] {
        let written = signs.iter().enumerate().map(|(index, part)| script.write(part, index == 0));
        let written: Vec<String> = written.collect();
        // A hamza alone is not written, and an empty part would match anything.
        let vanishes = written.iter().zip(parts).any(|(new, old)| new.is_empty() != old.is_empty());
        if script == typed || vanishes {
            continue;
        }
        let usual = |part: &String| {
            part.replace('ë', "é").replace('я', "йа").replace('ю', "йу").replace('\'', "")
        };
        found.push(written.iter().map(usual).collect());
        found.push(written);
    }
    found
}
