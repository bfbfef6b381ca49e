//! The parts of a word in which letters touch digits or another script, as in 500يۈەن.

use unicode_script::{Script, UnicodeScript};

use super::Language;
use super::characters::is_letter;
use super::words::{Tokenizer, Word};

/// What a word that a [`PartSplitter`] emits is to the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WordStanding {
    /// A word that has no parts.
    Simple,
    /// A word whose parts come next.
    Compound,
    Part,
}

/// A tokenizer that also gives the parts of words.
#[derive(Clone)]
pub(crate) struct PartSplitter {
    words: Tokenizer,
    parts: Tokenizer,
}

impl PartSplitter {
    pub(crate) fn new(language: Language) -> PartSplitter {
        PartSplitter { words: Tokenizer::new(language), parts: Tokenizer::new(language) }
    }

    /// Emits the words of `text` in order, each followed by its parts if it has any.
    pub(crate) fn words(&mut self, text: &str, mut emit: impl FnMut(Word<'_>, WordStanding)) {
        self.words.words(text, |word| {
            let (start, written) = (word.range.start, &text[word.range.clone()]);
            if !has_parts(written) {
                return emit(word, WordStanding::Simple);
            }
            emit(word, WordStanding::Compound);
            let mut from = 0;
            for to in seams(written).chain([written.len()]) {
                self.parts.words(&written[from..to], |part| {
                    let range = start + from + part.range.start..start + from + part.range.end;
                    emit(Word { range, ..part }, WordStanding::Part);
                });
                from = to;
            }
        });
    }
}

pub(crate) fn has_parts(word: &str) -> bool {
    seams(word).next().is_some()
}

/// Where each part of a word but the first begins.
fn seams(word: &str) -> impl Iterator<Item = usize> {
    let mut last = None;
    word.char_indices().filter_map(move |(at, c)| {
        let script = script(c)?;
        last.replace(script).is_some_and(|last| last != script).then_some(at)
    })
}

/// A letter's script, or `Common` for any digit. Marks and the like go with the letter before them.
#[inline]
pub(crate) fn script(c: char) -> Option<Script> {
    Some(match c {
        '0'..='9' => Script::Common,
        'a'..='z' | 'A'..='Z' => Script::Latin,
        '\u{621}'..='\u{63A}' | '\u{641}'..='\u{64A}' | '\u{671}'..='\u{6D3}' | 'ە' => {
            Script::Arabic
        }
        'Ѐ'..='ҁ' => Script::Cyrillic,
        _ if !is_letter(c) => return None,
        '\u{FB50}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}' => Script::Arabic,
        _ if c.is_numeric() => Script::Common,
        _ => match c.script() {
            Script::Common | Script::Inherited | Script::Unknown => return None,
            script => script,
        },
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The search for phrases relies on this when it takes a letter for a sign of a word.
    #[test]
    fn no_letter_folds_away() {
        for language in Language::ALL {
            let mut tokenizer = Tokenizer::new(language);
            for c in ('\0'..'\u{20000}').filter(|&c| is_letter(c)) {
                let mut words = 0;
                tokenizer.words(c.encode_utf8(&mut [0; 4]), |_| words += 1);
                assert_eq!(words, 1, "{language} {c:?}");
            }
        }
    }

    #[test]
    fn a_word_parts_where_digits_or_another_script_begin() {
        let cases = [
            ("500يۈەن", "500 يۈەن"),
            ("ماڭاPDFنى", "ماڭا pdf نى"),
            ("٢٠٢٤ـيىل", "2024 يىل"),
            ("cafe\u{301}2go", "café 2 go"),
            ("USB케이블", "usb 케이블"),
            ("Zöhre ئوقۇـدى 北京 x5\u{20E3} 12:30", ""),
        ];
        for (text, wanted) in cases {
            let mut parts = Vec::new();
            PartSplitter::new(Language::Uyghur).words(text, |word, standing| {
                parts.extend((standing == WordStanding::Part).then(|| word.folded.to_owned()));
            });
            assert_eq!(parts.join(" "), wanted);
        }
    }
}
