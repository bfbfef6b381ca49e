//! Pairing an input's messages with held ones, a batch at a time.
//!
//! A batch is gone through three times, from the surest pairs to the least sure, so that none takes
//! a held message that fits another better:
//!
//! 1. Messages that are equal in every field.
//! 2. Those that the `rule` calls the same, at once or on `evidence`.
//! 3. Those that the readers of an earlier release stored otherwise.

use super::catalog::{Entry, Question};
use super::changes::Changes;
use super::digest::{DATED, Digest, Fingerprint, NAMELESS, NUMERIC_ID, TEXT_ID};
use super::evidence::{Evidence, Pair, REACH, Row, Rows};
use super::held::{ANY_TEXT, Held};
use super::rule::{self, HOUR, MAX_SHIFT, is_zone_shift};
use super::wanted::Wanted;
use super::{EarlierReaders, Limits, Provenance, Surroundings};
use crate::error::Result;
use crate::message::Message;
use crate::store::Snapshot;

/// The most held messages that one is compared with: of its own chat at the same moment, and of any
/// other kind. Past that, it is kept.
const MAX_IN_CHAT: usize = 1024;
const MAX_OTHERS: usize = 64;

/// A message of the input, and what has become of it.
pub(super) struct Offered {
    pub(super) message: Message,
    pub(super) digest: Digest,
    pub(super) fingerprint: Fingerprint,
    pub(super) is_held: bool,
}

pub(super) struct Pairing {
    limits: Limits,
    provenance: Provenance,
    /// The messages that wait, and about the memory that they take.
    batch: Vec<Offered>,
    batch_bytes: usize,
    /// The last few messages before the batch, as evidence, and then one for each of the batch.
    rows: Vec<Row>,
    pub(super) held: Held,
    evidence: Evidence,
    pub(super) changes: Changes,
    /// The position of the last held message that an earlier reader was found to have misread.
    last_misread: Option<u64>,
    /// Room for the positions of one message's candidates.
    found: Vec<u64>,
}

impl Pairing {
    pub(super) fn new(store: &Snapshot, limits: Limits) -> Result<Pairing> {
        Ok(Pairing {
            limits,
            provenance: Provenance::Plain,
            batch: Vec::new(),
            batch_bytes: 0,
            rows: Vec::new(),
            held: Held::new(store, limits.catalog)?,
            evidence: Evidence::default(),
            changes: Changes::default(),
            last_misread: None,
            found: Vec::new(),
        })
    }

    pub(super) fn begin_input(&mut self, provenance: Provenance) {
        self.provenance = provenance;
        self.rows.clear();
        self.last_misread = None;
        self.evidence = Evidence::default();
        self.held.begin_input();
    }

    pub(super) fn is_from_app(&self) -> bool {
        matches!(self.provenance, Provenance::App(_))
    }

    /// Whether the input's next message has to be pushed, to be paired or to keep its place.
    #[inline]
    pub(super) fn has_to_see(&self, digest: &Digest) -> bool {
        self.held.has_any() && (!digest.is_bare() || !self.batch.is_empty())
    }

    /// Takes the input's next message, and tells whether the batch is full.
    #[inline]
    pub(super) fn push(&mut self, offered: Offered) -> bool {
        self.batch_bytes += weight(&offered.message);
        self.rows.push(Row { digest: offered.digest, is_paired: false });
        self.batch.push(offered);
        self.batch.len() >= self.limits.batch_messages
            || self.batch_bytes >= self.limits.batch_bytes
    }

