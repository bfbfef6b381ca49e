//! The fast encoder and decoder against the plain split and the plain reading of symbols.

use fastrand::Rng;

use super::*;
use crate::lang::Language;
use crate::table::{EntryKind, Scheme, SplitStep, Splitter, Table, TableHeader};

const LETTERS: [char; 8] = ['ب', 'ا', 'a', '\0', '中', 'ى', '😀', 'é'];
const AWKWARD: [char; 7] =
    ['\u{E000}', '\u{E001}', '\u{E002}', '\u{E003}', '\u{F8FF}', '\n', '\u{FFFF}'];

fn random_table(rng: &mut Rng, letters: &[char]) -> Table {
    let (longest, joins) = ([4, 15, 15, 40][rng.usize(..4)], rng.u8(..6) == 0);
    let entry = |_| {
        let longest = rng.usize(1..longest);
        let mut text: String =
            (0..rng.usize(..=longest)).map(|_| letters[rng.usize(..letters.len())]).collect();
        text.push_str(["", "", " ", if joins { " a" } else { "" }][rng.usize(..4)]);
        text
    };
    let entries: Vec<String> = (0..300).map(entry).collect();
    let (scheme, language, kind) = (Scheme::B16, Language::Undetermined, EntryKind::Pieces);
    let header = TableHeader { id: 200, scheme, language, kind, comments: Vec::new() };
    Table::new(header, entries.iter().map(|entry| (entry.as_str(), 1))).unwrap()
}

fn plain_decode(table: &Table, units: &[u16]) -> Option<String> {
    let mut wide = Vec::new();
    for symbol in symbols(units) {
        match symbol {
            Symbol::Entry(code) => wide.extend(table.entry(code)?.encode_utf16()),
            Symbol::Literal(unit) => wide.push(unit),
            Symbol::End | Symbol::Invalid => return None,
        }
    }
    String::from_utf16(&wide).ok()
}

#[test]
fn encoding_takes_the_plain_split_and_decodes_to_the_text() {
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let many: Vec<char> = ('\u{4E00}'..'\u{4F00}').collect();
        let letters =
            if seed % 10 == 0 { &many[..] } else { &LETTERS[..rng.usize(2..=LETTERS.len())] };
        let table = random_table(rng, letters);
        let (splitter, decoder) = (Splitter::new(&table), Decoder::new(&table));
        let mut encoder = Encoder::new(&table).fork([500, 1 << 20][rng.usize(..2)]);
        for _ in 0..60 {
            let (spaces, awkward) = ([0, 3, 20, 90][rng.usize(..4)], [0, 0, 20][rng.usize(..3)]);
            let length = [rng.usize(..60), rng.usize(..1200)][rng.usize(..2)];
            let pick = |_| match rng.u8(..100) {
                roll if roll < spaces => ' ',
                roll if roll < spaces + awkward => AWKWARD[rng.usize(..AWKWARD.len())],
                _ => letters[rng.usize(..letters.len())],
            };
            let text: String = (0..length).map(pick).collect();
            let (mut wanted, mut units, mut parts) = (Vec::new(), Vec::new(), String::new());
            splitter.split(&text, |part| match part {
                SplitStep::Entry(code) => wanted.push(unit_of(code)),
                SplitStep::Literal(c) => push_literal(c, &mut wanted),
            });
            encoder.encode_words(&text, &mut units, |range, _| parts.push_str(&text[range]));
            assert_eq!((&units, &parts), (&wanted, &text), "seed {seed}");
            let mut decoded = String::from("é");
            decoder.decode(&units, &mut decoded).unwrap();
            assert_eq!(decoded[2..], text, "seed {seed}");
        }
    }
}

#[test]
fn decoding_refuses_exactly_what_is_not_b16() {
    let rng = &mut Rng::with_seed(1);
    let table = random_table(rng, &LETTERS);
    let decoder = Decoder::new(&table);
    let mut refused = 0;
    for _ in 0..20_000 {
        let length = rng.usize(..5);
        let unit =
            |_| [rng.u16(..), rng.u16(0xE000..0xE005), rng.u16(0xD800..0xE200)][rng.usize(..3)];
        let units: Vec<u16> = (0..length).map(unit).collect();
        let mut text = String::new();
        let result = decoder.decode(&units, &mut text);
        refused += usize::from(result.is_err() && text.is_empty());
        assert_eq!(result.ok().map(|()| text), plain_decode(&table, &units), "{units:X?}");
    }
    assert!((2000..18_000).contains(&refused));
}
