//! Deciding by their text which candidates hold a reading.

use std::hint::black_box;

use super::codes::{CodeReader, plain_spelling};
use super::{Scope, Tally};
use crate::error::Result;
use crate::index::Term;
use crate::parallel;
use crate::query::plan::{Reading, Spotter, TextWords};
use crate::store::Cursor;

/// With no more candidates than this, decoding them all is quicker than setting up a [`CodeReader`].
const FEW: usize = 4;
/// The candidates in one job. A thread is started for every two jobs at most.
const JOB: usize = 1024;
/// The candidates whose codes are fetched from memory together.
const FETCHED: usize = 32;

/// The messages that hold a reading, in order and each with its tally.
#[derive(Default)]
pub(super) struct Verified {
    pub(super) ordinals: Vec<u32>,
    pub(super) tallies: Vec<Tally>,
}

/// `slots` has the terms that the segment has for `reading`.
pub(super) fn verify(
    scope: Scope,
    reading: &Reading,
    slots: &[Vec<Term>],
    candidates: &[u32],
) -> Result<Verified> {
    let row = match reading {
        Reading::Row(row) if candidates.len() > FEW && CodeReader::can_read(row) => Some(row),
        _ => None,
    };
    // The codes cannot decide about a message that has one of the words in an unusual spelling.
    let mut unusual = Vec::new();
    if let Some(row) = row {
        let terms = slots.iter().flatten().filter(|term| plain_spelling(term, row).is_none());
        let lists: Vec<_> = terms.map(|term| &term.list).collect();
        if !lists.is_empty() {
            unusual = candidates.to_vec();
            scope.index()?.lists.select(&lists, &mut unusual)?;
        }
    }
    let jobs: Vec<&[u32]> = candidates.chunks(JOB).collect();
    let verifier = |_| Verifier {
        scope,
        codes: row.map(|row| CodeReader::new(row, slots, scope.shard, scope.segment())),
        spotter: Spotter::new(reading),
        split: TextWords::new(scope.plan.language),
    };
    let mut verifiers: Vec<_> =
        (0..scope.threads.min(jobs.len() / 2).max(1)).map(verifier).collect();
    let found = parallel::map(&mut verifiers, jobs.len(), |verifier, job| {
        verifier.run(jobs[job], &unusual)
    })?;
    let mut all = Verified::default();
    for some in found {
        all.ordinals.extend(some.ordinals);
        all.tallies.extend(some.tallies);
    }
    Ok(all)
}

struct Verifier<'a> {
    scope: Scope<'a>,
    codes: Option<CodeReader<'a>>,
    spotter: Spotter<'a>,
    split: TextWords,
}

impl Verifier<'_> {
    fn run(&mut self, candidates: &[u32], unusual: &[u32]) -> Result<Verified> {
        self.scope.cancel.check()?;
        let (mut cursor, mut verified) = (Cursor::new(self.scope.segment()), Verified::default());
        for some in candidates.chunks(FETCHED) {
            let mut texts = [&[][..]; FETCHED];
            for (units, &ordinal) in texts.iter_mut().zip(some) {
                *units = cursor.units(ordinal)?;
            }
            // A loop of nothing but these reads lets them wait for memory together.
            let ends = texts.iter().flat_map(|units| [units.first(), units.last()]).flatten();
            black_box(ends.fold(0, |all, unit| all | unit));
            for (units, &ordinal) in texts.into_iter().zip(some) {
                let codes =
                    self.codes.as_mut().filter(|_| unusual.binary_search(&ordinal).is_err());
                let tally = match codes.and_then(|codes| codes.tally(units)) {
                    Some(tally) => tally,
                    None => self.decoded_tally(&mut cursor, ordinal, units)?,
                };
                if tally != Tally::NONE {
                    verified.ordinals.push(ordinal);
                    verified.tallies.push(tally);
                }
            }
        }
        Ok(verified)
    }

    fn decoded_tally(&mut self, cursor: &mut Cursor, ordinal: u32, units: &[u16]) -> Result<Tally> {
        let (segment, mut text, mut subject) = (self.scope.segment(), String::new(), None);
        segment.coding.decoder().decode(units, &mut text)?;
        if segment.may_have_subject(segment.block_of(ordinal)) {
            subject = cursor.detail(ordinal, |details, row| details.subject(row))?;
        }
        let mut tally = Tally::NONE;
        for text in [Some(text), subject].iter().flatten() {
            self.split.read(text);
            self.spotter.find(text, &self.split, |_, closeness| {
                tally = tally.plus(Tally::new(closeness, 1))
            });
        }
        Ok(tally)
    }
}
