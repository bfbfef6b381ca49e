//! Which messages of a word's list have which of its spellings.
//!
//! Searches want one list for "the", "The" and "THE", and a grep wants them apart. So a word with
//! several spellings has a table beside its list. The table names messages by their *rank*, which
//! is their place in the list. The *main* spelling, the most common one, is left out. Each other
//! spelling has its ranks, and last come the ranks that have the main spelling besides another. So a
//! message has the main spelling if it is among those last, or has no other.

use crate::index::golomb::{BitReader, BitWriter};
use crate::index::lists::Postings;
use crate::store::BitSet;

/// A message with a spelling that is not the main one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OtherSpelling {
    ordinal: u32,
    spelling: u32,
    count: u8,
}

/// Merges the messages of each spelling into `merged`, and writes their table.
pub(super) fn merge(spellings: &[Postings], merged: &mut Postings, table: &mut BitWriter) {
    let main = (0..spellings.len()).max_by_key(|&at| spellings[at].len()).unwrap_or(0);
    let mut others = Vec::new();
    for (spelling, postings) in (0..).zip(spellings).filter(|&(at, _)| at as usize != main) {
        let pairs = postings.ordinals.iter().zip(&postings.counts);
        others.extend(pairs.map(|(&ordinal, &count)| OtherSpelling { ordinal, spelling, count }));
    }
    others.sort();

    // In the main spelling's own place go the ranks that have it besides another.
    let mut ranks = vec![Vec::new(); spellings.len()];
    let mut ordinals = &spellings[main].ordinals[..];
    let mut counts = &spellings[main].counts[..];
    merged.clear();
    for other in others {
        let passed = ordinals.iter().take_while(|&&ordinal| ordinal <= other.ordinal).count();
        merged.ordinals.extend(&ordinals[..passed]);
        merged.counts.extend(&counts[..passed]);
        merged.add(other.ordinal, other.count);
        let rank = merged.len() as u32 - 1;
        ranks[other.spelling as usize].push(rank);
        if ordinals[..passed].last() == Some(&other.ordinal) {
            ranks[main].push(rank);
        }
        ordinals = &ordinals[passed..];
        counts = &counts[passed..];
    }
    merged.ordinals.extend(ordinals);
    merged.counts.extend(counts);

    table.number(main as u32);
    let shared = ranks.remove(main);
    for ranks in ranks.iter().chain([&shared]) {
        table.number(ranks.len() as u32);
        table.rising(ranks, merged.len() as u32);
    }
}

/// The ranks of the messages that have any spelling that is `wanted`, in a list of this `length`.
pub(super) fn ranks_with(wanted: &[bool], length: u32, mut table: BitReader) -> BitSet {
    let main = table.number() as usize;
    let wants_main = wanted.get(main) == Some(&true);
    let mut chosen = BitSet::with_room(length);
    let mut others = BitSet::with_room(length);
    let mut ranks = Vec::new();
    for spelling in (0..wanted.len()).filter(|&at| at != main).chain([main]) {
        ranks.clear();
        let count = table.number().min(length);
        table.rising(count as usize, length, &mut ranks);
        let set = if wanted.get(spelling) == Some(&true) { &mut chosen } else { &mut others };
        ranks.iter().filter(|&&rank| rank < length).for_each(|&rank| set.insert(rank));
    }
    if wants_main {
        // It is also in every message that has no unwanted spelling.
        for (chosen, others) in chosen.words_mut().iter_mut().zip(others.words()) {
            *chosen |= !others;
        }
    }
    chosen
}
