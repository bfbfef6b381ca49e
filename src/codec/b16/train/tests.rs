//! What a trained table must be like, and the trial against the encoder.

use fastrand::Rng;

use super::*;
use crate::codec::b16::{END, Encoder};

const PHRASES: [&str; 8] =
    ["of the ", "\n> > ", "        ", "كىتاب ", "😀", "北京", "\u{E001}\u{E003}", "Regards,\r\n"];

fn texts(seed: u64, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let mut text = |_| {
        let mut text = String::new();
        for _ in 0..rng.usize(..30) {
            text.push_str(PHRASES[rng.usize(..PHRASES.len())]);
            text.extend((0..rng.usize(..3)).map(|_| rng.lowercase()));
        }
        text
    };
    (0..count).map(&mut text).collect()
}

fn trained(texts: &[String], total_bytes: u64) -> Table {
    train(texts.iter().map(String::as_str), total_bytes, Language::Undetermined).unwrap()
}

#[test]
fn entries_span_words_and_lines_and_fit_the_decoder() {
    let texts = texts(1, 300);
    let table = trained(&texts, 1 << 30);
    assert_eq!(table, trained(&texts, 1 << 30));
    let entries = Vec::from_iter(table.entries().map(|(_, text)| text));
    assert!(entries.is_sorted_by(|a, b| a < b));
    assert!(entries.iter().all(|text| text.len() <= MAX_ENTRY_BYTES));
    assert!(table.entries().all(|(code, _)| table.count(code) > 0));
    for wanted in ["of the ", "\n> > ", "😀", "Regards,\r\n"] {
        assert!(entries.iter().any(|text| text.contains(wanted)), "{wanted:?}");
    }
}

#[test]
fn little_text_gives_a_small_table_and_none_an_empty_one() {
    let texts = texts(2, 100);
    let bytes = texts.iter().map(|text| text.len() as u64).sum();
    assert!(trained(&texts, bytes).entry_count() * 3 < trained(&texts, 1 << 30).entry_count());
    for text in ["", "abc", "\u{E000}\u{E000}\u{E000}\u{E000}"] {
        assert_eq!(trained(&[text.into()], 1 << 30).entry_count(), 0);
    }
    assert_eq!(trained(&[], 0).entry_count(), 0);
}

#[test]
fn a_trial_encodes_as_the_archive_does_and_counts_its_neighbours() {
    let texts = texts(3, 200);
    let table = trained(&texts[..50], 1 << 30);
    let sample = Sample::new(texts.iter().map(String::as_str));
    let trial = Trial::new(&table, &sample, sample.sequence.len());

    let mut encoder = Encoder::new(&table);
    let mut wanted = Vec::new();
    for excerpt in sample.sequence.split_inclusive(|&word| word == sample::BREAK) {
        let text: String = excerpt.iter().map(|&word| sample.words[word as usize]).collect();
        encoder.encode_words(&text, &mut wanted, &mut Vec::new(), |_, _| {});
        wanted.push(END);
    }
    assert_eq!(trial.units, wanted);

    let mut counts = FxHashMap::<[u16; 2], u32>::default();
    for pair in wanted.windows(2).filter(|pair| !pair.contains(&END)) {
        *counts.entry([pair[0], pair[1]]).or_default() += 1;
    }
    counts.retain(|_, count| *count >= 2);
    let found = trial.neighbours(2).into_iter().map(|pair| (pair.units, pair.count));
    assert_eq!(FxHashMap::from_iter(found), counts);
}
