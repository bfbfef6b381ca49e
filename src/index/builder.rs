//! Turning a segment's batches of terms into its index.
//!
//! Terms arrive already numbered, so one counting sort inverts them. That replaces the hash table
//! of tantivy's own writer, and the postings go straight to tantivy's serializer.

use std::collections::BTreeMap;
use std::io;

use tantivy::directory::{RamDirectory, TerminatingWrite};
use tantivy::fastfield::FastFieldsWriter;
use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::SegmentComponent;
use tantivy::postings::InvertedIndexSerializer;
use tantivy::{Directory, IndexSettings, SegmentReader};

use super::analyzer::{Batch, Lexicon, TermParts, Tokens};
use super::bundle::{self, FINGERPRINTS};
use super::schema::{Field, schema, variant};
use super::spellings::{SIZES, SPELLINGS, STARTS, SpellingsBuilder};
use crate::error::{Error, Result};

#[derive(Default)]
pub(crate) struct IndexBuilder {
    /// Each batch with its lexicon's id.
    batches: Vec<(Batch, u64)>,
    lexicons: BTreeMap<u64, Lexicon>,
    batch_bytes: usize,
}

/// Each distinct term in order with the end of its run in `messages`, where a message stands once
/// for each time that it holds the term.
struct Inverted<'a> {
    terms: Vec<&'a [u8]>,
    ends: Vec<u32>,
    messages: Vec<u32>,
}

impl IndexBuilder {
    pub(crate) fn push(&mut self, Tokens(batch, lexicon): Tokens) {
        self.batch_bytes +=
            batch.terms.len() * 4 + batch.counts.len() * 5 + batch.fingerprints.len() * 8;
        self.batches.push((batch, lexicon.id));
        self.lexicons.insert(lexicon.id, lexicon);
    }

    /// The memory that it holds. Finishing takes up to twice as much again.
    pub(crate) fn bytes(&self) -> usize {
        let lexicon = |lexicon: &Lexicon| lexicon.bytes + lexicon.terms * 32;
        self.batch_bytes + self.lexicons.values().map(lexicon).sum::<usize>()
    }

    /// Gives `write` the index file of the segment with this seal.
    pub(crate) fn finish(
        self,
        seal: u32,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut first = 0;
        let mut fingerprints: Vec<u64> = Vec::new();
        for (batch, _) in &self.batches {
            let keys = batch.fingerprints.iter();
            fingerprints.extend(
                keys.map(|&(short, row)| u64::from(short) << 32 | (first + u64::from(row))),
            );
            first += batch.counts.len() as u64;
        }
        fingerprints.sort_unstable();
        let mut words = SpellingsBuilder::default();
        let files = self.serialize(&mut words);
        let files =
            files.map_err(|cause| Error::io("building the index", io::Error::other(cause)))?;
        let own = [
            (FINGERPRINTS, bytemuck::cast_slice(&fingerprints)),
            (SPELLINGS, bytemuck::cast_slice(&words.spellings)),
            (SIZES, &words.sizes[..]),
            (STARTS, bytemuck::cast_slice(&words.starts)),
        ];
        let files = files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice()));
        bundle::write(seal, files.chain(own), write)
    }

    fn serialize(
        self,
        spellings: &mut SpellingsBuilder,
    ) -> tantivy::Result<Vec<(String, ownedbytes::OwnedBytes)>> {
        let lengths: Vec<u8> =
            self.batches.iter().flat_map(|(batch, _)| &batch.lengths).copied().collect();
        let words = self.batches.iter().map(|(batch, _)| batch.words).sum();
        let inverted = invert(self.batches, &self.lexicons);

        let directory = RamDirectory::create();
        let index = tantivy::Index::create(directory.clone(), schema(), IndexSettings::default())?;
        let segment =
            index.segment(index.new_segment_meta(bundle::segment_id(), lengths.len() as u32));
        let mut postings = InvertedIndexSerializer::open(&segment)?;
        let (mut start, mut key, mut last, mut variants) = (0, Vec::new(), &[][..], 0);
        let mut terms = inverted.terms.iter().zip(&inverted.ends).peekable();
        for field in Field::ALL {
            let mut serializer = postings.new_field(field.id(), words, None)?;
            while let Some((term, &end)) = terms.next_if(|(term, _)| term[0] == field as u8) {
                let parts = TermParts::of(term);
                variants = if field == Field::Text && parts.key == last { variants + 1 } else { 0 };
                last = parts.key;
                key.clear();
                key.extend(parts.key.iter().copied().chain(variant(variants)));
                if field == Field::Text {
                    spellings.push_spelling(parts.spelling);
                }
                // The count of messages serves only tantivy's own ranking, which is not used.
                serializer.new_term(&key, end - start, field == Field::Text)?;
                for run in inverted.messages[start as usize..end as usize].chunk_by(u32::eq) {
                    serializer.write_doc(run[0], run.len() as u32, &[]);
                }
                serializer.close_term()?;
                start = end;
            }
            serializer.close()?;
        }
        postings.close()?;
        drop(inverted);

        let mut norms =
            FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?;
        norms.serialize_field(Field::Text.id(), &lengths)?;
        norms.close()?;
        // Tantivy wants these two files, though nothing is kept in them.
        let mut columns = segment.open_write(SegmentComponent::FastFields)?;
        FastFieldsWriter::from_schema_and_tokenizer_manager(&schema(), Default::default())?
            .serialize(&mut columns, None)?;
        columns.terminate()?;
        segment.open_write(SegmentComponent::Store)?.terminate()?;

        let written = SegmentReader::open(&segment)?.inverted_index(Field::Text.id())?;
        let mut terms = written.terms().stream()?;
        while terms.advance() {
            spellings.push_postings(terms.value()).map_err(io::Error::other)?;
        }

        use SegmentComponent::*;
        let parts = [Terms, Postings, Positions, FieldNorms, FastFields, Store];
        let paths =
            parts.map(|part| segment.relative_path(part)).into_iter().chain(["meta.json".into()]);
        paths
            .map(|path| Ok((path.display().to_string(), directory.open_read(&path)?.read_bytes()?)))
            .collect()
    }
}

