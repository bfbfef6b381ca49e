//! Strings for grep, drawn from the text as it is written. They are the same at every run, and
//! each is as likely to be drawn as it is common.

use std::ops::RangeBounds;

use fastrand::Rng;

pub fn seeded() -> Rng {
    Rng::with_seed(1)
}

/// Up to `count` distinct strings that `draw` gives.
fn distinct(count: usize, mut draw: impl FnMut(&mut Rng) -> Option<String>) -> Vec<String> {
    let mut rng = seeded();
    let mut strings = Vec::new();
    for _ in 0..count * 1000 {
        if strings.len() == count {
            break;
        }
        if let Some(string) = draw(&mut rng)
            && !strings.contains(&string)
        {
            strings.push(string);
        }
    }
    strings
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.chars().all(char::is_alphabetic)
}

/// Words with this many letters.
pub fn words(texts: &[String], letters: impl RangeBounds<usize>, count: usize) -> Vec<String> {
    let all = texts.iter().flat_map(|text| text.split_whitespace());
    let fitting: Vec<&str> =
        all.filter(|word| is_word(word) && letters.contains(&word.chars().count())).collect();
    distinct(count, |rng| rng.choice(&fitting).map(|word| word.to_string()))
}

/// Two words with a space between them.
pub fn word_pairs(texts: &[String], count: usize) -> Vec<String> {
    let lines = texts.iter().flat_map(|text| text.lines());
    let pairs = lines.flat_map(|line| line.split(' ').zip(line.split(' ').skip(1)));
    let fitting: Vec<_> =
        pairs.filter(|(first, second)| is_word(first) && is_word(second)).collect();
    distinct(count, |rng| rng.choice(&fitting).map(|(first, second)| format!("{first} {second}")))
}

/// Runs of 3 to 12 characters, cut anywhere within a line.
pub fn substrings(texts: &[String], count: usize) -> Vec<String> {
    let all = texts.join("\n");
    distinct(count, |rng| {
        let length = rng.usize(3..=12);
        let rest = all.get(rng.usize(..=all.len())..)?;
        let run: String = rest.chars().take(length).collect();
        (run.chars().count() == length && !run.contains(char::is_control)).then_some(run)
    })
}
