use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use crate::lang::Closeness::*;
use crate::lang::Language::{self, *};
use crate::lang::WordAutomaton;

fn finds(language: Language, query: &str, word: &str) -> bool {
    WordAutomaton::bare(query, language).matches(word)
}

fn assert_find_each_other(language: Language, words: &str) {
    for query in words.split(' ') {
        for word in words.split(' ') {
            assert!(finds(language, query, word), "{query} and {word} in {language}");
        }
    }
}

#[test]
fn words_of_other_languages_have_their_forms_in_any_archive() {
    for language in Language::ALL {
        for forms in [
            "meeting meetings meet met",
            "ticket tickets",
            "try tried trying tries",
            "паспорт паспортом паспорта",
            "книга книгу книге",
            "система систему системах",
            "рынок рынке рынков",
            "отец отца отцом",
            "человек люди людьми",
            "требоваться требуется требующийся требовалось",
            "выйти вышел выйдет вышедшая",
            "купить куплю куплены",
            "서울 서울에 서울에서는",
            "책 책이 책을",
        ] {
            assert_find_each_other(language, forms);
        }
        assert!(finds(language, "arkadaş", "arkadaşım"), "{language}");
        assert!(!finds(language, "рынок", "рында") && !finds(language, "люди", "людоед"));
        assert!(!finds(language, "tickets", "tickle") && !finds(language, "서울에", "서울대"));
    }
    assert_find_each_other(Uyghur, "geldim geliyor gelecekler");
    assert_find_each_other(Uyghur, "yol yolda yola");
    assert_find_each_other(Undetermined, "araba arabayı arabada");
    assert_find_each_other(Undetermined, "كتاب الكتاب بالكتاب");
    assert!(!finds(Uyghur, "كتاب", "الكتاب"));
}

#[test]
fn every_word_that_a_stemmer_joins_is_found() {
    use frostem::Algorithm::{Arabic, English, Russian, Turkish};
    let mut rng = fastrand::Rng::with_seed(7);
    for (algorithm, prefixes, roots, endings) in [
        (
            English,
            "",
            "hop run tr d happ possib rel sk agr gener",
            "e s ed ing y ie ies p n le ility ly al ation ness ful er ize ous ment",
        ),
        (
            Russian,
            "",
            "книг дом чита сист нов говор бел",
            "а у ом ами ть л и ся ющ ий ого ость ейш нн ь ем вш",
        ),
        (Turkish, "", "köy kitâb çocuğ şahid ağac", "ler lar ı ü im ün de da dan a e dir"),
        (
            Arabic,
            "ال و ب ف ك ل ي ت س ن أ",
            "كتاب مدرس ستعمل سؤال قرأ مستشف",
            "ة ات ون ين ها هم ي ى نا ك ا",
        ),
    ] {
        let stemmer = frostem::Stemmer::new(algorithm);
        let mut words_by_stem = BTreeMap::<String, BTreeSet<String>>::new();
        let mut some_of = |list: &str, counts: RangeInclusive<usize>| -> String {
            let list: Vec<&str> = list.split(' ').collect();
            (0..rng.usize(counts)).map(|_| list[rng.usize(..list.len())]).collect()
        };
        for _ in 0..1500 {
            let word = some_of(prefixes, 0..=2) + &some_of(roots, 1..=1) + &some_of(endings, 0..=2);
            words_by_stem.entry(stemmer.stem(&word).into_owned()).or_default().insert(word);
        }
        for words in words_by_stem.values() {
            for query in words {
                let mut automaton = WordAutomaton::forms(query, Undetermined);
                words
                    .iter()
                    .for_each(|word| assert!(automaton.matches(word), "{query} and {word}"));
            }
        }
    }
}

#[test]
fn the_forms_of_a_word_leave_out_mere_prefixes() {
    let mut forms = WordAutomaton::forms("ticket", Undetermined);
    assert!(forms.matches("ticket") && forms.matches("tickets") && !forms.matches("ticketmaster"));
}

