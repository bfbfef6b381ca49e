use crate::lang::Language::{self, *};
use crate::lang::WordAutomaton;

/// Words that all find each other, and words that none of them finds.
const WORDS: [(Language, &str, &str); 23] = [
    (Turkish, "kitap kitabı kitaplar kitabımızdan", "kitabe katip"),
    (Turkish, "gelmek geldim geliyor gelmeyecekler gelirse", "gitti gölge"),
    (Turkish, "olmak olmayabilir oluyom olucam", "olay"),
    (Turkish, "ağız ağzı agzi", "ağaç"),
    (Uzbek, "bormoq bordim boraman", "bosh"),
    (Turkish, "araba arabayı arabada arabalarınız", "arap"),
    (Turkish, "burun burnu burnumda", "burs"),
    (Turkish, "beklemek bekliyorum bekledi", "bekçi"),
    (Turkish, "görüşürüz gorusuruz", "konuşuruz"),
    (Turkish, "istanbul ıstanbul", "istasyon"),
    (Kazakh, "кітап кітабым кітаптарымыз kitap", "кіші"),
    (Kazakh, "келу келді келеді келмейді", "кету"),
    (Kazakh, "қазақ qazaq қазақтар қазағы", "қазан"),
    (Kazakh, "қалайсың калайсын", "қалам"),
    (Kazakh, "ауыз аузы ауызға", "ауыл"),
    (Kyrgyz, "китеп китебим китептерден", "кийим"),
    (Kyrgyz, "иштөө иштейт иштеди", "ичет"),
    (Kyrgyz, "көл көлдөр көлгө", "көз"),
    (Uzbek, "kitob kitoblarimiz китобни", "kitab"),
    (Uzbek, "o'zbekiston ozbekiston ўзбекистонда", "o'zbek"),
    (Uzbek, "qishloq qishlog'i qishloqqa", "qish"),
    (Uzbek, "kelmoq keldim kelyapti келади", "ketdi"),
    (Uzbek, "shahar shahri шаҳарда", "shakar"),
];

#[test]
fn any_form_finds_the_others() {
    let mut faults = Vec::new();
    for (language, forms, others) in WORDS {
        for query in forms.split(' ') {
            let mut automaton = WordAutomaton::bare(query, language);
            let missed = forms.split(' ').filter(|form| !automaton.matches(form));
            faults.extend(missed.map(|form| format!("{query} misses {form}")));
            let found = others.split(' ').filter(|other| automaton.matches(other));
            faults.extend(found.map(|other| format!("{query} finds {other}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn each_table_was_counted_with_the_suffixes_of_today() {
    for grammar in Language::ALL.into_iter().filter_map(|language| language.profile().grammar) {
        let lines = grammar.rules.evidence.lines().filter(|line| !line.starts_with('#'));
        let counted =
            lines.take_while(|line| !line.is_empty()).map(|line| line.rsplit_once('\t').unwrap().0);
        let listed =
            grammar.suffixes.list.iter().map(|it| [it.slot, it.notation, it.next].join("\t"));
        assert!(listed.eq(counted), "{}", grammar.rules.language);
    }
}

#[test]
fn searching_a_table_in_place_agrees_with_reading_it() {
    for grammar in Language::ALL.into_iter().filter_map(|language| language.profile().grammar) {
        let (_, lines) = grammar.rules.evidence.split_once("\n\n").unwrap();
        for line in lines.lines() {
            let fields: Vec<&str> = line.split('\t').collect();
            let entry = grammar.evidence.stems.find(fields[0]).expect(line);
            assert_eq!(entry.noun.to_string(), fields[1]);
            assert_eq!(entry.verb.to_string(), *fields.get(2).unwrap_or(&"0"));
            assert_eq!(entry.look_alikes, *fields.get(3).unwrap_or(&""));
            assert!(grammar.evidence.stems.find(&format!("{}1", fields[0])).is_none());
        }
    }
}
