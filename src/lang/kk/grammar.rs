//! The spellings and sound rules of Kazakh.
//!
//! Each letter is named by its Cyrillic spelling, but я, ю and ё are й and a vowel. у and и count as
//! consonants, because suffixes follow them as they follow w and y.

use std::sync::LazyLock;

use crate::lang::turkic::Grammar;
use crate::lang::turkic::rules::WordClass::{Noun, Verb};
use crate::lang::turkic::rules::{
    Change, Irregular, Orthography, Owed, Rules, SuffixSymbol, Writing,
};

pub(super) static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(&RULES));

const VOWELS: &str = "аәеоөұүыіэ";
const VOICED: &str = "аәеоөұүыіэуийрлмнңжз";
// б, в, г and д lose their voice at the end of a word.
const VOICELESS: &str = "кқпстфхһцчшщбвгғд";

static RULES: Rules = Rules {
    language: "Kazakh",
    writing: Writing {
        letters: "аәбвгғдежзийкқлмнңоөпрстуұүфхһцчшщыіэ",
        vowels: VOWELS,
        scripts: &[
            Orthography {
                name: "Cyrillic",
                pairs: "а ә б в г ғ д е ж з и й к қ л м н ң о ө п р с т у ұ ү ф х һ ц ч ш щ ы і э
                        йа=я йу=ю йо=ё",
            },
            // The alphabet of 2021, and then the letters of earlier ones.
            Orthography {
                name: "Latin",
                pairs:
                    "а=a ә=ä б=b в=v г=g ғ=ğ д=d е=e ж=j з=z і=ı і=i и=i й=i к=k қ=q л=l м=m н=n ң=ñ
                        о=o ө=ö п=p р=r с=s т=t у=u ұ=ū ү=ü ф=f х=h һ=h ц=ts ч=ch ш=ş щ=şş ы=y э=e
                        ә=á ғ=ǵ ң=ń ң=ŋ ө=ó ү=ú у=ý у=w и=ı й=ı и=ï ш=sh ч=ç х=x",
            },
        ],
        loose: &[
            Orthography {
                name: "a Russian keyboard",
                pairs: "ә=а ә=э ғ=г қ=к ң=н ө=о ұ=у ү=у һ=х і=и і=ы і=i",
            },
            Orthography {
                name: "no accents",
                pairs:
                    "ә=a ғ=g ғ=gh ң=n ң=ng ө=o ұ=u ү=u ш=s щ=sh ж=zh қ=k х=kh й=y ы=i ы=ı и=iy ц=c
                        е=ye",
            },
        ],
        slips: "",
        no_slips_beside: &[],
        mute: "ьъ",
        add_mutes: |letters, _| letters.into(),
    },
    harmonies: &["аоұы", "әеөүіэ"],
    neutral: "иу",
    // Loanwords that end in a soft consonant or a cluster: рубльге, банкі.
    disharmonic: &["ол", "ал", "нк", "рк", "кт", "бр", "тр", "ог", "нә"],
    symbols: &[
        SuffixSymbol::new('А', "ае"),
        SuffixSymbol::new('Ы', "ыі"),
        SuffixSymbol::new('Қ', "қк"),
        SuffixSymbol::new('Қ', "ғг").before(Owed::Vowel),
        SuffixSymbol::new('Ғ', "ғг").after(VOICED),
        SuffixSymbol::new('Ғ', "қк").after(VOICELESS),
        SuffixSymbol::new('Д', "д").after(VOICED),
        SuffixSymbol::new('Д', "т").after(VOICELESS),
        SuffixSymbol::new('Л', "л").after("аәеоөұүыіэуийр"),
        SuffixSymbol::new('Л', "д").after("лмнңжз"),
        SuffixSymbol::new('Л', "т").after(VOICELESS),
        SuffixSymbol::new('М', "м").after("аәеоөұүыіэуийрлмнң"),
        SuffixSymbol::new('М', "б").after("мнңжз"),
        SuffixSymbol::new('М', "п").after(VOICELESS),
        SuffixSymbol::new('Н', "н").after("аәеоөұүыіэимнң"),
        SuffixSymbol::new('Н', "д").after(VOICED),
        SuffixSymbol::new('Н', "т").after(VOICELESS),
        SuffixSymbol::new('Й', "й").after(VOWELS),
        SuffixSymbol::new('Й', "ае").after("уийрлмнңжзкқпстфхшбгғд"),
    ],
    suffixes: include_str!("suffixes.txt"),
    infinitives: &["у"],
    open_verbs: &["де", "же"],
    changes: &[
        // кітап, кітабы; шық, шығады
        Change { ends: "п>б қ>ғ к>г", ..Change::USUAL },
        // тап, тауып
        Change { ends: "п>у", slots: &[(Verb, "Verb")], share: 0.1, ..Change::USUAL },
        // ауыз, аузы; халық, халқы
        Change {
            ends: "CыC>CC CіC>CC",
            slots: &[(Noun, "Possessor")],
            share: 0.2,
            ..Change::USUAL
        },
        // оқы, оқу; қара, қарау needs no change
        Change {
            ends: "ы>у і>у п>бу қ>ғу к>гу",
            slots: &[(Verb, "Infinitive")],
            owed: Owed::Nothing,
            ..Change::USUAL
        },
        // оқы, оқиды
        Change {
            ends: "ы>и і>и",
            slots: &[(Verb, "Present")],
            owed: Owed::Nothing,
            ..Change::USUAL
        },
    ],
    irregular: &[Irregular {
        shapes: "мен>менің мен>маған сен>сенің сен>саған ол>оның ол>оған ол>оны ол>одан",
        class: Noun,
        slot: "End",
        owed: Owed::Nothing,
    }],
    evidence: include_str!("../../../tables/stems/kk.tsv"),
};
