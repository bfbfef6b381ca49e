//! tantivy's own tokenizer, given the few foldings without which it would count other messages
//! than boghum does. They cost it one look at each text, since most have nothing to fold.

use tantivy::tokenizer::{LowerCaser, SimpleTokenizer, TextAnalyzer, TokenStream, Tokenizer};
use unicode_normalization::UnicodeNormalization;

pub fn analyzer() -> TextAnalyzer {
    TextAnalyzer::builder(Folding::default()).filter(LowerCaser).build()
}

/// The terms under which tantivy keeps `text`.
pub fn terms(text: &str) -> Vec<String> {
    let mut terms = Vec::new();
    analyzer().token_stream(text).process(&mut |token| terms.push(token.text.clone()));
    terms
}

#[derive(Clone, Default)]
struct Folding {
    simple: SimpleTokenizer,
    folded: String,
}

impl Tokenizer for Folding {
    type TokenStream<'a> = <SimpleTokenizer as Tokenizer>::TokenStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Self::TokenStream<'a> {
        if text.chars().all(is_plain) {
            return self.simple.token_stream(text);
        }
        self.folded.clear();
        for c in text.chars().filter(|&c| !is_invisible(c)).map(heh_shape).nfkc() {
            match c {
                'ک' | 'ڪ' => self.folded.push('ك'),
                // Each Chinese or Japanese character is a word.
                '\u{2E80}'..='\u{9FFF}' => self.folded.extend([' ', c, ' ']),
                _ => self.folded.push(c),
            }
        }
        self.simple.token_stream(&self.folded)
    }
}

fn is_plain(c: char) -> bool {
    matches!(c, '\0'..='\x7F' | '«' | '»' | '،' | '؛' | '؟' | 'ء'..='غ' | 'ف'..='ي' | 'ګ'..='ە' | 'پ'..='ژ')
}

/// Tatweel, vowel signs, joiners and marks of direction, which do not end a word.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{AD}' | '\u{61C}' | '\u{640}' | '\u{64B}'..='\u{652}' | '\u{670}' | '\u{200C}'..='\u{200F}'
        | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{206F}' | '\u{FE00}'..='\u{FE0F}'
        | '\u{FE70}'..='\u{FE7F}' | '\u{FEFF}')
}

/// Uyghur writes two of its letters with the presentation forms of heh.
fn heh_shape(c: char) -> char {
    match c {
        '\u{FEE9}' | '\u{FEEA}' => 'ە',
        '\u{FEEB}' | '\u{FEEC}' => 'ھ',
        _ => c,
    }
}
