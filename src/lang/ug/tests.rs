use super::scripts::{Script, readings};
use super::suffixes::Slot;
use crate::lang::{Language::Uyghur, WordAutomaton};

const SCRIPTS: [Script; 3] = [Script::Arabic, Script::Latin, Script::Cyrillic];

fn finds(query: &str, word: &str) -> bool {
    WordAutomaton::bare(query, Uyghur).matches(word)
}

/// A query, forms that it finds, and words that it does not.
const FORMS: [(&str, &str, &str); 20] = [
    ("kitab", "kitabi kitabni kitabqa kitablirimizdiki kitabtikiler", "kitabxana kitabler"),
    ("bala", "balam balisi balilar balilargha balangmu", "bali baldur baliliq balim"),
    ("mektep", "mektipimiz mektiwi mektepke mekteptin", "mektip mektepge mektepqa mektepdin"),
    ("bash", "bëshi bëshimgha bashlar bashta", "bashliq bashpanah bësh bashsiz bëshlar"),
    ("oghul", "oghli oghlum oghullar", "oghl oghllar"),
    ("ëghiz", "aghzi ëghizi", "aghiz"),
    ("sheher", "shehiri shehri sheherge", "sheherlik"),
    ("yürek", "yüriki yürigim yürekke", "yürig yüreg"),
    ("su", "sugha süyi süyüm suliri", "sut sup süy"),
    ("köz", "közüm közi közliringiz", "közum közlar közlük"),
    ("xelq", "xelqqe xelqi", "xelqara"),
    ("kelmek", "kel këlidu kelmidi këliwatqan keldinglar këleleymen", "kelkün keltür"),
    ("oqumaq", "oqudum oquwatidu oquymen oqulghan oqumaywatimen", "oqya oqughuchi oqut"),
    ("oynimaq", "oyna oynap oynidi oynaydighan oyniyalmaymen", "oynep oyun"),
    ("ishlimek", "ishlep ishligenlikini ishlen'gen", "ishlar ishlet"),
    ("dëmek", "dep dëdi deydu dëyish dëyilgen", "derya dëngiz"),
    ("al", "aldi ëlip ëlin'ghan ëliwaldim almisa", "altun alte"),
    ("qal", "qëlip qalghan qalmaptu", "qilip qiling"),
    ("kör", "kördüm körüp körüshke körüwëdim", "körün körset kördum"),
    ("tamaq", "tamiqi tamaqqa", "tash tap"),
];

#[test]
fn a_word_finds_its_forms_in_every_script() {
    let write = |script: Script, word| script.write(&readings(word)[0], true);
    for (query, forms, others) in FORMS {
        for query in SCRIPTS.map(|script| write(script, query)) {
            let mut automaton = WordAutomaton::bare(&query, Uyghur);
            for (words, expected) in [(forms, true), (others, false)] {
                for word in words.split(' ').flat_map(|word| SCRIPTS.map(|s| write(s, word))) {
                    assert_eq!(automaton.matches(&word), expected, "{query} and {word}");
                }
            }
        }
    }
}

#[test]
fn spellings_of_one_word_find_each_other() {
    let spellings = [
        "ياخشى yaxshi яхши йахши",
        "يۇلتۇز yultuz юлтуз",
        "مېۋە mëwe méwe мевә مىۋە مېۋه",
        "ئالما الما alma алма",
        "ھاۋا هاۋا hawa һава",
        "شەھەر شهههر شەهەر sheher",
        "مەسئۇل mes'ul mesul мәс'ул мәсъул",
        "سائەت sa'et saet саәт",
        "ئىسھاق is'haq ishaq исһақ",
        "باشلانغۇچ bashlan'ghuch bashlanghuch башланғуч",
        "كۆڭۈل köngül көңүл",
        "ژۇرنال zhurnal журнал",
        "ئىككىيلەن ئیككییلەن ikkiylen",
    ];
    for words in spellings {
        for query in words.split(' ') {
            words.split(' ').for_each(|word| assert!(finds(query, word), "{query} and {word}"));
        }
    }
    assert!(finds("باش", "بىشى") && finds("كەل", "كىلىدۇ"));
    assert!(!finds("ئاي", "ئاى") && !finds("mes", "mes'i"));
}

#[test]
fn foreign_words_take_suffixes() {
    assert!(finds("covid", "covidning") && finds("iphone", "iphoneنى") && finds("2024", "2024de"));
    assert!(!finds("2024", "20245") && !finds("a", "am") && !finds("vest", "west"));
}

#[test]
fn any_word_finds_itself() {
    let alphabet: Vec<char> = "aeighnsyc'1ئهیاىلяъ北".chars().collect();
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..3000 {
        let length = if round % 100 == 0 { 300 } else { rng.usize(1..9) };
        let word: String = (0..length).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        assert!(finds(&word, &word), "{word}");
        assert!(WordAutomaton::fuzzy(&word, Uyghur).matches(&word), "{word}");
    }
}

#[test]
fn wildcards_and_edits_cross_scripts() {
    let like = |pattern: &str, word| {
        let parts: Vec<String> = pattern.split('*').map(str::to_owned).collect();
        WordAutomaton::wildcard(&parts, Uyghur).matches(word)
    };
    assert!(like("كىتاب*", "kitabxana") && like("*xan*", "ئاشخانىدا") && like("*хана", "ashxana"));
    assert!(like("al*", "ئالما") && like("*al", "قال") && like("مېۋ*", "méwe"));
    assert!(like("ئەخلاق", "exlaq") && !like("ئەخلاق", "exlaqi"));
    assert!(!like("ال*", "ئالما") && !like("*ئ*", "bala"));
    let mut fuzzy = WordAutomaton::fuzzy("kitab", Uyghur);
    assert!(fuzzy.matches("كىتاپ") && fuzzy.matches("ктиаб") && !fuzzy.matches("كۈتاپ"));
}

#[test]
fn the_description_lists_the_stems() {
    let description = WordAutomaton::bare("yürek", Uyghur).describe();
    assert!(description.starts_with("yürek, yüreg, yürik, yürig with"), "{description}");
}

#[test]
fn every_suffix_is_in_the_notation() {
    let (mut slots, mut next) = (vec![Slot::Noun, Slot::Verb, Slot::VerbInL], 0);
    while let Some(&slot) = slots.get(next) {
        for &(notation, after) in slot.suffixes() {
            let is_letter = |c: char| "abçdefgğhijklmnŋoöpqrsştuüwxyzžë".contains(c);
            let is_symbol = |c: char| "AUKIDGYE()~".contains(c) && !slot.is_invariant();
            assert!(notation.chars().all(|c| is_letter(c) || is_symbol(c)), "{notation}");
            assert!(after.is_invariant() || !slot.is_invariant(), "{notation}");
            if !slots.contains(&after) {
                slots.push(after);
            }
        }
        next += 1;
    }
}
