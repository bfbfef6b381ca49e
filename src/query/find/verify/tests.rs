//! Occurrences that are found on the codes, against those in the whole decoded text.

use fastrand::Rng;

use super::tokenizer::StretchReader;
use super::verify;
use crate::archive::tests::small_block_writer;
use crate::query::find::terms::{BoundReading, TermBudget};
use crate::query::find::{Scope, Tally};
use crate::query::plan::Plan;
use crate::{Archive, Cancel, Language, Message, Query, Table, WriteOptions};

/// Few words, so that rows of them are common, and all that changes where a word begins or ends.
const WORDS: &str = "a a ab ab Ab b the The كىتاب كىتابى ﻛﯩﺘﺎﺏ سۇ сув 1 12 555 0142987 5550142987 \
    ٥٥٥ a1 1a ab12كىتاب don't o' g‘a 北 北 京 京 ก 🌹 👍🏽 🇹🇷 🇹 2\u{20E3} 12\u{FE0F}\u{20E3} #\u{20E3} \
    c++ c# αβ e\u{301} a\u{200D}b \u{E001} \u{E002} \u{E005} 𐐀 https://a.b/ab?the=12 3f9a1a12ab1a0c";
const GAPS: [&str; 22] = [
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    ", ",
    "\n> ",
    "-",
    "-",
    "",
    "",
    "'",
    "+",
    "#",
    "*",
    ":",
    " — ",
    "\u{200D}",
    "\u{301}",
    "\u{FE0F}",
    "  (  ...  )  ",
];

fn text(rng: &mut Rng, words: usize) -> String {
    let all = Vec::from_iter(WORDS.split(' '));
    let mut text = String::new();
    for _ in 0..words {
        let common = if rng.bool() { 8 } else { all.len() };
        let times = if rng.u8(..200) == 0 { 150 } else { 1 };
        text += &all[rng.usize(..common)].repeat(times);
        let times = if rng.u8(..200) == 0 { 150 } else { 1 };
        text += &GAPS[rng.usize(..GAPS.len())].repeat(times);
    }
    text
}

/// A query of some words in a row from `text`, in any of the ways that need the text to decide.
fn query(rng: &mut Rng, text: &str) -> Option<Query> {
    let part = String::from_iter(text.chars().skip(rng.usize(..60)).take(rng.usize(2..14)));
    let unspaced = part.split_whitespace().collect::<Vec<_>>().join("-");
    match rng.u8(..8) {
        0..3 => Some(Query::phrase(&part)),
        3 => format!("\"{part}\"~").parse().ok(),
        4 => format!("{unspaced}*").parse().ok(),
        5 => rng.choice(["5550142987", "555 0142987", "1212555", "c++", "c#"])?.parse().ok(),
        _ => Some(Query::words(&unspaced)),
    }
}

#[test]
fn the_codes_give_the_tallies_that_the_whole_text_does() {
    let mut occurrences = 0;
    for (seed, language) in (0..).zip([Language::Uyghur, Language::Uzbek, Language::Undetermined]) {
        for is_trained in [false, true] {
            let rng = &mut Rng::with_seed(2 * seed + u64::from(is_trained));
            let lengths = (0..60).map(|number| if number % 6 == 0 { 900 } else { 30 });
            let texts = Vec::from_iter(lengths.map(|words| text(rng, words)));
            let table = (!is_trained).then(|| Table::for_language(language));
            let options = WriteOptions { table, retrain: is_trained, ..WriteOptions::default() };
            let archive = Archive::in_memory(language).unwrap();
            let mut writer = small_block_writer(&archive, options, 1 << 30).unwrap();
            for text in &texts {
                writer.add(Message::new(text)).unwrap();
            }
            writer.commit().unwrap();
            let shard = archive.shard().unwrap();
            let all = Vec::from_iter(0..texts.len() as u32);

            for _ in 0..120 {
                let source = &texts[rng.usize(..texts.len())];
                let Some(query) = query(rng, source) else { continue };
                let plan = Plan::new(query.root().unwrap(), language);
                let cancel = &Cancel::new();
                let scope = Scope { plan: &plan, shard: &shard, place: 0, threads: 1, cancel };
                let tests = plan.clauses.iter().filter_map(|clause| clause.scored_text());
                for reading in tests.flat_map(|test| &test.readings) {
                    let bound = BoundReading::new(scope, reading, &mut TermBudget::default());
                    let bound = bound.unwrap();
                    if !bound.needs_text() {
                        continue;
                    }
                    let mut whole = StretchReader::new(reading, 0, language);
                    let tallies = (0..).zip(texts.iter().map(|text| whole.tally_of_text(text)));
                    let wanted = Vec::from_iter(tallies.filter(|&(_, tally)| tally != Tally::NONE));
                    let found = verify(scope, reading, &bound.slots, &all).unwrap();
                    assert_eq!(Vec::from_iter(found.iter()), wanted, "{language} {query}");
                    occurrences += wanted.len();
                }
            }
        }
    }
    assert!(occurrences > 3000, "{occurrences}");
}
