//! Searching compressed files and PUA text, against a search of the plain text.

use boghum::{
    B16Encoder, Codebook, CompressedGrep, DatagramEncoder, ErrorKind, Framing, Pattern,
    PatternOptions, Table, pua_regex,
};
use fastrand::Rng;
use regex_automata::meta::Regex;

use crate::samples::{builtin, codebooks, compress, decompress, long_text, text, tsv, utf16};

/// A part of `line` that begins and ends anywhere.
fn substring(rng: &mut Rng, line: &str, longest: usize) -> String {
    let start = rng.usize(..line.chars().count().max(1));
    line.chars().skip(start).take(rng.usize(1..=longest)).collect()
}

fn lines(text: &str) -> Vec<&str> {
    text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).collect()
}

fn grep(file: &[u8], codebook: Option<&Codebook>, needle: &str) -> Vec<(u64, String)> {
    let pattern = Pattern::literal(needle).unwrap();
    let search = || CompressedGrep::new(file, codebook, &pattern).unwrap();
    let hits: Vec<_> = search().map(Result::unwrap).map(|hit| (hit.number, hit.text)).collect();
    assert_eq!(search().count_hits().unwrap(), hits.len() as u64);
    hits
}

fn plain_grep(text: &str, needle: &str) -> Vec<(u64, String)> {
    let hits = (1..).zip(lines(text)).filter(|(_, line)| line.contains(needle));
    hits.map(|(number, line)| (number, line.into())).collect()
}

#[test]
fn every_kind_of_file_gives_the_hits_of_its_text() {
    let mut rng = Rng::with_seed(12);
    // Long enough for several blocks, with one line that lies across a block's edge.
    let text = long_text(&mut rng, 100_000) + &"بۇ كىتاب ".repeat(12_000) + &text(&mut rng, 900);
    let (lines, marked) = (lines(&text), format!("\u{FEFF}{text}"));
    for codebook in codebooks() {
        let files = [
            compress(&marked, &codebook, Framing::Container),
            compress(utf16(&marked, u16::to_be_bytes), &codebook, Framing::Container),
            compress(&text, &codebook, Framing::Raw),
            compress(&text, &codebook, Framing::RawLines),
        ];
        for file in files {
            let line = lines[rng.usize(..lines.len())];
            for needle in [&substring(&mut rng, line, 6), "تاب", "\u{E002}", ""] {
                let found = grep(&file, Some(&codebook), needle);
                assert!(found == plain_grep(&text, needle), "{codebook:?} {needle:?}");
            }
        }
    }
}

#[test]
fn stray_bytes_and_stored_blocks_are_searched_too() {
    let long = "بۇ كىتاب ".repeat(9);
    for first in [&long, "x"] {
        let file = [first.as_bytes(), b"\nbad \xFF byte"].concat();
        let packed = compress(file, &builtin("ug").into(), Framing::Container);
        assert_eq!(grep(&packed, None, "byte"), [(2, "bad \u{FFFD} byte".into())]);
    }
}

