use unicode_normalization::UnicodeNormalization;

use super::*;
use crate::lang::Language::*;

fn folded(language: Language, text: &str) -> Vec<String> {
    let mut words = Vec::new();
    Tokenizer::new(language).words(text, |word| words.push(word.folded.to_owned()));
    words
}

#[test]
fn text_becomes_folded_words() {
    let cases = [
        (Uyghur, "ياخشى،  كىتاب!", "ياخشى كىتاب"),
        (Uyghur, "ﻛﯩﺘﺎﺏ ﻣﻪﻥ ﺑﺎﻻ ﻫﺎﯞﺍ ﯪﻟﻤﺎ ﯬﺗﻪ ﺋﯚﻱ", "كىتاب مەن بالا ھاۋا ئالما ئەتە ئۆي"),
        (Uyghur, "کىتاب ئ\u{200D}الما ئالـــما \u{200F}ئالما\u{200E}", "كىتاب ئالما ئالما ئالما"),
        (Uyghur, "ي\u{654}اي ى\u{654}اي ئاى", "ئاي ئاي ئاى"),
        (Uyghur, "مُحَمَّد ﷲ ﷺ ـــ", "محمد الله ﷺ"),
        (Uyghur, "٢٠٢٤ ۱۹ २०९ ２４ 𝟡𝟘 1½", "2024 19 209 24 90 1 ½"),
        (Uyghur, "https://www.Example.org/a_b?c=1", "https www example org a b c 1"),
        (Uyghur, "Mes’ul is'haq hin'gan мәс'ул", "mes'ul is'haq hin'gan мәс'ул"),
        (Uyghur, "'alma' ubuntu's ‘ok’ بۇ'ئالما'", "alma ubuntu s ok بۇ ئالما"),
        (Uyghur, "ME\u{308}WE Straße ΟΔΟΣ οδος ﬁn ＡＢ", "mëwe strasse οδοσ οδοσ fin ab"),
        (Uyghur, "İSTANBUL ISPARTA co\u{AD}op a\u{200B}b", "istanbul isparta coop a b"),
        (Turkish, "İSTANBUL'da ISPARTA I\u{307}zmir i\u{307}z", "istanbul da ısparta izmir iz"),
        (Uzbek, "o'zbek Oʻzbek o‘zbek o`zbek sanʼat", "o'zbek o'zbek o'zbek o'zbek san'at"),
        (Uzbek, "bog‘ 'kino' ‘tog‘’ 'kitob'", "bog' kino tog' kitob"),
        (Kazakh, "ҚАЗАҚ Кітап", "қазақ кітап"),
        (Vietnamese, "Vie\u{323}\u{302}t VIỆT hòa hoà Thúy", "việt việt hoà hoà thuý"),
        (Vietnamese, "qúy gìa của hoàn ngoài Ðà", "quý già của hoàn ngoài đà"),
        (Vietnamese, "ngừơi café résumé", "người café résumé"),
        (Undetermined, "ﻣﻪﻥ مەن ﻟﻪ له", "مهن مهن له له"),
        (Undetermined, "ok北京ｶﾞス 한국어 ⼈", "ok 北 京 ガ ス 한국어 人"),
        (Undetermined, "❤\u{FE0F}❤ 👍🏽 👩\u{200D}💻 🇺🇸🇪🇸 a™", "❤ ❤ 👍 🏽 👩 💻 🇺🇸 🇪🇸 a ™"),
        (Undetermined, "21\u{FE0F}\u{20E3}#\u{20E3} \u{E003}x", "2 1\u{20E3} #\u{20E3} \u{E003} x"),
    ];
    for (language, text, words) in cases {
        assert_eq!(folded(language, text).join(" "), words, "{text:?} in {language}");
    }
}

#[test]
fn words_know_their_place_and_their_neighbours() {
    let text = "\u{200F}ﺑﺎﻻ\u{200E}, 北京 市a❤\u{FE0F}\u{200D}🔥";
    let mut words = Vec::new();
    Tokenizer::new(Uyghur).words(text, |word| words.push((&text[word.range], word.joined)));
    let apart = ["ﺑﺎﻻ", "北", "市", "a", "❤\u{FE0F}"];
    let all = ["ﺑﺎﻻ", "北", "京", "市", "a", "❤\u{FE0F}", "🔥"];
    assert_eq!(words, all.map(|word| (word, !apart.contains(&word))));
}

#[test]
fn a_word_may_be_of_any_length() {
    let word = "كىتاب".repeat(100_000);
    assert_eq!(folded(Uyghur, &word), [word.as_str()]);
    assert_eq!(folded(Uyghur, &"ﻛﯩﺘﺎﺏ\u{200D}".repeat(100_000)), [word]);
}

#[test]
fn every_character_folds_like_its_decomposition_and_without_spaces() {
    for c in ('\0'..='\u{3400}').chain('\u{A000}'..='\u{AD00}').chain('\u{F900}'..='\u{1FFFF}') {
        let text = format!("x{c}");
        let words = folded(Uyghur, &text);
        assert!(words.iter().all(|word| !word.contains(char::is_whitespace)), "{c:?}");
        if matches!(role(c), CharRole::Letter(_)) {
            assert_eq!(folded(Uyghur, &text.nfd().collect::<String>()), words, "{c:?}");
        }
    }
}

#[test]
fn the_shortcuts_agree_with_full_folding() {
    let mut full = String::new();
    for c in '\0'..='\u{4E10}' {
        if let CharRole::Letter(FoldEffort::None | FoldEffort::Case) | CharRole::Single = role(c) {
            for language in Language::ALL {
                fold(&c.to_string(), FoldEffort::Full, language.profile(), &mut full);
                assert_eq!(
                    folded(language, &c.to_string()),
                    [full.as_str()],
                    "{c:?} in {language}"
                );
            }
        }
    }
}

#[test]
fn chunks_between_spaces_are_independent() {
    let alphabet: Vec<char> =
        "aogIh1#''‘  \n-ئاـﻪ北🇺👍\u{301}\u{200D}\u{FE0F}\u{20E3}\u{FF9E}".chars().collect();
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..10_000 {
        let text: String =
            (0..rng.usize(..14)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let mut tokenizer = Tokenizer::new(Language::ALL[rng.usize(..Language::ALL.len())]);
        let mut words = |part: &str, offset: usize, found: &mut Vec<_>| {
            tokenizer.words(part, |Word { range, folded, joined }| {
                found.push((range.start + offset, range.end + offset, folded.to_owned(), joined));
            });
        };
        let (mut whole, mut chunked, mut offset) = (Vec::new(), Vec::new(), 0);
        words(&text, 0, &mut whole);
        for chunk in text.split([' ', '\n']) {
            words(chunk, offset, &mut chunked);
            offset += chunk.len() + 1;
        }
        assert_eq!(whole, chunked, "{text:?}");
    }
}
