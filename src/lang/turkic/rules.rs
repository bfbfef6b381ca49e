//! The data that describes a language.
//!
//! It names each letter by one character, whatever the script. Any other character in a word, such
//! as a digit, is a *foreign* letter and stands for itself.

pub(in crate::lang) struct Rules {
    /// The language's name, for `--explain`.
    pub language: &'static str,
    pub writing: Writing,
    /// The vowels that call for the same suffixes. With `neutral` letters, the order must be back,
    /// front, and then back and front rounded.
    pub harmonies: &'static [&'static str],
    /// Letters after which a stem may take back or front suffixes. In a suffix they end rounding.
    pub neutral: &'static str,
    /// The ends of the loanwords that may take suffixes of any harmony.
    pub disharmonic: &'static [&'static str],
    pub symbols: &'static [SuffixSymbol],
    /// Lines of `Slot suffix suffix > NextSlot  # comment`. A stem is followed by the slot `Noun` or
    /// `Verb`, and a word ends in `End`. A suffix is made of letters, symbols and these signs:
    ///
    /// | Sign | Meaning |
    /// |---|---|
    /// | `-` | No suffix |
    /// | `(x)` | A vowel only after a consonant, a consonant only after a vowel |
    /// | `[xy]` | The suffix follows only one of these letters |
    /// | `~` | Back or front harmony may follow |
    pub suffixes: &'static str,
    /// The suffixes with which a verb is named, as in a dictionary.
    pub infinitives: &'static [&'static str],
    /// The verbs of one syllable that end in a vowel. They are so few that no other is guessed.
    pub open_verbs: &'static [&'static str],
    pub changes: &'static [Change],
    pub irregular: &'static [Irregular],
    /// The table that `tables/rebuild.sh` counts.
    pub evidence: &'static str,
}

pub(in crate::lang) struct Writing {
    /// The name of every letter. There may be 46.
    pub letters: &'static str,
    pub vowels: &'static str,
    /// The standard spellings, with that of the training text first. A letter is written in the
    /// first way given for it, and a character is read as the first letter given for it.
    pub scripts: &'static [Orthography],
    /// What other spellings do differently. They may be mixed in one word.
    pub loose: &'static [Orthography],
    /// Letters that are mistaken for each other in any script, as `right=written`.
    pub slips: &'static str,
    /// The letters that rule those out in a stem of one syllable.
    pub no_slips_beside: &'static [char],
    /// Characters that write no letter, and that may be left out.
    pub mute: &'static str,
    /// Gives letters the mute signs that the script with this number wants, as apostrophes.
    pub add_mutes: fn(&str, usize) -> String,
}

pub(in crate::lang) struct Orthography {
    pub name: &'static str,
    /// Pairs of `letters=characters`, with one or two of each. A letter alone is written as its name.
    pub pairs: &'static str,
}

/// One way to pronounce a symbol in a suffix. Every way that fits is taken, and a letter always
/// stands for itself too.
pub(in crate::lang) struct SuffixSymbol {
    pub name: char,
    /// The letters that it may follow, or none for any. It may always follow a foreign one.
    pub after: &'static str,
    /// The letter for each harmony, or one for all.
    pub letters: &'static str,
    pub owed: Owed,
}

impl SuffixSymbol {
    pub(in crate::lang) const fn new(name: char, letters: &'static str) -> SuffixSymbol {
        SuffixSymbol { name, after: "", letters, owed: Owed::Nothing }
    }

    pub(in crate::lang) const fn after(self, after: &'static str) -> SuffixSymbol {
        SuffixSymbol { after, ..self }
    }

    pub(in crate::lang) const fn before(self, owed: Owed) -> SuffixSymbol {
        SuffixSymbol { owed, ..self }
    }
}

/// What must come next, because an earlier letter has changed in expectation of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::lang) enum Owed {
    Nothing,
    Vowel,
    /// A vowel written with the symbol `I`, which only links a suffix to a consonant.
    Link,
    /// One consonant and then a vowel, so that the letter's syllable is open and is not the last.
    Syllable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::lang) enum WordClass {
    /// Any word that takes the suffixes of nouns, or none.
    Noun,
    Verb,
}

/// The stems that a change applies to.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::lang) enum StemLength {
    Any,
    OneSyllable,
    Longer,
}

/// A way in which the end of a stem may change before a suffix.
pub(in crate::lang) struct Change {
    /// Pairs of `old>new`, where `C` is any consonant and `V` any vowel. All but the last two letters
    /// of the new end must be as they were.
    pub ends: &'static str,
    pub length: StemLength,
    /// The slot that follows in each class of stem that changes so.
    pub slots: &'static [(WordClass, &'static str)],
    pub owed: Owed,
    /// Roughly the share of the stems with such an end that do change.
    pub share: f32,
}

impl Change {
    /// A change of nouns and verbs before a vowel, to take the other fields from.
    pub(in crate::lang) const USUAL: Change = Change {
        ends: "",
        length: StemLength::Any,
        slots: &[(WordClass::Noun, "Noun"), (WordClass::Verb, "Verb")],
        owed: Owed::Vowel,
        share: 0.8,
    };
}

/// Shapes that no rule gives.
pub(in crate::lang) struct Irregular {
    /// Pairs of `stem>shape`.
    pub shapes: &'static str,
    pub class: WordClass,
    pub slot: &'static str,
    pub owed: Owed,
}

/// The two sides of each pair in `list`. An item without `sign` is both sides.
pub(super) fn pairs(list: &str, sign: char) -> impl Iterator<Item = (&str, &str)> {
    list.split_ascii_whitespace().map(move |pair| pair.split_once(sign).unwrap_or((pair, pair)))
}
