//! A table's entries as a double-array trie, in which a step is one addition and one read.
//!
//! Each UTF-16 unit that occurs in an entry is given a small number, its *letter*. All nodes lie in
//! one array, and the child of a node for a letter is at the node's `base` plus that letter. The
//! children of different nodes fill each other's gaps, so a node also names its parent: if the node
//! at that place has another parent, there is no such child.

use std::collections::VecDeque;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::unit_of;
use crate::table::Table;

/// The letter of every unit that is in no entry. No node has a child for it.
pub(super) const NO_LETTER: u16 = 0;
/// Stands in a node that spells no entry.
pub(super) const NO_ENTRY: u16 = 0;

/// The place of a [`Walk`] that has left the trie. No node has it for a parent.
const NOWHERE: u32 = u32::MAX - 1;
const FREE: Node = Node { base: 0, parent: u32::MAX, unit: NO_ENTRY };

#[derive(Clone, Copy, PartialEq)]
struct Node {
    base: u32,
    parent: u32,
    /// The entry that the path to this node spells.
    unit: u16,
}

/// How far some letters have led from the root.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    place: u32,
    base: u32,
    /// The entry that the letters spell, or [`NO_ENTRY`].
    pub(super) unit: u16,
}

impl Walk {
    /// Whether some entry begins with the letters.
    #[inline]
    pub(super) fn is_on_path(self) -> bool {
        self.place != NOWHERE
    }
}

pub(super) struct Trie {
    /// The letter of each unit, up to the highest that has one.
    letters: Vec<u16>,
    nodes: Vec<Node>,
}

/// An entry, with the place of its letters in a list of all entries' letters.
struct Spelled {
    letters: Range<usize>,
    unit: u16,
}

/// A node, and the entries that begin with its path of `depth` letters.
struct Branch {
    node: usize,
    depth: usize,
    entries: Range<usize>,
}

impl Trie {
    pub(super) fn new(table: &Table) -> Trie {
        let mut trie = Trie { letters: Vec::new(), nodes: vec![FREE] };
        // Entries with a common beginning must lie together. Of two equal ones the first counts.
        let mut sorted = Vec::from_iter(table.entries());
        sorted.sort_by_key(|&(_, text)| text);
        sorted.dedup_by_key(|&mut (_, text)| text);

        let mut spellings = Vec::new();
        let mut entries = Vec::with_capacity(sorted.len());
        let mut last_letter = NO_LETTER;
        for (code, text) in sorted {
            let start = spellings.len();
            for unit in text.encode_utf16().map(usize::from) {
                if trie.letters.len() <= unit {
                    trie.letters.resize(unit + 1, NO_LETTER);
                }
                if trie.letters[unit] == NO_LETTER {
                    last_letter += 1;
                    trie.letters[unit] = last_letter;
                }
                spellings.push(trie.letters[unit]);
            }
            entries.push(Spelled { letters: start..spellings.len(), unit: unit_of(code) });
        }
        trie.add_nodes(&entries, &spellings);
        trie
    }

    /// Goes level by level, which keeps the nodes that are read most close together.
    fn add_nodes(&mut self, entries: &[Spelled], spellings: &[u16]) {
        let mut waiting = VecDeque::from([Branch { node: 0, depth: 0, entries: 0..entries.len() }]);
        let mut letters = Vec::new();
        // An only child fits any gap. Several look for room from where the last several found it,
        // so that neither search passes a place twice.
        let mut search_for_one = 1;
        let mut search_for_several = 1;
        while let Some(Branch { node, depth, entries: mut rest }) = waiting.pop_front() {
            if !rest.is_empty() && entries[rest.start].letters.len() == depth {
                self.nodes[node].unit = entries[rest.start].unit;
                rest.start += 1;
            }
            let next_letter = |entry: &Spelled| usize::from(spellings[entry.letters.start + depth]);
            let children = entries[rest.clone()].chunk_by(|a, b| next_letter(a) == next_letter(b));
            letters.clear();
            letters.extend(children.clone().map(|child| next_letter(&child[0])));
            let Some(&least) = letters.iter().min() else { continue };

            let first =
                if letters.len() == 1 { &mut search_for_one } else { &mut search_for_several };
            let is_free = |place: usize| self.nodes.get(place).is_none_or(|node| *node == FREE);
            while !letters.iter().all(|letter| is_free(*first + letter - least)) {
                *first += 1;
            }
            self.nodes[node].base = (*first as u32).wrapping_sub(least as u32);
            for (child, letter) in children.zip(&letters) {
                let place = *first + letter - least;
                if self.nodes.len() <= place {
                    self.nodes.resize(place + 1, FREE);
                }
                self.nodes[place].parent = node as u32;
                let entries = rest.start..rest.start + child.len();
                rest.start = entries.end;
                waiting.push_back(Branch { node: place, depth: depth + 1, entries });
            }
        }
    }

    #[inline]
    pub(super) fn letter(&self, unit: u16) -> u16 {
        self.letters.get(usize::from(unit)).copied().unwrap_or(NO_LETTER)
    }

    #[inline]
    pub(super) fn root(&self) -> Walk {
        Walk { place: 0, base: self.nodes[0].base, unit: NO_ENTRY }
    }

    /// Goes one letter further, without a branch. A walk that has left the trie stays out.
    #[inline]
    pub(super) fn step(&self, walk: Walk, letter: u16) -> Walk {
        let place = walk.base.wrapping_add(letter.into());
        // Past the last node the root is read, which is no node's child.
        let is_inside = (place as usize) < self.nodes.len();
        let node = self.nodes[select_unpredictable(is_inside, place as usize, 0)];
        let is_child = node.parent == walk.place;
        Walk {
            place: select_unpredictable(is_child, place, NOWHERE),
            base: node.base,
            unit: select_unpredictable(is_child, node.unit, NO_ENTRY),
        }
    }
}
