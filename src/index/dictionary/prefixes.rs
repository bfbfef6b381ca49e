//! From the first letters of a word to the place in the dictionary where it would stand.
//!
//! This is a burst trie, kept as an FST. The words are divided into *buckets*: each has all the
//! words with some prefix, and that prefix is the shortest that no more than [`BUCKET`] words have.
//! A word that is itself the beginning of more words than that has a bucket of its own, whose key
//! ends in [`WORD_END`]. No key begins another, so a word's path leads to one bucket at most. The
//! FST gives the group in which each bucket starts, and is a small fraction of one with every word.

use std::collections::VecDeque;
use std::io;
use std::ops::Deref;
use std::sync::Arc;

use tantivy_fst::raw::{Builder, CompiledAddr, Fst, Node};

use super::Guide;
use crate::error::Result;
use crate::index::bundle::BundlePart;

const BUCKET: usize = if cfg!(test) { 5 } else { 32 };
/// A prefix ends with the character that passes this many bytes, however many words have it.
const MAX_PREFIX: usize = 64;
/// No word holds this byte.
const WORD_END: u8 = 0;
/// A node is addressed by its last byte, and has no more than this many.
const MAX_NODE: usize = 4096;

/// The words that one key leads to.
#[derive(Clone, Copy)]
pub(super) struct Bucket<'a> {
    pub(super) prefix: &'a str,
    /// Whether it has only the word that is the prefix itself.
    pub(super) is_one_word: bool,
    pub(super) first_group: u32,
}

impl Bucket<'_> {
    #[inline]
    pub(super) fn holds(&self, word: &str) -> bool {
        if self.is_one_word { word == self.prefix } else { word.starts_with(self.prefix) }
    }
}

/// The first character boundary of `word` at or after byte `at`.
fn boundary_from(word: &str, at: usize) -> usize {
    (at..word.len()).find(|&at| word.is_char_boundary(at)).unwrap_or(word.len())
}

struct WaitingWord {
    /// As much of it as can matter.
    beginning: String,
    group: u32,
}

pub(super) struct PrefixesBuilder {
    fst: Builder<Vec<u8>>,
    /// A word's bucket is known once [`BUCKET`] more have come.
    waiting: VecDeque<WaitingWord>,
    /// The last word that got its bucket, and that bucket's key.
    previous: String,
    key: Vec<u8>,
    /// Room for the next word.
    spare: String,
}

impl PrefixesBuilder {
    pub(super) fn new() -> PrefixesBuilder {
        PrefixesBuilder {
            fst: Builder::memory(),
            waiting: VecDeque::new(),
            previous: String::new(),
            key: vec![WORD_END],
            spare: String::new(),
        }
    }

    /// Words must come in order.
    pub(super) fn push(&mut self, word: &str, group: u32) -> Result<()> {
        let mut beginning = std::mem::take(&mut self.spare);
        word[..boundary_from(word, MAX_PREFIX + 1)].clone_into(&mut beginning);
        self.waiting.push_back(WaitingWord { beginning, group });
        if self.waiting.len() > BUCKET { self.place_first() } else { Ok(()) }
    }

    fn place_first(&mut self) -> Result<()> {
        let Some(WaitingWord { beginning: word, group }) = self.waiting.pop_front() else {
            return Ok(());
        };
        if !word.bytes().chain([WORD_END]).take(self.key.len()).eq(self.key.iter().copied()) {
            // The key must tell it from the word before, and from the one that is too far ahead.
            let shared =
                |other: &str| word.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
            let ahead = self.waiting.get(BUCKET - 1).map_or(0, |far| shared(&far.beginning));
            let too_short = shared(&self.previous).max(ahead).min(MAX_PREFIX);
            word.as_bytes()[..boundary_from(&word, too_short + 1)].clone_into(&mut self.key);
            if too_short == word.len() {
                self.key.push(WORD_END);
            }
            self.fst.insert(&self.key, group.into()).map_err(io::Error::other)?;
        }
        self.spare = std::mem::replace(&mut self.previous, word);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Result<Vec<u8>> {
        while !self.waiting.is_empty() {
            self.place_first()?;
        }
        Ok(self.fst.into_inner().map_err(io::Error::other)?)
    }
}

struct Unchecked(Arc<BundlePart>);

impl Deref for Unchecked {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0.unchecked()
    }
}

pub(super) struct Prefixes {
    part: Arc<BundlePart>,
    fst: Fst<Unchecked>,
    root: CompiledAddr,
}

