//! Messages and patterns drawn from the text, the same at every run.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;

const SAMPLE_BYTES: usize = 32 << 20;

pub fn seeded() -> Rng {
    Rng::with_seed(1)
}

/// The lines of a file that are messages, which blank ones are not.
pub fn messages(path: &Path) -> Result<impl Iterator<Item = std::io::Result<String>> + use<>> {
    let lines = BufReader::with_capacity(1 << 20, File::open(path)?).lines();
    Ok(lines.filter(|line| line.as_ref().map_or(true, |line| !line.trim().is_empty())))
}

pub fn first_messages(path: &Path) -> Result<Vec<String>> {
    let (mut sample, mut bytes) = (Vec::new(), 0);
    for message in messages(path)? {
        sample.push(message?);
        bytes += sample.last().map_or(0, String::len);
        if bytes >= SAMPLE_BYTES {
            break;
        }
    }
    ensure!(sample.len() >= 1000, "the text needs at least 1,000 lines");
    Ok(sample)
}

/// Up to `count` distinct things that `draw` finds in random messages.
fn distinct(
    sample: &[String],
    count: usize,
    draw: impl Fn(&mut Rng, &str) -> Option<String>,
) -> Vec<String> {
    let (mut rng, mut seen) = (seeded(), BTreeSet::new());
    let drawn = (0..count * 1000).filter_map(|_| {
        let message = &sample[rng.usize(..sample.len())];
        draw(&mut rng, message)
    });
    drawn.filter(|text| seen.insert(text.clone())).take(count).collect()
}

/// Words of four letters or more, each as likely as it is common.
pub fn words(sample: &[String], count: usize) -> Vec<String> {
    distinct(sample, count, |rng, message| {
        let word = rng.choice(message.split(' ').collect::<Vec<_>>())?;
        (word.chars().count() >= 4 && word.chars().all(char::is_alphabetic)).then(|| word.into())
    })
}

/// Runs of 3 to 12 characters, cut anywhere.
pub fn substrings(sample: &[String], count: usize) -> Vec<String> {
    distinct(sample, count, |rng, message| {
        let chars: Vec<char> = message.chars().collect();
        let length = rng.usize(3..=12);
        rng.choice(chars.windows(length)).map(|part| part.iter().collect())
    })
}
