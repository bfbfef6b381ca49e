//! A tokenizer for tantivy that follows boghum's definition of a word, in `docs/languages.md`.
//! With its own, tantivy would count other messages.
//!
//! Like tantivy's `SimpleTokenizer` it looks at each character once and copies each word, and it
//! knows the usual letters without a search in Unicode's tables. Only a word with an unusual
//! character is normalised. tantivy's own filter then puts the words in lower case.

use boghum::Language;
use tantivy::tokenizer::{LowerCaser, TextAnalyzer, Token, TokenStream, Tokenizer};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::decompose_compatible;
use unicode_properties::{GeneralCategory, UnicodeEmoji, UnicodeGeneralCategory};

pub fn analyzer(language: Language) -> TextAnalyzer {
    TextAnalyzer::builder(Words { language, token: Token::default() }).filter(LowerCaser).build()
}

/// The terms under which tantivy keeps `text`, with their places in it.
pub fn tokens(text: &str, language: Language) -> Vec<Token> {
    let mut tokens = Vec::new();
    analyzer(language).token_stream(text).process(&mut |token| tokens.push(token.clone()));
    tokens
}

#[derive(Clone)]
struct Words {
    language: Language,
    token: Token,
}

impl Tokenizer for Words {
    type TokenStream<'a> = WordStream<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> WordStream<'a> {
        self.token.reset();
        WordStream { text, language: self.language, token: &mut self.token }
    }
}

struct WordStream<'a> {
    text: &'a str,
    language: Language,
    /// The last word. The search for the next begins at its end.
    token: &'a mut Token,
}

impl TokenStream for WordStream<'_> {
    fn advance(&mut self) -> bool {
        let from = self.token.offset_to;
        for (at, first) in self.text[from..].char_indices() {
            let start = from + at;
            let word = match role(first) {
                Role::UsualLetter | Role::OtherLetter => self.letters(&self.text[start..]),
                Role::Single => single(first, &self.text[start..]),
                _ => continue,
            };
            self.token.text.clear();
            if word.needs_folding {
                fold(word.text, self.language, &mut self.token.text);
            } else {
                self.token.text.push_str(word.text);
            }
            self.token.offset_from = start;
            self.token.offset_to = start + word.text.len();
            self.token.position = self.token.position.wrapping_add(1);
            return true;
        }
        false
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}

struct Word<'a> {
    text: &'a str,
    needs_folding: bool,
}

impl<'a> WordStream<'a> {
    /// The run of letters that starts `text`.
    fn letters(&self, text: &'a str) -> Word<'a> {
        let mut needs_folding = false;
        let mut end = text.len();
        for (at, c) in text.char_indices() {
            match role(c) {
                Role::UsualLetter => {}
                Role::Mark if c == '\u{20E3}' => {
                    // A keycap, as in e1️⃣, takes the digit before it and is a word of its own.
                    let before = text[..at].trim_end_matches('\u{FE0F}');
                    needs_folding = true;
                    if before.ends_with(|c: char| c.is_ascii_digit()) {
                        end = if before.len() > 1 { before.len() - 1 } else { at + c.len_utf8() };
                        break;
                    }
                }
                Role::OtherLetter | Role::Mark | Role::Invisible => needs_folding = true,
                Role::Apostrophe
                    if self.language == Language::Uyghur
                        && is_uyghur_letter(&text[..at], &text[at + c.len_utf8()..]) =>
                {
                    needs_folding = true;
                }
                Role::Apostrophe | Role::Single | Role::Separator => {
                    end = at;
                    break;
                }
            }
        }
        let text = &text[..end];
        needs_folding |=
            self.language == Language::Undetermined && !text.is_ascii() && has_heh(text);
        Word { text, needs_folding }
    }
}

/// The character that starts `text`, with its marks.
fn single(first: char, text: &str) -> Word<'_> {
    let rest = text[first.len_utf8()..].trim_start_matches(|c| role(c) == Role::Mark);
    let is_usual = matches!(first, '\u{4E00}'..='\u{9FFF}');
    // Normalising would turn ™ into tm.
    let needs_folding = !is_usual && !first.is_emoji_char() && !abbreviates_words(first);
    Word { text: &text[..text.len() - rest.len()], needs_folding }
}

/// Whether an apostrophe between these texts is a letter, as in mes'ul and is'haq.
fn is_uyghur_letter(before: &str, after: &str) -> bool {
    let visible = |c: char| if role(c) == Role::Invisible { None } else { c.to_lowercase().next() };
    let last = before.chars().rev().find_map(visible).unwrap_or(' ');
    match (last, after.chars().find_map(visible).unwrap_or(' ')) {
        ('n', 'g') | ('g' | 's' | 'z', 'h') => true,
        ('a'..='z' | 'ß'..='ӿ', next) => "aeəouöüëéiаәоуөүеэи".contains(next),
        _ => false,
    }
}

