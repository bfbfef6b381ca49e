//! Settling a pair that is in doubt, by the messages around it.
//!
//! One equal message shows nothing, since a greeting goes to many chats in the same minute. A chat
//! that was renamed, or exported with another clock, has the same *conversation*: a stretch in which
//! the input and the archive have the same messages one after another. So the two are walked side by
//! side from the pair, in both directions. A *fork* is an end of that stretch at which both chats go
//! on, but differently. Two chats with one exchange in common have forks, and a renamed chat has one
//! only where a message was deleted or edited, so a fork calls for a longer conversation.
//!
//! What is shown holds for the rest of the input. It depends on the two rows of messages and hardly
//! on what was added since, so a second import of the same file comes to the same result.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Provenance;
use super::digest::{ChatKey, Digest, EARLIER, GONE, NAMELESS, NO_NAME, NameHash, STARTS_CHAT};
use super::held::Held;
use super::rule::{self, ChatClaim, Doubts, SenderClaim};
use crate::error::Result;

/// The messages that are walked on each side of a pair.
pub(super) const REACH: usize = 32;

/// How many different texts a conversation needs.
struct Enough {
    plain: usize,
    with_fork: usize,
}

const FOR_RENAME: Enough = Enough { plain: 5, with_fork: 12 };
/// The same when the messages also have the same ids, which each chat may count from 1.
const FOR_RENAME_WITH_IDS: Enough = Enough { plain: 2, with_fork: 5 };
const FOR_OTHER_CLOCK: Enough = Enough { plain: 3, with_fork: 6 };
/// A sender's new name needs this many different texts, or one less if one of them lies inside a conversation.
const TEXTS_FOR_SENDER: usize = 3;
/// A chat has no more claims than this, which bounds the look-ups for each of its messages.
const MAX_CLAIMS: usize = 16;

/// A message of the input.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) digest: Digest,
    pub(super) is_paired: bool,
}

/// Some consecutive messages of the input.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    pub(super) rows: &'a [Row],
    /// Whether the input goes on after them.
    pub(super) has_more: bool,
    pub(super) provenance: Provenance,
}

impl Rows<'_> {
    /// Whether a message within reach of this row is equal to `held`.
    fn has_near(&self, row: usize, held: &Digest) -> bool {
        let near = row.saturating_sub(REACH)..self.rows.len().min(row + REACH + 1);
        self.rows[near].iter().any(|row| row.digest.content == held.content)
    }
}

/// A row, and the held message that it may be the same as.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub(super) row: usize,
    pub(super) position: u64,
    pub(super) held: Digest,
    pub(super) doubts: Doubts,
}

/// What lies just past one end of a conversation.
#[derive(Clone, Copy, Default)]
struct End {
    input_goes_on: bool,
    /// The input's next message is known to be held somewhere else.
    is_next_row_paired: bool,
    held_goes_on: bool,
}

impl End {
    fn is_fork(self) -> bool {
        self.input_goes_on && self.held_goes_on
    }
}

struct Conversation {
    pairs: Vec<Pair>,
    /// The ends before and after it, in the order of the input.
    ends: [End; 2],
}

#[derive(Default)]
pub(super) struct Evidence {
    /// What has been shown in this input, by the input's chat.
    chats: FxHashMap<ChatKey, Vec<ChatClaim>>,
    senders: FxHashSet<SenderClaim>,
    /// How many claims have been shown in all.
    pub(super) shown: usize,
    /// The different texts in this batch that speak for each sender's new name.
    votes: FxHashMap<SenderClaim, Vec<u64>>,
    /// Who writes in which chat of this batch. It is worked out when it is first needed.
    writers: Option<FxHashSet<(ChatKey, NameHash)>>,
}

impl Evidence {
    pub(super) fn begin_batch(&mut self) {
        self.votes.clear();
        self.writers = None;
    }

    /// The held chats that this chat of the input has been shown to be.
    #[inline]
    pub(super) fn claims_of(&self, chat: ChatKey) -> &[ChatClaim] {
        self.chats.get(&chat).map_or(&[], Vec::as_slice)
    }

    /// Whether the two chats of `claim` have been shown to be one, with whichever clock.
    fn knows_names(&self, claim: ChatClaim) -> bool {
        self.claims_of(claim.new).iter().any(|shown| shown.held == claim.held)
    }

    fn knows_chat(&self, claim: Option<ChatClaim>) -> bool {
        match claim {
            None => true,
            Some(claim) if claim.shift == 0 => self.knows_names(claim),
            Some(claim) => self.claims_of(claim.new).iter().any(|shown| shown.agrees_with(&claim)),
        }
    }

