//! The characters that may stand for each letter.

use rustc_hash::FxHashMap;

use super::rules::{Writing, pairs};

/// A set of letters, with one bit for each.
pub(super) type LetterSet = u64;

/// The number that all foreign letters share.
pub(super) const FOREIGN: u8 = 46;
/// Every letter's name is below this, which is past the Cyrillic letters.
const NAMES: usize = 0x500;

/// One way to read a character.
#[derive(Clone, Copy)]
pub(super) struct Sign {
    /// The character that must follow, as h does in sh.
    pub second: Option<char>,
    pub letter: char,
    /// A further letter that it stands for, as я does for the a of ya.
    pub further: Option<char>,
    /// The number of the first spelling that has it. The scripts come before the loose ones.
    pub spelling: u8,
    pub is_loose: bool,
}

pub(in crate::lang) struct Alphabet {
    pub(super) writing: &'static Writing,
    numbers: [u8; NAMES],
    pub(super) vowels: LetterSet,
    signs: FxHashMap<char, Vec<Sign>>,
}

impl Alphabet {
    pub(super) fn new(writing: &'static Writing) -> Alphabet {
        let mut numbers = [FOREIGN; NAMES];
        (0..)
            .zip(writing.letters.chars())
            .for_each(|(number, name)| numbers[name as usize] = number);
        let mut signs = FxHashMap::<char, Vec<Sign>>::with_capacity_and_hasher(128, <_>::default());
        for (spelling, pairs_of) in (0..).zip(writing.scripts.iter().chain(writing.loose)) {
            let is_loose = usize::from(spelling) >= writing.scripts.len();
            for (letters, written) in pairs(pairs_of.pairs, '=') {
                let (mut letters, mut written) = (letters.chars(), written.chars());
                let (Some(letter), Some(first)) = (letters.next(), written.next()) else {
                    continue;
                };
                let (second, further) = (written.next(), letters.next());
                let known = signs.entry(first).or_default();
                if !known
                    .iter()
                    .any(|old| (old.second, old.letter, old.further) == (second, letter, further))
                {
                    known.push(Sign { second, letter, further, spelling, is_loose });
                }
            }
        }
        let mut alphabet = Alphabet { writing, numbers, vowels: 0, signs };
        alphabet.vowels = alphabet.set(writing.vowels);
        alphabet
    }

    #[inline]
    pub(super) fn number(&self, letter: char) -> u8 {
        self.numbers.get(letter as usize).copied().unwrap_or(FOREIGN)
    }

    #[inline]
    pub(super) fn bit(&self, letter: char) -> LetterSet {
        1 << self.number(letter)
    }

    pub(super) fn set(&self, letters: &str) -> LetterSet {
        letters.chars().fold(0, |set, letter| set | self.bit(letter))
    }

    pub(super) fn is_vowel(&self, letter: char) -> bool {
        self.vowels & self.bit(letter) != 0
    }

    pub(in crate::lang) fn is_foreign(&self, letter: char) -> bool {
        self.number(letter) == FOREIGN
    }

    /// Whether two runs of letters differ in nothing but slips.
    pub(super) fn are_alike(&self, one: &str, other: &str) -> bool {
        let is_slip = |a, b| {
            pairs(self.writing.slips, '=')
                .any(|(right, slip)| right.starts_with(a) && slip.starts_with(b))
        };
        one.chars().count() == other.chars().count()
            && one.chars().zip(other.chars()).all(|(a, b)| a == b || is_slip(a, b))
    }

    pub(super) fn is_mute(&self, c: char) -> bool {
        self.writing.mute.chars().any(|mute| mute == c)
    }

    #[inline]
    pub(super) fn signs(&self, c: char) -> &[Sign] {
        self.signs.get(&c).map_or(&[], Vec::as_slice)
    }

    /// Whether no script reads a character with these signs by itself, so that it is a foreign letter.
    pub(super) fn are_foreign(signs: &[Sign]) -> bool {
        signs.iter().all(|sign| sign.is_loose || sign.second.is_some())
    }

