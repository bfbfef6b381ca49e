//! The n-gram scheme: a code for each run of one to five tokens that a dictionary holds.
//!
//! `train` gathers those runs from a text and writes the `dictionary`. `encode` finds the shortest
//! parse of a text by it, and `decode` looks the codes up again. This file has the codes that both
//! know.

mod decode;
mod dictionary;
mod encode;
mod train;

pub(super) use decode::NgramReader;
pub use dictionary::Dictionary;
pub(super) use dictionary::MAGIC;
pub(super) use encode::NgramEncoder;
pub use train::DictionaryTrainer;

/// The most tokens in an n-gram. The top three bits of an n-gram's code are its number of tokens.
const ORDERS: usize = 5;
/// The highest index that fits a unigram's code, and a longer n-gram's.
const MAX_UNIGRAMS: usize = (1 << 13) - 1;
const MAX_NGRAMS: usize = (1 << 29) - 1;
/// The most bytes in a token of a dictionary.
const MAX_TOKEN_BYTES: usize = 255;

const NEWLINE: u8 = 0b110 << 5;
/// This plus a length, and then that many bytes, is a token that is spelled out.
const LITERAL: u8 = 0b111 << 5;
const MAX_LITERAL_BYTES: usize = 31;
/// What the codes from 00 stand for. Like a newline, each replaces the space that is otherwise
/// understood between two tokens, so the first joins them.
const GAPS: [&str; 5] = ["", " ", "\t", "\r", "\r\n"];
const JOIN: u8 = 0;

fn is_gap(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

struct SpacedPhrase<'a> {
    /// Tokens with single spaces between them.
    phrase: &'a str,
    /// The white space after them.
    gap: &'a str,
}

/// Splits `text` into phrases. The first phrase and the last gap may be empty.
fn phrases(mut text: &str) -> impl Iterator<Item = SpacedPhrase<'_>> {
    std::iter::from_fn(move || {
        let bytes = Some(text.as_bytes()).filter(|bytes| !bytes.is_empty())?;
        let is_inner_space = |at: usize| {
            bytes[at] == b' ' && at > 0 && bytes.get(at + 1).is_some_and(|&next| !is_gap(next))
        };
        let end = (0..bytes.len()).find(|&at| is_gap(bytes[at]) && !is_inner_space(at));
        let (phrase, rest) = text.split_at(end.unwrap_or(bytes.len()));
        let gap;
        (gap, text) = rest.split_at(rest.bytes().take_while(|&byte| is_gap(byte)).count());
        Some(SpacedPhrase { phrase, gap })
    })
}
