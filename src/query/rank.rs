//! Scoring hits by BM25, and keeping the first of them.

use std::cmp::Ordering;

use super::evaluate::{AS_TYPED, MAX_COUNT, Matches};
use crate::index::Lengths;
use crate::store::BitSet;

const K1: f32 = 1.2;
const B: f32 = 0.75;

/// The order in which a [`Search`](crate::Search) gives its hits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The highest score first, and among equals the first imported.
    #[default]
    Relevance,
    /// The newest first, then those without a date; among equals the last imported.
    Date,
}

pub(super) struct Scorer {
    /// Each clause's inverse document frequency, times `K1 + 1`: the most that it can add.
    weights: Vec<f32>,
    /// For each grade of length, the count at which a clause gives half its weight.
    halves: [f32; 256],
    /// What a word in its typed form adds: more than all of BM25, so that such hits come first.
    bonus: f32,
}

impl Scorer {
    /// `holders` gives for each clause how many of the `messages` pass it; 0 if it does not score.
    pub(super) fn new(messages: u64, words: u64, holders: impl Iterator<Item = u64>) -> Scorer {
        let weight = |holders: u64| {
            (((messages - holders) as f32 + 0.5) / (holders as f32 + 0.5)).ln_1p() * (K1 + 1.0)
        };
        let weights: Vec<f32> =
            holders.map(|holders| if holders > 0 { weight(holders) } else { 0.0 }).collect();
        let average = words.max(1) as f32 / messages.max(1) as f32;
        let half = |grade: usize| K1 * (1.0 - B + B * Lengths::words(grade as u8) as f32 / average);
        Scorer { bonus: weights.iter().sum(), weights, halves: std::array::from_fn(half) }
    }

    /// Visits a segment's hits in order, each with its score.
    #[inline]
    pub(super) fn score(
        &self,
        hits: &BitSet,
        clauses: &[Matches],
        lengths: &Lengths,
        mut visit: impl FnMut(u32, f32),
    ) {
        let same = clauses.iter().find(|matches| matches.messages == *hits);
        let ordinals = same.map_or_else(|| hits.to_vec().into(), Matches::ordinals);
        // A loop of nothing but these reads lets them wait for memory together.
        let grades: Vec<u8> = ordinals.iter().map(|&ordinal| lengths.grade(ordinal)).collect();
        let mut scores = vec![0f32; ordinals.len()];
        for (matches, weight) in
            clauses.iter().zip(&self.weights).filter(|(m, _)| !m.tallies.is_empty())
        {
            let others = (matches.messages != *hits).then(|| matches.ordinals());
            let mut place = 0;
            for (&holder, &tally) in
                others.as_ref().unwrap_or(&ordinals).iter().zip(&matches.tallies)
            {
                place += ordinals[place..].iter().take_while(|&&hit| hit < holder).count();
                if ordinals.get(place) == Some(&holder) {
                    let count = f32::from(tally & MAX_COUNT);
                    let bonus = f32::from(tally / AS_TYPED) * self.bonus;
                    scores[place] +=
                        weight * count / (count + self.halves[usize::from(grades[place])]) + bonus;
                }
            }
        }
        ordinals.iter().zip(scores).for_each(|(&ordinal, score)| visit(ordinal, score));
    }
}

/// A hit before its message is read.
#[derive(Clone, Copy)]
pub(super) struct Ranked {
    /// Which of the search's segments holds it.
    pub(super) part: u32,
    pub(super) ordinal: u32,
    pub(super) score: f32,
    /// Filled in only for [`Order::Date`].
    pub(super) date: Option<(i64, u32)>,
}

impl Order {
    #[inline]
    fn compare(self, a: &Ranked, b: &Ranked) -> Ordering {
        let stored = || (a.part, a.ordinal).cmp(&(b.part, b.ordinal));
        match self {
            Order::Relevance => b.score.total_cmp(&a.score).then_with(stored),
            Order::Date => b.date.cmp(&a.date).then_with(|| stored().reverse()),
        }
    }
}

/// Keeps the first `limit` hits in an order, in memory for twice as many.
pub(super) struct First {
    order: Order,
    limit: usize,
    kept: Vec<Ranked>,
    /// A hit that `limit` others are known to come before.
    bar: Option<Ranked>,
}

impl First {
    pub(super) fn new(order: Order, limit: usize) -> First {
        First { order, limit, kept: Vec::new(), bar: None }
    }

    #[inline]
    pub(super) fn offer(&mut self, hit: Ranked) {
        if self.bar.is_some_and(|bar| self.order.compare(&hit, &bar).is_gt()) {
            return;
        }
        self.kept.push(hit);
        if self.kept.len() / 2 > self.limit {
            self.bar = Some(
                *self.kept.select_nth_unstable_by(self.limit, |a, b| self.order.compare(a, b)).1,
            );
            self.kept.truncate(self.limit);
        }
    }

    pub(super) fn finish(mut self) -> Vec<Ranked> {
        self.kept.sort_unstable_by(|a, b| self.order.compare(a, b));
        self.kept.truncate(self.limit);
        self.kept
    }
}