    /// Whether what has been shown so far leaves no doubt.
    pub(super) fn settles(&self, doubts: Doubts) -> bool {
        self.knows_chat(doubts.chat) && doubts.sender.is_none_or(|it| self.senders.contains(&it))
    }

    /// Looks at the messages around a pair that is in doubt, and notes what they show.
    pub(super) fn weigh(&mut self, pair: Pair, input: Rows, held: &mut Held) -> Result<()> {
        if pair.doubts.sender.is_some_and(|claim| self.is_ruled_out(claim, input)) {
            return Ok(());
        }
        if self.knows_chat(pair.doubts.chat) {
            return self.weigh_sender(pair, input, held);
        }
        let Some(mut claim) = pair.doubts.chat else { return Ok(()) };
        claim.is_other_name &= !self.knows_names(claim);
        let conversation = self.conversation_around(pair, input, held)?;
        // One message does not show that an input is a second nameless chat as well.
        let is_other_nameless =
            |shown: &ChatClaim| shown.held != claim.held && shown.held.name == NO_NAME;
        if pair.held.is(NAMELESS)
            && conversation.texts() < 2
            && self.claims_of(claim.new).iter().any(is_other_nameless)
        {
            return Ok(());
        }
        if self.claims_of(claim.new).len() < MAX_CLAIMS && conversation.shows(claim, pair, input) {
            self.chats.entry(claim.new).or_default().push(claim);
            self.senders.extend(conversation.pairs.iter().filter_map(|pair| pair.doubts.sender));
            self.shown += 1;
            if pair.held.is(NAMELESS) && claim.held.id != NO_NAME {
                held.nameless.go_on_with(claim.held.id);
            }
        }
        Ok(())
    }

    fn weigh_sender(&mut self, pair: Pair, input: Rows, held: &mut Held) -> Result<()> {
        let Some(claim) = pair.doubts.sender else { return Ok(()) };
        let texts = self.votes.entry(claim).or_default();
        if !texts.contains(&pair.held.text) {
            texts.push(pair.held.text);
        }
        let mut votes = texts.len();
        if votes + 1 == TEXTS_FOR_SENDER {
            let pairs = self.conversation_around(pair, input, held)?.pairs;
            let has_earlier = pairs.iter().any(|other| other.row < pair.row);
            let has_later = pairs.iter().any(|other| other.row > pair.row);
            votes += usize::from(has_earlier && has_later);
        }
        if votes >= TEXTS_FOR_SENDER {
            self.shown += usize::from(self.senders.insert(claim));
        }
        Ok(())
    }

    /// Someone who still writes under the old name has not been renamed.
    fn is_ruled_out(&mut self, claim: SenderClaim, input: Rows) -> bool {
        let writer = |row: &Row| (row.digest.chat, row.digest.sender);
        let writers = self.writers.get_or_insert_with(|| input.rows.iter().map(writer).collect());
        writers.contains(&(claim.chat, claim.held))
    }

    /// A chat may be held in the reverse of the input's order, so both ways are tried.
    fn conversation_around(
        &mut self,
        pair: Pair,
        input: Rows,
        held: &mut Held,
    ) -> Result<Conversation> {
        let mut in_order = |order: i64| -> Result<Conversation> {
            let mut pairs = vec![pair];
            let before = self.walk(pair, -1, -order, input, held, &mut pairs)?;
            let after = self.walk(pair, 1, order, input, held, &mut pairs)?;
            Ok(Conversation { pairs, ends: [before, after] })
        };
        let same = in_order(1)?;
        if same.pairs.len() > 2 {
            return Ok(same);
        }
        let reversed = in_order(-1)?;
        Ok(if reversed.pairs.len() > same.pairs.len() { reversed } else { same })
    }

