//! The text that a table is trained on, as its distinct words and the order in which they come.

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::codec::b16::words::Stretch;
use crate::table::is_private_use;

/// Longer texts are cut into excerpts of about this many bytes, which are shuffled separately.
const EXCERPT_BYTES: usize = 2000;

/// Stands in the sequence after each excerpt. It is the number of the empty word.
pub(super) const BREAK: u32 = 0;

/// The excerpts are shuffled, so any beginning of the sequence is a fair sample of the whole. Words
/// are numbered as they first come, so such a beginning also needs only the first words.
pub(super) struct Sample<'a> {
    pub(super) words: Vec<&'a str>,
    pub(super) sequence: Vec<u32>,
    pub(super) bytes: usize,
}

impl<'a> Sample<'a> {
    pub(super) fn new(texts: impl IntoIterator<Item = &'a str>) -> Sample<'a> {
        let mut excerpts = Vec::new();
        for text in texts {
            // No entry may hold a private-use character.
            if memchr::memchr2(0xEE, 0xEF, text.as_bytes()).is_some() {
                text.split(|c: char| is_private_use(c)).for_each(|part| cut(part, &mut excerpts));
            } else {
                cut(text, &mut excerpts);
            }
        }
        for place in 1..excerpts.len() {
            let other = xxh3_64(&(place as u64).to_le_bytes()) % (place as u64 + 1);
            excerpts.swap(place, other as usize);
        }

        let mut sample = Sample { words: vec![""], sequence: Vec::new(), bytes: 0 };
        let mut numbers = FxHashMap::default();
        let mut stretch = Stretch::new();
        for excerpt in excerpts {
            stretch.fill(excerpt.as_bytes());
            let mut start = 0;
            for &end in stretch.ends() {
                let word = &excerpt[start..end.into()];
                let number = *numbers.entry(word).or_insert_with(|| {
                    sample.words.push(word);
                    sample.words.len() as u32 - 1
                });
                sample.sequence.push(number);
                start = end.into();
            }
            sample.sequence.push(BREAK);
            sample.bytes += excerpt.len();
        }
        sample
    }
}

/// Appends the excerpts of `text`.
fn cut<'a>(mut text: &'a str, excerpts: &mut Vec<&'a str>) {
    while !text.is_empty() {
        let mut end = text.len().min(EXCERPT_BYTES);
        while !text.is_char_boundary(end) {
            end -= 1;
        }
        excerpts.push(&text[..end]);
        text = &text[end..];
    }
}
