//! Recognising a message with an id or a date that the archive already holds.
//!
//! Each stored message stands in for one message of an input at most, so an input that has a
//! message twice where the archive has it once adds it once.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::index::{Fingerprint, Shard};
use crate::message::Message;
use crate::store::{BitSet, Cursor};

/// The most messages of one write that are remembered in memory. Past it they are put in a
/// segment before the next input, and found there.
const MAX_RECENT: usize = 50_000;

/// A segment's place and an ordinal in it.
type Place = (usize, u32);

pub(super) struct Duplicates {
    shard: Arc<Shard>,
    /// For each segment, the messages that this input has used up: by ordinal, and by the place of
    /// their fingerprints, which lets a run of equal messages be passed at once.
    claimed: Vec<(BitSet, BitSet)>,
    /// The messages after the last one compared, with their running numbers. An export
    /// mostly comes in the order in which it was stored.
    ahead: FxHashMap<Place, (u64, Message)>,
    /// How many messages to read ahead next time. It grows while reading ahead pays.
    run: u32,
    /// This write's messages from earlier inputs that `shard` lacks, and how many there are of each.
    recent: FxHashMap<Fingerprint, u32>,
    recent_claimed: FxHashMap<Fingerprint, u32>,
    /// Those from this input.
    added: Vec<Fingerprint>,
    remembered: usize,
}

impl Duplicates {
    pub(super) fn new(shard: Arc<Shard>) -> Duplicates {
        let (claimed, ahead, recent, recent_claimed, added) = Default::default();
        Duplicates { shard, claimed, ahead, run: 1, recent, recent_claimed, added, remembered: 0 }
    }

    /// Notes a message that this write has added.
    pub(super) fn remember(&mut self, fingerprint: Fingerprint) {
        self.remembered += 1;
        if !self.has_forgotten() {
            self.added.push(fingerprint);
        }
    }

    /// Whether it has to be made anew, on a shard with this write's messages, before another input.
    pub(super) fn has_forgotten(&self) -> bool {
        self.remembered > MAX_RECENT
    }

    pub(super) fn begin_input(&mut self) {
        self.added
            .drain(..)
            .for_each(|fingerprint| *self.recent.entry(fingerprint).or_default() += 1);
        self.recent_claimed = FxHashMap::default();
        self.claimed = vec![Default::default(); self.shard.store.segments.len()];
    }

    /// Uses up a stored message that equals this one in every field, if one is left.
    pub(super) fn claim(&mut self, message: &Message, fingerprint: Fingerprint) -> Result<bool> {
        if let Some(&held) = self.recent.get(&fingerprint) {
            let claimed = self.recent_claimed.entry(fingerprint).or_default();
            if *claimed < held {
                *claimed += 1;
                return Ok(true);
            }
        }
        let shard = Arc::clone(&self.shard);
        for segment in 0..shard.store.segments.len() {
            let (places, ordinal_at) = shard.index(segment)?.candidates(fingerprint)?;
            let mut place = self.claimed[segment].1.first_absent(places.start);
            while place < places.end {
                let ordinal = ordinal_at(place);
                let is_claimed = self.claim_at((segment, ordinal), message, false)?;
                if !self.is_free((segment, ordinal)) {
                    self.claimed[segment].1.insert(place);
                }
                if is_claimed {
                    return Ok(true);
                }
                place = self.claimed[segment].1.first_absent(place + 1);
            }
        }
        // An export of this archive shows the running numbers as ids.
        let number = message
            .id()
            .and_then(|id| id.parse().ok())
            .filter(|_| shard.store.manifest.has_bare_numbers);
        let place = number.map(|number| shard.store.locate(number)).transpose()?.flatten();
        place.map_or(Ok(false), |place| self.claim_at(place, message, true))
    }

    /// Whether there is a message here that is neither deleted nor used up.
    fn is_free(&self, (place, ordinal): Place) -> bool {
        let segment = &self.shard.store.segments[place];
        ordinal < segment.messages()
            && !segment.is_deleted(ordinal)
            && !self.claimed[place].0.contains(ordinal)
    }

    fn claim_at(&mut self, place: Place, message: &Message, as_shown: bool) -> Result<bool> {
        if !self.is_free(place) {
            return Ok(false);
        }
        let (segment, ordinal) = (&self.shard.store.segments[place.0], place.1);
        if !self.ahead.contains_key(&place) {
            self.run = if self.ahead.len() * 2 <= self.run as usize {
                (self.run * 4).min(1024)
            } else {
                1
            };
            let end = segment
                .ordinals(segment.block_of(ordinal))
                .end
                .min(ordinal.saturating_add(self.run));
            let mut cursor = Cursor::new(segment);
            self.ahead = (ordinal..end)
                .map(|at| Ok(((place.0, at), cursor.message(at)?)))
                .collect::<Result<_>>()?;
        }
        let Some((number, stored)) = self.ahead.remove(&place) else { return Ok(false) };
        let equal = same(&if as_shown { stored.numbered(number) } else { stored }, message);
        if equal {
            self.claimed[place.0].0.insert(ordinal);
        }
        Ok(equal)
    }
}

/// Whether two messages are equal in every field, in whatever order they have them.
fn same(a: &Message, b: &Message) -> bool {
    fn sorted(message: &Message) -> Vec<(&str, &str)> {
        let mut fields: Vec<_> = message.fields().collect();
        fields.sort_unstable();
        fields
    }
    a == b
        || (&a.text, &a.id, &a.sender, &a.chat, a.date, sorted(a))
            == (&b.text, &b.id, &b.sender, &b.chat, b.date, sorted(b))
}
