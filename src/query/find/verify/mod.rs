//! Deciding on their codes which candidates hold a reading.
//!
//! One word of the reading is its `anchor`, and each occurrence is counted at the unit where that
//! word begins. A SIMD kernel finds the units that could be such a beginning, and most of those fall
//! because the unit before cannot end the word before. Only around the rest is any text decoded: a
//! `window` of a few units. If that has just `plain` words and separators, comparing them with the
//! spellings that the index knows settles it. Otherwise the `tokenizer` reads a stretch that
//! begins and ends where its neighbours cannot change it, which gives the same words as reading the
//! whole message would.

mod anchor;
mod plain;
#[cfg(test)]
mod tests;
mod tokenizer;
mod window;

use self::anchor::Anchor;
use self::plain::{PlainReader, Spellings};
use self::tokenizer::StretchReader;
use self::window::Window;
use super::{Scope, Tally};
use crate::codec::b16::END;
use crate::error::Result;
use crate::index::{Set, Term};
use crate::matcher::{UnitFinder, prefetch};
use crate::parallel;
use crate::query::plan::Reading;
use crate::store::Cursor;

/// The candidates in one job. A thread is started for every two jobs at most.
const JOB: usize = 1024;
/// The candidates that are located at one time, so that they wait for memory together.
const LOCATED: usize = 64;
/// Messages with fewer units than this are copied end to end, and the kernel runs over many at once.
const SHORT: usize = 128;
/// The units at the start of each candidate that are asked for as soon as it is located.
const PREFETCHED: usize = 128;

/// The messages that hold a reading, in order and each with its tally.
#[derive(Default)]
pub(super) struct Verified {
    pub(super) ordinals: Vec<u32>,
    pub(super) tallies: Vec<Tally>,
}

impl Verified {
    /// Adds what a message holds. It must come no earlier than the last one.
    #[inline]
    fn add(&mut self, ordinal: u32, tally: Tally) {
        match self.tallies.last_mut() {
            _ if tally == Tally::NONE => {}
            Some(last) if self.ordinals.last() == Some(&ordinal) => *last = last.plus(tally),
            _ => {
                self.ordinals.push(ordinal);
                self.tallies.push(tally);
            }
        }
    }

    fn iter(&self) -> impl Iterator<Item = (u32, Tally)> {
        self.ordinals.iter().copied().zip(self.tallies.iter().copied())
    }

    fn merged_with(self, other: Verified) -> Verified {
        let mut all = Vec::from_iter(self.iter().chain(other.iter()));
        all.sort_by_key(|&(ordinal, _)| ordinal);
        let mut merged = Verified::default();
        all.into_iter().for_each(|(ordinal, tally)| merged.add(ordinal, tally));
        merged
    }
}

/// `slots` has the terms that the segment has for `reading`.
pub(super) fn verify(
    scope: Scope,
    reading: &Reading,
    slots: &[Vec<Term>],
    candidates: &[u32],
) -> Result<Verified> {
    if candidates.is_empty() {
        return Ok(Verified::default());
    }
    let anchor = Anchor::choose(scope, reading, slots)?;
    let spellings = Spellings::of(scope, reading, slots)?;
    let verifier = |_| {
        Ok(Verifier {
            scope,
            anchor: &anchor,
            finder: UnitFinder::new(&anchor.units)?,
            plain: spellings.as_ref().map(|spellings| PlainReader::new(spellings, anchor.slot)),
            stretches: StretchReader::new(reading, anchor.slot, scope.plan.language),
            window: Window::new(&scope.segment().coding),
            places: Vec::new(),
        })
    };
    let jobs: Vec<&[u32]> = candidates.chunks(JOB).collect();
    let threads = scope.threads.min(jobs.len() / 2).max(1);
    let mut verifiers: Vec<Verifier> = (0..threads).map(verifier).collect::<Result<_>>()?;
    let found = parallel::map(&mut verifiers, jobs.len(), |verifier, job| verifier.run(jobs[job]))?;
    let mut all = Verified::default();
    for some in found {
        all.ordinals.extend(some.ordinals);
        all.tallies.extend(some.tallies);
    }

    let index = scope.index()?;
    let in_subjects = index.words.in_subjects(&slots[anchor.slot], &index.lists)?;
    if in_subjects.is_empty() {
        return Ok(all);
    }
    let mut asked = candidates.to_vec();
    Set::of_runs(in_subjects).select(&mut asked, true);
    Ok(all.merged_with(verifiers[0].read_subjects(&asked)?))
}

