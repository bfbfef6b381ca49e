//! Writing lists: their bodies to the records, and the long ones to tantivy's serializer.

use std::io;

use tantivy::directory::TerminatingWrite;
use tantivy::fastfield::FastFieldsWriter;
use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::SegmentComponent;
use tantivy::postings::{FieldSerializer, InvertedIndexSerializer};
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::store::Compressor;
use tantivy::{IndexSettings, Segment, TantivyError};

use super::long::FIELD;
use super::{Champions, List, Postings, RECORDS, long_length};
use crate::error::{Error, Result};
use crate::index::bundle::BundleWriter;
use crate::index::files::Files;
use crate::index::golomb::BitWriter;
use crate::index::lengths::Lengths;
use crate::index::waiting::WaitingPart;
use crate::store::Folder;

/// Adds to `bundle` the lists and the records that `fill` writes. `lengths` has those of all the
/// segment's messages, which hold so many `words`.
pub(in crate::index) fn write(
    bundle: BundleWriter,
    folder: &Folder,
    lengths: Lengths,
    words: u64,
    fill: impl FnOnce(&mut ListWriter) -> Result<()>,
) -> Result<BundleWriter> {
    let messages = lengths.messages();
    let (mut bundle, records) = Files::capture(bundle, |files| {
        let segment = start_segment(files, messages).map_err(failure)?;
        let mut postings = InvertedIndexSerializer::open(&segment).map_err(failure)?;
        let mut lists = ListWriter {
            serializer: postings.new_field(FIELD, 0, None)?,
            next_number: 0,
            records: WaitingPart::new(folder),
            body: BitWriter::default(),
            lengths,
            mean_words: words as f32 / messages as f32,
        };
        fill(&mut lists)?;
        let ListWriter { serializer, records, .. } = lists;
        serializer.close()?;
        postings.close()?;
        Ok(records)
    })?;
    records.write(RECORDS, &mut bundle)?;
    Ok(bundle)
}

fn failure(cause: TantivyError) -> Error {
    Error::io("building the index", io::Error::other(cause))
}

/// A segment with the files that tantivy wants, though nothing is kept in them.
fn start_segment(files: Files, messages: u32) -> tantivy::Result<Segment> {
    let indexing = TextFieldIndexing::default().set_tokenizer("raw").set_fieldnorms(false);
    let indexing = indexing.set_index_option(IndexRecordOption::WithFreqs);
    let mut schema = Schema::builder();
    schema.add_text_field("list", TextOptions::default().set_indexing_options(indexing));
    let schema = schema.build();
    // The default depends on tantivy's features, which another crate in a program may turn on.
    let settings = IndexSettings { docstore_compression: Compressor::None, ..Default::default() };
    let segment = tantivy::Index::create(files, schema.clone(), settings)?.new_segment();

    FieldNormsSerializer::from_write(segment.open_write(SegmentComponent::FieldNorms)?)?.close()?;
    let mut columns = segment.open_write(SegmentComponent::FastFields)?;
    FastFieldsWriter::from_schema_and_tokenizer_manager(&schema, Default::default())?
        .serialize(&mut columns, None)?;
    columns.terminate()?;
    segment.open_write(SegmentComponent::Store)?.terminate()?;
    Ok(segment.with_max_doc(messages))
}

pub(in crate::index) struct ListWriter<'a> {
    serializer: FieldSerializer<'a>,
    next_number: u32,
    records: WaitingPart,
    /// That of the list that was encoded last.
    body: BitWriter,
    lengths: Lengths<'a>,
    mean_words: f32,
}

impl ListWriter<'_> {
    /// Writes a list that has no record before it, and by which nothing is ranked.
    pub(in crate::index) fn write_alone(&mut self, postings: &Postings) -> Result<List> {
        if let [only] = postings.ordinals[..] {
            return Ok(List::single(only));
        }
        self.encode(postings, false)?;
        let start = self.records.offset()?;
        self.records.append(self.body.align())?;
        Ok(List { start, end: self.records.offset()?, len: postings.len() as u32 })
    }

    /// Makes the body of a list that is not empty, for [`ListWriter::append_body`], and gives its size.
    pub(in crate::index) fn encode(
        &mut self,
        postings: &Postings,
        is_ranked: bool,
    ) -> Result<usize> {
        let messages = self.lengths.messages();
        self.body.clear();
        self.body.number(postings.len() as u32 - 1);
        if postings.len() < long_length(messages) {
            postings.write(messages, &mut self.body);
            return Ok(self.body.align().len());
        }
        self.write_long(postings, false)?;

        let mut champions = BitWriter::default();
        if is_ranked {
            Champions::choose(postings, self.lengths, self.mean_words)
                .write(messages, &mut champions);
        }
        self.body.number(champions.align().len() as u32);
        self.body.align().append(champions.align());

        let repeats = postings.repeats();
        self.body.number(repeats.len() as u32);
        if repeats.len() < long_length(messages) {
            repeats.write(messages, &mut self.body);
        } else {
            self.write_long(&repeats, true)?;
        }
        Ok(self.body.align().len())
    }

    /// Hands a list to tantivy, and adds its number to the body.
    fn write_long(&mut self, postings: &Postings, has_counts: bool) -> Result<()> {
        // The count of messages serves only tantivy's own ranking, which is not used.
        self.serializer.new_term(&self.next_number.to_be_bytes(), 0, has_counts)?;
        for (ordinal, count) in postings.iter() {
            self.serializer.write_doc(ordinal, count.into(), &[]);
        }
        self.serializer.close_term()?;
        self.body.number(self.next_number);
        self.next_number += 1;
        Ok(())
    }

    pub(in crate::index) fn records(&mut self) -> &mut WaitingPart {
        &mut self.records
    }

    pub(in crate::index) fn append_body(&mut self) -> Result<()> {
        self.records.append(self.body.align())
    }
}
