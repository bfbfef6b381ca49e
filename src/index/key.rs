//! The key under which the analyzer numbers a word: its folding, and how it stands in the text.
//!
//! A key is the folded word, a byte that says whether it is a part of a longer word, and its
//! spelling. That byte sorts before every letter, so sorting keys brings a word's spellings together.

use crate::lang::{Word, WordStanding};

const WHOLE: u8 = 0;
const PART: u8 = 1;
/// Stands in place of a spelling for a word of the subject. No word holds it.
const SUBJECT: &str = "\0";

/// How a message has a word. Keys sort in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Spelling<'a> {
    /// The text has the folded word itself.
    AsFolded,
    /// The subject has the word, in any spelling.
    InSubject,
    /// The text has this, which folds to the word.
    Written(&'a str),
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
    let is_part = standing == WordStanding::Part;
    key.extend_from_slice(word.folded.as_bytes());
    key.push(if is_part { PART } else { WHOLE });
    let spelling = if is_subject {
        SUBJECT
    } else if is_part {
        &text[word.range.clone()]
    } else {
        word.spelling(text)
    };
    if spelling != word.folded {
        key.extend_from_slice(spelling.as_bytes());
    }
}

pub(super) struct SplitKey<'a> {
    pub(super) word: &'a str,
    pub(super) is_part: bool,
    pub(super) spelling: Spelling<'a>,
}

/// Undoes [`append`].
pub(super) fn split(key: &[u8]) -> Option<SplitKey<'_>> {
    let mark = memchr::memchr2(WHOLE, PART, key)?;
    let text = simdutf8::basic::from_utf8(key).ok()?;
    let spelling = match &text[mark + 1..] {
        "" => Spelling::AsFolded,
        SUBJECT => Spelling::InSubject,
        written => Spelling::Written(written),
    };
    Some(SplitKey { word: &text[..mark], is_part: key[mark] == PART, spelling })
}