    /// The number of the script that has the first of the characters of `text` that any has.
    pub(in crate::lang) fn script_of(&self, text: &str) -> Option<usize> {
        let signs = text.chars().flat_map(|c| self.signs(c));
        signs.filter(|sign| !sign.is_loose).map(|sign| usize::from(sign.spelling)).next()
    }

    fn digraph(&self, first: char, second: Option<char>) -> Option<&Sign> {
        let mut signs = self.signs(first).iter();
        signs.find(|sign| !sign.is_loose && sign.second.is_some() && sign.second == second)
    }

    /// Emits the likeliest standard reading of `text`: each letter, or an apostrophe for a mute sign,
    /// with the number of characters that are read whole by then.
    pub(super) fn read(&self, text: &str, mut emit: impl FnMut(char, usize)) {
        let (mut chars, mut done, mut wants_vowel) = (text.chars(), 0, false);
        while let Some(c) = chars.next() {
            let mut ahead = chars.clone();
            let next = ahead.next();
            // Of two digraphs that overlap the later one is meant: ngh is n and gh.
            let digraph = self.digraph(c, next);
            let digraph = digraph
                .filter(|_| next.is_none_or(|next| self.digraph(next, ahead.next()).is_none()));
            let sign = digraph.or_else(|| self.single(c, wants_vowel, next));
            if digraph.is_some() {
                chars.next();
                done += 1;
            }
            let mut letter =
                sign.map_or(if self.is_mute(c) { '\'' } else { c }, |sign| sign.letter);
            if let Some(further) = sign.and_then(|sign| sign.further) {
                emit(letter, done);
                letter = further;
            }
            done += 1;
            emit(letter, done);
            wants_vowel = !self.is_vowel(letter);
        }
    }

    /// The standard reading of `c` alone. Some characters stand for a vowel or a consonant, and two
    /// vowels never touch.
    fn single(&self, c: char, after_consonant: bool, next: Option<char>) -> Option<&Sign> {
        let singles =
            |c| self.signs(c).iter().filter(|sign| !sign.is_loose && sign.second.is_none());
        let mut signs = singles(c).filter(|sign| sign.further.is_none());
        let Some(first) = signs.next() else { return singles(c).next() };
        let is_vowel = |sign: &Sign| self.is_vowel(sign.letter);
        let Some(other) = signs.find(|other| is_vowel(other) != is_vowel(first)) else {
            return Some(first);
        };
        let before_vowel =
            next.is_some_and(|next| singles(next).next().is_some() && singles(next).all(is_vowel));
        Some(if is_vowel(first) == (after_consonant && !before_vowel) { first } else { other })
    }

    /// The letters of the likeliest standard reading of `text`.
    pub(super) fn letters(&self, text: &str) -> String {
        let mut letters = String::with_capacity(text.len());
        self.read(text, |letter, _| letters.extend((letter != '\'').then_some(letter)));
        letters
    }

    /// The same, with an apostrophe for each mute sign.
    pub(in crate::lang) fn letters_and_mutes(&self, text: &str) -> String {
        let mut letters = String::new();
        self.read(text, |letter, _| letters.push(letter));
        letters
    }

    /// The standard spelling of `letters` in the script with this number.
    pub(in crate::lang) fn write(&self, letters: &str, script: usize) -> String {
        let letters = (self.writing.add_mutes)(letters, script);
        let (mut rest, mut text) = (letters.as_str(), String::new());
        let spelling = || pairs(self.writing.scripts[script].pairs, '=');
        while let Some(letter) = rest.chars().next() {
            let alone = &rest[..letter.len_utf8()];
            // A character that also stands for one letter is not the way to write two.
            let writes_two = |&(letters, written): &(&str, &str)| {
                rest.starts_with(letters)
                    && letters != alone
                    && spelling().filter(|&(_, other)| other == written).count() == 1
            };
            let pair = spelling()
                .find(writes_two)
                .or_else(|| spelling().find(|&(letters, _)| letters == alone));
            let (letters, written) = pair.unwrap_or((alone, alone));
            text.push_str(written);
            rest = &rest[letters.len()..];
        }
        text
    }
}
