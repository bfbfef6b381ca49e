//! The fast encoder and decoder against the plain split and the plain reading of symbols.

use fastrand::Rng;

use super::*;
use crate::lang::Language;
use crate::table::{EntryKind, Scheme, SplitStep, Splitter, Table, TableHeader};

const LETTERS: [char; 8] = ['ب', 'ا', 'a', '\0', '中', 'ى', '😀', 'é'];
const AWKWARD: [char; 7] =
    ['\u{E000}', '\u{E001}', '\u{E002}', '\u{E003}', '\u{F8FF}', '\n', '\u{FFFF}'];

fn random_table(rng: &mut Rng, letters: &[char]) -> Table {
    let longest = [4, 15, 15, 40][rng.usize(..4)];
    let joins = rng.u8(..3) == 0;
    let entry = |_| {
        let longest = rng.usize(1..longest);
        let mut text: String =
            (0..rng.usize(..=longest)).map(|_| letters[rng.usize(..letters.len())]).collect();
        text.push_str(
            ["", "", " ", if joins { [" a", "\n ب", "  "][rng.usize(..3)] } else { "" }]
                [rng.usize(..4)],
        );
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
            let length = [rng.usize(..60), rng.usize(..1500)][rng.usize(..2)];
            let pick = |_| match rng.u8(..100) {
                roll if roll < spaces => ' ',
                roll if roll < spaces + awkward => AWKWARD[rng.usize(..AWKWARD.len())],
                _ => letters[rng.usize(..letters.len())],
            };
            let text: String = (0..length).map(pick).collect();
            let mut wanted = Vec::new();
            splitter.split(&text, |part| match part {
                SplitStep::Entry(code) => wanted.push(unit_of(code)),
                SplitStep::Literal(c) => push_literal(c, &mut wanted),
            });
            let mut units = Vec::new();
            encoder.encode(&text, &mut units);
            assert_eq!(units, wanted, "seed {seed}");
            let mut decoded = String::from("é");
            decoder.decode(&units, &mut decoded).unwrap();
            assert_eq!(decoded[2..], text, "seed {seed}");
        }
    }
}

/// Each word's plain split, and after each unit all the joins that it makes possible.
#[cfg(feature = "archive")]
fn plain_joined(table: &Table, splitter: &Splitter, words: &[&str]) -> Vec<u16> {
    let mut steps: Vec<SplitStep> = Vec::new();
    let text_of = |step| match step {
        SplitStep::Entry(code) => Some(table.entry(code)?.to_owned()),
        SplitStep::Literal(c) => (c.len_utf16() == 1).then(|| c.to_string()),
    };
    for word in words {
        splitter.split(word, |mut step| {
            while let Some(left) = steps.last().and_then(|&last| text_of(last))
                && let Some(both) = text_of(step).map(|right| left + &right)
                && words::spans_words(&both)
                && let Some(code) = splitter.code(&both)
            {
                steps.pop();
                step = SplitStep::Entry(code);
            }
            steps.push(step);
        });
    }
    let mut units = Vec::new();
    for step in steps {
        match step {
            SplitStep::Entry(code) => units.push(unit_of(code)),
            SplitStep::Literal(c) => push_literal(c, &mut units),
        }
    }
    units
}

#[cfg(feature = "archive")]
#[test]
fn an_archive_s_encoding_joins_the_words_splits_and_keeps_their_notes() {
    let letters = ['a', ' ', 'ب', '\n', '😀', '\0'];
    let mut joined = 0;
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let letters = &letters[..rng.usize(2..=letters.len())];
        let table = random_table(rng, letters);
        let splitter = Splitter::new(&table);
        let mut encoder = Encoder::new(&table).fork([3000, 1 << 20][rng.usize(..2)]);
        let annotate = |word: &str, notes: &mut Vec<u32>| notes.extend(word.chars().map(u32::from));
        for _ in 0..20 {
            let mut text = String::new();
            for _ in 0..[rng.usize(..30), rng.usize(..900)][rng.usize(..2)] {
                match rng.u16(..2000) {
                    0 => text.push_str(&"a".repeat(rng.usize(..3000))),
                    1..20 => text.push_str(&"a".repeat(rng.usize(28..36))),
                    20..100 => text.push(AWKWARD[rng.usize(..AWKWARD.len())]),
                    _ => text.push(letters[rng.usize(..letters.len())]),
                }
            }
            let mut words = Vec::new();
            let mut rest = text.as_str();
            while !rest.is_empty() {
                let word;
                (word, rest) = rest.split_at(words::first_word_length(rest.as_bytes()));
                words.push(word);
            }
            // What is there before the text must not join it.
            let mut units = vec![u16::from(b' ')];
            let mut notes = Vec::new();
            encoder.encode_words(&text, &mut units, &mut notes, annotate);
            assert_eq!(units[1..], plain_joined(&table, &splitter, &words), "seed {seed}");
            assert_eq!(plain_decode(&table, &units[1..]).as_ref(), Some(&text), "seed {seed}");
            assert!(notes.into_iter().eq(text.chars().map(u32::from)), "seed {seed}");
            let entries = symbols(&units).filter_map(|symbol| match symbol {
                Symbol::Entry(code) => table.entry(code),
                _ => None,
            });
            joined += entries.filter(|entry| words::spans_words(entry)).count();
        }
    }
    assert!(joined > 10_000, "{joined}");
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
