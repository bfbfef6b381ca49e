//! Telling a chat or a sender that was renamed from another one with an equal message.
//!
//! One message cannot show which it is: a greeting goes to many chats in the same minute. A renamed
//! chat has the same *conversation*: several messages, by more than one person, with next to
//! nothing between or around them that only one of the two has.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Destination;
use super::holdings::{Holding, Holdings};
use super::likeness::{Doubt, Likeness, NameHash, Renaming};
use super::offered::{Offered, PossiblePair};
use super::provenance::{Provenance, Reread};
use crate::error::Result;
use crate::message::Message;

/// How many positions on each side of a pair are read for its stored chat's other messages.
const REACH: u64 = 32;
/// It takes this many pairs to make up for one place where the chats differ, since messages get
/// edited and deleted.
const PAIRS_PER_GAP: usize = 3;
/// Chats of two names that both go on, but differently, differ as much as in this many gaps.
const GAPS_PER_FORK: usize = 4;

/// What has been shown so far.
#[derive(Default)]
pub(super) struct Renames {
    chats: FxHashSet<Renaming>,
    senders: FxHashSet<SenderRenaming>,
    /// The chats of this input that have no name, and so may be other chats in the next.
    nameless: FxHashSet<NameHash>,
    /// For each chat, the second of a new message that was let go just before those in hand.
    let_go: FxHashMap<NameHash, i64>,
    /// That of this input's reader.
    reread: Option<Reread>,
}

/// A sender's new name counts only in the chat that has shown it.
#[derive(PartialEq, Eq, Hash)]
struct SenderRenaming {
    chat: Renaming,
    sender: Renaming,
}

/// The pairs that a chat of the input and a stored chat would have if they were one.
#[derive(Default)]
struct Case {
    /// Each pair's place among the offered messages, and its doubt.
    pairs: BTreeMap<usize, Doubt>,
    positions: BTreeSet<u64>,
}

fn second(message: &Message) -> Option<i64> {
    message.date.map(|date| date.unix_seconds())
}

impl Renames {
    pub(super) fn begin_input(&mut self, provenance: Provenance) {
        self.reread = match provenance {
            Provenance::App { reread } => Some(reread),
            Provenance::Plain => None,
        };
        let nameless = std::mem::take(&mut self.nameless);
        if !nameless.is_empty() {
            self.chats.retain(|chat| !nameless.contains(&chat.new));
        }
        self.let_go.clear();
    }

    /// Notes the messages that leave the sieve while more of their input is to come.
    pub(super) fn let_go(&mut self, offered: &[Offered]) {
        self.let_go.clear();
        for one in offered.iter().rev().take(REACH as usize).filter(|one| one.pair.is_none()) {
            self.let_go
                .extend(second(&one.message).map(|at| (NameHash::of_chat(&one.message), at)));
        }
    }

    /// Whether two messages that are so alike are the same, by what has been shown.
    pub(super) fn settles(&self, likeness: &Likeness) -> bool {
        match likeness {
            Likeness::Different => false,
            Likeness::Doubtful(Doubt { chat, sender, .. }) => {
                self.chats.contains(chat)
                    && sender.is_none_or(|sender| {
                        self.senders.contains(&SenderRenaming { chat: *chat, sender })
                    })
            }
            Likeness::Same => true,
        }
    }

    /// Weighs the doubts about the first `due` of the offered messages, with the rest as further
    /// evidence. Tells whether it has learnt of a new name.
    pub(super) fn judge(
        &mut self,
        offered: &[Offered],
        due: usize,
        holdings: &mut Holdings,
        from: &mut dyn Destination,
    ) -> Result<bool> {
        if offered[..due].iter().all(|one| one.candidates.is_empty()) {
            return Ok(false);
        }
        let chats = Vec::from_iter(offered.iter().map(|one| NameHash::of_chat(&one.message)));
        let known = self.chats.len() + self.senders.len();
        for (chat, case) in cases(offered, &chats, holdings) {
            let Some((&first, _)) = case.pairs.first_key_value().filter(|(first, _)| **first < due)
            else {
                continue;
            };
            let own = || (0..offered.len()).filter(|&place| chats[place] == chat.new);
            let senders = Vec::from_iter(case.pairs.values().filter_map(|doubt| doubt.sender));
            if self.chats.contains(&chat) || self.holds(chat, case, offered, own, holdings, from)? {
                self.chats.insert(chat);
                self.senders
                    .extend(senders.into_iter().map(|sender| SenderRenaming { chat, sender }));
                self.nameless.extend(offered[first].message.chat.is_none().then_some(chat.new));
            }
        }
        Ok(self.chats.len() + self.senders.len() > known)
    }

