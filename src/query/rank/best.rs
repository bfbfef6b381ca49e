//! The hits with the highest scores.
//!
//! Hits are scored in stages, those that hold the weightiest terms first. Once the terms that are left
//! cannot add up to the bar, the other hits are never looked at. Within a stage, most hits are
//! turned away by their length alone. If one common word has most of the hits, its `champions` stand
//! for the last stage.

use super::scorer::Weight;
use super::{First, Ranked, Scorer};
use crate::error::Result;
use crate::index::{List, Set};
use crate::lang::Closeness;
use crate::query::find::{Findings, Knowledge, Scope, Tally};

/// The most tallies that are held at one time.
const MAX_TALLIES: usize = 16 << 20;
/// The hits whose lengths are fetched from memory together.
const FETCHED: usize = u8::MAX as usize + 1;
/// How many of those are asked whether a message of their length can reach the bar at all.
const LEARNED_FROM: usize = 8;

/// A hit that is not known to be too long, by its place among those fetched with it.
#[derive(Clone, Copy, Default)]
struct ShortHit {
    place: u8,
    grade: u8,
}

/// All that it takes to score the hits of one segment.
#[derive(Clone, Copy)]
pub(in crate::query) struct Scoring<'a> {
    pub(in crate::query) scope: Scope<'a>,
    pub(in crate::query) findings: &'a Findings,
    pub(in crate::query) scorer: &'a Scorer,
}

/// The terms of one clause that are equally close.
struct EqualTerms<'a> {
    /// The clause's place among the weights.
    weight: usize,
    ceiling: f32,
    lists: Vec<&'a List>,
    postings: usize,
}

/// Offers `first` the hits that may be among its own. `number` is the segment's in the search.
pub(in crate::query) fn offer_best(scoring: Scoring, number: u32, first: &mut First) -> Result<()> {
    let (hits, whole) = (&scoring.findings.hits, 0..scoring.scope.segment().messages());
    let ranked = |ordinal, score| Ranked { segment: number, ordinal, score, date: None };
    if scoring.scorer.weights.is_empty() {
        for ordinal in hits.set(scoring.scope)?.within(whole).take(first.limit) {
            first.offer(ranked(ordinal, 0.0));
        }
        return Ok(());
    }
    let (groups, mut scored) = (scoring.groups(), Set::default());
    let (mut left, mut postings) = (&groups[..], 0);
    while first.limit < hits.count() / 4 {
        // Each stage is at least as large as all before it, which keeps their number small.
        let (mut lists, goal) = (Vec::new(), (2 * postings).max(postings + first.limit));
        while postings < goal
            && let Some(group) = left.split_off_first()
        {
            lists.extend(&group.lists);
            postings += group.postings;
        }
        // A list whose messages are not listed is left to its champions.
        let has_longest = hits.unlisted.as_ref().is_some_and(|it| lists.contains(&&it.longest));
        if lists.is_empty() || has_longest || postings > hits.count() / 2 {
            break;
        }
        let mut stage = scoring.scope.index()?.lists.union(&lists, std::slice::from_ref(&whole))?;
        stage.subtract(&scoring.scope.segment().entry.deleted);
        let mut stage = stage.into_list();
        // Where the hits are not listed, every live message of every list is one.
        if hits.unlisted.is_none() {
            hits.set(scoring.scope)?.select(&mut stage, true);
        }
        scored.select(&mut stage, false);
        scoring.offer(&stage, number, first)?;
        first.raise_bar();
        if first.rules_out(&ranked(0, scoring.ceiling(left))) {
            return Ok(());
        }
        scored = Set::union(vec![scored, Set::Listed(stage)], whole.end);
    }
    if let Some(unlisted) = &hits.unlisted
        && scoring.offer_unlisted(unlisted, number, &mut scored, first)?
    {
        return Ok(());
    }
    let mut rest = hits.set(scoring.scope)?.list();
    if !scored.is_empty() {
        scored.select(rest.to_mut(), false);
    }
    scoring.offer(&rest, number, first)
}

