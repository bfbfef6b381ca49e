use super::grammar::GRAMMAR;
use super::scripts::{ARABIC, transliterate};
use crate::lang::{Language::Uyghur, WordAutomaton};

const SCRIPTS: [usize; 3] = [0, 1, 2];

fn write(script: usize, latin: &str) -> String {
    transliterate(&GRAMMAR.alphabet, latin, script)
}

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
    for (query, forms, others) in FORMS {
        for query in SCRIPTS.map(|script| write(script, query)) {
            let mut automaton = WordAutomaton::bare(&query, Uyghur);
            for word in forms.split(' ').flat_map(|word| SCRIPTS.map(|s| write(s, word))) {
                assert!(automaton.matches(&word), "{query} misses {word}");
            }
            // In the other scripts they may be loose spellings, or English or Russian forms.
            for word in others.split(' ').map(|word| write(ARABIC, word)) {
                assert!(!automaton.matches(&word), "{query} finds {word}");
            }
        }
    }
}

#[test]
fn spellings_of_one_word_find_each_other() {
    let spellings = [
        "ياخشى yaxshi яхши йахши",
        "نېمە نىمە nëme nime",
        "يېڭى يىڭى yëngi yingi",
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
    assert!(!finds("قېلىپ", "قىلىپ") && !finds("قىلىپ", "قېلىپ"));
    assert!(!finds("ئاي", "ئاى") && !finds("mes", "mes'i"));
}

#[test]
fn foreign_words_take_suffixes() {
    assert!(finds("covid", "covidning") && finds("iphone", "iphoneنى") && finds("2024", "2024de"));
    assert!(!finds("2024", "20245") && !finds("a", "am"));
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
fn any_form_finds_the_others() {
    for forms in [
        "kitab kitabliri kitabni kitabimizdin",
        "bala balisi balilargha balam",
        "kelmek keldi këlidu kelmidi këliwatqanlar",
        "oqumaq oqush oqudum oquwatidu oqughan",
        "oghul oghli oghullar",
        "ana anam anisi",
        "mektep mektipimiz mektepke",
        // No training text has this noun.
        "zumbarak zumbaraklar zumbarakning",
    ] {
        let forms: Vec<String> = forms.split(' ').map(|form| write(ARABIC, form)).collect();
        for query in &forms {
            forms.iter().for_each(|form| assert!(finds(query, form), "{query} and {form}"));
        }
    }
}

#[test]
fn a_frequent_word_that_looks_like_a_form_is_none() {
    let pairs = "qiz:qizil qiz:qizghin ana:anar bar:bëridu barmaq:bëridu ili:ëlip bel:belki ya:yaki kel:këlin";
    for (stem, word) in pairs.split(' ').filter_map(|pair| pair.split_once(':')) {
        let (stem, word) = (write(ARABIC, stem), write(ARABIC, word));
        assert!(!finds(&stem, &word) && !finds(&word, &stem), "{stem} and {word}");
    }
}

#[test]
fn loose_spellings_are_read_in_the_query_and_in_the_text() {
    for (standard, spellings) in [
        ("بۈگۈن", "bugun бугун"),
        ("ئۈرۈمچى", "urumchi urumqi ürümçi урумчи"),
        ("ياخشى", "yahshi yahxi yaxşi"),
        ("رەھمەت", "rahmat rəⱨmət рахмат"),
        ("ۋاقىت", "vaqit wakit waⱪit вакит"),
        ("جاۋاب", "cavab jawap жаваб"),
        ("كىتاب", "كىتاپ kitap"),
    ] {
        let mut automaton = WordAutomaton::bare(standard, Uyghur);
        for spelling in spellings.split(' ') {
            assert!(automaton.matches(spelling) && finds(spelling, standard), "{spelling}");
        }
    }
    assert!(
        finds("yahxi", "ياخشىمۇ") && finds("ئۈرۈمچى", "urumqidin") && finds("dostlirim", "دوستقا")
    );
}
