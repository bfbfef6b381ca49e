//! The shapes that a stem takes before its suffixes, and the stems that a shape may come from.

use super::alphabet::{Alphabet, LetterSet};
use super::rules::{Owed, Rules, StemLength, WordClass, pairs};
use super::suffixes::{Point, Suffixes};

/// A change alters at most this many letters at the end of a shape.
pub(super) const REACH: usize = 2;

/// How the suffixes go on from a shape.
#[derive(Clone, Copy)]
pub(super) struct Sequel {
    pub class: WordClass,
    pub slot: Point,
    pub owed: Owed,
    /// How likely a stem is to take the shape.
    pub share: f32,
}

/// One pair of ends of a `Change`.
struct EndChange {
    old: &'static str,
    new: &'static str,
    /// The letters that `new` may end in.
    lasts: LetterSet,
    length: StemLength,
    sequels: Vec<Sequel>,
}

pub(super) struct IrregularShape {
    pub stem: &'static str,
    pub shape: &'static str,
    pub sequel: Sequel,
}

pub(super) struct StemShapes {
    /// For a noun and for a verb that has not changed.
    pub unchanged: [Sequel; 2],
    changes: Vec<EndChange>,
    pub irregular: Vec<IrregularShape>,
}

impl StemShapes {
    pub(super) fn new(rules: &Rules, alphabet: &Alphabet, suffixes: &Suffixes) -> StemShapes {
        let sequel =
            |class, slot, owed, share| Sequel { class, slot: suffixes.slot(slot), owed, share };
        let unchanged = [(WordClass::Noun, "Noun"), (WordClass::Verb, "Verb")];
        let unchanged = unchanged.map(|(class, slot)| sequel(class, slot, Owed::Nothing, 1.0));
        let (mut changes, mut irregular) = (Vec::new(), Vec::new());
        for change in rules.changes {
            let sequels = change
                .slots
                .iter()
                .map(|&(class, slot)| sequel(class, slot, change.owed, change.share));
            let sequels: Vec<Sequel> = sequels.collect();
            changes.extend(pairs(change.ends, '>').map(|(old, new)| {
                let lasts = new
                    .chars()
                    .next_back()
                    .map_or(LetterSet::MAX, |last| letters_like(last, alphabet));
                EndChange { old, new, lasts, length: change.length, sequels: sequels.clone() }
            }));
        }
        for rule in rules.irregular {
            let sequel = sequel(rule.class, rule.slot, rule.owed, 1.0);
            irregular.extend(pairs(rule.shapes, '>').map(|(stem, shape)| IrregularShape {
                stem,
                shape,
                sequel,
            }));
        }
        StemShapes { unchanged, changes, irregular }
    }

    /// Emits each shape of `stem`, itself included.
    pub(super) fn of_stem(
        &self,
        alphabet: &Alphabet,
        stem: &str,
        mut emit: impl FnMut(&str, &[Sequel]),
    ) {
        emit(stem, &self.unchanged);
        let mut shape = String::new();
        for change in &self.changes {
            if replace_end(alphabet, stem, change.old, change.new, &mut shape)
                && change.fits(alphabet, stem)
            {
                emit(&shape, &change.sequels);
            }
        }
        for irregular in self.irregular.iter().filter(|irregular| irregular.stem == stem) {
            emit(irregular.shape, &[irregular.sequel]);
        }
    }

    /// Emits each stem that a rule would give this `shape`, itself included. `stem` is room for them.
    pub(super) fn stems_of(
        &self,
        alphabet: &Alphabet,
        shape: &str,
        stem: &mut String,
        is_wanted: impl Fn(&Sequel) -> bool,
        mut emit: impl FnMut(&str, &[Sequel]),
    ) {
        if self.unchanged.iter().any(&is_wanted) {
            emit(shape, &self.unchanged);
        }
        let last = shape.chars().next_back().map_or(0, |last| alphabet.bit(last));
        for change in self.changes.iter().filter(|change| change.lasts & last != 0) {
            if change.sequels.iter().any(&is_wanted)
                && replace_end(alphabet, shape, change.new, change.old, stem)
                && change.fits(alphabet, stem)
            {
                emit(stem, &change.sequels);
            }
        }
    }
}

impl EndChange {
    fn fits(&self, alphabet: &Alphabet, stem: &str) -> bool {
        let is_long = || stem.chars().filter(|&letter| alphabet.is_vowel(letter)).count() > 1;
        self.length == StemLength::Any || is_long() == (self.length == StemLength::Longer)
    }
}

fn letters_like(sign: char, alphabet: &Alphabet) -> LetterSet {
    match sign {
        'V' => alphabet.vowels,
        'C' => !alphabet.vowels,
        _ => alphabet.bit(sign),
    }
}

/// Writes `word` to `changed` with `new` for its end, if that is like `old`.
fn replace_end(
    alphabet: &Alphabet,
    word: &str,
    old: &str,
    new: &str,
    changed: &mut String,
) -> bool {
    let mut start = word.chars();
    let is_like = |sign| {
        start
            .next_back()
            .is_some_and(|letter| letters_like(sign, alphabet) & alphabet.bit(letter) != 0)
    };
    if !old.chars().rev().all(is_like) {
        return false;
    }
    let (start, end) = word.split_at(start.as_str().len());
    let is_wild = |sign| matches!(sign, 'C' | 'V');
    let mut kept =
        old.chars().zip(end.chars()).filter(|&(sign, _)| is_wild(sign)).map(|(_, letter)| letter);
    changed.clear();
    changed.push_str(start);
    changed.extend(
        new.chars().filter_map(|sign| if is_wild(sign) { kept.next() } else { Some(sign) }),
    );
    !changed.is_empty()
}
