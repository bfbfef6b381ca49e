//! The best of the hits that hold nothing but one common word, from that word's champions.

use super::{First, Ranked, Scoring};
use crate::error::Result;
use crate::index::{RunnerUp, Set};
use crate::query::find::{Tally, Unlisted};

impl Scoring<'_> {
    /// Offers `first` the champions of the longest list that are in no other list. Unless no
    /// other such message can be among the first, gives all the champions.
    fn offer_champions(
        &self,
        unlisted: &Unlisted,
        segment: u32,
        first: &mut First,
    ) -> Result<Option<Vec<u32>>> {
        let index = self.scope.index()?;
        let owner = self.scorer.weights.iter().find_map(|weight| {
            let readings = self.findings.readings[weight.clause].iter();
            let mut leads = readings.flat_map(|bound| bound.leads());
            let (_, closeness) = leads.find(|(list, _)| **list == unlisted.longest)?;
            Some((weight, closeness))
        });
        let Some((weight, closeness)) = owner else {
            return Ok(Some(Vec::new()));
        };
        let champions = index.lists.champions(&unlisted.longest)?;
        let ranked = |ordinal: u32, count: u8, grade: u8| {
            let score = weight.gain(Tally::new(closeness, count.into()), self.scorer.half(grade));
            Ranked { segment, ordinal, score, date: None }
        };

        let lengths = index.lengths(champions.ordinals())?;
        for (&ordinal, &count) in champions.ordinals().iter().zip(champions.counts()) {
            let hit = ranked(ordinal, count, lengths.grade(ordinal));
            if hit.score >= first.least_score()
                && unlisted.others.binary_search(&ordinal).is_err()
                && !self.scope.segment().is_deleted(ordinal)
            {
                first.offer(hit);
            }
        }
        first.raise_bar();

        // A message that a runner-up beats may still tie with it once scores are rounded, and then
        // comes first if it is earlier. So the next lower count and greater length are tried too.
        let is_beaten = |&RunnerUp { grade, ordinal, count }: &RunnerUp| {
            first.rules_out(&ranked(ordinal, count, grade))
                && first.rules_out(&ranked(0, count, grade.saturating_add(1)))
                && (count <= 1 || first.rules_out(&ranked(0, count - 1, grade)))
        };
        if champions.runners_up.iter().all(is_beaten) {
            return Ok(None);
        }
        Ok(Some(champions.ordinals().to_vec()))
    }

    /// Offers `first` what it needs of hits that are not listed, less those already `scored`. Says
    /// whether that is all, and otherwise adds those that it has offered to `scored`.
    pub(super) fn offer_unlisted(
        &self,
        unlisted: &Unlisted,
        segment: u32,
        scored: &mut Set,
        first: &mut First,
    ) -> Result<bool> {
        let mut others = unlisted.others.clone();
        scored.select(&mut others, false);
        self.offer(&others, segment, first)?;
        let Some(champions) = self.offer_champions(unlisted, segment, first)? else {
            return Ok(true);
        };
        let sets = vec![std::mem::take(scored), Set::Listed(others), Set::Listed(champions)];
        *scored = Set::union(sets, self.scope.segment().messages());
        Ok(false)
    }
}
