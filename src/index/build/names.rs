//! Writing the senders or the chats of a segment.

use std::collections::BTreeMap;

use crate::codec::b16::Encoder;
use crate::error::Result;
use crate::index::analyzer::BatchNames;
use crate::index::bundle::BundleWriter;
use crate::index::column::ColumnBuilder;
use crate::index::dictionary::DictionaryWriter;
use crate::index::key::{Spelling, SplitKey};
use crate::index::lists::{ListWriter, Postings};
use crate::index::names::{HashedName, NameField, NameRow, NumberedNames, OldestAndNewest};
use crate::lang::{Language, Tokenizer};

/// About the memory that a name takes at the end, besides a few copies of its bytes.
const NAME_BYTES: usize = 320;

pub(super) struct NamesBuilder {
    field: NameField,
    names: NumberedNames,
    column: ColumnBuilder,
    /// For each name in order.
    ends: Vec<OldestAndNewest>,
    table: Vec<NameRow>,
    /// The names' units, end to end.
    text: Vec<u16>,
}

impl NamesBuilder {
    pub(super) fn new(field: NameField) -> NamesBuilder {
        NamesBuilder {
            field,
            names: NumberedNames::default(),
            column: ColumnBuilder::default(),
            ends: Vec::new(),
            table: Vec::new(),
            text: Vec::new(),
        }
    }

    pub(super) fn push(&mut self, batch: BatchNames, first_ordinal: u32) {
        let named = batch.names.in_order.iter().map(|name| self.names.number(name));
        let numbers: Vec<u32> = [0].into_iter().chain(named).collect();
        for (&number, mut ends) in numbers[1..].iter().zip(batch.ends) {
            ends.oldest.ordinal += first_ordinal;
            ends.newest.ordinal += first_ordinal;
            ends.add_to(&mut self.ends, number as usize - 1);
        }
        self.column.extend(batch.rows.into_iter().map(|row| numbers[row as usize]));
    }

    pub(super) fn bytes(&self) -> usize {
        self.column.bytes() + 4 * self.names.bytes + NAME_BYTES * self.names.in_order.len()
    }

    /// Sorts the segment's `messages` by name, and writes each name's list.
    pub(super) fn write_lists(
        &mut self,
        messages: u32,
        encoder: &Encoder,
        lists: &mut ListWriter,
    ) -> Result<()> {
        self.column.finish();
        if self.names.in_order.is_empty() {
            return Ok(());
        }
        let column = self.column.column();
        // Each entry is first a count, then where its number's messages start, and at last their end.
        let mut ends = vec![0; self.names.in_order.len() + 1];
        (0..messages).for_each(|ordinal| ends[column.get(ordinal) as usize] += 1);
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut sorted = vec![0; messages as usize];
        for ordinal in 0..messages {
            let end = &mut ends[column.get(ordinal) as usize];
            sorted[*end] = ordinal;
            *end += 1;
        }
        for ((name, dated), ends) in self.names.in_order.iter().zip(&self.ends).zip(ends.windows(2))
        {
            let own = &sorted[ends[0]..ends[1]];
            encoder.encode_once(name, &mut self.text);
            self.table.push(NameRow {
                text_end: self.text.len() as u32,
                list: lists.write_alone(&Postings::each_once(own.to_vec()))?,
                first: own[0],
                last: own[own.len() - 1],
                oldest: dated.oldest.ordinal,
                newest: dated.newest.ordinal,
            });
        }
        Ok(())
    }

    /// Writes each word of the names, with the list of those that hold it.
    pub(super) fn write_words(
        &self,
        language: Language,
        dictionary: &mut DictionaryWriter,
        lists: &mut ListWriter,
    ) -> Result<()> {
        let mut holders = BTreeMap::<String, Vec<u32>>::new();
        let mut tokenizer = Tokenizer::new(language);
        for (place, name) in (0..).zip(&self.names.in_order) {
            tokenizer
                .words(name, |word| holders.entry(word.folded.into()).or_default().push(place));
        }
        for (word, mut places) in holders {
            places.dedup();
            let key = SplitKey { word: &word, is_part: false, spelling: Spelling::AsFolded };
            *dictionary.begin(&key, lists)? = Postings::each_once(places);
        }
        dictionary.end_word(lists)
    }

    /// Writes the other parts, once the lists and the words are written.
    pub(super) fn write(
        &self,
        messages: u32,
        words: DictionaryWriter,
        bundle: &mut BundleWriter,
    ) -> Result<()> {
        let numbered = self.names.in_order.iter().zip(1..);
        let mut hashes = Vec::from_iter(numbered.map(|(name, at)| HashedName::new(name, at)));
        hashes.sort_unstable();
        let part = self.field.part();
        words.write(part, bundle)?;
        bundle.part(format!("{part} hashes"), bytemuck::cast_slice(&hashes))?;
        bundle.part(format!("{part} table"), bytemuck::cast_slice(&self.table))?;
        bundle.part(format!("{part} text"), bytemuck::cast_slice(&self.text))?;
        self.column.write_smallest(messages, part, bundle)
    }
}
