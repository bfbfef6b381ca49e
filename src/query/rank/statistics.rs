//! What scores depend on besides the message itself.

use std::collections::BTreeMap;

use crate::error::{Error, ErrorKind, Result};
use crate::query::find::{Findings, Scope};
use crate::query::plan::ClauseKey;

/// The start of the bytes. Another release may plan or score a query in another way.
const MARK: &str = concat!("boghum ", env!("CARGO_PKG_VERSION"), " statistics\n");

/// How many messages and words some archives have, and how many messages hold each word of one query.
///
/// They add up, so archives in different processes can rank as one collection, in two rounds. First
/// each gives its [`Search::statistics`](crate::Search::statistics), and then each ranks
/// [with the sum](crate::Search::with_statistics). Deleted messages count until they are erased.
///
/// ```
/// use boghum::{Archive, Language, Message, Query, SearchStatistics};
///
/// let mut shards = Vec::new();
/// for text in ["kitab bar", "chay bar"] {
///     let shard = Archive::in_memory(Language::Uyghur)?;
///     let mut writer = shard.writer()?;
///     writer.add(Message::new(text))?;
///     writer.commit()?;
///     shards.push(shard);
/// }
/// let (query, mut sum) = (Query::words("kitab"), SearchStatistics::default());
/// for shard in &shards {
///     let sent = shard.search(&query)?.statistics().to_bytes();
///     sum.merge(&SearchStatistics::from_bytes(&sent)?);
/// }
/// let apart = shards[0].search(&query)?.with_statistics(&sum).top(1)?;
/// assert_eq!(apart[0].score(), Archive::search_all(&shards, &query)?.top(1)?[0].score());
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SearchStatistics {
    pub(super) messages: u64,
    pub(super) words: u64,
    /// For each place in a clause as it was typed, the sum of the lengths of its terms' lists.
    pub(super) holders: BTreeMap<ClauseKey, Vec<u64>>,
}

impl SearchStatistics {
    /// Adds those of other archives, for the same query.
    pub fn merge(&mut self, other: &SearchStatistics) {
        self.messages = self.messages.saturating_add(other.messages);
        self.words = self.words.saturating_add(other.words);
        for (&key, holders) in &other.holders {
            self.add_holders(key, holders.len(), holders.iter().copied());
        }
    }

    /// Bytes to send to another process that runs the same release. They are not for storing.
    pub fn to_bytes(&self) -> Vec<u8> {
        let parts = (self.messages, self.words, &self.holders);
        postcard::to_extend(&parts, Vec::from(MARK)).expect("a vector has room for any numbers")
    }

    /// Reads what [`SearchStatistics::to_bytes`] gave. Fails with [`ErrorKind::Version`] if another
    /// release wrote it.
    pub fn from_bytes(bytes: &[u8]) -> Result<SearchStatistics> {
        let Some(parts) = bytes.strip_prefix(MARK.as_bytes()) else {
            let why = "these are not the search statistics of this release of boghum";
            return Err(Error::new(ErrorKind::Version, why));
        };
        match postcard::take_from_bytes(parts) {
            Ok(((messages, words, holders), [])) => {
                Ok(SearchStatistics { messages, words, holders })
            }
            _ => Err(Error::new(ErrorKind::Damaged, "the search statistics are damaged")),
        }
    }

    pub(in crate::query) fn add(&mut self, scope: Scope, findings: &Findings) -> Result<()> {
        self.messages += u64::from(scope.segment().messages());
        if scope.plan.needs_index() {
            self.words += scope.index()?.total_words();
        }
        for (clause, readings) in scope.plan.clauses.iter().zip(&findings.readings) {
            if let Some(typed) = readings.first().filter(|_| clause.bearing.is_wanted) {
                let holders = typed.holders().map(|holders| holders as u64);
                self.add_holders(clause.key, typed.slots.len(), holders);
            }
        }
        Ok(())
    }

    fn add_holders(&mut self, key: ClauseKey, places: usize, holders: impl Iterator<Item = u64>) {
        let sums = self.holders.entry(key).or_default();
        sums.resize(sums.len().max(places), 0);
        sums.iter_mut().zip(holders).for_each(|(sum, holders)| *sum = sum.saturating_add(holders));
    }

    /// The inverse document frequency of a word.
    pub(super) fn rarity(&self, holders: u64) -> f32 {
        let holders = holders.min(self.messages);
        (((self.messages - holders) as f32 + 0.5) / (holders as f32 + 0.5)).ln_1p()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_that_are_cut_lengthened_or_foreign_are_refused() {
        let holders = [(ClauseKey { term: 1, start: 0, end: 0 }, vec![300, 2])].into();
        let bytes = SearchStatistics { messages: 1000, words: 9000, holders }.to_bytes();
        let kind = |bytes: &[u8]| SearchStatistics::from_bytes(bytes).unwrap_err().kind();
        assert!((MARK.len()..bytes.len()).all(|end| kind(&bytes[..end]) == ErrorKind::Damaged));
        assert_eq!(kind(&[&bytes[..], &[0]].concat()), ErrorKind::Damaged);
        assert_eq!(kind(b"boghum 0.0.0 statistics\n\0\0\0"), ErrorKind::Version);
    }
}
