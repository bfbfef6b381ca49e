//! Choosing among candidate pieces: those go first whose loss lengthens the shortest splits least.

use std::cmp::Reverse;

use super::words::{MAX_WORD_BYTES, WeightedWord};
use crate::table::{Code, Scheme, Splitter};

/// A way to code the characters of a word from `start` to `end`.
#[derive(Clone, Copy, Default)]
struct PieceEdge {
    start: u8,
    end: u8,
    cost: u8,
    /// A candidate, or one past the last for a literal.
    piece: u16,
}

/// Every way to split every word.
struct AllSplits {
    /// Word after word; within a word by start, and then by length.
    edges: Vec<PieceEdge>,
    words: Vec<WordSplits>,
}

struct WordSplits {
    /// How many of the edges are this word's.
    edges: usize,
    weight: u64,
}

/// As many of `candidates` as a table holds. Losses are measured anew `rounds` times, since of two
/// pieces that can stand in for each other only one is cheap to lose.
pub(super) fn best(
    words: &[WeightedWord],
    mut candidates: Vec<String>,
    scheme: Scheme,
    rounds: usize,
) -> Vec<String> {
    let mut lattice = AllSplits::new(words, &candidates, scheme);
    let mut kept: Vec<usize> = (0..candidates.len()).collect();
    let mut alive = vec![true; candidates.len() + 1];
    for left in (0..rounds).rev() {
        let surplus = kept.len().saturating_sub(scheme.capacity());
        if surplus == 0 {
            break;
        }
        let worth = lattice.worth(&alive);
        kept.sort_unstable_by_key(|&piece| (Reverse(worth[piece]), piece));
        // The steps shrink, as the last choices are the closest.
        let keep = scheme.capacity() + surplus * left / (left + 2);
        kept.drain(keep..).for_each(|piece| alive[piece] = false);
    }
    kept.into_iter().map(|piece| std::mem::take(&mut candidates[piece])).collect()
}

impl AllSplits {
    fn new(words: &[WeightedWord], candidates: &[String], scheme: Scheme) -> AllSplits {
        let splitter = splitter(candidates);
        let lengths: Vec<u8> = candidates.iter().map(|text| text.chars().count() as u8).collect();
        let literal = candidates.len() as u16;
        let mut edges = Vec::new();
        let mut add = |word: &WeightedWord| {
            let before = edges.len();
            for (start, (at, c)) in (0..).zip(word.text.char_indices()) {
                let cost = scheme.literal_cost(c);
                edges.push(PieceEdge { start, end: start + 1, cost, piece: literal });
                for (_, code) in splitter.prefixes(&word.text[at..]) {
                    let end = start + lengths[code.index()];
                    edges.push(PieceEdge { start, end, cost: 1, piece: code.0 });
                }
            }
            WordSplits { edges: edges.len() - before, weight: word.weight }
        };
        let words = words.iter().map(&mut add).collect();
        AllSplits { edges, words }
    }

    /// Drops the edges of pieces that are not `alive`, and returns what each piece is worth.
    fn worth(&mut self, alive: &[bool]) -> Vec<u64> {
        let mut worth = vec![0; alive.len()];
        let (mut read, mut written) = (0, 0);
        for WordSplits { edges, weight } in &mut self.words {
            let first = written;
            for at in read..read + *edges {
                let edge = self.edges[at];
                self.edges[written] = edge;
                written += usize::from(alive[usize::from(edge.piece)]);
            }
            read += *edges;
            *edges = written - first;
            losses(&self.edges[first..written], |piece, loss| {
                // Mere use counts a little, or two pieces that tie would both seem worthless.
                worth[usize::from(piece)] += *weight * (8 * u64::from(loss) + 1);
            });
        }
        worth
    }
}

/// Emits each piece in a word's shortest split, with how many more codes the word takes without it.
fn losses(edges: &[PieceEdge], mut emit: impl FnMut(u16, u8)) {
    const PLACES: usize = MAX_WORD_BYTES + 1;
    let Some(length) = edges.last().map(|edge| usize::from(edge.end)) else { return };
    let span = |edge: &PieceEdge| (usize::from(edge.start), usize::from(edge.end));

    // The cost of the rest of the word from each place, and the edge to take there.
    let (mut rest, mut step) = ([u8::MAX; PLACES], [0u16; PLACES]);
    rest[length] = 0;
    for (id, edge) in edges.iter().enumerate().rev() {
        let (start, end) = span(edge);
        if rest[end] + edge.cost < rest[start] {
            (rest[start], step[start]) = (rest[end] + edge.cost, id as u16);
        }
    }
    // The cost of reaching each place, and of the best split that covers it with another edge.
    let (mut reach, mut detour) = ([u8::MAX; PLACES], [u8::MAX; PLACES]);
    reach[0] = 0;
    for (id, edge) in edges.iter().enumerate() {
        let (start, end) = span(edge);
        let cost = reach[start] + edge.cost;
        reach[end] = reach[end].min(cost);
        let first = start + usize::from(usize::from(step[start]) == id);
        detour[first..end].iter_mut().for_each(|best| *best = (*best).min(cost + rest[end]));
    }
    let mut at = 0;
    while at < length {
        let edge = edges[usize::from(step[at])];
        emit(edge.piece, detour[at] - rest[0]);
        at = usize::from(edge.end);
    }
}

/// A splitter whose codes are places in `pieces`.
pub(super) fn splitter(pieces: &[String]) -> Splitter {
    Splitter::from_entries(pieces.iter().enumerate().map(|(at, text)| (Code(at as u16), &**text)))
}
