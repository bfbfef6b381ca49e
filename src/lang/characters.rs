//! The part that each character plays in a word.

use std::sync::OnceLock;

use unicode_normalization::char::decompose_compatible;
use unicode_properties::{GeneralCategory as Category, UnicodeEmoji, UnicodeGeneralCategory};

/// How much work folding a character takes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FoldEffort {
    /// It is already folded.
    None,
    /// It is in normal form, and only its case may differ.
    Case,
    Full,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CharRole {
    /// A letter or a digit.
    Letter(FoldEffort),
    /// Belongs to the character before it.
    Mark,
    /// Neither part of a word nor the end of one.
    Invisible,
    /// Part of a word only where the language says so.
    Apostrophe,
    /// A word by itself: an emoji, or a character of a script that is written without spaces.
    Single,
    Separator,
}

#[inline]
pub(super) fn role(c: char) -> CharRole {
    quick_role(c).unwrap_or_else(|| remembered_role(c))
}

/// The same as [`uncommon_role`], which searches several of Unicode's tables. A text keeps to a few
/// pages of characters, so each page is worked out once.
fn remembered_role(c: char) -> CharRole {
    const PAGE: usize = 64;
    static PAGES: [OnceLock<Box<[CharRole; PAGE]>>; 0x2_0000 / PAGE] =
        [const { OnceLock::new() }; _];
    let Some(page) = PAGES.get(c as usize / PAGE) else { return uncommon_role(c) };
    let first = c as usize / PAGE * PAGE;
    let role_at =
        |at| char::from_u32((first + at) as u32).map_or(CharRole::Separator, uncommon_role);
    page.get_or_init(|| Box::new(std::array::from_fn(role_at)))[c as usize % PAGE]
}

/// The same as [`common_role`].
#[inline]
fn quick_role(c: char) -> Option<CharRole> {
    // A table spares the branches that letters scattered over the Arabic block would mispredict.
    static COMMON: [Option<CharRole>; 0x700] = {
        let (mut roles, mut index) = ([None; _], 0);
        while index < roles.len() {
            roles[index] = common_role(char::from_u32(index as u32).unwrap());
            index += 1;
        }
        roles
    };
    COMMON.get(c as usize).copied().unwrap_or_else(|| common_role(c))
}

/// Whether `c` continues a word wherever it stands, unless it is the digit of a keycap.
pub(super) fn is_letter(c: char) -> bool {
    matches!(role(c), CharRole::Letter(_))
}

/// Whether `c` is a letter or a digit that, in any of its cases, never folds away. A run of these
/// always lies inside one word's [`spelling`](super::words::Word::spelling).
#[inline]
pub(crate) fn is_plain_letter(c: char) -> bool {
    matches!(quick_role(c), Some(CharRole::Letter(_)))
}

/// What is known of a character without a look at its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CharClass {
    /// A letter or a digit. It is always in a word, and only a keycap can end a word between two.
    Letter,
    /// A common Chinese character, which is a word of its own and folds to itself.
    Ideograph,
    /// It ends any word, and is none.
    Separator,
    Other,
}

impl CharClass {
    #[inline]
    pub(crate) fn of(c: char) -> CharClass {
        match role(c) {
            CharRole::Letter(_) => CharClass::Letter,
            CharRole::Separator => CharClass::Separator,
            _ if CharClass::IDEOGRAPHS.contains(&c) => CharClass::Ideograph,
            _ => CharClass::Other,
        }
    }

    pub(crate) const IDEOGRAPHS: std::ops::RangeInclusive<char> = '\u{4E00}'..='\u{9FFF}';

    /// Whether a character of this class is in some word wherever it stands.
    #[cfg(feature = "archive")]
    pub(crate) fn is_in_a_word(self) -> bool {
        matches!(self, CharClass::Letter | CharClass::Ideograph)
    }
}

