//! Grep against "decode, then find", on text made to look like codes.

use super::*;
use crate::archive::grep::shortcut::{Shortcut, shortcuts};
use crate::codec::b16::Encoder;
use crate::matcher::{Matcher, Pattern, PatternOptions};

/// Marks, escapes, surrogate pairs, words, and the characters that equal those words' codes.
fn pieces(table: &Table) -> Vec<String> {
    let fixed = "\u{E000}|\u{E001}|\u{E001}|\u{E002}|\u{E003}|\u{F8FF}|🌹|🌺|\u{10FFFF}| |\n|\0|a|A|ك|ىت|كىتاب|بۇ |ياخشى ";
    let mut codes = Vec::new();
    Encoder::new(table).encode_once("بۇ كىتاب ياخشى ", &mut codes);
    let codes = char::decode_utf16(codes).flatten().map(String::from);
    fixed.split('|').map(String::from).chain(codes).collect()
}

#[test]
fn grep_finds_what_the_decoded_text_holds() {
    let mut hits = 0;
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let table = if seed % 2 == 0 { TABLE.clone() } else { Table::default() };
        let pieces = pieces(&table);
        let text = |rng: &mut Rng, count: usize| -> String {
            (0..count).map(|_| rng.choice(&pieces).unwrap().as_str()).collect()
        };
        let archive = Archive::in_memory(Language::Uyghur).unwrap().with_threads(rng.usize(1..4));
        let options = WriteOptions { table: Some(table), ..options() };
        // A usual writer fills its blocks, by units or by messages.
        let (writer, count) = match seed % 4 < 2 {
            true => (tiny_writer(&archive, options), 400),
            false => (archive.writer_with(options), 4000),
        };
        let (mut writer, mut stored) = (writer.unwrap(), Vec::new());
        for row in 0..count {
            let length =
                if row % 1500 == 99 { 9000 } else { rng.usize(..if row < 1500 { 14 } else { 4 }) };
            let message = Message::new(text(&mut rng, length)).with_chat(rng.u8(..5).to_string());
            stored.push(message.clone().numbered(writer.add(message).unwrap()));
        }
        writer.commit().unwrap();
        if seed >= 4 {
            delete(&archive, "chat:0").unwrap();
            stored.retain(|message| message.chat() != Some("0"));
        }
        assert!(export(&archive).unwrap() == stored, "seed {seed}");

        for _ in 0..60 {
            let needle = |rng: &mut Rng| {
                // Some run from the end of one message into the next.
                let at = rng.usize(1..stored.len());
                let pair: Vec<char> =
                    stored[at - 1..=at].iter().flat_map(|m| m.text().chars()).collect();
                let (start, length) = (rng.usize(..=pair.len()), rng.usize(1..9));
                let cut: String = pair[start..].iter().take(length).collect();
                if rng.bool() { cut } else { text(rng, length.div_ceil(3)) }
            };
            let needles: Vec<String> =
                (0..*rng.choice(&[1, 1, 1, 3]).unwrap()).map(|_| needle(&mut rng)).collect();
            let [invert, ignore_case, regex] = [(); 3].map(|()| rng.u8(..5) == 0);
            let fold =
                |text: &str| if ignore_case { text.to_ascii_lowercase() } else { text.into() };
            let holds =
                |m: &&Message| needles.iter().any(|needle| fold(m.text()).contains(&fold(needle)));
            let wanted: Vec<Message> =
                stored.iter().filter(|m| holds(m) != invert).cloned().collect();

            let spelled = needles.iter().map(|needle| match regex {
                true => format!("(?:{})+", regex_syntax::escape(needle)),
                false => needle.clone(),
            });
            let options =
                PatternOptions { invert, ignore_case, regex, ..PatternOptions::default() };
            let grep = archive.grep(&Pattern::new(spelled, &options).unwrap()).unwrap();
            let found: Vec<Message> = grep.hits().map(|hit| hit.unwrap().into_message()).collect();
            assert!(found == wanted, "seed {seed}: {needles:?} {options:?}");
            assert_eq!(grep.count().unwrap(), wanted.len() as u64, "seed {seed}: {needles:?}");
            let mut lines = Vec::new();
            assert_eq!(grep.write_texts(&mut lines).unwrap(), wanted.len() as u64, "seed {seed}");
            let texts = wanted.iter().flat_map(|message| [message.text(), "\n"]);
            assert!(lines == String::from_iter(texts).as_bytes(), "seed {seed}: {needles:?}");
            let mut texts = wanted.iter().map(Message::text);
            let visited = grep.for_each_text(|text| {
                assert_eq!(Some(text), texts.next(), "seed {seed}");
                Ok(())
            });
            assert_eq!((visited.unwrap(), texts.next()), (wanted.len() as u64, None));
            hits += wanted.len();
        }
    }
    assert!(hits > 10_000, "{hits}");
}