impl<'a> Scoring<'a> {
    /// The weightiest first. A hit's score has a share of a clause only if it is in one of its groups.
    fn groups(&self) -> Vec<EqualTerms<'a>> {
        let mut groups = Vec::new();
        for (place, weight) in self.scorer.weights.iter().enumerate() {
            let mut tiers: [Vec<&List>; Closeness::ALL.len()] = Default::default();
            let leads =
                self.findings.readings[weight.clause].iter().flat_map(|bound| bound.leads());
            leads.for_each(|(list, closeness)| tiers[closeness as usize].push(list));
            let tiers = tiers.into_iter().zip(Closeness::ALL);
            groups.extend(tiers.filter(|(lists, _)| !lists.is_empty()).map(
                |(lists, closeness)| EqualTerms {
                    weight: place,
                    ceiling: weight.ceiling(closeness),
                    postings: lists.iter().map(|list| list.len()).sum(),
                    lists,
                },
            ));
        }
        groups.sort_by(|a, b| b.ceiling.total_cmp(&a.ceiling));
        groups
    }

    /// No hit scores more that is in none but these groups.
    fn ceiling(&self, groups: &[EqualTerms]) -> f32 {
        let mut ceilings = vec![0f32; self.scorer.weights.len()];
        groups
            .iter()
            .for_each(|group| ceilings[group.weight] = ceilings[group.weight].max(group.ceiling));
        ceilings.into_iter().fold(0.0, |sum, ceiling| sum + ceiling)
    }

    /// What each of `hits` holds of one clause.
    fn tallies(&self, weight: &Weight, hits: &[u32]) -> Result<Vec<Tally>> {
        self.scope.cancel.check()?;
        let (clause, bound) =
            (&self.scope.plan.clauses[weight.clause], &self.findings.readings[weight.clause]);
        let knowledge = match clause.bearing {
            bearing if bearing.is_required && bound.len() == 1 => Knowledge::AllHoldIt,
            bearing if bearing.sees_every_hit => Knowledge::AllTested,
            _ => Knowledge::None,
        };
        let readings = clause.scored_text().into_iter().flat_map(|text| &text.readings);
        let mut each = bound
            .iter()
            .zip(readings)
            .map(|(bound, it)| bound.tallies(self.scope, it, hits, knowledge));
        let mut best = each.next().unwrap_or_else(|| Ok(vec![Tally::NONE; hits.len()]))?;
        for other in each {
            best.iter_mut().zip(other?).for_each(|(best, other)| *best = other.max(*best));
        }
        Ok(best)
    }

    /// Runs `visit` on as many of `hits` at a time as memory allows, with their tallies for each weight.
    fn tallied(
        &self,
        hits: &[u32],
        mut visit: impl FnMut(&[u32], &[Vec<Tally>]) -> Result<()>,
    ) -> Result<()> {
        let weights = &self.scorer.weights;
        hits.chunks((MAX_TALLIES / weights.len().max(1)).max(FETCHED)).try_for_each(|hits| {
            let tallies = weights.iter().map(|weight| self.tallies(weight, hits));
            visit(hits, &tallies.collect::<Result<Vec<_>>>()?)
        })
    }

    #[inline]
    fn score(&self, grade: u8, tallies: impl Iterator<Item = Tally>) -> f32 {
        let half = self.scorer.half(grade);
        self.scorer
            .weights
            .iter()
            .zip(tallies)
            .fold(0.0, |sum, (weight, tally)| sum + weight.gain(tally, half))
    }

    /// The score of each of `hits`, which are in order.
    pub(in crate::query) fn scores(&self, hits: &[u32]) -> Result<Vec<f32>> {
        if self.scorer.weights.is_empty() {
            return Ok(vec![0.0; hits.len()]);
        }
        let mut scores = Vec::with_capacity(hits.len());
        self.tallied(hits, |hits, tallies| {
            let lengths = self.scope.index()?.lengths(hits)?;
            for (at, &hit) in hits.iter().enumerate() {
                scores.push(self.score(lengths.grade(hit), tallies.iter().map(|all| all[at])));
            }
            Ok(())
        })?;
        Ok(scores)
    }

    pub(super) fn offer(&self, hits: &[u32], segment: u32, first: &mut First) -> Result<()> {
        // For each tally, the least grade of length at which a hit is known to fall short, even if it
        // has that tally for every clause.
        let mut too_long = [u16::MAX; 256];
        self.tallied(hits, |hits, tallies| {
            for (start, hits) in (0..).step_by(FETCHED).zip(hits.chunks(FETCHED)) {
                let mut covers = [Tally::NONE; FETCHED];
                for all in tallies {
                    covers
                        .iter_mut()
                        .zip(&all[start..])
                        .for_each(|(cover, &own)| *cover = cover.covering(own));
                }
                // Soon most tallies fall short even in a message of one word. Their lengths are not read.
                let (mut places, mut count) = ([0; FETCHED], 0);
                for (place, cover) in (0..=u8::MAX).zip(&covers[..hits.len()]) {
                    places[count % FETCHED] = place;
                    count += usize::from(too_long[usize::from(cover.byte())] > 1);
                }
                let places = places[..count].iter().map(|&place| usize::from(place));
                let mut ordinals = [0; FETCHED];
                ordinals
                    .iter_mut()
                    .zip(places.clone())
                    .for_each(|(ordinal, place)| *ordinal = hits[place]);
                let (lengths, mut grades) =
                    (self.scope.index()?.lengths(&ordinals[..count])?, [0; FETCHED]);
                grades
                    .iter_mut()
                    .zip(&ordinals[..count])
                    .for_each(|(grade, &hit)| *grade = lengths.grade(hit));

                // The rest are scored, a clause at a time and with no branch.
                let mut short = [ShortHit::default(); FETCHED];
                let mut count = 0;
                for (place, &grade) in places.zip(&grades) {
                    short[count % FETCHED] = ShortHit { place: place as u8, grade };
                    count +=
                        usize::from(u16::from(grade) < too_long[usize::from(covers[place].byte())]);
                }
                let short = &short[..count];
                let mut scores = [0.0; FETCHED];
                for (weight, all) in self.scorer.weights.iter().zip(tallies) {
                    for (score, hit) in scores.iter_mut().zip(short) {
                        let tally = all[start + usize::from(hit.place)];
                        *score += weight.gain(tally, self.scorer.half(hit.grade));
                    }
                }
                let ranked = |hit: &ShortHit, score| Ranked {
                    segment,
                    ordinal: hits[usize::from(hit.place)],
                    score,
                    date: None,
                };
                for (hit, &score) in short.iter().zip(&scores) {
                    if score >= first.least_score() {
                        first.offer(ranked(hit, score));
                    }
                }
                // A few of them are enough to learn which lengths fall short from here on.
                for hit in short.iter().rev().take(LEARNED_FROM) {
                    let cover = covers[usize::from(hit.place)];
                    let ceiling = self.score(hit.grade, std::iter::repeat(cover));
                    if first.rules_out(&ranked(hit, ceiling)) {
                        let too_long = &mut too_long[usize::from(cover.byte())];
                        *too_long = (*too_long).min(hit.grade.into());
                    }
                }
            }
            Ok(())
        })
    }
}
