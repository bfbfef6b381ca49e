//! Reading one segment's index.

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use ownedbytes::OwnedBytes;
use tantivy::fieldnorm::FieldNormReader;
use tantivy::postings::TermInfo;
use tantivy::{HasLen, InvertedIndexReader, SegmentReader};

use super::bundle::{self, Bundle, FINGERPRINTS};
use super::schema::without_variant;
use super::spellings::{SIZES, SPELLINGS, STARTS, postings_of};
use super::terms::{Initials, TermAutomaton};
use super::{Field, Fingerprint};
use crate::error::{Error, Result};
use crate::lang::WordAutomaton;
use crate::matcher::Matcher;
use crate::store::{BitSet, Segment};
use crate::table::Table;

pub(crate) struct Index {
    path: PathBuf,
    bundle: Bundle,
    reader: SegmentReader,
    table: Table,
    fingerprints: OnceLock<OwnedBytes>,
    /// Shared by the indexes of one archive.
    initials: Arc<OnceLock<Initials>>,
}

/// A term of the index.
pub(crate) struct Term<'a> {
    key: &'a [u8],
    info: &'a TermInfo,
    field: Field,
    postings: &'a InvertedIndexReader,
    index: &'a Index,
}

impl Term<'_> {
    /// A word's units, which end with a space.
    pub(crate) fn units(&self) -> Vec<u16> {
        without_variant(self.key)
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| u16::from_be_bytes(bytes))
            .collect()
    }

    /// A sender's or a chat's name.
    pub(crate) fn name(&self) -> &str {
        std::str::from_utf8(self.key).unwrap_or_default()
    }

    /// How many messages hold the term.
    pub(crate) fn holders(&self) -> u32 {
        self.info.doc_freq
    }

    /// Visits the messages that hold the term in order, each with how often it does.
    #[inline]
    pub(crate) fn postings(&self, mut visit: impl FnMut(u32, u32)) -> Result<()> {
        let blocks =
            self.postings.read_block_postings_from_terminfo(self.info, self.field.record());
        let mut blocks = blocks.map_err(|_| self.index.damage())?;
        while let Some(&last) = blocks.docs().last() {
            if last >= self.index.reader.max_doc() {
                return Err(self.index.damage());
            }
            match self.field {
                Field::Text => {
                    blocks.docs().iter().zip(blocks.freqs()).for_each(|(&at, &n)| visit(at, n))
                }
                _ => blocks.docs().iter().for_each(|&at| visit(at, 1)),
            }
            blocks.advance();
        }
        Ok(())
    }
}

/// How many words each message has.
pub(crate) struct Lengths(FieldNormReader);

impl Lengths {
    /// A message's length on a scale of 256 grades, which is exact up to 40 words.
    #[inline]
    pub(crate) fn grade(&self, ordinal: u32) -> u8 {
        self.0.fieldnorm_id(ordinal)
    }

    pub(crate) fn words(grade: u8) -> u32 {
        FieldNormReader::id_to_fieldnorm(grade)
    }
}

impl Index {
    pub(super) fn open(
        path: &Path,
        bytes: &OwnedBytes,
        segment: &Segment,
        initials: &Arc<OnceLock<Initials>>,
    ) -> Result<Index> {
        let open = || {
            let bundle = Bundle::open(path, bytes, segment.entry.seal)?;
            let index = tantivy::Index::open(bundle.clone()).ok()?;
            let meta = index.new_segment_meta(bundle::segment_id(), segment.messages());
            let reader = SegmentReader::open(&index.segment(meta)).ok()?;
            let table = segment.coding.table.clone();
            let (fingerprints, initials) = (OnceLock::new(), Arc::clone(initials));
            Some(Index { path: path.into(), bundle, reader, table, fingerprints, initials })
        };
        open().ok_or_else(|| bundle::unreadable(path))
    }

    fn damage(&self) -> Error {
        bundle::unreadable(&self.path)
    }

    pub(super) fn verify(&self) -> Result<()> {
        self.bundle.verify()
    }

