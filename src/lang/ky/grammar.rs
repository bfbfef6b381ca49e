//! The spellings and sound rules of Kyrgyz.
//!
//! Each letter is named by its Cyrillic spelling, but я, ю and ё are й and a vowel.

use std::sync::LazyLock;

use crate::lang::turkic::Grammar;
use crate::lang::turkic::rules::WordClass::{Noun, Verb};
use crate::lang::turkic::rules::{
    Change, Irregular, Orthography, Owed, Rules, SuffixSymbol, Writing,
};

pub(super) static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(&RULES));

const VOWELS: &str = "аеиоөуүыэ";
// б, в, г and д lose their voice at the end of a word, and writers differ on following suit.
const VOICED: &str = "аеиоөуүыэйрлмнңжзбвгд";
const VOICELESS: &str = "кпстфхцчшщбвгд";

static RULES: Rules = Rules {
    language: "Kyrgyz",
    writing: Writing {
        letters: "абвгдежзийклмнңоөпрстуүфхцчшщыэ",
        vowels: VOWELS,
        scripts: &[Orthography {
            name: "Cyrillic",
            pairs: "а б в г д е ж з и й к л м н ң о ө п р с т у ү ф х ц ч ш щ ы э йа=я йу=ю йо=ё",
        },
        // There is no official Latin alphabet. These are the letters that people use.
        Orthography {
            name: "Latin",
            pairs: "а=a б=b в=v г=g д=d е=e ж=j з=z и=i й=y к=k л=l м=m н=n ң=ñ о=o ө=ö п=p р=r с=s т=t
                    у=u ү=ü ф=f х=h ц=ts ч=ch ш=sh ы=ı э=e ы=y й=i ж=zh х=kh ч=ç ш=ş",
        }],
        loose: &[Orthography { name: "a Russian keyboard", pairs: "ң=н ө=о ү=у" },
        Orthography { name: "no accents", pairs: "ң=n ң=ng ө=o ү=u ы=i" }],
        slips: "",
        no_slips_beside: &[],
        mute: "ьъ",
        add_mutes: |letters, _| letters.into(),
    },
    harmonies: &["аы", "еиэ", "у", "өү", "о"],
    neutral: "",
    disharmonic: &["бр"],
    symbols: &[
        SuffixSymbol::new('А', "аеаөо"),
        SuffixSymbol::new('Ы', "ыиуүу"),
        SuffixSymbol::new('У', "уүуүу"),
        SuffixSymbol::new('К', "к"),
        SuffixSymbol::new('К', "г").before(Owed::Vowel),
        SuffixSymbol::new('Г', "г").after(VOICED),
        SuffixSymbol::new('Г', "к").after(VOICELESS),
        SuffixSymbol::new('Д', "д").after(VOICED),
        SuffixSymbol::new('Д', "т").after(VOICELESS),
        SuffixSymbol::new('Б', "б").after(VOICED),
        SuffixSymbol::new('Б', "п").after(VOICELESS),
        SuffixSymbol::new('Л', "л").after("аеиоөуүыэйр"),
        SuffixSymbol::new('Л', "д").after("йрлмнңжзбвгд"),
        SuffixSymbol::new('Л', "т").after(VOICELESS),
        SuffixSymbol::new('Н', "н").after(VOWELS),
        SuffixSymbol::new('Н', "д").after("йрлмнңжзбвгд"),
        SuffixSymbol::new('Н', "т").after(VOICELESS),
        SuffixSymbol::new('Й', "й").after(VOWELS),
        SuffixSymbol::new('Й', "аеаөо").after("йрлмнңжзбгдкпстчш"),
    ],
    suffixes: include_str!("suffixes.txt"),
    infinitives: &["УУ"],
    open_verbs: &["де", "же", "жуу", "куу", "туу"],
    changes: &[
        // китеп, китеби; чык, чыгат
        Change { ends: "п>б к>г", ..Change::USUAL },
        // мурун, мурду is irregular, but most only lose the vowel: орун, орну
        Change {
            ends: "VCыC>VCC VCиC>VCC VCуC>VCC VCүC>VCC",
            slots: &[(Noun, "Possessor")],
            share: 0.1,
            ..Change::USUAL
        },
        // The last vowel merges with that of the verbal noun: колдо, колдоо; иште, иштөө.
        Change {
            ends: "Cа>Cоо Cо>Cоо Cе>Cөө Cө>Cөө Cы>Cуу Cу>Cуу Cи>Cүү Cү>Cүү",
            slots: &[(Verb, "Infinitive")],
            owed: Owed::Nothing,
            ..Change::USUAL
        },
    ],
    irregular: &[
        Irregular {
            shapes: "орун>орд мурун>мурд карын>кард",
            class: Noun,
            slot: "Possessor",
            owed: Owed::Vowel,
        },
        Irregular {
            shapes: "бала>балдар", class: Noun, slot: "Possessor", owed: Owed::Nothing
        },
        Irregular {
            shapes: "тап>таап жап>жаап чап>чаап",
            class: Verb,
            slot: "Converb",
            owed: Owed::Nothing,
        },
    ],
    evidence: include_str!("../../../tables/stems/ky.tsv"),
};