#[test]
fn datagrams_of_several_tables_are_one_file_of_lines() {
    let datagram = |(text, name)| compress(text, &builtin(name).into(), Framing::Raw);
    let file = [("كىتاب", "ug"), ("кітап", "kk"), (" ", "vi"), ("كىتابى", "ug-b12")].map(datagram);
    assert_eq!(grep(&file.concat(), None, "تاب"), [(1, "كىتاب".into()), (3, "كىتابى".into())]);

    let mut options = PatternOptions::default();
    options.invert = true;
    let (file, pattern) = (file.concat(), Pattern::new(["تاب"], &options).unwrap());
    let all = CompressedGrep::new(&file[..], None, &pattern).unwrap().every_line();
    assert_eq!(all.map(|line| line.unwrap().is_hit).collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn damage_is_an_error_even_where_nothing_matches() {
    let pattern = Pattern::literal("absent").unwrap();
    let whole = compress("بۇ كىتاب", &builtin("ug").into(), Framing::Container);
    for file in [&whole[..whole.len() - 1], b"\xE0\x00\x01\xE0\x00\xE0\x02", b"\xE0\x00\x01\x00a"] {
        let mut lines = CompressedGrep::new(file, None, &pattern).unwrap();
        assert_eq!(lines.next().unwrap().unwrap_err().kind(), ErrorKind::Damaged);
        assert!(lines.next().is_none());
    }
}

#[test]
fn changed_datagrams_are_refused_or_searched_as_they_decode() {
    let mut rng = Rng::with_seed(16);
    let (pattern, mut survivors) = (Pattern::literal("ا").unwrap(), 0);
    for table in ["ug-syllables", "ug-b12"].map(builtin) {
        let mut encoder = DatagramEncoder::new(&table);
        for _ in 0..150 {
            let mut file = Vec::new();
            (0..3).for_each(|_| encoder.encode(&text(&mut rng, 8), &mut file));
            let at = rng.usize(3..file.len());
            file[at] = [0xE0, 0x01, 0x02, 0x7F, 0xD8, rng.u8(..)][rng.usize(..6)];
            let count = CompressedGrep::new(&file[..], None, &pattern).unwrap().count_hits();
            if let Ok(decoded) = decompress(&file, None, Framing::RawLines) {
                let hits = plain_grep(str::from_utf8(&decoded).unwrap(), "ا");
                assert_eq!(count.unwrap(), hits.len() as u64);
                survivors += 1;
            }
        }
    }
    assert!((50..250).contains(&survivors), "{survivors}");
}

fn assert_regex_agrees(table: &Table, lines: &[String], needles: impl Iterator<Item = String>) {
    let mut encoder = B16Encoder::new(table).unwrap();
    let mut encoded = vec![String::new(); lines.len()];
    lines.iter().zip(&mut encoded).for_each(|(line, pua)| encoder.encode_pua(line, pua));
    for needle in needles {
        let regex = Regex::new(&pua_regex(table, &needle).unwrap()).unwrap();
        for (line, pua) in lines.iter().zip(&encoded) {
            assert_eq!(regex.is_match(pua), line.contains(&needle), "{needle:?} in {line:?}");
        }
    }
}

#[test]
fn the_pua_regex_finds_exactly_the_lines_that_hold_the_string() {
    let mut rng = Rng::with_seed(13);
    let lines: Vec<String> = (0..300).map(|_| text(&mut rng, 15).replace('\n', "")).collect();
    for table in ["ug", "ug-syllables"].map(builtin) {
        let needles = lines[..80].iter().map(|line| substring(&mut rng, line, 12));
        assert_regex_agrees(&table, &lines, needles);
    }
}

#[test]
fn the_pua_regex_tells_codes_from_literals_in_tangled_tables() {
    let mut rng = Rng::with_seed(14);
    let word = |rng: &mut Rng, alphabet: &[char], longest: usize| -> String {
        (0..rng.usize(1..=longest)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
    };
    for _ in 0..12 {
        let row = |code: u16| format!("{code:X}\t\"{}\"\n", word(&mut rng, &['a', '.', ' '], 5));
        let rows: String = (0xE003..0xE020).map(row).collect();
        let table = Table::from_tsv(&tsv("b16", "pieces", &rows)).unwrap();
        let alphabet: Vec<char> = "aaaa....   \u{E001}\u{E001}\u{E003}\u{E004}".chars().collect();
        let lines: Vec<String> = (0..200).map(|_| word(&mut rng, &alphabet, 30)).collect();
        let needles = lines[..40].iter().map(|line| substring(&mut rng, line, 14));
        assert_regex_agrees(&table, &lines, needles);
    }
}

#[test]
fn the_pua_regex_of_a_long_run_fits_in_an_argument() {
    let mut rng = Rng::with_seed(15);
    let mut edge = || ["", "a", " ", "ى", "\u{E001}"][rng.usize(..5)];
    let lines: Vec<String> =
        (0..400).map(|n| format!("{}{}{}", edge(), ".".repeat(30 + n % 50), edge())).collect();
    let dots = |count| ".".repeat(count);
    let needles = [dots(40), dots(61), dots(45) + " ", format!("\u{E001}{}a", dots(50))];
    assert!(needles.iter().all(|n| pua_regex(&builtin("ug"), n).unwrap().len() < 128 << 10));
    assert_regex_agrees(&builtin("ug"), &lines, needles.into_iter());
}

#[test]
fn the_pua_regex_refuses_what_it_cannot_express() {
    let table = builtin("ug");
    assert_eq!(pua_regex(&table, &"a".repeat(300_000)).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(pua_regex(&table, "a\nb").unwrap_err().kind(), ErrorKind::Query);
    assert_eq!(pua_regex(&builtin("ug-b12"), "a").unwrap_err().kind(), ErrorKind::Table);
}
