//! Russian.

use frostem::Algorithm;

use super::paradigms::{Paradigm, Paradigms};
use super::stemmer::Stemmer;
use crate::lang::automaton::Closeness;
use crate::lang::patterns::{PatternStep, Patterns};

pub(super) static STEMMER: Stemmer = Stemmer {
    language: "Russian",
    reads: |word| word.chars().all(|c| matches!(c, 'а'..='я')),
    stem: |word| frostem::Stemmer::new(Algorithm::Russian).stem(word),
    has_stem: Stemmer::gives,
    add_candidates,
    irregular: "",
    paradigms: PARADIGMS,
};

/// The first letters of the endings that the stemmer removes.
const ENDINGS: &str = "авеийлнорстушщыьюя";

fn add_candidates(stem: &str, patterns: &mut Patterns) {
    let stem = stem.chars().map(PatternStep::Unmarked);
    patterns.add(stem.clone().chain([PatternStep::Marks]), Closeness::Form);
    patterns.add(
        stem.chain([PatternStep::Marks, PatternStep::OneOf(ENDINGS), PatternStep::Star]),
        Closeness::Form,
    );
}

const HARD: &str = "а у ом ем е ы и ов ев ой ей ам ами ах";
const SOFT: &str = "я ю ем е и ей ям ями ях";
const NEUTER: &str = "о а у ом е ам ами ах";
/// The forms of a verb that are made from the stem of its infinitive.
const PAST: &str = "ть л ла ло ли в вши вш+";
const PASSIVE: &str = "ть л ла ло ли в вши вш+ н на но ны нн+";
/// The present tense after a vowel, and after a consonant.
const PRESENT: &str = "ю ешь ет ем ете ют й йте я ющ+ ем+";
const HARD_PRESENT: &str = "у ешь ет ем ете ут и ите ущ+";

const fn noun(shortest: usize, ends: &'static str, endings: &'static [&'static str]) -> Paradigm {
    Paradigm { ends, endings, shortest, closers: &[] }
}

const fn verb(shortest: usize, ends: &'static str, endings: &'static [&'static str]) -> Paradigm {
    Paradigm { ends, endings, shortest, closers: &["ся", "сь"] }
}

/// ё is written е here, as in all words without marks.
const PARADIGMS: Paradigms = Paradigms {
    adjectival: "ый ий ая ое ее ые ие ого его ому ему ым им ом ем ую ой ей ых их ыми ими",
    list: &[
        // The stemmer takes the end of some nouns for an ending: систем-у, сист-ему; билет, бил-ет.
        noun(3, "в:в л:л м:м н:н т:т х:х", &["-", HARD]),
        noun(3, "л:л н:н т:т", &["ь ью", SOFT]),
        // A vowel comes and goes: рынок, рынке; точка, точек; окно, окон; уровень, уровня.
        noun(2, "ок:к ек:к ец:ц еек:ейк оек:ойк оец:ойц аец:айц еец:ейц лец:льц", &["-", HARD]),
        noun(2, "нек:ньк лек:льк тер:тр гол:гл зел:зл сел:сл тел:тл", &["-", HARD]),
        noun(2, "кон:кн сел:сл сем:сьм тен:тн кол:кл дер:др", &["-", NEUTER]),
        noun(2, "ень:н онь:н оть:т оль:л ель:л сен:сн", &["-", SOFT]),
        noun(3, "ей:ь ий:ь", &["-", "я и е ю ей ям ями ях"]),
        // время, времени; гражданин, граждане; котёнок, котята
        noun(1, "мя:мен", &["-", "и ем а - ам ами ах"]),
        noun(2, "анин:ан янин:ян", &["- а у ом е", "е - ам ами ах"]),
        noun(2, "енок:енк:ят онок:онк:ат", &["-", "а у ом е", "а - ам ами ах"]),
        noun(0, "день:дн мать:матер дочь:дочер любовь:любв церковь:церкв", &["- ю", SOFT]),
        noun(0, "сон:сн лед:льд рот:рт лоб:лб лев:льв пес:пс", &["-", "- а у ом е ы"]),
        noun(0, "денег:деньг", &["-", "и ам ами ах"]),
        noun(0, "человек:люд", &["- а у ом е", "и ей ям ьми ях"]),
        noun(0, "ребен:дет", &["ок ка ку ком ке", "и ей ям ьми ях"]),
        noun(0, "друг:друз сын:сынов", &["- а у ом е", "ья ей ьям ьями ьях"]),
        // знать, знаем; требовать, требует; давать, даёт; вернуть, вернёт
        verb(2, "а:а я:я е:е ова:у ева:у ева:ю", &[PASSIVE, PRESENT]),
        verb(1, "ава:а", &[PAST, "ю ешь ет ем ете ют ющ+"]),
        verb(2, "ну:н", &["ть л ла ло ли в вш+ т та то ты т+", HARD_PRESENT]),
        // купить, куплю; окрасить, окрашен
        verb(
            2,
            ": б:бл в:вл м:мл п:пл ф:фл д:ж д:жд з:ж с:ш т:ч т:щ ст:щ",
            &["ить ил ила ило или ив ивш+ ишь ит им ите ят ат ящ+ ащ+", "ен ена ено ены енн+"],
        ),
        verb(
            2,
            "б:блю в:влю м:млю п:плю д:жу з:жу с:шу т:чу ст:щу",
            &["ить ил ила или ишь ит им ите ят", "-"],
        ),
        // писать, пишет; сказать, скажет; искать, ищет
        verb(2, "са:ш за:ж ка:ч", &[PASSIVE, HARD_PRESENT]),
        verb(0, "иска:ищ жда:жд жи:жив бра:бер зва:зов взя:возьм ста:стан", &[PAST, HARD_PRESENT]),
        verb(0, "еха:ед бы:буд нача:начн поня:пойм приня:прим", &[PAST, HARD_PRESENT]),
        verb(2, "бра:бер зва:зов еха:ед ста:стан", &[PASSIVE, HARD_PRESENT]),
        // открыть, откроет
        verb(1, "кры:кро", &["ть л ла ло ли в вш+ т та то ты т+", PRESENT]),
        // выйти, выйдет, вышел; провести, проведёт, провёл; помочь, поможет, помог
        verb(
            2,
            "йти:йд:ш",
            &["-", "у ешь ет ем ете ут и ите я ен ена ено ены енн+", "ел ла ло ли едш+"],
        ),
        verb(0, "идти:ид:ш прийти:прид:приш уйти:уйд:уш", &["-", HARD_PRESENT, "ел ла ло ли едш+"]),
        verb(
            1,
            "вести:вед:ве",
            &["-", "у ешь ет ем ете ут и ите ен ена ено ены енн+", "л ла ло ли"],
        ),
        verb(
            1,
            "нести:нес везти:вез",
            &["-", "у ешь ет ем ете ут и ите ен ена ено ены енн+ - ла ло ли"],
        ),
        verb(1, "очь:ог:ож ечь:ег:еж ечь:ек:еч", &["-", "у ут и ите - ла ло ли", "ешь ет ем ете"]),
        verb(0, "хоте:хоч:хот", &[PAST, "у ешь ет", "им ите ят"]),
    ],
};
