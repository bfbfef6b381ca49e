//! Gathering every n-gram of a text.

use std::cmp::Reverse;
use std::fmt;

use rustc_hash::FxHashMap;

use super::dictionary::Levels;
use super::{Dictionary, MAX_NGRAMS, MAX_TOKEN_BYTES, ORDERS, phrases};
use crate::error::{Error, ErrorKind, Result};

/// Stands in the text where no n-gram may cross.
const BREAK: u32 = u32::MAX;
/// The most bytes of distinct tokens, whose bounds are 32 bits wide.
const MAX_VOCABULARY_BYTES: usize = 1 << 31;

/// Makes a [`Dictionary`] of every 1- to 5-gram of a text. It takes about 30 bytes of memory for
/// each token of the text.
///
/// ```
/// use boghum::DictionaryTrainer;
///
/// let mut trainer = DictionaryTrainer::new();
/// trainer.add("nén dữ liệu nhằm giảm kích thước")?;
/// let mut codes = Vec::new();
/// trainer.finish()?.encode("dữ liệu nhằm giảm kích", &mut codes);
/// assert_eq!(codes.len(), 4);
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Default)]
pub struct DictionaryTrainer {
    /// Each token's number, in order of first appearance.
    numbers: FxHashMap<Box<str>, u32>,
    vocabulary_bytes: usize,
    text: Vec<u32>,
}

impl DictionaryTrainer {
    /// A trainer that has seen no text.
    pub fn new() -> DictionaryTrainer {
        DictionaryTrainer::default()
    }

    /// Learns from a message, or from any number of whole lines. It is an error to pass 2²⁹ tokens
    /// and lines in all, or 2 GiB of distinct tokens.
    pub fn add(&mut self, text: &str) -> Result<()> {
        for phrase in phrases(text).map(|it| it.phrase).filter(|phrase| !phrase.is_empty()) {
            for token in phrase.split(' ') {
                if self.text.len() >= MAX_NGRAMS || self.vocabulary_bytes >= MAX_VOCABULARY_BYTES {
                    let why = "too much text for one dictionary: the limits are 2^29 tokens, and \
                               2 GiB of distinct ones";
                    return Err(Error::new(ErrorKind::Limit, why));
                }
                let number = self.number(token);
                self.text.push(number);
            }
            self.text.push(BREAK);
        }
        Ok(())
    }

    fn number(&mut self, token: &str) -> u32 {
        if token.len() > MAX_TOKEN_BYTES {
            return BREAK;
        }
        self.numbers.get(token).copied().unwrap_or_else(|| {
            let number = self.numbers.len() as u32;
            self.numbers.insert(token.into(), number);
            self.vocabulary_bytes += token.len();
            number
        })
    }

    /// Makes the dictionary. It is an error if the text has no token.
    pub fn finish(self) -> Result<Dictionary> {
        if self.numbers.is_empty() {
            return Err(Error::new(ErrorKind::Input, "there is no text to train on"));
        }
        let mut counts = vec![0u64; self.numbers.len()];
        self.text.iter().filter(|&&n| n != BREAK).for_each(|&n| counts[n as usize] += 1);
        // Only the first tokens get a unigram's code, so those lead that it saves most on.
        self.build(|token, number| Reverse(counts[number as usize] * (token.len() as u64 - 1)))
    }

    /// The dictionary in which tokens are numbered by `rank`, and then by their text.
    fn build<K: Ord>(self, rank: impl Fn(&str, u32) -> K) -> Result<Dictionary> {
        let DictionaryTrainer { numbers, mut text, .. } = self;
        let mut ranked: Vec<_> =
            numbers.iter().map(|(token, &old)| (rank(token, old), &**token, old)).collect();
        ranked.sort_unstable();
        let mut renumbered = vec![0; ranked.len()];
        (0..).zip(&ranked).for_each(|(new, &(_, _, old))| renumbered[old as usize] = new);
        text.iter_mut().filter(|n| **n != BREAK).for_each(|n| *n = renumbered[*n as usize]);

        let tokens: Vec<&str> = ranked.into_iter().map(|(_, token, _)| token).collect();
        let levels = levels(text, tokens.len());
        Dictionary::build(&tokens, levels)
    }
}

/// The trie of the n-grams of `text`, whose tokens are numbered below `vocabulary`.
fn levels(mut text: Vec<u32>, vocabulary: usize) -> Levels {
    // Each token's places form a linked list, so that one token's n-grams are sorted at a time.
    let (mut last_place, mut previous) = (vec![BREAK; vocabulary], vec![BREAK; text.len()]);
    for (at, &token) in text.iter().enumerate().filter(|&(_, &token)| token != BREAK) {
        previous[at] = std::mem::replace(&mut last_place[token as usize], at as u32);
    }
    text.extend([BREAK; ORDERS]);

    let mut levels = Levels::default();
    let mut tails: Vec<[u32; ORDERS - 1]> = Vec::new();
    for mut place in last_place {
        tails.clear();
        while place != BREAK {
            tails.push(std::array::from_fn(|step| text[place as usize + 1 + step]));
            place = previous[place as usize];
        }
        tails.sort_unstable();
        levels.children[0].push(levels.last_tokens[0].len() as u32);
        let mut before = [BREAK; ORDERS - 1];
        for &tail in &tails {
            let shared = tail.iter().zip(before).take_while(|&(&a, b)| a == b).count();
            let length = tail.iter().take_while(|&&token| token != BREAK).count();
            for (level, &token) in tail[..length].iter().enumerate().skip(shared) {
                levels.last_tokens[level].push(token);
                if let Some(children) = levels.children.get_mut(level + 1) {
                    children.push(levels.last_tokens[level + 1].len() as u32);
                }
            }
            before = tail;
        }
    }
    levels
}

impl fmt::Debug for DictionaryTrainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DictionaryTrainer").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_example_is_its_26_bytes() {
        let ngrams = [
            "Nén dữ liệu",
            "nhằm",
            "giảm kích thước dữ liệu",
            "để tăng tốc độ truyền",
            "cũng như",
            "tiết kiệm không gian",
            "lưu",
            "trữ",
        ];
        // With these tokens first, each n-gram has the index that the paper gives it.
        let first = ["nhằm", "lưu", "trữ", "cũng", "Nén", "tiết", "giảm", "để"];
        let mut trainer = DictionaryTrainer::new();
        trainer.add(&ngrams.join("\n")).unwrap();
        let rank = |token: &str, _| first.iter().position(|&t| t == token).unwrap_or(first.len());
        let dictionary = trainer.build(rank).unwrap();

        let (mut codes, mut text) = (Vec::new(), String::new());
        dictionary.encode(&ngrams.join(" "), &mut codes);
        let hex: String = codes.iter().map(|byte| format!("{byte:02X}")).collect();
        let papers = "60000001 2001 A0000001 A0000002 40000001 80000001 2002 2003";
        assert_eq!((codes.len(), hex), (26, papers.replace(' ', "")));
        dictionary.decode(&codes, &mut text).unwrap();
        assert_eq!(text, ngrams.join(" "));
    }
}
