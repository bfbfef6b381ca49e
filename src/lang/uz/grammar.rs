//! The spellings and sound rules of Uzbek, which has no vowel harmony.
//!
//! Each letter is named by its Latin spelling, or by ç ğ ö ş for ch, gʻ, oʻ and sh.

use std::sync::LazyLock;

use crate::lang::turkic::Grammar;
use crate::lang::turkic::rules::WordClass::Noun;
use crate::lang::turkic::rules::{
    Change, Irregular, Orthography, Owed, Rules, StemLength, SuffixSymbol, Writing,
};

pub(super) static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(&RULES));

const VOWELS: &str = "aeiouö";

static RULES: Rules = Rules {
    language: "Uzbek",
    writing: Writing {
        letters: "abdefghijklmnopqrstuvxyzöğşç",
        vowels: VOWELS,
        scripts: &[
            Orthography {
                name: "Latin",
                pairs: "a b d e f g h i j k l m n o p q r s t u v x y z ö=o' ğ=g' ş=sh ç=ch ö=ō ö=ó ö=õ ğ=ḡ ğ=ǵ",
            },
            Orthography {
                name: "Cyrillic",
                pairs:
                    "a=а b=б d=д e=е f=ф g=г h=ҳ i=и j=ж k=к l=л m=м n=н o=о p=п q=қ r=р s=с t=т u=у
                        v=в x=х y=й z=з ö=ў ğ=ғ ş=ш ç=ч e=э ye=е ya=я yu=ю yo=ё ts=ц s=ц",
            },
        ],
        loose: &[
            Orthography { name: "no apostrophes", pairs: "ö=o ğ=g" },
            Orthography { name: "h and x mixed", pairs: "h=x x=h x=ҳ x=kh" },
            Orthography { name: "a Russian keyboard", pairs: "ö=у ğ=г q=к h=х" },
        ],
        slips: "",
        no_slips_beside: &[],
        mute: "'ъь",
        add_mutes: |letters, _| letters.into(),
    },
    harmonies: &[VOWELS],
    neutral: "",
    disharmonic: &[],
    symbols: &[
        SuffixSymbol::new('G', "g"),
        SuffixSymbol::new('G', "k").after("kg"),
        SuffixSymbol::new('G', "q").after("qğ"),
        SuffixSymbol::new('K', "k"),
        SuffixSymbol::new('K', "g").before(Owed::Vowel),
        SuffixSymbol::new('Y', "y").after(VOWELS),
        SuffixSymbol::new('Y', "a").after("bdfghjklmnpqrstvxyzğşç"),
    ],
    suffixes: include_str!("suffixes.txt"),
    infinitives: &["moq", "(i)ş"],
    open_verbs: &["de", "ye"],
    changes: &[
        // yurak, yuragi; qishloq, qishlogʻi
        Change {
            ends: "k>g q>ğ",
            length: StemLength::Longer,
            slots: &[(Noun, "Possessor")],
            ..Change::USUAL
        },
        // oʻgʻil, oʻgʻli; shahar, shahri
        Change {
            ends: "VCiC>VCC VCuC>VCC Vhar>Vhr ngil>ngl",
            slots: &[(Noun, "Possessor")],
            share: 0.3,
            ..Change::USUAL
        },
        // obroʻ, obroʻyi
        Change {
            ends: "o>oy u>uy ö>öy",
            slots: &[(Noun, "Possessor")],
            share: 0.1,
            ..Change::USUAL
        },
    ],
    irregular: &[Irregular {
        shapes: "men>mening men>meni sen>sening sen>seni bu>bunga bu>bunda bu>bundan şu>şunga şu>şunda şu>şundan",
        class: Noun,
        slot: "End",
        owed: Owed::Nothing,
    }],
    evidence: include_str!("../../../tables/stems/uz.tsv"),
};
