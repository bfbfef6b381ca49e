//! Pairing an input's messages with held ones, a batch at a time.

use super::finder::PairFinder;
use super::fingerprint::{Fingerprint, is_identified};
use super::holdings::Holdings;
use super::likeness::{self, Likeness};
use super::offered::PossiblePair;
use super::renames::Renames;
use super::walk::Walk;
use super::{Destination, Limits, Offered, Provenance};
use crate::error::Result;
use crate::message::Message;
use crate::store::Snapshot;

/// The most held messages that an offered one stays in doubt about.
const MAX_CANDIDATES: usize = 16;

pub(super) struct Sieve {
    limits: Limits,
    provenance: Provenance,
    batch: Vec<Offered>,
    batch_bytes: usize,
    /// How many at the front of the batch were looked for with the batch before.
    carried: usize,
    pub(super) holdings: Holdings,
    walk: Walk,
    finder: PairFinder,
    renames: Renames,
}

impl Sieve {
    pub(super) fn new(store: &Snapshot, limits: Limits) -> Result<Sieve> {
        let holdings = Holdings::new(store, limits.recent)?;
        Ok(Sieve {
            limits,
            provenance: Provenance::Plain,
            batch: Vec::new(),
            batch_bytes: 0,
            carried: 0,
            walk: Walk::default(),
            finder: PairFinder::new(&store.folder, &holdings, limits),
            holdings,
            renames: Renames::default(),
        })
    }

    pub(super) fn begin_input(
        &mut self,
        provenance: Provenance,
        from: &mut dyn Destination,
    ) -> Result<()> {
        self.provenance = provenance;
        self.holdings.begin_input();
        self.renames.begin_input(provenance);
        self.finder.begin_input(&mut self.holdings, from)
    }

    /// Notes a message that is being added, for the inputs to come.
    #[inline]
    pub(super) fn remember(&mut self, message: &Message, known: Option<Fingerprint>) -> Result<()> {
        self.finder.remember(&mut self.holdings, message, known)
    }

    /// Whether the input's next message has to be pushed, to be paired or to keep its place.
    #[inline]
    pub(super) fn has_to_see(&self, message: &Message) -> bool {
        self.holdings.input_start > 0 && (is_identified(message) || !self.batch.is_empty())
    }

    /// Takes the input's next message, and tells whether it is time to sift.
    #[inline]
    pub(super) fn push(&mut self, message: Message, fingerprint: Fingerprint) -> bool {
        self.batch_bytes += weight(&message);
        self.batch.push(Offered { message, fingerprint, pair: None, candidates: Vec::new() });
        self.batch.len() >= self.limits.batch_messages
            || self.batch_bytes >= self.limits.batch_bytes
    }

    /// Gives the messages whose pair or lack of one is settled, which at the input's end is all.
    pub(super) fn sift(
        &mut self,
        is_end: bool,
        from: &mut dyn Destination,
    ) -> Result<Vec<Offered>> {
        self.pair_from(self.carried, from)?;
        let mut due = self.batch.len();
        if let Provenance::App { .. } = self.provenance {
            // The last quarter waits, so that no doubt is judged without what follows it.
            due -= if is_end { 0 } else { due / 4 };
            if self.renames.judge(&self.batch, due, &mut self.holdings, from)? {
                self.pair_from(0, from)?;
            }
            self.renames.let_go(&self.batch[..due]);
        }
        let mut waiting = Vec::with_capacity(if is_end { 0 } else { self.batch.len() });
        waiting.extend(self.batch.drain(due..));
        self.carried = waiting.len();
        self.batch_bytes = waiting.iter().map(|one| weight(&one.message)).sum();
        Ok(std::mem::replace(&mut self.batch, waiting))
    }

    /// Looks for the pair of each message in the batch, from this place on, that has none.
    fn pair_from(&mut self, first: usize, from: &mut dyn Destination) -> Result<()> {
        self.finder.begin_batch();
        for place in first..self.batch.len() {
            if self.batch[place].pair.is_none() && is_identified(&self.batch[place].message) {
                let pair = match self.walk_to(place) {
                    None => self.search(place, from)?,
                    found => found.inspect(|_| self.finder.rest()),
                };
                if let Some(position) = pair {
                    self.holdings.claim(position);
                    self.batch[place].candidates.clear();
                }
                self.batch[place].pair = pair;
            }
            if let Some(position) = self.batch[place].pair {
                self.walk.step(position, self.finder.is_scanning());
            }
        }
        Ok(())
    }

    /// The message's pair, if it lies beside the last one.
    #[inline]
    fn walk_to(&mut self, place: usize) -> Option<u64> {
        let (message, holdings) = (&self.batch[place].message, &mut self.holdings);
        let is_same = |holdings: &mut Holdings, position| {
            let Provenance::App { reread } = self.provenance else { return None };
            holdings.is_simultaneous(position, message).then_some(())?;
            Some(self.renames.settles(&likeness::compare(
                &holdings.read_stored(position)?,
                message,
                reread,
            )))
        };
        self.walk.guesses().find(|&position| {
            holdings.is_free(position)
                && (holdings.equals(position, message) || is_same(holdings, position) == Some(true))
        })
    }

    /// The message's pair, wherever it lies. An app's message without one gets its candidates.
    fn search(&mut self, place: usize, from: &mut dyn Destination) -> Result<Option<u64>> {
        let (one, holdings) = (&self.batch[place], &mut self.holdings);
        if let Some(position) = one.message.id().and_then(|id| holdings.showing(id))
            && holdings.is_free(position)
            && holdings.equals(position, &one.message)
        {
            return Ok(Some(position));
        }
        let is_app = matches!(self.provenance, Provenance::App { .. });
        self.finder.prepare(holdings, &self.batch, place, is_app, from)?;
        let equal = self.finder.equal(holdings, one)?;
        let (None, Provenance::App { reread }) = (equal, self.provenance) else { return Ok(equal) };
        let mut candidates = Vec::new();
        for position in self.finder.alike(holdings, &one.message)? {
            let Some(holding) = holdings.read(position, from)? else { continue };
            let likeness = likeness::compare(&holding, &one.message, reread);
            if self.renames.settles(&likeness) {
                self.finder.refund();
                return Ok(Some(position));
            } else if let Likeness::Doubtful(doubt) = likeness {
                candidates.push(PossiblePair { position, doubt });
            }
        }
        candidates.sort_by_key(|candidate| !candidate.doubt.is_same_chat);
        candidates.truncate(MAX_CANDIDATES);
        candidates.shrink_to_fit();
        self.batch[place].candidates = candidates;
        Ok(None)
    }
}

/// About how much memory a message's strings take.
fn weight(message: &Message) -> usize {
    message.size() + 64 * message.fields.len()
}
