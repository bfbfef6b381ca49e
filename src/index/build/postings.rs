//! Handing numbered lists of messages to tantivy's serializer.

use std::io;

use tantivy::directory::TerminatingWrite;
use tantivy::fastfield::FastFieldsWriter;
use tantivy::fieldnorm::FieldNormsSerializer;
use tantivy::index::SegmentComponent;
use tantivy::postings::{FieldSerializer, InvertedIndexSerializer};
use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};
use tantivy::store::Compressor;
use tantivy::{IndexSettings, Segment, TantivyError};

use crate::error::{Error, Result};
use crate::index::bundle::BundleWriter;
use crate::index::files::Files;
use crate::index::lists::{FIELD, REPEATS};
use crate::store::BitSet;

/// Adds to `bundle` the lists that `fill` writes, for a segment of this many messages.
pub(super) fn write(
    bundle: BundleWriter,
    messages: u32,
    fill: impl FnOnce(&mut ListWriter) -> Result<()>,
) -> Result<BundleWriter> {
    let (mut bundle, repeat_lists) = Files::capture(bundle, |files| {
        let segment = start_segment(files, messages).map_err(failure)?;
        let mut postings = InvertedIndexSerializer::open(&segment).map_err(failure)?;
        let mut lists = ListWriter {
            serializer: postings.new_field(FIELD, 0, None)?,
            next_number: 0,
            last: None,
            repeats: Vec::new(),
            repeat_lists: BitSet::default(),
        };
        fill(&mut lists)?;
        let ListWriter { serializer, repeat_lists, .. } = lists;
        serializer.close()?;
        postings.close()?;
        Ok(repeat_lists)
    })?;
    bundle.part(REPEATS, bytemuck::cast_slice(repeat_lists.words()))?;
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

/// A message that was added to a list more than once.
struct Repeat {
    ordinal: u32,
    more_times: u32,
}

pub(super) struct ListWriter<'a> {
    serializer: FieldSerializer<'a>,
    next_number: u32,
    /// The open list's last message, and its repeats.
    last: Option<u32>,
    repeats: Vec<Repeat>,
    /// The numbers of the lists that hold repeats.
    repeat_lists: BitSet,
}

impl ListWriter<'_> {
    fn open(&mut self, has_counts: bool) -> Result<u32> {
        // The count of messages serves only tantivy's own ranking, which is not used.
        self.serializer.new_term(&self.next_number.to_be_bytes(), 0, has_counts)?;
        self.next_number += 1;
        Ok(self.next_number - 1)
    }

    /// Starts a list, and gives its number.
    pub(super) fn begin(&mut self) -> Result<u32> {
        self.last = None;
        self.open(false)
    }

    /// Adds messages in order, each as often as it holds the term.
    #[inline]
    pub(super) fn extend(&mut self, ordinals: &[u32]) {
        for &ordinal in ordinals {
            if self.last.replace(ordinal) != Some(ordinal) {
                self.serializer.write_doc(ordinal, 1, &[]);
                continue;
            }
            match self.repeats.last_mut() {
                Some(last) if last.ordinal == ordinal => last.more_times += 1,
                _ => self.repeats.push(Repeat { ordinal, more_times: 1 }),
            }
        }
    }

    /// Ends the list, and says whether a list of its repeats follows it.
    pub(super) fn end(&mut self) -> Result<bool> {
        self.serializer.close_term()?;
        if self.repeats.is_empty() {
            return Ok(false);
        }
        let number = self.open(true)?;
        self.repeat_lists.insert(number);
        for Repeat { ordinal, more_times } in self.repeats.drain(..) {
            self.serializer.write_doc(ordinal, more_times, &[]);
        }
        self.serializer.close_term()?;
        Ok(true)
    }
}
