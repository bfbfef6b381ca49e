//! The terms that may be a group of a long number.

use crate::error::Result;
use crate::index::{Guide, Index, Term};
use crate::lang::Closeness;
use crate::query::plan::MAX_COUNTRY_CODE;

/// Wants each stretch of the number, and each beginning of it with a few digits before that.
struct Groups<'a>(&'a str);

#[derive(Clone, Copy)]
struct DigitsMatched {
    /// A bit for each place in the number that the next digit may stand at.
    places: u64,
    length: usize,
}

impl Guide for Groups<'_> {
    type State = DigitsMatched;

    fn start(&self) -> DigitsMatched {
        DigitsMatched { places: u64::MAX, length: 0 }
    }

    fn step(&mut self, from: DigitsMatched, c: char) -> Option<DigitsMatched> {
        c.is_ascii_digit().then_some(())?;
        let fits = self.0.chars().rev().fold(0, |fits, digit| fits << 1 | u64::from(digit == c));
        let places = (from.places & fits) << 1 | u64::from(from.length < MAX_COUNTRY_CODE);
        (places != 0).then_some(DigitsMatched { places, length: from.length + 1 })
    }

    fn verdict(&mut self, progress: DigitsMatched, _: &str) -> Option<Closeness> {
        (progress.places > 1).then_some(Closeness::Form)
    }
}

/// For each digit of `number`, the terms of which a message with that number holds one.
pub(super) fn terms_by_digit(index: &Index, number: &str) -> Result<Vec<Vec<Term>>> {
    let covers = |word: &str, place: usize| {
        let inner = (place + 1).saturating_sub(word.len())..=place;
        let leading = (1..=MAX_COUNTRY_CODE).filter_map(|skipped| word.get(skipped..));
        inner.into_iter().any(|start| number[start..].starts_with(word))
            || leading.into_iter().any(|rest| place < rest.len() && number.starts_with(rest))
    };
    let mut by_digit = vec![Vec::new(); number.len()];
    index.words.walk(&mut Groups(number), &mut |word, term| {
        for (_, terms) in by_digit.iter_mut().enumerate().filter(|(place, _)| covers(word, *place))
        {
            terms.push(term);
        }
        Ok(())
    })?;
    Ok(by_digit)
}
