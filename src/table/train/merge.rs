//! Candidate pieces, by byte-pair merges: the heaviest pair of neighbours becomes one piece, again
//! and again. Each merge touches only the places where its pair stands.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::size::fits_an_entry;
use super::words::WeightedWord;
use crate::table::Scheme;

/// What is seen once says nothing about other text.
const MIN_WEIGHT: u64 = WeightedWord::ONCE + 1;
const NONE: u32 = u32::MAX;

/// One piece at its place in a word.
#[derive(Clone, Copy)]
struct PlacedPiece {
    piece: u32,
    previous: u32,
    next: u32,
    /// The pair that this slot and the next make.
    pair: u32,
    weight: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Neighbours {
    left: u32,
    right: u32,
}

struct Pair {
    pieces: Neighbours,
    weight: u64,
    /// The head of its list in `Merger::places`.
    last_place: u32,
}

/// A slot where a pair has stood.
struct PairPlace {
    slot: u32,
    /// The pair's place before this one, or [`NONE`].
    earlier: u32,
}

struct WeightedCharacter {
    character: char,
    weight: u64,
}

#[derive(Default)]
struct Merger {
    pieces: Vec<String>,
    slots: Vec<PlacedPiece>,
    pairs: Vec<Pair>,
    /// A linked list for each pair.
    places: Vec<PairPlace>,
    /// The pairs that are not yet in `heap`. Only these can still gain weight.
    fresh: FxHashMap<Neighbours, u32>,
    /// Pairs by a weight that they once had, which is never less than the one they have.
    heap: BinaryHeap<(u64, Reverse<u32>)>,
}

/// Up to `limit` merged pieces of `words`, and the single characters that are worth a code.
pub(super) fn candidates(words: &[WeightedWord], scheme: Scheme, limit: usize) -> Vec<String> {
    let mut merger = Merger::default();
    let mut characters = merger.spell(words);
    characters.retain(|it| it.weight >= MIN_WEIGHT && scheme.literal_cost(it.character) > 1);
    characters.sort_unstable_by_key(|it| (Reverse(it.weight), it.character));
    characters.truncate(scheme.capacity());

    let mut merged = FxHashSet::default();
    while merged.len() < limit
        && let Some(pair) = merger.heaviest()
    {
        let Neighbours { left, right } = merger.pairs[pair as usize].pieces;
        let text = [&*merger.pieces[left as usize], &*merger.pieces[right as usize]].concat();
        if fits_an_entry(&text) {
            merged.insert(text.clone());
            merger.merge(pair, text);
        }
    }
    let mut candidates: Vec<_> = merged.into_iter().collect();
    candidates.extend(characters.into_iter().map(|it| it.character.to_string()));
    candidates.sort_unstable();
    candidates
}

impl Merger {
    /// Lays the words out a character to a slot, and returns each character with its weight.
    fn spell(&mut self, words: &[WeightedWord]) -> Vec<WeightedCharacter> {
        let mut characters = Vec::new();
        let mut known = FxHashMap::default();
        for word in words {
            let weight = u32::try_from(word.weight).unwrap_or(u32::MAX);
            let mut previous = NONE;
            for c in word.text.chars() {
                let piece = *known.entry(c).or_insert_with(|| {
                    self.pieces.push(c.into());
                    characters.push(WeightedCharacter { character: c, weight: 0 });
                    characters.len() as u32 - 1
                });
                characters[piece as usize].weight += word.weight;
                let at = self.slots.len() as u32;
                self.slots.push(PlacedPiece { piece, previous, next: NONE, pair: NONE, weight });
                if previous != NONE {
                    self.link(previous, at);
                }
                previous = at;
            }
        }
        characters
    }

    /// Makes two slots neighbours, and counts their pair.
    fn link(&mut self, left: u32, right: u32) {
        self.slots[right as usize].previous = left;
        let piece = |slot: u32| self.slots[slot as usize].piece;
        let pieces = Neighbours { left: piece(left), right: piece(right) };
        let id = *self.fresh.entry(pieces).or_insert_with(|| {
            self.pairs.push(Pair { pieces, weight: 0, last_place: NONE });
            self.pairs.len() as u32 - 1
        });
        let (slot, pair) = (&mut self.slots[left as usize], &mut self.pairs[id as usize]);
        (slot.next, slot.pair) = (right, id);
        pair.weight += u64::from(slot.weight);
        self.places.push(PairPlace { slot: left, earlier: pair.last_place });
        pair.last_place = self.places.len() as u32 - 1;
    }

    /// Takes back the count of the pair that begins at a slot.
    fn unlink(&mut self, at: u32) {
        let slot = &mut self.slots[at as usize];
        if slot.pair != NONE {
            self.pairs[slot.pair as usize].weight -= u64::from(slot.weight);
        }
        (slot.next, slot.pair) = (NONE, NONE);
    }

    fn heaviest(&mut self) -> Option<u32> {
        let fresh = std::mem::take(&mut self.fresh).into_values();
        let weighed = fresh.map(|id| (self.pairs[id as usize].weight, Reverse(id)));
        self.heap.extend(weighed.filter(|&(weight, _)| weight >= MIN_WEIGHT));
        loop {
            let (then, Reverse(id)) = self.heap.pop()?;
            match self.pairs[id as usize].weight {
                now if now == then => return Some(id),
                now if now >= MIN_WEIGHT => self.heap.push((now, Reverse(id))),
                _ => {}
            }
        }
    }

    fn merge(&mut self, pair: u32, text: String) {
        let piece = self.pieces.len() as u32;
        self.pieces.push(text);
        let mut place = self.pairs[pair as usize].last_place;
        while place != NONE {
            let PairPlace { slot: at, earlier } = self.places[place as usize];
            place = earlier;
            let slot = self.slots[at as usize];
            if slot.pair != pair {
                continue;
            }
            let after = self.slots[slot.next as usize].next;
            self.unlink(slot.next);
            self.unlink(at);
            self.slots[at as usize].piece = piece;
            if slot.previous != NONE {
                self.unlink(slot.previous);
                self.link(slot.previous, at);
            }
            if after != NONE {
                self.link(at, after);
            }
        }
    }
}
