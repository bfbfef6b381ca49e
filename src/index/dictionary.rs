//! Keys that each begin with a word, and a number for each: an FST, walked node by node.

use std::io;
use std::ops::Deref;
use std::sync::Arc;

use tantivy_fst::raw::{Builder, CompiledAddr, Fst, Node};

use super::bundle::{Bundle, BundlePart, BundleWriter};
use super::key::{self, MARK};
use crate::error::Result;
use crate::lang::{Closeness, WordAutomaton};

/// Building an FST takes dozens of bytes for each byte of a key. So longer keys, which are never
/// real words, lie in a plain list.
const MAX_KEY: usize = 512;
/// A node is addressed by its last byte, and has no more than this many.
const MAX_NODE: usize = 4096;

/// Says which words a walk is after, character by character.
pub(crate) trait Guide {
    type State: Copy;

    fn start(&self) -> Self::State;

    /// The state after `c`, unless no wanted word goes on so.
    fn step(&mut self, state: Self::State, c: char) -> Option<Self::State>;

    /// Whether `word`, which led to `state`, is wanted.
    fn verdict(&mut self, state: Self::State, word: &str) -> Option<Closeness>;

    /// The same for a word that has not been walked.
    fn judge(&mut self, word: &str) -> Option<Closeness> {
        let start = self.start();
        let state = word.chars().try_fold(start, |state, c| self.step(state, c))?;
        self.verdict(state, word)
    }
}

impl Guide for WordAutomaton {
    type State = u32;

    fn start(&self) -> u32 {
        WordAutomaton::start(self)
    }

    #[inline]
    fn step(&mut self, state: u32, c: char) -> Option<u32> {
        Some(WordAutomaton::step(self, state, c)).filter(|&next| next != WordAutomaton::DEAD)
    }

    #[inline]
    fn verdict(&mut self, state: u32, word: &str) -> Option<Closeness> {
        if self.accepts(state) { self.closeness(word) } else { None }
    }
}

pub(super) struct DictionaryBuilder {
    fst: Builder<Vec<u8>>,
    long: Vec<(Vec<u8>, u32)>,
}

impl DictionaryBuilder {
    pub(super) fn new() -> DictionaryBuilder {
        DictionaryBuilder { fst: Builder::memory(), long: Vec::new() }
    }

    /// Keys must come in order.
    pub(super) fn insert(&mut self, key: &[u8], number: u32) -> Result<()> {
        if key.len() > MAX_KEY {
            self.long.push((key.into(), number));
            return Ok(());
        }
        Ok(self.fst.insert(key, number.into()).map_err(io::Error::other)?)
    }

    pub(super) fn write(self, name: &str, bundle: &mut BundleWriter) -> Result<()> {
        bundle.part(name, &self.fst.into_inner().map_err(io::Error::other)?)?;
        bundle.value(format!("{name} long"), &self.long)
    }
}

/// A key that was found.
pub(super) struct FoundKey<'a> {
    pub(super) word: &'a str,
    /// What follows the key's mark, if it has one.
    pub(super) suffix: Option<&'a [u8]>,
    pub(super) number: u32,
    pub(super) closeness: Closeness,
}

struct Unchecked(Arc<BundlePart>);

impl Deref for Unchecked {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0.unchecked()
    }
}

pub(super) struct TermDictionary {
    part: Arc<BundlePart>,
    fst: Fst<Unchecked>,
    root: CompiledAddr,
    long: Arc<BundlePart>,
}

/// A node, and the sum of the outputs on the way to it.
#[derive(Clone, Copy)]
struct FstPosition<'a> {
    node: Node<'a>,
    sum: u64,
}

impl TermDictionary {
    pub(super) fn open(bundle: &Bundle, name: &str) -> Result<TermDictionary> {
        let (part, long) = (bundle.part(name)?, bundle.part(&format!("{name} long"))?);
        // An FST begins with its version, and ends with its root and that node's address.
        part.check(0..part.len().min(16))?;
        part.check(part.len().saturating_sub(MAX_NODE + 16)..part.len())?;
        let fst = Fst::new(Unchecked(Arc::clone(&part))).map_err(|_| part.damage())?;
        Ok(TermDictionary { root: fst.root().addr(), fst, part, long })
    }

