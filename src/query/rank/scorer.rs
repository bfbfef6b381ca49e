//! Scores: BM25, in bands that keep closer forms of a word above looser ones.

use super::SearchStatistics;
use crate::index::Lengths;
use crate::lang::Closeness;
use crate::query::find::Tally;
use crate::query::plan::{Grading, Plan, Reading};

const K1: f32 = 1.2;
const B: f32 = 0.75;

/// A clause gives `floor` of its weight to any message that holds it, and up to `span` more by how
/// often that holds it and how short it is.
#[derive(Clone, Copy)]
struct Band {
    floor: f32,
    span: f32,
}

/// For each closeness, the loosest first. The bands are narrow, so that a rare word in any form
/// outweighs a common one as typed.
const STRICT: Bands = [
    Band { floor: 0.6, span: 0.1 },
    Band { floor: 0.7, span: 0.1 },
    Band { floor: 0.8, span: 0.1 },
    Band { floor: 0.9, span: 0.1 },
];
const SOFT: Bands = [
    Band { floor: 0.0, span: 0.5 },
    Band { floor: 0.0, span: 0.9 },
    Band { floor: 0.0, span: 1.0 },
    Band { floor: 0.0, span: 1.0 },
];
const PLAIN: Bands = [Band { floor: 0.0, span: 1.0 }; _];

type Bands = [Band; Closeness::ALL.len()];

/// How one clause adds to scores.
pub(super) struct Weight {
    /// Its place in the plan.
    pub(super) clause: usize,
    /// Its bands, times its weight.
    bands: Bands,
}

impl Weight {
    /// No message gets more for an occurrence that is this close.
    pub(super) fn ceiling(&self, closeness: Closeness) -> f32 {
        self.bands[closeness as usize].floor + self.bands[closeness as usize].span
    }

    /// `half` is the count at which a message of its length gets half the span.
    #[inline]
    pub(super) fn gain(&self, tally: Tally, half: f32) -> f32 {
        let (Band { floor, span }, count) = (self.bands[tally.tier()], f32::from(tally.count()));
        floor * count.min(1.0) + span * (count / (count + half))
    }
}

pub(in crate::query) struct Scorer {
    /// Those of the clauses that score.
    pub(super) weights: Vec<Weight>,
    /// What [`Scorer::half`] gives for each grade.
    halves: [f32; 256],
}

impl Scorer {
    pub(in crate::query) fn new(plan: &Plan, statistics: &SearchStatistics) -> Scorer {
        let weights = plan.clauses.iter().enumerate().filter_map(|(place, clause)| {
            let text = clause.scored_text()?;
            let rarities =
                statistics.holders.get(&clause.key)?.iter().map(|&sum| statistics.rarity(sum));
            let rarity = match text.readings.first()? {
                Reading::Row(_) => rarities.sum(),
                Reading::Number(_) => rarities.fold(0.0, f32::max),
            };
            let bands = match text.grading {
                Grading::None => PLAIN,
                Grading::Strict => STRICT,
                Grading::Soft => SOFT,
            };
            let weight = rarity * (K1 + 1.0);
            let weighted =
                |band: Band| Band { floor: band.floor * weight, span: band.span * weight };
            Some(Weight { clause: place, bands: bands.map(weighted) })
        });
        let average_words = statistics.words.max(1) as f32 / statistics.messages.max(1) as f32;
        let half = |grade| K1 * (1.0 - B + B * Lengths::words(grade as u8) as f32 / average_words);
        Scorer { weights: weights.collect(), halves: std::array::from_fn(half) }
    }

    /// For a message of this grade of length, the count at which a clause gives half its span.
    #[inline]
    pub(super) fn half(&self, grade: u8) -> f32 {
        self.halves[usize::from(grade)]
    }
}