/// A candidate, and where it lies in the units that are scanned.
#[derive(Clone, Copy)]
struct PlacedMessage {
    ordinal: u32,
    start: usize,
    end: usize,
}

struct Verifier<'a> {
    scope: Scope<'a>,
    anchor: &'a Anchor<'a>,
    finder: UnitFinder,
    plain: Option<PlainReader<'a>>,
    stretches: StretchReader<'a>,
    window: Window<'a>,
    /// Where in some units the anchor may begin.
    places: Vec<usize>,
}

impl Verifier<'_> {
    fn run(&mut self, candidates: &[u32]) -> Result<Verified> {
        let mut cursor = Cursor::new(self.scope.segment());
        let mut verified = Verified::default();
        // Short candidates that wait to be scanned, each with an ESD after it.
        let mut copied = Vec::new();
        let mut waiting = Vec::new();
        for some in candidates.chunks(LOCATED) {
            self.scope.cancel.check()?;
            let mut texts = [&[][..]; LOCATED + 1];
            for (units, &ordinal) in texts.iter_mut().zip(some) {
                *units = cursor.units(ordinal)?;
                prefetch(&units[..units.len().min(PREFETCHED)]);
            }
            for (place, &ordinal) in some.iter().enumerate() {
                let units = texts[place];
                if units.len() < SHORT {
                    let start = copied.len();
                    waiting.push(PlacedMessage { ordinal, start, end: start + units.len() });
                    copied.extend_from_slice(units);
                    copied.push(END);
                }
                if !waiting.is_empty() && (units.len() >= SHORT || place + 1 == some.len()) {
                    self.scan(&copied, &waiting, &copied, &mut verified)?;
                    copied.clear();
                    waiting.clear();
                }
                if units.len() >= SHORT {
                    let message = PlacedMessage { ordinal, start: 0, end: units.len() };
                    let next = texts[place..].iter().skip(1).find(|next| next.len() >= SHORT);
                    self.scan(units, &[message], next.unwrap_or(&units), &mut verified)?;
                }
            }
        }
        Ok(verified)
    }

    /// Adds the occurrences in `messages`, which lie in `units`. The `next` units are scanned after them.
    fn scan(
        &mut self,
        units: &[u16],
        messages: &[PlacedMessage],
        next: &[u16],
        verified: &mut Verified,
    ) -> Result<()> {
        let anchor = self.anchor;
        let places = &mut self.places;
        places.clear();
        self.finder.find(units, next, |at| anchor.may_begin_at(units, at), places);
        let mut later = messages;
        // The occurrences that begin before this unit are counted.
        let mut settled = 0;
        for &at in places.iter() {
            if at < settled || !anchor.may_follow_its_neighbour(units, at) {
                continue;
            }
            later = &later[later.iter().take_while(|message| message.end <= at).count()..];
            let Some(&message) = later.first().filter(|message| message.start <= at) else {
                continue;
            };
            let own = &units[message.start..message.end];
            let at = at - message.start;
            let mut tally = None;
            if let Some(plain) = &mut self.plain {
                tally = plain.tally(&mut self.window, own, at, anchor.may_share_unit(own, at))?;
            }
            let tally = match tally {
                Some(tally) => tally,
                None => {
                    let stretch = self.stretches.tally(&mut self.window, own, at)?;
                    settled = message.start + stretch.end;
                    stretch.tally
                }
            };
            verified.add(message.ordinal, tally);
        }
        Ok(())
    }

    fn read_subjects(&mut self, messages: &[u32]) -> Result<Verified> {
        let mut cursor = Cursor::new(self.scope.segment());
        let mut verified = Verified::default();
        for &ordinal in messages {
            self.scope.cancel.check()?;
            if let Some(subject) = cursor.detail(ordinal, |details, row| details.subject(row))? {
                verified.add(ordinal, self.stretches.tally_of_text(&subject));
            }
        }
        Ok(verified)
    }
}