/// In an archive of no particular language, these two are the letter ه.
fn has_heh(word: &str) -> bool {
    word.contains(['ە', 'ھ'])
}

fn fold(word: &str, language: Language, folded: &mut String) {
    let visible = word.chars().filter_map(|c| match c {
        // Uyghur writes two of its letters with the presentation forms of heh.
        '\u{FEE9}' | '\u{FEEA}' => Some('ە'),
        '\u{FEEB}' | '\u{FEEC}' => Some('ھ'),
        _ => match role(c) {
            Role::Invisible => None,
            Role::Apostrophe => Some('\''),
            _ => Some(c),
        },
    });
    for c in visible.nfkc() {
        match c {
            'ک' | 'ڪ' => folded.push('ك'),
            'ە' | 'ھ' if language == Language::Undetermined => folded.push('ه'),
            '\u{654}' if folded.ends_with(['ى', 'ی']) => {
                folded.pop();
                folded.push('ئ');
            }
            'İ' => folded.push('i'),
            '\u{307}' if folded.ends_with('i') => {}
            'ß' | 'ẞ' => folded.push_str("ss"),
            'ς' => folded.push('σ'),
            '(' | ')' | '.' | ',' | '·' => {}
            _ if is_ornament(c) => {}
            _ => folded.push(c),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A letter or a digit that needs no folding but that of its case.
    UsualLetter,
    OtherLetter,
    /// Belongs to the character before it.
    Mark,
    /// Neither part of a word nor the end of one.
    Invisible,
    Apostrophe,
    /// A word by itself, such as an emoji or a Chinese character.
    Single,
    Separator,
}

#[inline]
fn role(c: char) -> Role {
    match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' => Role::UsualLetter,
        '\'' | '`' => Role::Apostrophe,
        ..='\x7F' => Role::Separator,
        'ء'..='غ' | 'ف'..='ي' | 'ٹ'..='ڨ' | 'ګ'..='ڿ' | 'ۅ'..='ۑ' | 'ە' => {
            Role::UsualLetter
        }
        'Ѐ'..='ҁ' | 'Ҋ'..='ӿ' => Role::UsualLetter,
        '\u{4E00}'..='\u{9FFF}' => Role::Single,
        '،' | '؛' | '؟' | '«' | '»' | '，' | '。' => Role::Separator,
        _ => unusual_role(c),
    }
}

fn unusual_role(c: char) -> Role {
    use GeneralCategory::*;
    match (c, c.general_category()) {
        ('´' | 'ʻ' | 'ʼ' | 'ʽ' | '‘' | '’' | '‛' | '′' | '＇', _) => Role::Apostrophe,
        ('\u{200B}', _) => Role::Separator,
        ('\u{FF9E}' | '\u{FF9F}' | '\u{E0020}'..='\u{E007F}', _) => Role::Mark,
        _ if is_ornament(c) => Role::Invisible,
        ('\u{2600}'..='\u{27BF}' | '\u{2E80}'..='\u{2FD5}' | '\u{1F000}'..='\u{1FAFF}', _) => {
            Role::Single
        }
        (_, Format) => Role::Invisible,
        (_, NonspacingMark | SpacingMark | EnclosingMark) => Role::Mark,
        (_, DecimalNumber) => Role::OtherLetter,
        (_, PrivateUse) => Role::Single,
        _ if c.is_emoji_char() => Role::Single,
        _ if !c.is_alphanumeric() => Role::Separator,
        _ if is_unspaced(c) || abbreviates_words(c) => Role::Single,
        _ => Role::OtherLetter,
    }
}

/// Tatweel, Arabic vowel signs and variation selectors.
fn is_ornament(c: char) -> bool {
    matches!(c,
        '\u{34F}' | '\u{640}' | '\u{64B}'..='\u{652}' | '\u{670}' | '\u{FC5E}'..='\u{FC63}'
        | '\u{FCF2}'..='\u{FCF4}' | '\u{FE00}'..='\u{FE0F}' | '\u{FE70}'..='\u{FE7F}'
        | '\u{E0100}'..='\u{E01EF}')
}

/// Whether `c` is of Chinese, Japanese, Thai, Lao, Burmese or Khmer writing.
fn is_unspaced(c: char) -> bool {
    matches!(c,
        '\u{E00}'..='\u{EFF}' | '\u{1000}'..='\u{109F}' | '\u{1780}'..='\u{17FF}'
        | '\u{3000}'..='\u{312F}' | '\u{3190}'..='\u{9FFF}' | '\u{F900}'..='\u{FAFF}'
        | '\u{FF66}'..='\u{FF9D}' | '\u{1AFF0}'..='\u{1B16F}' | '\u{20000}'..='\u{3FFFF}')
}

/// Whether `c` stands for several words, as ½ and ﷺ do.
fn abbreviates_words(c: char) -> bool {
    let mut several = false;
    decompose_compatible(c, |part| several |= matches!(part, ' ' | '\u{2044}'));
    several
}