    /// Whether the two chats are one. `own` gives the places of the offered messages of the new one.
    fn holds<Places: Iterator<Item = usize>>(
        &self,
        chat: Renaming,
        case: Case,
        offered: &[Offered],
        own: impl Fn() -> Places,
        holdings: &mut Holdings,
        from: &mut dyn Destination,
    ) -> Result<bool> {
        let is_slight = case.pairs.values().all(|doubt| doubt.is_slight);
        let is_same_chat = case.pairs.values().all(|doubt| doubt.is_same_chat);
        if case.pairs.len() < 2 && !is_slight && !is_same_chat {
            return Ok(false);
        }
        let is_paired = |place: &usize| {
            case.pairs.contains_key(place) || is_same_chat && offered[*place].pair.is_some()
        };
        let paired = Vec::from_iter(own().filter(is_paired));
        // What one person sends to two chats shows nothing, so the busiest sender does not count.
        let mut sent = FxHashMap::<NameHash, usize>::default();
        for place in &paired {
            if case.pairs.get(place).is_none_or(|it| it.sender.is_none() && !it.has_same_id) {
                *sent.entry(NameHash::of_sender(&offered[*place].message)).or_default() += 1;
            }
        }
        let replies = paired.len() - sent.into_values().max().filter(|_| !is_slight).unwrap_or(0);
        if replies == 0 || paired.len() < 2 && !is_slight {
            return Ok(false);
        }
        let second_at = |place: usize| second(&offered[place].message);
        let unpaired = own().filter(|place| offered[*place].pair.is_none() && !is_paired(place));
        let only_offered =
            unpaired.filter_map(second_at).chain(self.let_go.get(&chat.new).copied());
        let Differences { gaps, forks } = Differences::between(
            paired.iter().copied().filter_map(second_at).collect(),
            only_offered.collect(),
            only_stored(chat.old, &case.positions, self.reread, holdings, from)?,
        );
        let weight = gaps + forks * if is_same_chat { 1 } else { GAPS_PER_FORK };
        Ok(weight * PAIRS_PER_GAP <= paired.len() && gaps + forks < replies)
    }
}

/// Sorts the candidates by their two chats. `chats` has the chat of each offered message.
fn cases(offered: &[Offered], chats: &[NameHash], holdings: &Holdings) -> BTreeMap<Renaming, Case> {
    let senders = offered.iter().map(|one| NameHash::of_sender(&one.message));
    let present: FxHashSet<(NameHash, NameHash)> = chats.iter().copied().zip(senders).collect();
    let mut cases = BTreeMap::<Renaming, Case>::new();
    for (place, one) in offered.iter().enumerate() {
        for &PossiblePair { position, doubt } in &one.candidates {
            // Someone who still goes by the old name has not been renamed.
            let is_other = doubt.sender.is_some_and(|it| present.contains(&(chats[place], it.old)));
            if is_other || !holdings.is_free(position) {
                continue;
            }
            let case = cases.entry(doubt.chat).or_default();
            if !case.pairs.contains_key(&place) && case.positions.insert(position) {
                case.pairs.insert(place, doubt);
            }
        }
    }
    cases
}

/// The seconds of the messages of a stored chat that lie near the `paired` ones and have no pair.
fn only_stored(
    chat: NameHash,
    paired: &BTreeSet<u64>,
    reread: Option<Reread>,
    holdings: &mut Holdings,
    from: &mut dyn Destination,
) -> Result<Vec<i64>> {
    // No export has a placeholder or a notice that only an earlier reader stored.
    let is_dropped_today = |holding: &Holding| {
        holding.is_early && reread.is_some_and(|it| it(&holding.message.text).trim().is_empty())
    };
    let (mut seconds, mut read_to) = (Vec::new(), 0);
    for &middle in paired {
        for position in middle.saturating_sub(REACH).max(read_to)..middle + REACH {
            if !paired.contains(&position) && holdings.is_free(position) {
                let holding = holdings.read(position, from)?.filter(|it| !is_dropped_today(it));
                let message = holding.map(|holding| holding.message);
                seconds.extend(
                    message.filter(|it| NameHash::of_chat(it) == chat).as_ref().and_then(second),
                );
            }
        }
        read_to = middle + REACH;
    }
    Ok(seconds)
}

/// Where two chats differ.
#[derive(Default)]
struct Differences {
    /// The times between one pair and the next in which either has a message of its own.
    gaps: usize,
    /// The ends, 0 to 2, beyond which both have. If only one has, it is merely the longer export.
    forks: usize,
}

impl Differences {
    /// Each list has the seconds of some messages.
    fn between(mut paired: Vec<i64>, only_offered: Vec<i64>, only_stored: Vec<i64>) -> Differences {
        paired.sort_unstable();
        let (Some(first), Some(last)) = (paired.first(), paired.last()) else {
            return Differences::default();
        };
        let inside = only_offered.iter().chain(&only_stored).filter(|&at| first < at && at < last);
        let gaps = BTreeSet::from_iter(inside.map(|at| paired.partition_point(|own| own <= at)));
        let both = |is_beyond: &dyn Fn(&i64) -> bool| {
            usize::from(only_offered.iter().any(is_beyond) && only_stored.iter().any(is_beyond))
        };
        let forks = both(&|at| at <= first && at < last) + both(&|at| at >= last);
        Differences { gaps: gaps.len(), forks }
    }
}
