//! The orders of hits, and keeping the first hits in one.

use crate::store::StoredDate;
use std::cmp::Ordering;

/// The order in which a [`Search`](crate::Search) gives its hits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The highest score first, and among equals the first imported.
    #[default]
    Relevance,
    /// The newest first, then those without a date; among equals the last imported.
    Date,
    /// The oldest first, then those without a date; among equals the first imported.
    Oldest,
}

/// A hit before its message is read.
#[derive(Clone, Copy)]
pub(in crate::query) struct Ranked {
    /// Which of the search's segments holds it.
    pub(in crate::query) segment: u32,
    pub(in crate::query) ordinal: u32,
    /// Only what the order needs is filled in.
    pub(in crate::query) score: f32,
    pub(super) date: Option<StoredDate>,
}

impl Order {
    #[inline]
    fn compare(self, a: &Ranked, b: &Ranked) -> Ordering {
        let stored = || (a.segment, a.ordinal).cmp(&(b.segment, b.ordinal));
        match self {
            Order::Relevance => b.score.total_cmp(&a.score).then_with(stored),
            Order::Date => b.date.cmp(&a.date).then_with(|| stored().reverse()),
            Order::Oldest => {
                (a.date.is_none(), a.date).cmp(&(b.date.is_none(), b.date)).then_with(stored)
            }
        }
    }
}

/// Keeps the first `limit` hits in an order, in memory for twice as many.
pub(in crate::query) struct First {
    pub(super) order: Order,
    pub(super) limit: usize,
    kept: Vec<Ranked>,
    /// A hit such that no hit after it is wanted.
    bar: Option<Ranked>,
}

impl First {
    /// `limit` must not be zero.
    pub(in crate::query) fn new(order: Order, limit: usize) -> First {
        First { order, limit, kept: Vec::new(), bar: None }
    }

    #[inline]
    pub(super) fn rules_out(&self, hit: &Ranked) -> bool {
        self.bar.is_some_and(|bar| self.order.compare(hit, &bar).is_gt())
    }

    /// By relevance, no hit with a lower score is wanted.
    #[inline]
    pub(super) fn least_score(&self) -> f32 {
        self.bar.map_or(f32::MIN, |bar| bar.score)
    }

    /// Says whether the hit may be among the first.
    #[inline]
    pub(in crate::query) fn offer(&mut self, hit: Ranked) -> bool {
        if self.rules_out(&hit) {
            return false;
        }
        self.kept.push(hit);
        if self.kept.len() / 2 >= self.limit {
            self.raise_bar();
        }
        true
    }

    /// Raises the bar as far as the hits so far allow, unless few have come since the last time.
    pub(super) fn raise_bar(&mut self) {
        let due = if self.bar.is_some() {
            self.limit.saturating_add(self.limit / 16 + 1)
        } else {
            self.limit
        };
        if self.kept.len() >= due {
            let (_, last, _) =
                self.kept.select_nth_unstable_by(self.limit - 1, |a, b| self.order.compare(a, b));
            self.bar = Some(*last);
            self.kept.truncate(self.limit);
        }
    }

    pub(in crate::query) fn finish(mut self) -> Vec<Ranked> {
        self.kept.sort_unstable_by(|a, b| self.order.compare(a, b));
        self.kept.truncate(self.limit);
        self.kept
    }
}
