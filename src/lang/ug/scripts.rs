//! The scripts and spellings of Uyghur.
//!
//! Each letter is named by its Latin spelling, or by ç ğ ŋ ş ž for the digraphs ch, gh, ng, sh and zh.

use crate::lang::turkic::Alphabet;
use crate::lang::turkic::rules::{Orthography, Writing};

const VOWELS: &str = "aeouöüëi";

pub(super) const WRITING: Writing = Writing {
    letters: "aebptjçxdrzžsşğfqkgŋlmnhouöüwëiy",
    vowels: VOWELS,
    scripts: &[
        // Arabic and Persian keyboards have one heh and one yeh for two letters each.
        Orthography {
            name: "Arabic script",
            pairs: "a=ا e=ە b=ب p=پ t=ت j=ج ç=چ x=خ d=د r=ر z=ز ž=ژ s=س ş=ش ğ=غ f=ف q=ق k=ك g=گ ŋ=ڭ
                    l=ل m=م n=ن h=ھ o=و u=ۇ ö=ۆ ü=ۈ w=ۋ ë=ې i=ى y=ي
                    e=ه h=ه e=ہ h=ہ i=ی y=ی",
        },
        Orthography {
            name: "Latin",
            pairs: "a e b p t j ç=ch x d r z ž=zh s ş=sh ğ=gh f q k g ŋ=ng l m n h o u ö ü w ë i y
                    ë=é e=ə ŋ=ñ",
        },
        Orthography {
            name: "Cyrillic",
            pairs: "a=а e=ә b=б p=п t=т j=җ ç=ч x=х d=д r=р z=з ž=ж s=с ş=ш ğ=ғ f=ф q=қ k=к g=г ŋ=ң
                    l=л m=м n=н h=һ o=о u=у ö=ө ü=ү w=в ë=е i=и y=й ya=я yu=ю yo=ё ë=э",
        },
    ],
    loose: &[
        Orthography { name: "no accents", pairs: "ö=o ü=u ë=e ž=j" },
        Orthography { name: "h and v", pairs: "x=h x=kh w=v" },
        Orthography { name: "pinyin style", pairs: "ç=q ş=x ğ=g q=k ë=i e=a" },
        Orthography { name: "Yengi Yeziq", pairs: "ž=ⱬ ğ=ƣ q=ⱪ h=ⱨ ö=ɵ" },
        Orthography { name: "Turkish letters", pairs: "j=c i=ı" },
        Orthography {
            name: "a Russian keyboard",
            pairs: "e=а e=е e=э j=ж j=дж ğ=г q=к ŋ=н ŋ=нг h=х ö=о ü=у i=ы ye=я yü=ю yö=ё
                    l=ль r=рь",
        },
    ],
    slips: "ë=i i=ë",
    // qëlip (staying) is not qilip (doing).
    no_slips_beside: &['q', 'ğ'],
    mute: "ئ'ъ",
    add_mutes,
};

pub(super) const ARABIC: usize = 0;
const LATIN: usize = 1;

/// Arabic script has a hamza before a vowel that opens a syllable. Latin script has an apostrophe
/// between letters that would read as a digraph, and like Cyrillic for a hamza inside a word.
fn add_mutes(letters: &str, script: usize) -> String {
    let (mut marked, mut last) = (String::new(), None);
    for letter in letters.chars() {
        let is_needed = match (script, last, letter) {
            // The diphthongs of Chinese loanwords.
            (ARABIC, Some('u' | 'ü'), 'a' | 'e') => false,
            (ARABIC, ..) => {
                VOWELS.contains(letter) && last.is_none_or(|last| VOWELS.contains(last))
            }
            (LATIN, Some('n'), 'g' | 'ğ') | (LATIN, Some('g' | 'ŋ' | 's' | 'z'), 'h') => true,
            _ => false,
        };
        marked.extend(is_needed.then_some('\''));
        if letter != '\'' || script == ARABIC || !matches!(last, None | Some('*')) {
            marked.push(letter);
        }
        last = Some(letter);
    }
    if script == ARABIC { marked.replace('\'', "ئ") } else { marked }
}

/// `text` in the script with this number.
pub(super) fn transliterate(alphabet: &Alphabet, text: &str, script: usize) -> String {
    let mut letters = alphabet.letters_and_mutes(text);
    // Before a consonant an apostrophe only parted two Latin letters.
    for parted in ["'g", "'ğ", "'h"] {
        letters = letters.replace(parted, &parted[1..]);
    }
    alphabet.write(&letters, script).replace('ё', "йо")
}

/// The parts of a word between stars, in the two scripts that they are not written in.
pub(super) fn transliterations(alphabet: &Alphabet, parts: &[String]) -> Vec<Vec<String>> {
    let text = parts.join("*");
    let is_foreign = |c: char| alphabet.is_foreign(c) && !matches!(c, '0'..='9' | '*' | '\'');
    let Some(typed) = alphabet.script_of(&text) else { return Vec::new() };
    if alphabet.letters_and_mutes(&text).contains(is_foreign) {
        return Vec::new();
    }
    let mut found = Vec::new();
    for script in (0..WRITING.scripts.len()).filter(|&script| script != typed) {
        let written = transliterate(alphabet, &text, script);
        let usual =
            written.replace('ë', "é").replace('я', "йа").replace('ю', "йу").replace('\'', "");
        for text in [usual, written] {
            let written: Vec<String> = text.split('*').map(str::to_owned).collect();
            // A hamza alone is not written, and an empty part would match anything.
            if written.iter().map(String::is_empty).eq(parts.iter().map(String::is_empty)) {
                found.push(written);
            }
        }
    }
    found
}