#[test]
fn a_bare_word_passes_over_marks() {
    for language in Language::ALL.into_iter().filter(|&language| language != Vietnamese) {
        for spellings in
            ["cafe café", "елка ёлка", "αθηνα αθήνα", "احمد أحمد", "ایران ايران", "שלום שָׁלוֹם"]
        {
            assert_find_each_other(language, spellings);
        }
    }
    assert!(!finds(Undetermined, "йод", "иод") && !finds(Undetermined, "कि", "क"));
}

#[test]
fn a_name_is_found_in_any_spelling_but_not_inflected() {
    for (language, names, others) in [
        (Uyghur, "aygül aygul ئايگۈل айгүл", "aygülning aygüli ay"),
        (Uyghur, "erkin ئەركىن әркин эркин", "erkinlik erk"),
        (Uyghur, "gülnar gulnar گۈلنار гульнар", "gül"),
        (Kyrgyz, "айгүл айгуль aigul", "айгүлдүн"),
        (Kazakh, "әлия äliya алия", "әлияға"),
        (Uzbek, "o'tkir otkir ўткир", "o'tkirni"),
        (Turkish, "ayşe ayse", "ayşegül"),
        (Undetermined, "josé jose", "joseph"),
    ] {
        for query in names.split(' ') {
            let mut name = WordAutomaton::name(query, language);
            names.split(' ').for_each(|word| assert!(name.matches(word), "{query} and {word}"));
            others.split(' ').for_each(|word| assert!(!name.matches(word), "{query} and {word}"));
        }
    }
}

#[test]
fn the_typed_word_is_closest_then_its_forms_then_spellings_and_prefixes() {
    for (language, query, word, closeness) in [
        (Uyghur, "كۆز", "كۆز", Typed),
        (Uyghur, "كۆز", "köz", Typed),
        (Uyghur, "كۆز", "كۆزۈم", Form),
        (Uyghur, "كۆز", "koz", Loose),
        (Turkish, "kitap", "kitabı", Form),
        (Turkish, "kitap", "kitapçı", Loose),
        (Undetermined, "ticket", "tickets", Form),
        (Undetermined, "ticket", "ticketmaster", Loose),
        (Undetermined, "cafe", "café", Loose),
    ] {
        assert_eq!(WordAutomaton::bare(query, language).closeness(word), Some(closeness), "{word}");
    }
}

#[test]
fn the_description_names_stems_and_spellings() {
    for (query, line) in [
        ("كىتابلىرى", "as Uyghur: the noun كىتاب"),
        ("keldi", "as Uyghur: the verb kel"),
        ("bugun", "as Uyghur: the noun bügün, typed with no accents"),
        ("tickets", "as English: words with the stem ticket"),
    ] {
        let description = WordAutomaton::bare(query, Uyghur).describe();
        assert!(description.lines().any(|it| it == line), "{description}");
    }
}

#[test]
fn any_word_finds_itself_and_where_the_language_has_them_its_prefixes() {
    let letters: Vec<char> = "aeiıoghnsşyl'1ئهیاىلаяиуьъ北서\u{301}\u{5B8}".chars().collect();
    let mut rng = fastrand::Rng::with_seed(6);
    for round in 0..7000 {
        let (language, length) = (
            Language::ALL[round % 7],
            if round % 99 == 0 { rng.usize(50..80) } else { rng.usize(1..9) },
        );
        let first = rng.usize(..letters.len());
        let last = rng.usize(first..letters.len());
        let word: String = (0..length).map(|_| letters[rng.usize(first..=last)]).collect();
        let mut automaton = WordAutomaton::bare(&word, language);
        assert_eq!(automaton.closeness(&word), Some(Typed), "{word} in {language}");
        assert!(automaton.describe().starts_with(&word));
        let has_prefixes = !matches!(language, Uyghur | Vietnamese);
        assert_eq!(automaton.matches(&format!("{word}x北")), has_prefixes, "{word} in {language}");
    }
}