#[test]
fn a_grep_that_the_index_answers_finds_what_a_scan_does() {
    // Letters, and what splits, joins or folds them.
    let pieces = "k|K|\u{212A}|s|ſ|ß|i|İ|ı|ι|\u{345}|\u{301}|é|ك|ﻛ|ە|ئ|ـ|ﹰ|\u{200C}|\u{AD}|'|ʻ|1|١|\u{20E3}|北|ｶ|🌹|𐐀|𐐨|\u{E001}|_|-| ";
    let pieces: Vec<&str> = pieces.split('|').collect();
    let mut ways = [0; 2];
    for (seed, tag) in (0..).zip(["ug", "tr", "uz"]) {
        let mut rng = Rng::with_seed(seed);
        let archive = Archive::in_memory(tag.parse().unwrap()).unwrap();
        let mut text = |count| String::from_iter((0..count).map(|_| *rng.choice(&pieces).unwrap()));
        // The index is asked only where its words are few beside the text.
        let filler = "xy, ".repeat(200);
        let mut writer = archive.writer_with(options()).unwrap();
        for row in 0..400 {
            let subject = serde_json::Value::from(text(3)).to_string();
            let message = Message::new(format!("run{} {filler}{}", text(3), text(2)));
            let message = message.with_chat(format!("c{}", row % 9)).with_sender(text(2));
            writer.add(message.with_field("subject", &subject).unwrap()).unwrap();
        }
        writer.commit().unwrap();
        delete(&archive, "chat:c0").unwrap();
        let (stored, shard) = (export(&archive).unwrap(), archive.shard().unwrap());

        for round in 0..400 {
            // Only a needle with a run of four letters gets candidates from the index.
            let (lead, length) = [("", 1), ("", 2), ("run", 2)][round % 3];
            let needles: Vec<String> =
                (0..1 + round % 5 / 4).map(|_| lead.to_owned() + &text(length)).collect();
            let (ignore_case, whole_word) = (round % 2 == 0, round % 7 == 0);
            let options = PatternOptions { ignore_case, whole_word, ..PatternOptions::default() };
            let pattern = Pattern::new(&needles, &options).unwrap();
            match shortcuts(&shard, &pattern, &Matcher::new(&TABLE, &pattern), 1)[0] {
                Shortcut::Exact(_) => ways[0] += 1,
                Shortcut::Candidates(_) => ways[1] += 1,
                Shortcut::None => continue,
            }
            let holds = |message: &&Message| !pattern.ranges(message.text()).is_empty();
            let wanted: Vec<&str> = stored.iter().filter(holds).flat_map(Message::id).collect();
            let grep = archive.grep(&pattern).unwrap();
            let found = grep.hits().map(|hit| hit.unwrap().number().to_string());
            assert_eq!(found.collect::<Vec<_>>(), wanted, "{tag}: {needles:?} {options:?}");
            assert_eq!(grep.count().unwrap(), wanted.len() as u64, "{tag}: {needles:?}");
        }
    }
    assert!(ways.iter().all(|&count| count > 20), "{ways:?}");
}