const fn common_role(c: char) -> Option<CharRole> {
    Some(match c {
        'a'..='z' | '0'..='9' => CharRole::Letter(FoldEffort::None),
        'A'..='Z' => CharRole::Letter(FoldEffort::Case),
        '\'' | '`' => CharRole::Apostrophe,
        ..='\x7F' | '،' | '؛' | '؟' | '«' | '»' => CharRole::Separator,
        '\u{621}'..='\u{63A}' | '\u{641}'..='\u{64A}' => CharRole::Letter(FoldEffort::None),
        'پ' | 'چ' | 'ژ' | 'ڭ' | 'گ' | 'ھ' | 'ۆ' | 'ۇ' | 'ۈ' | 'ۋ' | 'ې' | 'ە' => {
            CharRole::Letter(FoldEffort::None)
        }
        'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ı' | 'Ō'..='ž' | 'Ơ' | 'ơ' | 'Ư' | 'ư' | 'Ạ'..='ỹ' => {
            CharRole::Letter(FoldEffort::Case)
        }
        'Ѐ'..='ҁ' | 'Ҋ'..='ӿ' => CharRole::Letter(FoldEffort::Case),
        '\u{4E00}'..='\u{9FFF}' => CharRole::Single,
        _ => return None,
    })
}

fn uncommon_role(c: char) -> CharRole {
    match c {
        '´' | 'ʻ' | 'ʼ' | 'ʽ' | '‘' | '’' | '‛' | '′' | '＇' => {
            return CharRole::Apostrophe;
        }
        // The zero-width space is the one format character that is meant to part words.
        '\u{200B}' => return CharRole::Separator,
        // The voicing marks of half-width kana, and the tags that spell a region's flag.
        '\u{FF9E}' | '\u{FF9F}' | '\u{E0020}'..='\u{E007F}' => return CharRole::Mark,
        _ if is_ornament(c) => return CharRole::Invisible,
        // Radicals, which text copied from a PDF file has in place of Chinese characters.
        '\u{2E80}'..='\u{2FD5}' => return CharRole::Single,
        // Whole blocks, so that emoji newer than the Unicode tables are found too.
        '\u{2600}'..='\u{27BF}' | '\u{1F000}'..='\u{1FAFF}' => return CharRole::Single,
        _ => {}
    }
    match c.general_category() {
        Category::Format => CharRole::Invisible,
        Category::NonspacingMark | Category::SpacingMark | Category::EnclosingMark => {
            CharRole::Mark
        }
        Category::DecimalNumber => CharRole::Letter(FoldEffort::Full),
        Category::PrivateUse => CharRole::Single,
        _ if c.is_emoji_char() => CharRole::Single,
        _ if !c.is_alphanumeric() => CharRole::Separator,
        _ if is_unspaced(c) || abbreviates_words(c) => CharRole::Single,
        _ => CharRole::Letter(FoldEffort::Full),
    }
}

/// Whether `c` only changes how a word looks: tatweel, Arabic vowel signs, variation selectors.
pub(super) fn is_ornament(c: char) -> bool {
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

/// Whether `c` is a word of its own that would turn into other words if it were normalised, as ™
/// would into tm.
pub(super) fn is_symbol(c: char) -> bool {
    role(c) == CharRole::Single && (c.is_emoji_char() || abbreviates_words(c))
}

/// Whether `c` is half of a country's flag.
pub(super) fn is_regional_indicator(c: char) -> bool {
    matches!(c, '\u{1F1E6}'..='\u{1F1FF}')
}

/// The ASCII digit for a decimal digit of any script, and any other character unchanged.
pub(crate) fn ascii_digit(c: char) -> char {
    let is_digit = |c: char| c.is_numeric() && c.general_category() == Category::DecimalNumber;
    if c.is_ascii() || !is_digit(c) {
        return c;
    }
    // Unicode lays out every script's digits in a row, from zero to nine.
    let before = ('\0'..c).rev().take_while(|&c| is_digit(c)).count();
    char::from(b'0' + (before % 10) as u8)
}