    fn terms<A: tantivy_fst::Automaton<State: Clone>>(
        &self,
        field: Field,
        automaton: A,
        mut visit: impl FnMut(Term) -> Result<()>,
    ) -> Result<()> {
        let postings = &*self.reader.inverted_index(field.id()).map_err(|_| self.damage())?;
        let mut terms =
            postings.terms().search(automaton).into_stream().map_err(|_| self.damage())?;
        while let Some((key, info)) = terms.next() {
            visit(Term { key, info, field, postings, index: self })?;
        }
        Ok(())
    }

    /// Visits every word that `words` accepts.
    pub(crate) fn words(
        &self,
        words: &mut WordAutomaton,
        visit: impl FnMut(Term) -> Result<()>,
    ) -> Result<()> {
        let initials = self.initials.get_or_init(|| Initials::new(&self.table));
        self.terms(
            Field::Text,
            TermAutomaton { words: RefCell::new(words), table: &self.table, initials },
            visit,
        )
    }

    /// Visits every name in a field.
    pub(crate) fn names(&self, field: Field, visit: impl FnMut(Term) -> Result<()>) -> Result<()> {
        self.terms(field, tantivy_fst::automaton::AlwaysMatch, visit)
    }

    /// One of the parts that are not tantivy's, whole.
    fn part(&self, name: &str) -> Result<OwnedBytes> {
        self.bundle
            .part(name)
            .ok_or_else(|| self.damage())
            .and_then(|part| part.read(0..part.len()))
    }

    pub(crate) fn spelling_bytes(&self) -> u64 {
        self.bundle.part(SPELLINGS).map_or(0, |part| part.len() as u64)
    }

    /// The messages with a word in whose spelling `matcher` finds its pattern, unless `is_cheap`
    /// refuses the number of such words and of their postings.
    pub(crate) fn holders(
        &self,
        matcher: &mut Matcher,
        is_cheap: impl Fn(u64, u64) -> bool,
    ) -> Result<Option<BitSet>> {
        let spellings = self.part(SPELLINGS)?;
        let words = matcher.scan(bytemuck::try_cast_slice(&spellings).map_err(|_| self.damage())?);
        if !is_cheap(words.count() as u64, 0) {
            return Ok(None);
        }
        let (starts, sizes) = (self.part(STARTS)?, self.part(SIZES)?);
        let terms = words.iter().map(|(place, _)| postings_of(place, &starts, &sizes));
        let terms: Vec<TermInfo> = terms.collect::<Option<_>>().ok_or_else(|| self.damage())?;
        if !is_cheap(terms.len() as u64, terms.iter().map(|info| u64::from(info.doc_freq)).sum()) {
            return Ok(None);
        }
        let postings = self.reader.inverted_index(Field::Text.id()).map_err(|_| self.damage())?;
        let mut holders = BitSet::with_room(self.reader.max_doc());
        for info in &terms {
            let term =
                Term { key: &[], info, field: Field::Text, postings: &postings, index: self };
            term.postings(|ordinal, _| holders.insert(ordinal))?;
        }
        Ok(Some(holders))
    }

    /// The words in all its messages.
    pub(crate) fn total_words(&self) -> Result<u64> {
        Ok(self
            .reader
            .inverted_index(Field::Text.id())
            .map_err(|_| self.damage())?
            .total_num_tokens())
    }

    pub(crate) fn lengths(&self) -> Result<Lengths> {
        let lengths = self.reader.get_fieldnorms_reader(Field::Text.id()).ok();
        lengths
            .filter(|found| found.num_docs() == self.reader.max_doc())
            .map(Lengths)
            .ok_or_else(|| self.damage())
    }

    /// The messages that may have this fingerprint: their places among all the segment's
    /// fingerprints, and a way to get from a place to an ordinal.
    pub(crate) fn candidates(
        &self,
        fingerprint: Fingerprint,
    ) -> Result<(Range<u32>, impl Fn(u32) -> u32)> {
        let bytes = match self.fingerprints.get() {
            Some(bytes) => bytes,
            None => {
                let bytes = self.part(FINGERPRINTS)?;
                self.fingerprints.get_or_init(|| bytes)
            }
        };
        let keys = bytes.as_chunks::<8>().0;
        let Range { start, end } = fingerprint.places(keys);
        Ok((start as u32..end as u32, |place: u32| u64::from_le_bytes(keys[place as usize]) as u32))
    }
}
