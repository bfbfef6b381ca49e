//! Folding: the one spelling under which a word is indexed and looked up.

use unicode_normalization::UnicodeNormalization;

use super::characters::{CharRole, FoldEffort, ascii_digit, is_ornament, is_symbol, role};
use super::profile::Profile;

/// Replaces `folded` with the folding of `word`, none of whose characters takes more than `effort`.
pub(super) fn fold(word: &str, effort: FoldEffort, profile: &Profile, folded: &mut String) {
    folded.clear();
    if effort < FoldEffort::Full {
        word.chars().for_each(|c| push_lower((profile.letter)(c), folded));
    } else if word.starts_with(is_symbol) {
        folded.extend(word.chars().filter(|&c| !is_ornament(c)));
    } else {
        fold_fully(word, profile, folded);
    }
    (profile.respell)(folded);
}

fn fold_fully(word: &str, profile: &Profile, folded: &mut String) {
    let visible = word.chars().filter_map(|c| match role(c) {
        CharRole::Invisible => None,
        CharRole::Apostrophe => Some('\''),
        _ => Some(heh_shape(c)),
    });
    for c in visible.nfkc() {
        match c {
            // Persian kaf.
            'ک' | 'ڪ' => folded.push('ك'),
            // A hamza above a yeh of either kind, which Unicode composes only with ي.
            '\u{654}' if folded.ends_with(['ى', 'ی']) => {
                folded.pop();
                folded.push('ئ');
            }
            // Other programs write the lower case of İ with a second dot.
            '\u{307}' if folded.ends_with('i') => {}
            // The brackets and dots of characters such as ⑴ and ŀ.
            '(' | ')' | '.' | ',' | '·' => {}
            _ if is_ornament(c) => {}
            _ => push_lower((profile.letter)(ascii_digit(c)), folded),
        }
    }
    // Some accents compose with a small letter but not with its capital.
    if !unicode_normalization::is_nfc(folded) {
        *folded = folded.nfc().collect();
    }
}

/// Uyghur writes ە with the isolated and final shapes of heh, and ھ with the other two.
fn heh_shape(c: char) -> char {
    match c {
        '\u{FEE9}' | '\u{FEEA}' => 'ە',
        '\u{FEEB}' | '\u{FEEC}' => 'ھ',
        _ => c,
    }
}

fn push_lower(c: char, folded: &mut String) {
    match c {
        ..='\x7F' => folded.push(c.to_ascii_lowercase()),
        'İ' => folded.push('i'),
        'ß' | 'ẞ' => folded.push_str("ss"),
        'ς' => folded.push('σ'),
        _ => folded.extend(c.to_lowercase()),
    }
}
