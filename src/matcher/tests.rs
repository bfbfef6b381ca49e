//! Every kernel against "decode, then find", on text made to collide.

use fastrand::Rng;
use regex_automata::meta;

use super::arch::Kernel;
use super::{Matcher, Pattern, PatternOptions};
use crate::codec::b16::{END, push_literal, unit_of};
use crate::lang::Language;
use crate::table::{EntryKind, Scheme, Splitter, Table, TableHeader};

/// What entries are made of: cases of one letter, a letter whose low byte is a digit, a separator,
/// and two characters that share a surrogate.
const LETTERS: [char; 10] = ['a', 'A', '\n', 'k', '\u{212A}', 'ز', '2', ' ', '😀', '😁'];
/// The flags, literals equal to live codes, and neighbours of the area.
const AWKWARD: [char; 10] = [
    '\u{E000}', '\u{E001}', '\u{E001}', '\u{E002}', '\u{E003}', '\u{E004}', '\u{F8FF}', '\u{F900}',
    '\u{2E0}', '\n',
];

fn random_text(rng: &mut Rng, length: usize, letters: usize, awkward: u32) -> String {
    let pick = |_| match rng.u32(..100) < awkward {
        true => AWKWARD[rng.usize(..AWKWARD.len())],
        false => LETTERS[rng.usize(..letters)],
    };
    (0..length).map(pick).collect()
}

fn random_table(rng: &mut Rng, letters: usize) -> Table {
    let codes = [4, 60, Scheme::B16.capacity()][rng.usize(..3)];
    let used = [60, 900][rng.usize(..2)];
    let entry = |_| {
        let length = if rng.u8(..50) == 0 { rng.usize(60..64) } else { rng.usize(1..7) };
        let length = if rng.usize(..codes) < used { length } else { 0 };
        random_text(rng, length, letters, 0)
    };
    let entries: Vec<String> = (0..codes).map(entry).collect();
    let (scheme, language, kind) = (Scheme::B16, Language::Undetermined, EntryKind::Pieces);
    let header = TableHeader { id: 200, scheme, language, kind, comments: Vec::new() };
    Table::new(header, entries.iter().map(|entry| (entry.as_str(), rng.u64(..100)))).unwrap()
}

/// Any valid spelling of `text`, since the matcher may not rely on the encoder's choices.
fn random_units(rng: &mut Rng, splitter: &Splitter, mut text: &str) -> Vec<u16> {
    let mut units = Vec::new();
    while let Some(c) = text.chars().next() {
        let entries: Vec<_> = splitter.prefixes(text).collect();
        let entry = entries.get(rng.usize(..=entries.len()));
        match entry {
            Some(&(_, code)) => units.push(unit_of(code)),
            None => push_literal(c, &mut units),
        }
        text = &text[entry.map_or(c.len_utf8(), |entry| entry.0)..];
    }
    units
}

fn random_literal(rng: &mut Rng, texts: &[String]) -> String {
    let chars: Vec<char> = texts[rng.usize(..texts.len())].chars().collect();
    let length =
        [rng.usize(..4), rng.usize(2..9), rng.usize(2..9), rng.usize(30..80)][rng.usize(..4)];
    let mut part: Vec<char> =
        chars[rng.usize(..=chars.len())..].iter().take(length).copied().collect();
    if let Some(last) = part.last_mut().filter(|_| rng.u8(..5) == 0) {
        *last = LETTERS[rng.usize(..LETTERS.len())];
    }
    part.into_iter().collect()
}

fn random_regex(rng: &mut Rng, texts: &[String], depth: u32) -> String {
    const ATOMS: [&str; 14] = [
        ".",
        r"\w",
        r"\s",
        "[ak]",
        "[^a]",
        "[😀😁]",
        "[a😀]",
        r"[\x{E001}\x{E003}]",
        "^",
        "$",
        r"\b",
        r"\B",
        r"(?-u:\b)",
        r"\z",
    ];
    let choice = rng.u8(..if depth == 0 { 3 } else { 8 });
    let mut inner = || random_regex(rng, texts, depth - 1);
    match choice {
        0 => ATOMS[rng.usize(..ATOMS.len())].to_owned(),
        1 | 2 => regex_syntax::escape(&random_literal(rng, texts)),
        3 => format!("({}|{})", inner(), inner()),
        4 => format!("(?:{}){}", inner(), ["?", "*", "+", "{2}", "{1,3}", "{9}"][rng.usize(..6)]),
        _ => inner() + &inner(),
    }
}

fn oracle(patterns: &[String], options: &PatternOptions) -> meta::Regex {
    let source =
        |text: &String| if options.regex { text.clone() } else { regex_syntax::escape(text) };
    let any =
        patterns.iter().map(|text| format!("(?:{})", source(text))).collect::<Vec<_>>().join("|");
    let (start, end) = match (options.whole_line, options.whole_word) {
        (true, _) => ("^", "$"),
        (_, true) => (r"\b{start-half}", r"\b{end-half}"),
        _ => ("", ""),
    };
    let flags = if options.ignore_case { "mi" } else { "m" };
    meta::Regex::new(&format!("(?{flags}){start}(?:{any}){end}")).unwrap()
}