/// A node, and the sum of the outputs on the way to it.
#[derive(Clone, Copy)]
struct FstPosition<'a> {
    node: Node<'a>,
    sum: u64,
}

impl FstPosition<'_> {
    /// The first group of the bucket whose key ends here, if one does.
    #[inline]
    fn group(&self) -> Option<u32> {
        self.node.is_final().then(|| (self.sum + self.node.final_output().value()) as u32)
    }
}

impl Prefixes {
    pub(super) fn open(part: Arc<BundlePart>) -> Result<Prefixes> {
        // An FST begins with its version, and ends with its root and that node's address.
        part.check(0..part.len().min(16))?;
        part.check(part.len().saturating_sub(MAX_NODE + 16)..part.len())?;
        let fst = Fst::new(Unchecked(Arc::clone(&part))).map_err(|_| part.damage())?;
        Ok(Prefixes { root: fst.root().addr(), fst, part })
    }

    /// Only the pages of the nodes that are visited get checked.
    #[inline]
    fn position(&self, address: CompiledAddr, sum: u64) -> Result<FstPosition<'_>> {
        self.part.check(address.saturating_sub(MAX_NODE)..address + 1)?;
        Ok(FstPosition { node: self.fst.node(address), sum })
    }

    /// The group in which the bucket of `word` starts, unless the word has none.
    pub(super) fn first_group(&self, word: &str) -> Result<Option<u32>> {
        let mut at = self.position(self.root, 0)?;
        for byte in word.bytes().chain([WORD_END]) {
            let Some(index) = at.node.find_input(byte) else { break };
            let edge = at.node.transition(index);
            at = self.position(edge.addr, at.sum + edge.out.value())?;
        }
        Ok(at.group())
    }

    /// Visits in order each bucket that may have a word that `guide` wants, with the guide's state
    /// after the bucket's prefix.
    pub(super) fn walk<G: Guide>(
        &self,
        guide: &mut G,
        visit: impl FnMut(&mut G, Bucket, G::State) -> Result<()>,
    ) -> Result<()> {
        let start = guide.start();
        let mut walk = PrefixWalk { prefixes: self, guide, prefix: String::new(), visit };
        walk.branch(&self.position(self.root, 0)?, start, None)
    }
}

/// The first bytes of a character.
#[derive(Clone, Copy)]
struct Unfinished {
    bits: u32,
    bytes_left: u32,
}

struct PrefixWalk<'a, G, Visit> {
    prefixes: &'a Prefixes,
    guide: &'a mut G,
    prefix: String,
    visit: Visit,
}

impl<G: Guide, Visit: FnMut(&mut G, Bucket, G::State) -> Result<()>> PrefixWalk<'_, G, Visit> {
    /// Follows each edge that may lead to a wanted word. The node behind any other is never read.
    fn branch(
        &mut self,
        at: &FstPosition,
        state: G::State,
        lead: Option<Unfinished>,
    ) -> Result<()> {
        if let Some(first_group) = at.group() {
            let bucket = Bucket { prefix: &self.prefix, is_one_word: false, first_group };
            return (self.visit)(self.guide, bucket, state);
        }
        for edge in at.node.transitions() {
            let next = || self.prefixes.position(edge.addr, at.sum + edge.out.value());
            if edge.inp == WORD_END {
                if self.guide.verdict(state, &self.prefix).is_some()
                    && let Some(first_group) = next()?.group()
                {
                    let bucket = Bucket { prefix: &self.prefix, is_one_word: true, first_group };
                    (self.visit)(self.guide, bucket, state)?;
                }
                continue;
            }
            let byte = u32::from(edge.inp);
            let read = match lead {
                Some(Unfinished { bits, bytes_left }) => {
                    Unfinished { bits: bits << 6 | byte & 0x3F, bytes_left: bytes_left - 1 }
                }
                None => {
                    let ones = edge.inp.leading_ones();
                    Unfinished { bits: byte & 0x7F >> ones, bytes_left: ones.saturating_sub(1) }
                }
            };
            if read.bytes_left > 0 {
                self.branch(&next()?, state, Some(read))?;
                continue;
            }
            let Some(c) = char::from_u32(read.bits) else { continue };
            let Some(state) = self.guide.step(state, c) else { continue };
            let next = next()?;
            self.prefix.push(c);
            self.branch(&next, state, None)?;
            self.prefix.pop();
        }
        Ok(())
    }
}