    /// Gives the messages whose fate is settled. If the input `has_more`, the last few wait for the
    /// next batch, so that no doubt is weighed without what follows it.
    pub(super) fn settle(&mut self, has_more: bool) -> Result<Vec<Offered>> {
        if self.batch.is_empty() {
            return Ok(Vec::new());
        }
        let first = self.rows.len() - self.batch.len();
        let waiting = if has_more { REACH.min(self.batch.len() / 2) } else { 0 };
        let due = first..self.rows.len() - waiting;
        let messages = self.batch.iter().map(|offered| &offered.message);
        let earlier = match self.provenance {
            Provenance::App(readers) if self.held.has_earlier() => Some(readers),
            _ => None,
        };
        self.held.prepare(&Wanted::new(messages, self.is_from_app(), earlier))?;

        (first..self.rows.len()).for_each(|row| self.pair_equal(row));
        self.evidence.begin_batch();
        loop {
            // What one pair shows may settle those before it.
            let shown = self.evidence.shown;
            (first..self.rows.len()).try_for_each(|row| self.pair_by_rule(row, has_more))?;
            if self.evidence.shown == shown {
                break;
            }
        }
        if let Some(readers) = earlier {
            due.clone().try_for_each(|row| self.pair_with_earlier(row, readers))?;
        }

        let mut rest = Vec::with_capacity(if has_more { self.batch.len() } else { 0 });
        rest.extend(self.batch.drain(due.len()..));
        let mut settled = std::mem::replace(&mut self.batch, rest);
        for (offered, row) in settled.iter_mut().zip(&self.rows[due.clone()]) {
            offered.is_held = row.is_paired;
        }
        self.rows.drain(..due.end.saturating_sub(REACH + 1));
        self.batch_bytes = self.batch.iter().map(|offered| weight(&offered.message)).sum();
        Ok(settled)
    }

    /// The digest in this row, if it is still to be paired.
    #[inline]
    fn unpaired(&self, row: usize) -> Option<Digest> {
        let Row { digest, is_paired } = self.rows[row];
        (!is_paired && !digest.is_bare()).then_some(digest)
    }

    fn message(&self, row: usize) -> &Message {
        &self.batch[row + self.batch.len() - self.rows.len()].message
    }

    fn pair(&mut self, row: usize, position: u64) {
        self.rows[row].is_paired = true;
        self.held.pair(position);
    }

    fn pair_equal(&mut self, row: usize) {
        let Some(new) = self.unpaired(row) else { return };
        // An equal message may be of another nameless chat.
        if self.is_from_app() && new.is(NAMELESS) {
            return;
        }
        self.found.clear();
        let question = Question::exact(new.time, new.text, new.chat.name, new.whole());
        self.held.find(question, 1, |_| true, &mut self.found);
        if let Some(&position) = self.found.first() {
            self.pair(row, position);
        }
    }

    fn pair_by_rule(&mut self, row: usize, has_more: bool) -> Result<()> {
        let Some(new) = self.unpaired(row) else { return Ok(()) };
        self.find_candidates(&new);
        let mut doubtful = Vec::new();
        for index in 0..self.found.len() {
            let position = self.found[index];
            let Some(held) = self.held.digest(position)? else { continue };
            let Some(doubts) = rule::compare(&held, &new, self.provenance) else { continue };
            let pair = Pair { row, position, held, doubts };
            if self.evidence.settles(doubts) {
                self.accept(pair);
                return Ok(());
            }
            doubtful.push(pair);
        }
        for pair in doubtful {
            let input = Rows { rows: &self.rows, has_more, provenance: self.provenance };
            self.evidence.weigh(pair, input, &mut self.held)?;
            if self.evidence.settles(pair.doubts) {
                self.accept(pair);
                break;
            }
        }
        Ok(())
    }

    fn accept(&mut self, pair: Pair) {
        self.pair(pair.row, pair.position);
        let offered = &self.batch[pair.row + self.batch.len() - self.rows.len()];
        let held_names = || self.held.names_at(pair.position, &pair.held);
        self.changes.note(&pair.held, &offered.digest, &offered.message, held_names);
    }