/// Checks patterns from `make` on fresh tables and texts, and that both answers came up often.
fn check(
    seeds: std::ops::Range<u64>,
    make: impl Fn(&mut Rng, &[String]) -> (Vec<String>, PatternOptions),
) {
    let (mut hits, mut misses) = (0, 0);
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let (letters, awkward) = (rng.usize(2..=LETTERS.len()), [0, 0, 1, 20, 70][rng.usize(..5)]);
        let table = random_table(rng, letters);
        let splitter = Splitter::new(&table);
        let text = |_| {
            let longest = if rng.u8(..60) == 0 { 9000 } else { [3, 30, 200][rng.usize(..3)] };
            let length = rng.usize(..longest);
            random_text(rng, length, letters, awkward)
        };
        let texts: Vec<String> = (0..120).map(text).collect();
        let messages: Vec<Vec<u16>> =
            texts.iter().map(|text| random_units(rng, &splitter, text)).collect();
        let block: Vec<u16> =
            messages.iter().flat_map(|units| units.iter().copied().chain([END])).collect();
        for _ in 0..6 {
            let (patterns, options) = make(rng, &texts);
            let oracle = oracle(&patterns, &options);
            let is_hit = |&index: &usize| oracle.is_match(&texts[index]) != options.invert;
            let wanted: Vec<usize> = (0..texts.len()).filter(is_hit).collect();
            (hits, misses) = (hits + wanted.len(), misses + texts.len() - wanted.len());
            let pattern = Pattern::new(&patterns, &options).unwrap();
            for text in &texts[..10] {
                let mut found = pattern.matches(text);
                found.retain(|found| !found.is_empty());
                let wanted = oracle.find_iter(text).filter(|found| !found.is_empty());
                let wanted: Vec<&str> = wanted.map(|found| &text[found.range()]).collect();
                assert_eq!(found, wanted, "seed {seed}, {patterns:?}, {options:?}");
            }
            for kernel in Kernel::available() {
                let mut pattern = Pattern::new(&patterns, &options).unwrap();
                pattern.kernel = kernel;
                let case = format!("seed {seed}, {kernel:?}, {patterns:?}, {options:?}");
                let mut matcher = Matcher::new(&table, &pattern);
                matcher.skips = true;
                let skipped = matcher.scan(&block);
                assert!(skipped.iter().map(|hit| hit.0).eq(wanted.iter().copied()), "{case}");
                assert_eq!(skipped.count(), wanted.len(), "{case}");
                matcher.skips = false;
                let found = matcher.scan(&block);
                assert_eq!(found.iter().map(|hit| hit.0).collect::<Vec<_>>(), wanted, "{case}");
                assert_eq!(found.count(), wanted.len(), "{case}");
                assert!(
                    found.iter().all(|(index, range)| block[range] == messages[index]),
                    "{case}"
                );
                let singly = (0..texts.len()).filter(|&index| matcher.is_match(&messages[index]));
                assert_eq!(singly.collect::<Vec<_>>(), wanted, "{case}");
            }
        }
    }
    assert!(hits > misses / 20 && misses > hits / 20, "{hits} hits and {misses} misses");
}

fn random_options(rng: &mut Rng, regex: bool) -> PatternOptions {
    let mut sometimes = || rng.u8(..3) == 0;
    PatternOptions {
        regex,
        ignore_case: sometimes(),
        smart_case: false,
        whole_word: sometimes(),
        whole_line: sometimes(),
        invert: sometimes(),
    }
}

#[test]
fn one_literal_agrees_with_the_oracle() {
    check(0..150, |rng, texts| (vec![random_literal(rng, texts)], PatternOptions::default()));
}

#[test]
fn many_literals_with_options_agree_with_the_oracle() {
    check(200..260, |rng, texts| {
        let count = [1, 2, 5, 30][rng.usize(..4)];
        let long = |text: &String| count < 5 || text.chars().count() > 3;
        let literals = std::iter::repeat_with(|| random_literal(rng, texts)).filter(long);
        (literals.take(count).collect(), random_options(rng, false))
    });
}

#[test]
fn regexes_agree_with_the_oracle() {
    check(300..350, |rng, texts| (vec![random_regex(rng, texts, 3)], random_options(rng, true)));
}

#[test]
fn units_that_are_not_b16_cause_no_panic() {
    let rng = &mut Rng::with_seed(7);
    let table = random_table(rng, 3);
    let unit = |_| [rng.u16(..), rng.u16(0xE000..0xE008), rng.u16(0xD800..0xE000)][rng.usize(..3)];
    let units: Vec<u16> = (0..20_000).map(unit).collect();
    let options = PatternOptions { regex: true, ..PatternOptions::default() };
    for source in ["a", "\u{E001}a", r"\w+\b"] {
        let mut matcher = Matcher::new(&table, &Pattern::new([source], &options).unwrap());
        let hits = matcher.scan(&units);
        assert_eq!(hits.iter().count(), hits.count());
    }
}

#[test]
fn ranges_land_on_the_original_characters() {
    let options =
        PatternOptions { ignore_case: true, whole_word: true, ..PatternOptions::default() };
    let pattern = Pattern::new(["ka", "سۇ"], &options).unwrap();
    let text = "\u{212A}A kak سۇ،سۇت ka";
    let found: Vec<&str> = pattern.ranges(text).into_iter().map(|range| &text[range]).collect();
    assert_eq!(found, ["\u{212A}A", "سۇ", "ka"]);
}

#[test]
fn an_oversized_regex_is_refused() {
    let options = PatternOptions { regex: true, ..PatternOptions::default() };
    let deep = "(".repeat(5000) + &")".repeat(5000);
    for (source, cause) in
        [(r"((\w{99}){99}){99}", "compiles to more"), (&deep, "nested"), ("a(", "unclosed")]
    {
        let error = Pattern::new([source], &options).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