fn invert(batches: Vec<(Batch, u64)>, lexicons: &BTreeMap<u64, Lexicon>) -> Inverted<'_> {
    // The lexicons are laid end to end, so that a term has one number per lexicon that holds it.
    let mut total = 0;
    let place = |(&id, lexicon): (&u64, &Lexicon)| {
        total += lexicon.terms;
        (id, total - lexicon.terms)
    };
    let bases: BTreeMap<u64, usize> = lexicons.iter().map(place).collect();
    let mut counts = vec![0u32; total];
    for (batch, lexicon) in &batches {
        let counts = &mut counts[bases[lexicon]..];
        batch.terms.iter().for_each(|&term| counts[term as usize] += 1);
    }

    let head = |term: &[u8]| {
        u64::from_be_bytes(std::array::from_fn(|at| term.get(at).copied().unwrap_or(0)))
    };
    let all = lexicons.values().flat_map(Lexicon::iter).zip(0u32..);
    let used = all.filter(|&(_, number)| counts[number as usize] > 0);
    let mut sorted: Vec<_> = used.map(|(term, number)| (head(term), term, number)).collect();
    sorted.sort_unstable();

    // From here `counts` holds each number's rank, and `ends` where its next message goes.
    let (mut terms, mut ends, mut length) = (Vec::new(), Vec::new(), 0);
    for same in sorted.chunk_by(|a, b| a.0 == b.0 && a.1 == b.1) {
        ends.push(length);
        for &(_, _, number) in same {
            length += std::mem::replace(&mut counts[number as usize], terms.len() as u32);
        }
        terms.push(same[0].1);
    }
    drop(sorted);

    let mut messages = vec![0; length as usize];
    let mut ordinal = 0;
    for (batch, lexicon) in batches {
        let (ranks, mut rest) = (&counts[bases[&lexicon]..], &batch.terms[..]);
        for &count in &batch.counts {
            for &term in rest.split_off(..count as usize).unwrap_or_default() {
                let end = &mut ends[ranks[term as usize] as usize];
                messages[*end as usize] = ordinal;
                *end += 1;
            }
            ordinal += 1;
        }
    }
    Inverted { terms, ends, messages }
}
