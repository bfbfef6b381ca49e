//! The sound rules of Uyghur.

use std::sync::LazyLock;

use super::scripts::WRITING;
use crate::lang::turkic::Grammar;
use crate::lang::turkic::rules::WordClass::{Noun, Verb};
use crate::lang::turkic::rules::{Change, Irregular, Owed, Rules, StemLength, SuffixSymbol};

pub(super) static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::new(&RULES));

// Some letters lose their voice at the end of a word, and writers differ on following suit.
const VOICED: &str = "aeouöüëibjdrzžğgŋlmnhwy";
const VOICELESS: &str = "ptçxsşfqkbjdğghw";

static RULES: Rules = Rules {
    language: "Uyghur",
    writing: WRITING,
    harmonies: &["a", "e", "ou", "öü"],
    neutral: "ië",
    disharmonic: &[],
    symbols: &[
        SuffixSymbol::new('A', "ae"),
        SuffixSymbol::new('U', "uü"),
        SuffixSymbol::new('K', "qk"),
        SuffixSymbol::new('K', "ğg").before(Owed::Vowel),
        // Many writers leave this vowel unrounded: bolishi for bolushi.
        SuffixSymbol::new('I', "iiuü"),
        SuffixSymbol::new('I', "i"),
        SuffixSymbol::new('D', "d").after(VOICED),
        SuffixSymbol::new('D', "t").after(VOICELESS),
        SuffixSymbol::new('G', "ğg").after(VOICED),
        SuffixSymbol::new('G', "qk").after(VOICELESS),
        SuffixSymbol::new('G', "q").after("qğ"),
        SuffixSymbol::new('G', "k").after("kg"),
        SuffixSymbol::new('Y', "y").after(WRITING.vowels),
        SuffixSymbol::new('Y', "i").after("bptjçxdrzžsşğfqkgŋlmnhwy"),
        // a and e weaken in an open syllable that is not the last.
        SuffixSymbol::new('A', "i").before(Owed::Syllable),
        SuffixSymbol::new('a', "i").before(Owed::Syllable),
        SuffixSymbol::new('e', "i").before(Owed::Syllable),
        // Auxiliary verbs weaken as they do when they stand alone: -wal, -wëlip.
        SuffixSymbol::new('a', "ë").after("w").before(Owed::Syllable),
        SuffixSymbol::new('e', "ë").after("w").before(Owed::Syllable),
    ],
    suffixes: include_str!("suffixes.txt"),
    infinitives: &["mAK", "(I)ş~"],
    open_verbs: &["de", "ye", "yu"],
    changes: &[
        // bala, balisi
        Change {
            ends: "a>i e>i",
            length: StemLength::Longer,
            owed: Owed::Syllable,
            ..Change::USUAL
        },
        // mektep, mektipi
        Change { ends: "aC>iC eC>iC", length: StemLength::Longer, ..Change::USUAL },
        // kel, këlidu; bash, bëshi
        Change { ends: "eC>ëC", length: StemLength::OneSyllable, ..Change::USUAL },
        Change {
            ends: "aC>ëC",
            length: StemLength::OneSyllable,
            slots: &[(Noun, "Noun")],
            ..Change::USUAL
        },
        // A verb keeps its a before the vowel of a tense: bërip, but baridu.
        Change {
            ends: "aC>ëC ap>ëw",
            length: StemLength::OneSyllable,
            slots: &[(Verb, "Verb")],
            owed: Owed::Link,
            ..Change::USUAL
        },
        // yürek, yürigi; mektep, mektiwi
        Change {
            ends: "Vk>Vg Vq>Vğ ek>ig aq>iğ ap>iw ep>iw ab>iw",
            length: StemLength::Longer,
            share: 0.1,
            ..Change::USUAL
        },
        Change { ends: "Vp>Vw Vb>Vw", share: 0.02, ..Change::USUAL },
        Change { ends: "ep>ëw", length: StemLength::OneSyllable, share: 0.02, ..Change::USUAL },
        // oghul, oghli; sheher, shehri
        Change {
            ends: "VCiC>VCC VCuC>VCC VCüC>VCC Vher>Vhr",
            slots: &[(Noun, "Possessor")],
            share: 0.3,
            ..Change::USUAL
        },
        // toxu, toxuyum
        Change {
            ends: "o>oy u>uy ö>öy ü>üy",
            slots: &[(Noun, "Possessor")],
            share: 0.3,
            ..Change::USUAL
        },
        // A final b is said as p, and often written so: kitab, kitap.
        Change {
            ends: "Vb>Vp",
            slots: &[(Noun, "Noun")],
            owed: Owed::Nothing,
            share: 0.2,
            ..Change::USUAL
        },
        Change {
            ends: "ap>ab ep>eb",
            length: StemLength::Longer,
            slots: &[(Noun, "Noun")],
            owed: Owed::Nothing,
            share: 0.02,
        },
    ],
    irregular: &[
        Irregular {
            shapes: "ëğiz>ağz su>süy", class: Noun, slot: "Possessor", owed: Owed::Vowel
        },
        Irregular { shapes: "de>dë ye>yë", class: Verb, slot: "Verb", owed: Owed::Syllable },
        Irregular {
            shapes: "de>dëy ye>yëy yu>yuy", class: Verb, slot: "Verb", owed: Owed::Vowel
        },
        Irregular {
            shapes: "men>mëniŋ sen>sëniŋ bu>buniŋ şu>şuniŋ",
            class: Noun,
            slot: "Case",
            owed: Owed::Nothing,
        },
        Irregular {
            shapes: "men>mëni men>maŋa sen>sëni sen>saŋa",
            class: Noun,
            slot: "Particle",
            owed: Owed::Nothing,
        },
    ],
    evidence: include_str!("../../../tables/stems/ug.tsv"),
};