    /// Goes from `start` through the input by `row_step` and through the archive by `held_step`, and
    /// adds to `pairs` for as long as the two agree.
    fn walk(
        &mut self,
        start: Pair,
        row_step: isize,
        held_step: i64,
        input: Rows,
        held: &mut Held,
        pairs: &mut Vec<Pair>,
    ) -> Result<End> {
        let chat = input.rows[start.row].digest.chat;
        for distance in 1..=REACH {
            let row = start.row.wrapping_add_signed(row_step * distance as isize);
            let position = start.position.wrapping_add_signed(held_step * distance as i64);
            let next = input.rows.get(row).filter(|next| next.digest.chat == chat);
            let stored =
                held.digest(position)?.filter(|it| it.is(GONE) || it.chat == start.held.chat);
            if let (Some(next), Some(stored)) = (next, stored) {
                // Nothing is known of a message that was deleted from the archive.
                if stored.is(GONE) {
                    continue;
                }
                if let Some(doubts) = rule::compare(&stored, &next.digest, input.provenance)
                    && says_the_same(doubts.chat, start.doubts.chat)
                    && !doubts.sender.is_some_and(|claim| self.is_ruled_out(claim, input))
                {
                    pairs.push(Pair { row, position, held: stored, doubts });
                    continue;
                }
            }
            // One that this input has too is what an earlier import of it added. In a nameless
            // chat that is not paired yet.
            let is_of_input = |it: Digest| {
                held.is_paired(position) || it.is(NAMELESS) && input.has_near(start.row, &it)
            };
            return Ok(End {
                input_goes_on: next.is_some() || row == input.rows.len() && input.has_more,
                is_next_row_paired: next.is_some_and(|next| next.is_paired),
                held_goes_on: stored.is_some_and(|it| !it.is(GONE) && !is_of_input(it)),
            });
        }
        Ok(End { input_goes_on: true, ..End::default() })
    }
}

fn says_the_same(one: Option<ChatClaim>, other: Option<ChatClaim>) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => one.agrees_with(&other),
        _ => one == other,
    }
}

impl Conversation {
    fn texts(&self) -> usize {
        FxHashSet::from_iter(self.pairs.iter().map(|pair| pair.held.text)).len()
    }

    fn is_long_enough(&self, enough: Enough) -> bool {
        let has_fork = self.ends.iter().any(|end| end.is_fork());
        self.texts() >= if has_fork { enough.with_fork } else { enough.plain }
    }

    /// Whether it is all that either side has of the chat.
    fn is_whole_chat(&self) -> bool {
        self.ends.iter().all(|end| !end.input_goes_on && !end.held_goes_on)
    }

    /// The messages that are not by the busiest sender, who may have sent the same to many chats.
    fn replies(&self) -> usize {
        let mut sent = FxHashMap::<NameHash, usize>::default();
        for pair in self.pairs.iter().filter(|pair| pair.doubts.sender.is_none()) {
            *sent.entry(pair.held.sender).or_default() += 1;
        }
        self.pairs.len() - sent.into_values().max().unwrap_or(0)
    }

    /// Whether it shows the `claim` of the pair that it lies around.
    fn shows(&self, claim: ChatClaim, pair: Pair, input: Rows) -> bool {
        if claim.shift != 0 {
            let is_short_but_whole = self.is_whole_chat() && self.texts() >= 2;
            if !self.is_long_enough(FOR_OTHER_CLOCK) && !is_short_but_whole {
                return false;
            }
        }
        if !claim.is_other_name {
            // Without a shift, it is only the running numbers of two archives that differ.
            return claim.shift != 0 || self.texts() >= 2;
        }
        let new = &input.rows[pair.row].digest;
        if rule::has_same_id(&pair.held, new) {
            return self.is_long_enough(FOR_RENAME_WITH_IDS);
        }
        self.is_long_enough(FOR_RENAME) && self.replies() >= 2
            || self.shows_nameless_chat(&pair.held, new)
    }

    /// Less will do where a chat has no name, since nothing says that it is another.
    fn shows_nameless_chat(&self, held: &Digest, new: &Digest) -> bool {
        let [before, after] = self.ends;
        if self.pairs.iter().any(|pair| pair.doubts.sender.is_some()) {
            return false;
        }
        // Earlier releases and programs stored all such chats as one, so their ends are not known.
        if held.is(NAMELESS) && held.chat.id == NO_NAME {
            let is_whole_input = !before.input_goes_on && !after.input_goes_on;
            let is_likely = new.is(NAMELESS) || held.is(EARLIER);
            return is_likely && (is_whole_input || self.texts() >= 2) || self.texts() >= 3;
        }
        // Two exports of one chat begin alike, and the shorter one is all in the longer.
        let has_own_next = |end: End| end.input_goes_on && !end.is_next_row_paired;
        let starts_held_chat = match held.is(NAMELESS) {
            true => self.pairs.iter().any(|pair| pair.held.is(STARTS_CHAT)),
            false => !before.held_goes_on,
        };
        // The input may also reach further back, if it has all of a chat in which somebody replied.
        let is_whole_exchange = !after.held_goes_on && self.texts() >= 2 && self.replies() >= 1;
        let begins_alike = !has_own_next(before) || is_whole_exchange;
        if !starts_held_chat || !begins_alike || has_own_next(after) && after.held_goes_on {
            return false;
        }
        match (held.is(NAMELESS), new.is(NAMELESS)) {
            (true, true) => true,
            (false, false) => false,
            _ => self.replies() >= 1 && (self.texts() >= 3 || self.is_whole_chat()),
        }
    }
}
