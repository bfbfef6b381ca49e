//! The key of a term: a folded word, and how it stands in the text.
//!
//! A word that is written in several ways is a term for each. That lets a phrase be checked, and a
//! grep answered, by what is really in the text.

use crate::lang::{CharClass, Word, WordStanding};

/// Parts a word from the rest of its key. No word holds it, so a word's keys lie together.
pub(super) const MARK: u8 = 0;
/// What follows the mark for [`Spelling::Part`]. No spelling begins with it.
const PART: &[u8] = &[0];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Spelling<T> {
    /// The text has the folded word itself.
    AsFolded,
    /// The text has this, which folds to the word.
    Written(T),
    /// The word has no letters, or stands in the subject.
    Unwritten,
    /// The word is a part of another, which is a term too.
    Part,
}

/// Appends the key of a `word` of `text`.
#[inline]
pub(super) fn append(
    word: &Word,
    standing: WordStanding,
    text: &str,
    is_subject: bool,
    key: &mut Vec<u8>,
) {
    let is_ideograph =
        || text[word.range.clone()].chars().map(CharClass::of).eq([CharClass::Ideograph]);
    let spelling = if standing == WordStanding::Part {
        Spelling::Part
    } else if is_subject {
        Spelling::Unwritten
    } else {
        match word.spelling(text) {
            "" if is_ideograph() => Spelling::AsFolded,
            "" => Spelling::Unwritten,
            written if written == word.folded => Spelling::AsFolded,
            written => Spelling::Written(written),
        }
    };
    spelling.append_key(word.folded, key);
}

impl<'a> Spelling<&'a str> {
    fn append_key(&self, word: &str, key: &mut Vec<u8>) {
        key.extend_from_slice(word.as_bytes());
        let suffix = match self {
            Spelling::AsFolded => return,
            Spelling::Written(text) => text.as_bytes(),
            Spelling::Unwritten => &[],
            Spelling::Part => PART,
        };
        key.push(MARK);
        key.extend_from_slice(suffix);
    }

    /// The spelling for what follows a key's mark, if it has one.
    pub(super) fn of_suffix(suffix: Option<&'a [u8]>) -> Spelling<&'a str> {
        match suffix {
            None => Spelling::AsFolded,
            Some([]) => Spelling::Unwritten,
            Some(PART) => Spelling::Part,
            Some(text) => str::from_utf8(text).map_or(Spelling::Unwritten, Spelling::Written),
        }
    }

    pub(super) fn into_owned(self) -> Spelling<Box<str>> {
        match self {
            Spelling::AsFolded => Spelling::AsFolded,
            Spelling::Written(text) => Spelling::Written(text.into()),
            Spelling::Unwritten => Spelling::Unwritten,
            Spelling::Part => Spelling::Part,
        }
    }
}

pub(super) struct SplitKey<'a> {
    pub(super) word: &'a str,
    /// What follows the mark, if there is one.
    pub(super) suffix: Option<&'a [u8]>,
}

pub(super) fn split(key: &[u8]) -> SplitKey<'_> {
    let mark = memchr::memchr(MARK, key);
    let word = str::from_utf8(&key[..mark.unwrap_or(key.len())]).unwrap_or_default();
    SplitKey { word, suffix: mark.map(|mark| &key[mark + 1..]) }
}
