//! Splitting text into syllables.
//!
//! The built-in tables are counted from these splits, so a language's splits never change.

use super::language::Language;
use super::sounds::Sound;

/// Emits slices that together spell `text`: each syllable, and every other character alone.
pub(crate) fn syllables<'t>(text: &'t str, language: Language, mut emit: impl FnMut(&'t str)) {
    split(text, language, |slice, _| emit(slice));
}

impl Language {
    /// The syllables of the words of `text`, in order, as slices of it.
    ///
    /// Spaces, punctuation and the letters of other alphabets are left out.
    ///
    /// ```
    /// use boghum::Language;
    ///
    /// assert_eq!(Language::Turkish.syllables("iyi kitaplar"), ["i", "yi", "ki", "tap", "lar"]);
    /// ```
    pub fn syllables(self, text: &str) -> Vec<&str> {
        let mut found = Vec::new();
        split(text, self, |slice, is_syllable| found.extend(is_syllable.then_some(slice)));
        found
    }
}

/// A syllable has one vowel, and the last consonant before a vowel opens it.
fn split<'t>(text: &'t str, language: Language, mut emit: impl FnMut(&'t str, bool)) {
    let sound_of = language.profile().sound;
    let (mut start, mut has_vowel, mut is_whole, mut opener) = (0, false, false, None);
    let mut before = ' ';
    for (at, c) in text.char_indices() {
        let end = at + c.len_utf8();
        let sound = sound_of(before, c, &text[end..])
            .filter(|sound| start < at || !matches!(sound, Sound::Tail | Sound::Stop));
        before = c;
        let boundary = match sound {
            Some(Sound::Tail | Sound::Stop) => start,
            None | Some(Sound::Whole) => at,
            Some(_) if is_whole => at,
            Some(Sound::Vowel) if has_vowel => opener.unwrap_or(at),
            Some(_) => start,
        };
        if start < boundary {
            emit(&text[start..boundary], true);
            (start, has_vowel, is_whole, opener) = (boundary, false, false, None);
        }
        match sound {
            Some(Sound::Vowel) => (has_vowel, opener) = (true, None),
            Some(Sound::Consonant) => opener = Some(at),
            Some(Sound::Stop) => opener = None,
            Some(Sound::Whole) => is_whole = true,
            Some(Sound::Tail) => {}
            None => {
                emit(&text[at..end], false);
                start = end;
            }
        }
    }
    if start < text.len() {
        emit(&text[start..], true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(language: Language, splits: &str) {
        for split in splits.split(' ') {
            assert_eq!(language.syllables(&split.replace('-', "")).join("-"), split);
        }
    }

    #[test]
    fn uyghur_has_twelve_shapes() {
        let shapes = [
            ("V", "ئا-نا"),
            ("VC", "ئات-لار"),
            ("CV", "كا-لا"),
            ("CVC", "نان-لار"),
            ("VCC", "ئەرز-لەر"),
            ("CVCC", "خەلق-ئا-را"),
            ("CCV", "ستا-لىن"),
            ("CCVC", "فران-كا"),
            ("CCVCC", "ترانس-پورت"),
            ("CVV", "خۇا-دا"),
            ("CVVC", "تۈەن-گە"),
            ("CCCV", "سترو-مې-تىر"),
        ];
        for (shape, split) in shapes {
            check(Language::Uyghur, split);
            let letters = split.chars().take_while(|&c| c != '-').filter(|&c| c != 'ئ');
            let found = letters.map(|c| if "اەوۇۆۈېى".contains(c) { 'V' } else { 'C' });
            assert_eq!(found.collect::<String>(), shape);
        }
    }

    #[test]
    fn each_language_splits_by_its_own_rules() {
        check(Language::Uyghur, "خەن-زۇ-چە شۈەن-چۈەن-نىڭ ياك-سۇن سا-ئەت مەس-ئۇل كى-تا-بى");
        check(Language::Kazakh, "Кі-тап-та-ры-мыз а-уа тау ба-уыр о-қу-шы семь-я қа-зір");
        check(Language::Kyrgyz, "тоо-лор саат жа-зуу-чу ү-чүн а-ял");
        check(Language::Uzbek, "Oʻz-be-kis-ton to'g'-ri ya-shil ya-ngi men-ga san'-at ma’-no");
        check(Language::Uzbek, "o-i-la bo-g‘i Ўз-бек");
        check(Language::Turkish, "İs-tan-bul sa-at Türk-çe e-lekt-rik kâ-ğıt I-şık go\u{308}-zü");
        check(Language::Vietnamese, "nghiêng khuỷu Quốc giường Vie\u{323}\u{302}t-nam a-nhi");
        check(
            Language::Undetermined,
            "win-dow rea-ding fa-ther мо-ло-ко κα-λη-μέ-ρα हि-न्-दी 北-京",
        );
    }

    #[test]
    fn other_characters_stand_alone() {
        let mut slices = Vec::new();
        syllables("سۆز 宣传, ok بالا", Language::Uyghur, |slice| slices.push(slice));
        assert_eq!(slices, ["سۆز", " ", "宣", "传", ",", " ", "o", "k", " ", "با", "لا"]);
        assert_eq!(Language::Uyghur.syllables("سۆز 宣传, ok بالا"), ["سۆز", "با", "لا"]);
    }

    #[test]
    fn the_slices_spell_the_text() {
        let alphabet: Vec<char> = "ابئۇەaogsnh'İауьт \u{301}北ि🌹\n".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let text: String =
                (0..rng.usize(..12)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
            for language in Language::ALL {
                let mut slices = Vec::new();
                syllables(&text, language, |slice| slices.push(slice));
                assert_eq!(slices.concat(), text);
                assert!(!slices.contains(&""), "{text:?} in {language}");
            }
        }
    }
}
