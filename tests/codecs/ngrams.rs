//! The n-gram scheme. The paper's example is beside the trainer, which it needs to see inside.

use std::collections::HashSet;

use boghum::{Dictionary, DictionaryTrainer, ErrorKind};
use fastrand::Rng;

use crate::samples::{dictionary, text};

fn train(text: &str) -> Dictionary {
    let mut trainer = DictionaryTrainer::new();
    trainer.add(text).unwrap();
    trainer.finish().unwrap()
}

fn encode(dictionary: &Dictionary, text: &str) -> Vec<u8> {
    let (mut codes, mut decoded) = (Vec::new(), String::new());
    dictionary.encode(text, &mut codes);
    dictionary.decode(&codes, &mut decoded).unwrap();
    assert_eq!(decoded, text);
    codes
}

#[test]
fn any_text_round_trips() {
    let (mut rng, dictionary) = (Rng::with_seed(10), dictionary());
    for _ in 0..3000 {
        encode(&dictionary, &text(&mut rng, 30));
    }
}

#[test]
fn gaps_and_long_tokens_use_the_spare_codes() {
    let dictionary = train("ab");
    let cases: [(&str, &[u8]); 4] = [
        ("ab ab\nab", b"\x20\x01\x20\x01\xC0\x20\x01"),
        (" ab  x \n", b"\x01\x20\x01\x01\x01\xE1x\x01\xC0"),
        ("ab\tx\r\n\r", b"\x20\x01\x02\xE1x\x04\x03"),
        (&"x".repeat(32), &[&b"\xFF"[..], &[b'x'; 31], b"\x00\xE1x"].concat()),
    ];
    for (text, codes) in cases {
        assert_eq!(encode(&dictionary, text), codes, "{text:?}");
    }
}

#[test]
fn the_parse_is_the_shortest() {
    fn shortest(tokens: &[&str], known: &HashSet<&[&str]>) -> usize {
        let Some(first) = tokens.first() else { return 0 };
        let lengths = (1..=tokens.len().min(5)).filter(|&n| known.contains(&tokens[..n]));
        let coded = lengths.map(|n| if n == 1 { 2 } else { 4 } + shortest(&tokens[n..], known));
        coded.fold(1 + first.len() + shortest(&tokens[1..], known), usize::min)
    }
    let mut rng = Rng::with_seed(11);
    let words = ["a", "bb", "ccc", "dddd", "unseen"];
    let training: Vec<&str> = (0..150).map(|_| words[rng.usize(..4)]).collect();
    let known: HashSet<&[&str]> = (1..=5).flat_map(|n| training.windows(n)).collect();
    let dictionary = train(&training.join(" "));
    assert_eq!(dictionary.ngram_count(), known.len() as u64);
    for _ in 0..300 {
        let tokens: Vec<&str> = (0..9).map(|_| words[rng.usize(..5)]).collect();
        assert_eq!(encode(&dictionary, &tokens.join(" ")).len(), shortest(&tokens, &known));
    }
}

#[test]
fn only_8191_tokens_get_a_unigram_code() {
    let tokens: Vec<String> = (10_000..19_000).map(|number| number.to_string()).collect();
    let dictionary = train(&tokens.join(" "));
    assert_eq!(encode(&dictionary, "18190"), [0x3F, 0xFF]);
    assert_eq!(encode(&dictionary, "18191"), b"\xE518191");
    assert_eq!(encode(&dictionary, "18191 18192").len(), 4);
}

#[test]
fn bad_codes_are_refused() {
    let dictionary = train("ab cd");
    let cases: [&[u8]; 8] = [
        b"\x20",
        b"\x20\x00",
        b"\x20\x03",
        b"\x40\0\0\x02",
        b"\xC1",
        b"\x05",
        b"\xE2x",
        b"\xE1\xFF",
    ];
    for codes in cases {
        let mut text = String::from("kept");
        let error = dictionary.decode(&[b"\x20\x01", codes].concat(), &mut text).unwrap_err();
        assert_eq!((error.kind(), &*text), (ErrorKind::Damaged, "kept"));
    }
}

#[test]
fn a_dictionary_file_opens_only_if_it_is_whole() {
    let (dictionary, folder) = (train("one two three"), tempfile::tempdir().unwrap());
    let open = |bytes: &[u8]| {
        std::fs::write(folder.path().join("d"), bytes).unwrap();
        Dictionary::open(folder.path().join("d"))
    };
    let whole = dictionary.as_bytes();
    assert_eq!(encode(&open(whole).unwrap(), "one two three").len(), 4);
    for at in 0..whole.len() {
        let mut flipped = whole.to_vec();
        flipped[at] ^= 0x10;
        assert!(open(&flipped).is_err() && open(&whole[..at]).is_err(), "byte {at}");
    }
}
