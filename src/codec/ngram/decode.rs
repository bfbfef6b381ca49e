//! N-gram codes to text.

use std::io::Read;

use super::{Dictionary, GAPS, LITERAL, MAX_TOKEN_BYTES, NEWLINE, ORDERS};
use crate::codec::damaged;
use crate::error::{Error, Result};

const BUFFER_BYTES: u64 = 64 << 10;

impl Dictionary {
    /// Appends the text of bare `codes`. On an error `text` is as it was.
    pub fn decode(&self, codes: &[u8], text: &mut String) -> Result<()> {
        let before = text.len();
        let taken = self.decode_whole_codes(codes, &mut false, text);
        let whole =
            taken.and_then(|taken| (taken == codes.len()).then_some(()).ok_or_else(cut_short));
        whole.inspect_err(|_| text.truncate(before))
    }

    /// Decodes all but a last code that is incomplete, and returns how many bytes that took.
    fn decode_whole_codes(
        &self,
        codes: &[u8],
        after_token: &mut bool,
        text: &mut String,
    ) -> Result<usize> {
        let mut at = 0;
        while let Some(&first) = codes.get(at) {
            let (kind, low) = (usize::from(first >> 5), usize::from(first & 31));
            let length = match (first, kind) {
                (LITERAL.., _) => 1 + low,
                (_, 1) => 2,
                (_, 2..=ORDERS) => 4,
                _ => 1,
            };
            let Some(code) = codes.get(at..at + length) else { break };
            self.decode_code(code, after_token, text).ok_or_else(|| {
                damaged(format!("{code:02X?} is not a code of this n-gram dictionary"))
            })?;
            at += length;
        }
        Ok(at)
    }

    fn decode_code(&self, code: &[u8], after_token: &mut bool, text: &mut String) -> Option<()> {
        let mut push = |token: &[u8]| {
            text.extend(std::mem::replace(after_token, true).then_some(' '));
            let token =
                str::from_utf8(token).ok().filter(|token| token.len() <= MAX_TOKEN_BYTES)?;
            text.push_str(token);
            Some(())
        };
        let (&first, rest) = code.split_first()?;
        let gap = match (first, usize::from(first >> 5)) {
            (LITERAL.., _) => return push(rest),
            (_, order @ 1..=ORDERS) => {
                let index = rest
                    .iter()
                    .fold(usize::from(first & 31), |high, &low| high << 8 | usize::from(low));
                let mut tokens = [index.checked_sub(1)?; ORDERS];
                for order in (2..=order).rev() {
                    // The first slot holds the place of the n-gram that is still to be taken apart.
                    let split = self.split_last(order, tokens[0])?;
                    (tokens[0], tokens[order - 1]) = (split.parent, split.last_token);
                }
                return tokens[..order].iter().try_for_each(|&number| push(self.token(number)?));
            }
            (NEWLINE, _) => "\n",
            _ => GAPS.get(usize::from(first))?,
        };
        text.push_str(gap);
        *after_token = false;
        Some(())
    }
}

fn cut_short() -> Error {
    damaged("the n-gram codes are cut short")
}

/// Decodes a stream of bare codes.
pub(in crate::codec) struct NgramReader<R> {
    input: R,
    dictionary: Dictionary,
    buffer: Vec<u8>,
    after_token: bool,
}

impl<R: Read> NgramReader<R> {
    pub(in crate::codec) fn new(input: R, dictionary: &Dictionary) -> NgramReader<R> {
        NgramReader {
            input,
            dictionary: dictionary.clone(),
            buffer: Vec::new(),
            after_token: false,
        }
    }

    /// Appends the next stretch of text, if there is one.
    pub(in crate::codec) fn read(&mut self, text: &mut String) -> Result<bool> {
        if self.input.by_ref().take(BUFFER_BYTES).read_to_end(&mut self.buffer)? == 0 {
            return if self.buffer.is_empty() { Ok(false) } else { Err(cut_short()) };
        }
        let taken =
            self.dictionary.decode_whole_codes(&self.buffer, &mut self.after_token, text)?;
        self.buffer.drain(..taken);
        Ok(true)
    }
}
