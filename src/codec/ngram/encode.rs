//! Text to n-gram codes, by the shortest parse.

use super::{
    Dictionary, GAPS, JOIN, LITERAL, MAX_LITERAL_BYTES, MAX_NGRAMS, MAX_UNIGRAMS, NEWLINE, ORDERS,
    SpacedPhrase, phrases,
};

impl Dictionary {
    /// Appends the bare codes of `text`. They have no header and no end mark.
    pub fn encode(&self, text: &str, codes: &mut Vec<u8>) {
        NgramEncoder::new(self).push(text, codes);
    }
}

/// The first code of the shortest parse from some token to the end of its phrase.
#[derive(Clone, Copy, Default)]
struct ParseStep {
    /// The bytes of that whole parse.
    bytes: usize,
    /// `None` for a token that is spelled out.
    ngram: Option<Ngram>,
}

#[derive(Clone, Copy)]
struct Ngram {
    order: usize,
    /// Among the dictionary's n-grams of that order.
    place: usize,
}

/// Encodes a text that comes in stretches.
pub(in crate::codec) struct NgramEncoder<'a> {
    dictionary: &'a Dictionary,
    /// Whether the last code was a token, after which a decoder puts a space.
    after_token: bool,
    /// For each token of a phrase, the places of the n-grams that begin with it, by order.
    places: Vec<[Option<usize>; ORDERS]>,
    steps: Vec<ParseStep>,
}

impl<'a> NgramEncoder<'a> {
    pub(in crate::codec) fn new(dictionary: &'a Dictionary) -> NgramEncoder<'a> {
        NgramEncoder { dictionary, after_token: false, places: Vec::new(), steps: Vec::new() }
    }

    pub(in crate::codec) fn push(&mut self, text: &str, codes: &mut Vec<u8>) {
        let mut tokens = Vec::new();
        for SpacedPhrase { phrase, mut gap } in phrases(text) {
            if !phrase.is_empty() {
                codes.extend(self.after_token.then_some(JOIN));
                tokens.clear();
                tokens.extend(phrase.split(' '));
                self.look_up(&tokens);
                self.parse(&tokens);
                self.write(&tokens, codes);
            }
            self.after_token = gap.is_empty();
            while !gap.is_empty() {
                // The last that fits is the longest, and the empty one leaves only a line feed.
                let (code, length) = match GAPS.iter().rposition(|known| gap.starts_with(known)) {
                    Some(code @ 1..) => (code as u8, GAPS[code].len()),
                    _ => (NEWLINE, 1),
                };
                codes.push(code);
                gap = &gap[length..];
            }
        }
    }

    /// Fills `places` for a phrase.
    fn look_up(&mut self, tokens: &[&str]) {
        self.places.clear();
        self.places.resize(tokens.len(), [None; ORDERS]);
        for (places, token) in self.places.iter_mut().zip(tokens) {
            places[0] = self.dictionary.number(token);
        }
        // Within one order no search waits for another, so their cache misses overlap.
        for order in 1..ORDERS {
            for at in 0..tokens.len().saturating_sub(order) {
                // Every part of a known n-gram is known, which rules most of the others out.
                if let (Some(place), Some(_), Some(next)) = (
                    self.places[at][order - 1],
                    self.places[at + 1][order - 1],
                    self.places[at + order][0],
                ) {
                    self.places[at][order] = self.dictionary.child(order, place, next);
                }
            }
        }
    }

    /// Fills `steps` for a phrase. On a tie the longer n-gram leads, as in the paper.
    fn parse(&mut self, tokens: &[&str]) {
        self.steps.clear();
        self.steps.resize(tokens.len() + 1, ParseStep::default());
        for (at, token) in tokens.iter().enumerate().rev() {
            let spelled = token.len() + 2 * literals(token).count() - 1;
            let mut best = ParseStep { bytes: spelled + self.steps[at + 1].bytes, ngram: None };
            for (order, place) in (1..).zip(self.places[at].into_iter().map_while(|place| place)) {
                let (width, limit) = if order == 1 { (2, MAX_UNIGRAMS) } else { (4, MAX_NGRAMS) };
                let bytes = width + self.steps[at + order].bytes;
                if place < limit && bytes <= best.bytes {
                    best = ParseStep { bytes, ngram: Some(Ngram { order, place }) };
                }
            }
            self.steps[at] = best;
        }
    }

    fn write(&self, tokens: &[&str], codes: &mut Vec<u8>) {
        let mut at = 0;
        while at < tokens.len() {
            let ngram = self.steps[at].ngram;
            match ngram {
                Some(Ngram { order: 1, place }) => {
                    codes.extend(((1 << 13 | (place + 1)) as u16).to_be_bytes())
                }
                Some(Ngram { order, place }) => {
                    codes.extend(((order << 29 | (place + 1)) as u32).to_be_bytes());
                }
                None => {
                    for (number, literal) in literals(tokens[at]).enumerate() {
                        codes.extend((number > 0).then_some(JOIN));
                        codes.push(LITERAL | literal.len() as u8);
                        codes.extend(literal.as_bytes());
                    }
                }
            }
            at += ngram.map_or(1, |ngram| ngram.order);
        }
    }
}

/// The parts in which a token is spelled out: whole characters, as many as a literal holds.
fn literals(mut token: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let end =
            (1..=token.len().min(MAX_LITERAL_BYTES)).rfind(|&at| token.is_char_boundary(at))?;
        let literal;
        (literal, token) = token.split_at(end);
        Some(literal)
    })
}
