//! The spellings and sound rules of Turkish.

use std::sync::LazyLock;

use crate::lang::turkic::Grammar;
use crate::lang::turkic::rules::WordClass::{Noun, Verb};
use crate::lang::turkic::rules::{
    Change, Irregular, Orthography, Owed, Rules, StemLength, SuffixSymbol, Writing,
};

pub(in crate::lang) static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(&RULES));

const VOICED: &str = "aeıioöuübcdgğjlmnrvyz";
const VOICELESS: &str = "çfhkpsşt";

static RULES: Rules = Rules {
    language: "Turkish",
    writing: Writing {
        letters: "abcçdefgğhıijklmnoöprsştuüvyz",
        vowels: "aeıioöuü",
        scripts: &[Orthography {
            name: "Latin",
            pairs: "a b c ç d e f g ğ h ı i j k l m n o ö p r s ş t u ü v y z a=â i=î u=û",
        }],
        loose: &[
            Orthography { name: "no Turkish letters", pairs: "ç=c ğ=g ı=i ö=o ş=s ü=u" },
            Orthography { name: "I for İ", pairs: "i=ı" },
        ],
        slips: "",
        no_slips_beside: &[],
        mute: "",
        add_mutes: |letters, _| letters.into(),
    },
    harmonies: &["aı", "ei", "ou", "öü"],
    neutral: "",
    // saati, hali, rolü, kabulü, harfi, kalbi
    disharmonic: &["aat", "kat", "hat", "al", "ol", "ul", "arf", "alp"],
    symbols: &[
        SuffixSymbol::new('A', "ae"),
        SuffixSymbol::new('I', "ıiuü"),
        SuffixSymbol::new('D', "d").after(VOICED),
        SuffixSymbol::new('D', "t").after(VOICELESS),
        SuffixSymbol::new('C', "c").after(VOICED),
        SuffixSymbol::new('C', "ç").after(VOICELESS),
        SuffixSymbol::new('K', "k"),
        SuffixSymbol::new('K', "ğ").before(Owed::Vowel),
    ],
    suffixes: include_str!("suffixes.txt"),
    infinitives: &["mAK"],
    open_verbs: &["de", "ye"],
    changes: &[
        // kitap, kitabı; renk, rengi
        Change {
            ends: "p>b ç>c t>d Vk>Vğ nk>ng og>oğ",
            length: StemLength::Longer,
            slots: &[(Noun, "Noun")],
            ..Change::USUAL
        },
        // Most nouns of one syllable do not: at, atı; but dert, derdi.
        Change {
            ends: "p>b ç>c rt>rd nk>ng",
            length: StemLength::OneSyllable,
            slots: &[(Noun, "Noun")],
            share: 0.3,
            ..Change::USUAL
        },
        // et, ediyor; kaybet, kaybeder
        Change { ends: "et>ed", slots: &[(Verb, "Verb")], share: 0.5, ..Change::USUAL },
        // burun, burnu; kayıp, kaybı
        Change {
            ends: "VCıC>VCC VCiC>VCC VCuC>VCC VCüC>VCC VCıp>VCb VCıt>VCd",
            slots: &[(Noun, "Possessor")],
            share: 0.3,
            ..Change::USUAL
        },
        // bekle, bekliyor
        Change {
            ends: "Ca>C Ce>C",
            length: StemLength::Longer,
            slots: &[(Verb, "Clipped")],
            ..Change::USUAL
        },
    ],
    irregular: &[
        Irregular {
            shapes:
                "hak>hakk his>hiss sır>sırr hat>hatt af>aff zam>zamm ret>redd tıp>tıbb su>suy ne>ney
                     tat>tad gök>göğ çok>çoğ",
            class: Noun,
            slot: "Possessor",
            owed: Owed::Vowel,
        },
        Irregular {
            shapes: "git>gid tat>tad güt>güd",
            class: Verb,
            slot: "Verb",
            owed: Owed::Vowel,
        },
        Irregular { shapes: "de>di ye>yi", class: Verb, slot: "Raised", owed: Owed::Nothing },
        Irregular { shapes: "ben>bana sen>sana", class: Noun, slot: "End", owed: Owed::Nothing },
    ],
    evidence: include_str!("../../../tables/stems/tr.tsv"),
};
