//! An account of what a writer is about to delete, for showing to the person who asked for it.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::message::Message;
use crate::store::{Cursor, Manifest, NumberedMessage, Snapshot};

/// The messages that a [`Writer`](crate::Writer) will delete if it is committed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deletions {
    /// How many of them each chat has, largest first. `None` stands for those without a chat.
    pub chats: Vec<(Option<String>, u64)>,
    /// The same by sender.
    pub senders: Vec<(Option<String>, u64)>,
    /// Some of them, evenly spread from the first to the last in import order.
    pub examples: Vec<Message>,
}

/// Counts of messages by a name.
#[derive(Default)]
struct NameCounts {
    named: BTreeMap<String, u64>,
    nameless: u64,
}

impl NameCounts {
    fn count(&mut self, name: Option<&str>) {
        let Some(name) = name else { return self.nameless += 1 };
        match self.named.get_mut(name) {
            Some(count) => *count += 1,
            None => drop(self.named.insert(name.into(), 1)),
        }
    }

    fn largest_first(self) -> Vec<(Option<String>, u64)> {
        let mut counts = Vec::from_iter(self.named.into_iter().map(|(name, n)| (Some(name), n)));
        counts.extend((self.nameless > 0).then_some((None, self.nameless)));
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }
}

impl Deletions {
    /// What `next` has deleted and `store` has not.
    pub(super) fn between(store: &Snapshot, next: &Manifest, examples: usize) -> Result<Deletions> {
        let sets = Vec::from_iter(store.segments.iter().zip(&next.segments).map(|(old, new)| {
            let mut set = new.deleted.clone();
            set.subtract(&old.entry.deleted);
            set
        }));
        let total: u64 = sets.iter().map(|set| set.count()).sum();
        let wanted = total.min(examples as u64);
        let place_of = |example: u64| {
            (u128::from(example) * u128::from(total - 1) / u128::from(wanted.max(2) - 1)) as u64
        };
        let mut places = (0..wanted).map(place_of).peekable();
        let (mut chats, mut senders) = (NameCounts::default(), NameCounts::default());
        let (mut examples, mut place) = (Vec::new(), 0);
        for (segment, set) in store.segments.iter().zip(&sets) {
            let mut cursor = Cursor::passing(segment);
            for ordinal in set.iter() {
                cursor.detail(ordinal, |details, row| {
                    chats.count(details.chat(row)?.as_deref());
                    senders.count(details.sender(row)?.as_deref());
                    Some(())
                })?;
                if places.next_if_eq(&place).is_some() {
                    let NumberedMessage { number, message } = cursor.message(ordinal)?;
                    examples.push(message.numbered(number));
                }
                place += 1;
            }
        }
        Ok(Deletions { chats: chats.largest_first(), senders: senders.largest_first(), examples })
    }
}
