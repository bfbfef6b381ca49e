//! The marks that people leave out, and that a bare word therefore passes over.

use super::sounds::{base_letter, is_accent};

/// Whether `c` is a separate accent, a Hebrew point or an Arabic sign that folding keeps. The marks
/// of other scripts, such as the vowels of Devanagari, are never left out.
pub(super) fn is_mark(c: char) -> bool {
    is_accent(c)
        || matches!(c, '\u{591}'..='\u{5C7}' | '\u{653}'..='\u{65F}' | '\u{6D6}'..='\u{6ED}')
}

/// The folded letter `c` without its mark. й and ئ are letters of their own.
pub(super) fn unmarked(c: char) -> char {
    match c {
        'ı' => 'i',
        'đ' => 'd',
        'ł' => 'l',
        'ø' => 'o',
        'ё' | 'ѐ' => 'е',
        'ѝ' => 'и',
        'أ' | 'إ' | 'آ' | 'ٱ' => 'ا',
        'ی' => 'ي',
        // Latin and Greek.
        'À'..='ɏ' | 'Ά'..='ώ' | '\u{1E00}'..='\u{1FFF}' => base_letter(c),
        _ => c,
    }
}

pub(super) fn without_marks(word: &str) -> String {
    word.chars().filter(|&c| !is_mark(c)).map(unmarked).collect()
}