    /// Only the pages of the nodes that are visited get checked.
    #[inline]
    fn position(&self, address: CompiledAddr, sum: u64) -> Result<FstPosition<'_>> {
        self.part.check(address.saturating_sub(MAX_NODE)..address + 1)?;
        Ok(FstPosition { node: self.fst.node(address), sum })
    }

    #[inline]
    fn follow(&self, from: &FstPosition, byte: u8) -> Result<Option<FstPosition<'_>>> {
        let edge = from.node.find_input(byte).map(|index| from.node.transition(index));
        edge.map(|edge| self.position(edge.addr, from.sum + edge.out.value())).transpose()
    }

    fn descend(&self, key: &[u8]) -> Result<Option<FstPosition<'_>>> {
        let mut at = self.position(self.root, 0)?;
        for &byte in key {
            let Some(next) = self.follow(&at, byte)? else { return Ok(None) };
            at = next;
        }
        Ok(Some(at))
    }

    fn long_keys(&self) -> Result<Vec<(&[u8], u32)>> {
        self.long.value()
    }

    /// The number of this very key.
    pub(super) fn number(&self, key: &[u8]) -> Result<Option<u32>> {
        if key.len() > MAX_KEY {
            let found = self.long_keys()?.into_iter().find(|(long, _)| *long == key);
            return Ok(found.map(|(_, number)| number));
        }
        Ok(self.descend(key)?.and_then(|at| at.number()))
    }

    /// Visits the keys of one word.
    pub(super) fn get(&self, word: &str, visit: &mut Visit) -> Result<()> {
        if let Some(at) = self.descend(word.as_bytes())? {
            self.visit_word(&at, word, Closeness::Typed, visit)?;
        }
        self.visit_long(|long| (long == word).then_some(Closeness::Typed), visit)
    }

    /// Visits the keys of every word that `guide` wants.
    pub(super) fn walk<G: Guide>(&self, guide: &mut G, visit: &mut Visit) -> Result<()> {
        let (root, start) = (self.position(self.root, 0)?, guide.start());
        DictionaryWalk { dictionary: self, guide, word: String::new(), visit }
            .branch(&root, start, None)?;
        self.visit_long(|word| guide.judge(word), visit)
    }

    fn visit_long(
        &self,
        mut judge: impl FnMut(&str) -> Option<Closeness>,
        visit: &mut Visit,
    ) -> Result<()> {
        for (key, number) in self.long_keys()? {
            let key::SplitKey { word, suffix } = key::split(key);
            if let Some(closeness) = judge(word).filter(|_| !word.is_empty()) {
                visit(FoundKey { word, suffix, number, closeness })?;
            }
        }
        Ok(())
    }

    /// Visits the keys of the word that ends `at` this node.
    fn visit_word(
        &self,
        at: &FstPosition,
        word: &str,
        closeness: Closeness,
        visit: &mut Visit,
    ) -> Result<()> {
        if let Some(number) = at.number() {
            visit(FoundKey { word, suffix: None, number, closeness })?;
        }
        let Some(marked) = self.follow(at, MARK)? else { return Ok(()) };
        self.visit_suffixes(&marked, &mut Vec::new(), &mut |suffix, number| {
            visit(FoundKey { word, suffix: Some(suffix), number, closeness })
        })
    }

    fn visit_suffixes(
        &self,
        at: &FstPosition,
        suffix: &mut Vec<u8>,
        visit: &mut impl FnMut(&[u8], u32) -> Result<()>,
    ) -> Result<()> {
        if let Some(number) = at.number() {
            visit(suffix, number)?;
        }
        for edge in at.node.transitions() {
            suffix.push(edge.inp);
            let next = self.position(edge.addr, at.sum + edge.out.value())?;
            self.visit_suffixes(&next, suffix, visit)?;
            suffix.pop();
        }
        Ok(())
    }
}

impl FstPosition<'_> {
    /// The number of the key that ends here, if one does.
    #[inline]
    fn number(&self) -> Option<u32> {
        self.node.is_final().then(|| (self.sum + self.node.final_output().value()) as u32)
    }

    #[inline]
    fn ends_word(&self) -> bool {
        self.node.is_final() || self.node.find_input(MARK).is_some()
    }
}

pub(super) type Visit<'a> = dyn FnMut(FoundKey) -> Result<()> + 'a;

/// The first bytes of a character.
#[derive(Clone, Copy)]
struct Unfinished {
    bits: u32,
    bytes_left: u32,
}

struct DictionaryWalk<'a, 'v, G> {
    dictionary: &'a TermDictionary,
    guide: &'a mut G,
    word: String,
    visit: &'a mut Visit<'v>,
}

impl<G: Guide> DictionaryWalk<'_, '_, G> {
    /// Follows each edge that may lead to a wanted word. The node behind any other is never read.
    fn branch(
        &mut self,
        at: &FstPosition,
        state: G::State,
        lead: Option<Unfinished>,
    ) -> Result<()> {
        for edge in at.node.transitions().filter(|edge| edge.inp != MARK) {
            let (byte, ones) = (u32::from(edge.inp), edge.inp.leading_ones());
            let read = match lead {
                Some(Unfinished { bits, bytes_left }) => {
                    Unfinished { bits: bits << 6 | byte & 0x3F, bytes_left: bytes_left - 1 }
                }
                None => {
                    Unfinished { bits: byte & 0x7F >> ones, bytes_left: ones.saturating_sub(1) }
                }
            };
            let next = || self.dictionary.position(edge.addr, at.sum + edge.out.value());
            if read.bytes_left > 0 {
                self.branch(&next()?, state, Some(read))?;
                continue;
            }
            let Some(c) = char::from_u32(read.bits) else { continue };
            let Some(state) = self.guide.step(state, c) else { continue };
            let next = next()?;
            self.word.push(c);
            if next.ends_word()
                && let Some(closeness) = self.guide.verdict(state, &self.word)
            {
                self.dictionary.visit_word(&next, &self.word, closeness, self.visit)?;
            }
            self.branch(&next, state, None)?;
            self.word.pop();
        }
        Ok(())
    }
}