    /// Fills `found` with the free messages that have the text of `new` and may be it, the likeliest first.
    fn find_candidates(&mut self, new: &Digest) {
        let Pairing { held, evidence, found, .. } = self;
        let Digest { time, text, .. } = *new;
        let chat = new.chat.name;
        found.clear();
        if !matches!(self.provenance, Provenance::App(_)) {
            // Its id may be what `export` showed for a message without one.
            if new.is(NUMERIC_ID) {
                held.find(
                    Question::exact(time, text, chat, new.content),
                    MAX_IN_CHAT,
                    |_| true,
                    found,
                );
                if matches!(self.provenance, Provenance::Export) {
                    held.find(Question::in_chat(time, text, chat), MAX_OTHERS, |_| true, found);
                }
            }
            return;
        }
        held.find(Question::in_chat(time, text, chat), MAX_IN_CHAT, |_| true, found);
        for claim in evidence.claims_of(new.chat) {
            if claim.held.name != chat {
                held.find(
                    Question::in_chat(time, text, claim.held.name),
                    MAX_IN_CHAT,
                    |_| true,
                    found,
                );
            }
            if claim.shift != 0 {
                for shift in [claim.shift, claim.shift - HOUR, claim.shift + HOUR] {
                    let question =
                        Question::in_chat(time.wrapping_sub(shift), text, claim.held.name);
                    held.find(question, MAX_IN_CHAT, |_| true, found);
                }
            }
        }
        held.find(Question::anywhere(time, text), MAX_OTHERS, |entry| entry.chat != chat, found);
        if new.is(DATED) {
            find_in_other_zones(held, new, text, found);
        }
    }

    fn pair_with_earlier(&mut self, row: usize, readers: &dyn EarlierReaders) -> Result<()> {
        let Some(new) = self.unpaired(row) else { return Ok(()) };
        let misread_date = self.message(row).date.and_then(|date| readers.misread_date(date));
        let after_misread = self.last_misread.map(|position| position + 1);
        let Pairing { held, found, .. } = self;
        let chat = new.chat.name;
        found.clear();
        held.find(Question::in_chat(new.time, ANY_TEXT, chat), MAX_OTHERS, |_| true, found);
        held.find(Question::anywhere(new.time, ANY_TEXT), MAX_OTHERS, |it| it.chat != chat, found);
        if new.is(DATED) && new.is(TEXT_ID) {
            held.find(Question::anywhere(new.id, ANY_TEXT), MAX_OTHERS, |_| true, found);
        }
        if new.is(DATED) && readers.shifted_dates() {
            find_in_other_zones(held, &new, ANY_TEXT, found);
        }
        if let Some(second) = misread_date {
            held.find(Question::anywhere(second, ANY_TEXT), MAX_OTHERS, |_| true, found);
        }
        if let Some(position) = after_misread
            && held.is_free_and_earlier(position)?
        {
            found.push(position);
        }
        for index in 0..self.found.len() {
            let position = self.found[index];
            let Some(held) = self.held.digest(position)? else { continue };
            let Some(stored) = self.held.stored_message(position) else { continue };
            let is_same_chat = rule::is_same_chat(&held, &new) == Some(true)
                || self.evidence.claims_of(new.chat).iter().any(|claim| claim.held == held.chat);
            let follows_misread = Some(position) == after_misread;
            let surroundings = Surroundings { is_same_chat, follows_misread };
            if readers.made(&stored.message, self.message(row), surroundings) {
                self.last_misread = Some(position);
                self.pair(row, position);
                break;
            }
        }
        Ok(())
    }
}

/// Adds to `found` the messages with this text in the chat of `new` whose dates differ from its own
/// as time zones do.
fn find_in_other_zones(held: &mut Held, new: &Digest, text: u64, found: &mut Vec<u64>) {
    for (question, day) in Question::around(new.time, MAX_SHIFT, text) {
        let is_wanted = |entry: &Entry| {
            entry.chat == new.chat.name && is_zone_shift(new.time - day - i64::from(entry.second))
        };
        held.find(question, MAX_OTHERS, is_wanted, found);
    }
}

/// About how much memory a message's strings take.
fn weight(message: &Message) -> usize {
    message.size() + 64 * message.fields.len()
}
