//! Training an archive's own table, whose entries may hold line breaks and several words.
//!
//! Training starts from an empty table and improves it in rounds. Each round is a `trial`: it
//! encodes part of the `sample` as the archive would, and counts how many units each entry saves and
//! how often each two units are neighbours. Frequent neighbours become new entries, and they push
//! out the entries that save least. So the table is fitted to the real encoder, joins included.
//! The early rounds only have to find common letter groups, and look at very little text.

mod sample;
#[cfg(test)]
mod tests;
mod trial;

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use self::sample::Sample;
use self::trial::{Neighbours, PARTS, Trial};
use super::Decoder;
use crate::error::Result;
use crate::lang::Language;
use crate::table::{EntryKind, FIRST_USER_ID, Scheme, Table, TableHeader};

/// The longest entry that the decoder copies at a fixed width.
const MAX_ENTRY_BYTES: usize = 31;
/// No round looks at fewer words than this, if the sample has them.
const MIN_WORDS: usize = 4000;
/// What a new entry is taken to be worth for each time that its two halves were neighbours. It is
/// more than the one unit that it saves there, since it will also shorten other splits.
const NEW_WORTH: u64 = PARTS * 3 / 2;

struct Round {
    /// It looks at this many 64ths of the sample.
    share: usize,
    /// The most entries that the table has after it.
    entries: usize,
    /// It replaces at most this percentage of the entries. Two entries that can stand in for each
    /// other both look cheap to lose, so they must not all go at once.
    replaced: usize,
}

const FULL: usize = Scheme::B16.capacity();

const ROUNDS: [Round; 15] = [
    Round { share: 1, entries: 60, replaced: 10 },
    Round { share: 1, entries: 120, replaced: 10 },
    Round { share: 1, entries: 200, replaced: 10 },
    Round { share: 1, entries: 300, replaced: 10 },
    Round { share: 2, entries: 450, replaced: 10 },
    Round { share: 2, entries: 700, replaced: 10 },
    Round { share: 3, entries: 1000, replaced: 10 },
    Round { share: 4, entries: 1500, replaced: 10 },
    Round { share: 6, entries: 2200, replaced: 10 },
    Round { share: 8, entries: 3000, replaced: 10 },
    Round { share: 12, entries: 4000, replaced: 10 },
    Round { share: 16, entries: 5200, replaced: 10 },
    Round { share: 32, entries: FULL, replaced: 12 },
    Round { share: 64, entries: FULL, replaced: 12 },
    Round { share: 64, entries: FULL, replaced: 5 },
];

/// An entry that the next table may have.
struct Candidate<'a> {
    text: &'a str,
    /// The units that it saves in the trial's text, in [`PARTS`].
    worth: u64,
    count: u64,
}

/// A table for about `total_bytes` of text, of which `texts` are a sample. The same texts always
/// give the same table. It has only entries that save more than they take in the table's file, so
/// little text gives a small table.
pub(crate) fn train<'a>(
    texts: impl IntoIterator<Item = &'a str>,
    total_bytes: u64,
    language: Language,
) -> Result<Table> {
    let sample = Sample::new(texts);
    let header = TableHeader {
        id: FIRST_USER_ID,
        scheme: Scheme::B16,
        language,
        kind: EntryKind::Pieces,
        comments: Vec::new(),
    };
    let mut table = Table::new(header, [])?;
    let all = sample.sequence.len();
    for round in &ROUNDS {
        let words = (all * round.share / 64).max(MIN_WORDS).min(all);
        let trial = Trial::new(&table, &sample, words);
        let seen_bytes = sample.bytes as f64 * words as f64 / all.max(1) as f64;
        table = improved(&table, &trial, round, total_bytes as f64 / seen_bytes.max(1.0))?;
    }
    Ok(table)
}

/// The table after a round, sorted by text. The whole text is `scale` times that of the trial.
fn improved(table: &Table, trial: &Trial, round: &Round, scale: f64) -> Result<Table> {
    // A saved unit is two bytes. The table's file holds each entry twice, with a length and a count.
    let pays = |text: &str, saved: u64| saved as f64 * scale > (text.len() + 2) as f64;
    let best_first = |a: &Candidate, b: &Candidate| b.worth.cmp(&a.worth).then(a.text.cmp(b.text));

    let mut proposed = proposals(table, trial, round.entries);
    let counts = trial.counts();
    let mut candidates = Vec::new();
    for (code, text) in table.entries() {
        proposed.remove(text);
        let worth = trial.worth[code.index()];
        if pays(text, worth / PARTS) {
            candidates.push(Candidate { text, worth, count: counts[code.index()].max(1) });
        }
    }
    candidates.sort_unstable_by(best_first);
    let safe = candidates.len() - table.code_limit().min(candidates.len()) * round.replaced / 100;
    for (text, &count) in proposed.iter().filter(|&(text, &count)| pays(text, count)) {
        candidates.push(Candidate { text, worth: count * NEW_WORTH, count });
    }
    if candidates.len() > round.entries {
        candidates[safe..].select_nth_unstable_by(round.entries - safe, best_first);
        candidates.truncate(round.entries);
    }
    candidates.sort_unstable_by_key(|candidate| candidate.text);
    Table::new(table.header().clone(), candidates.iter().map(|entry| (entry.text, entry.count)))
}

/// The texts of the `most` frequent neighbours, and how often each occurs.
fn proposals(table: &Table, trial: &Trial, most: usize) -> FxHashMap<String, u64> {
    // What is seen once says nothing about other text.
    let mut neighbours = trial.neighbours(2);
    if neighbours.len() > most {
        neighbours.select_nth_unstable_by_key(most, |pair| (Reverse(pair.count), pair.units));
        neighbours.truncate(most);
    }
    let decoder = Decoder::unprepared(table);
    let mut proposed = FxHashMap::default();
    let mut text = String::new();
    for Neighbours { units, count } in neighbours {
        text.clear();
        // Half of a surrogate pair and its other neighbour do not decode.
        if decoder.decode(&units, &mut text).is_ok() && text.len() <= MAX_ENTRY_BYTES {
            *proposed.entry(text.clone()).or_default() += u64::from(count);
        }
    }
    proposed
}
