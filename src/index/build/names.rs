//! Writing the senders or the chats of a segment.

use super::postings::ListWriter;
use crate::error::Result;
use crate::index::analyzer::BatchNames;
use crate::index::bundle::BundleWriter;
use crate::index::column::ColumnBuilder;
use crate::index::dictionary::DictionaryBuilder;
use crate::index::key::MARK;
use crate::index::names::{NameField, NameRow, NumberedNames, OldestAndNewest, whole_key};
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
}

impl NamesBuilder {
    pub(super) fn new(field: NameField) -> NamesBuilder {
        let (names, column, ends, table) = Default::default();
        NamesBuilder { field, names, column, ends, table }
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
    pub(super) fn write_lists(&mut self, messages: u32, lists: &mut ListWriter) -> Result<()> {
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
        let mut text_start = 0;
        for ((name, dated), ends) in self.names.in_order.iter().zip(&self.ends).zip(ends.windows(2))
        {
            let (own, text_end) = (&sorted[ends[0]..ends[1]], text_start + name.len() as u32);
            let (list, first, last) = (lists.begin()?, own[0], own[own.len() - 1]);
            lists.extend(own);
            lists.end()?;
            let (oldest, newest, count) =
                (dated.oldest.ordinal, dated.newest.ordinal, own.len() as u32);
            self.table.push(NameRow {
                text_start,
                text_end,
                list,
                first,
                last,
                oldest,
                newest,
                count,
            });
            text_start = text_end;
        }
        Ok(())
    }

    /// Writes the other parts, once the lists are written.
    pub(super) fn write(&self, language: Language, bundle: &mut BundleWriter) -> Result<()> {
        let (mut keys, mut tokenizer) = (Vec::new(), Tokenizer::new(language));
        for (number, name) in (1u32..).zip(&self.names.in_order) {
            keys.push((whole_key(name), number));
            let mut own = std::collections::BTreeSet::new();
            tokenizer.words(name, |word| {
                own.insert([word.folded.as_bytes(), &[MARK], &number.to_be_bytes()].concat());
            });
            keys.extend(own.into_iter().map(|key| (key, number)));
        }
        keys.sort_unstable();
        let (mut dictionary, part) = (DictionaryBuilder::new(), self.field.part());
        keys.iter().try_for_each(|(key, number)| dictionary.insert(key, *number))?;
        dictionary.write(part, bundle)?;
        bundle.part(format!("{part} table"), bytemuck::cast_slice(&self.table))?;
        self.names.in_order.iter().try_for_each(|name| bundle.append(name.as_bytes()))?;
        bundle.part(format!("{part} text"), &[])?;
        self.column.column().write(part, bundle)
    }
}
