//! Writing a dictionary, word after word in order.

use super::group::{GROUP, GroupStart};
use super::prefixes::PrefixesBuilder;
use super::record::{self, SpellingKinds};
use super::spellings;
use crate::codec::b16::{END, Encoder};
use crate::error::Result;
use crate::index::bundle::BundleWriter;
use crate::index::golomb::BitWriter;
use crate::index::key::{Spelling, SplitKey};
use crate::index::lists::{ListWriter, Postings};
use crate::index::waiting::WaitingPart;
use crate::store::Folder;

/// Lists longer than this give their memory back once they are written.
const KEPT_POSTINGS: usize = 1 << 14;

/// The word whose spellings are still coming.
#[derive(Default)]
struct OpenWord {
    folded: String,
    /// Its head and each written spelling, each with a space after it.
    text: String,
    is_part: bool,
    kinds: SpellingKinds,
    /// The messages of each spelling, and then spare room for the next words'.
    postings: Vec<Postings>,
}

pub(in crate::index) struct DictionaryWriter<'a> {
    encoder: &'a Encoder,
    /// Whether hits are ranked by its lists.
    is_ranked: bool,
    open: OpenWord,
    words: usize,
    prefixes: PrefixesBuilder,
    starts: Vec<GroupStart>,
    codes: WaitingPart,
    /// Where the records of the last word end.
    records_end: u32,
    /// Room for one word's units, list, table of spellings and record.
    units: Vec<u16>,
    merged: Postings,
    table: BitWriter,
    record: Vec<u8>,
}

impl<'a> DictionaryWriter<'a> {
    pub(in crate::index) fn new(
        folder: &Folder,
        encoder: &'a Encoder,
        is_ranked: bool,
    ) -> DictionaryWriter<'a> {
        DictionaryWriter {
            encoder,
            is_ranked,
            open: OpenWord::default(),
            words: 0,
            prefixes: PrefixesBuilder::new(),
            starts: Vec::new(),
            codes: WaitingPart::new(folder),
            records_end: 0,
            units: Vec::new(),
            merged: Postings::default(),
            table: BitWriter::default(),
            record: Vec::new(),
        }
    }

    /// Starts the next key in order, and gives an empty list that the caller must put its messages in.
    /// Nothing else may write to `lists` before [`DictionaryWriter::end_word`].
    pub(in crate::index) fn begin(
        &mut self,
        key: &SplitKey,
        lists: &mut ListWriter,
    ) -> Result<&mut Postings> {
        if self.open.folded != key.word || self.open.is_part != key.is_part {
            self.end_word(lists)?;
            self.open.text.extend([key.word, " "]);
            self.open.folded.push_str(key.word);
            self.open.is_part = key.is_part;
        }
        let open = &mut self.open;
        let mut place = open.kinds.count();
        if place == open.postings.len() {
            open.postings.push(Postings::default());
        }
        match key.spelling {
            Spelling::AsFolded => open.kinds.as_head = true,
            Spelling::InSubject => open.kinds.in_subject = true,
            Spelling::Written(text)
                if !open.kinds.as_head && text.eq_ignore_ascii_case(key.word) =>
            {
                open.kinds.as_head = true;
                open.text.replace_range(..text.len(), text);
                open.postings[..=place].rotate_right(1);
                place = 0;
            }
            Spelling::Written(text) => {
                open.kinds.written += 1;
                open.text.extend([text, " "]);
            }
        }
        Ok(&mut open.postings[place])
    }

    /// Writes the word that was begun last, if it has not been written.
    pub(in crate::index) fn end_word(&mut self, lists: &mut ListWriter) -> Result<()> {
        if self.open.text.is_empty() {
            return Ok(());
        }
        self.units.clear();
        if self.words.is_multiple_of(GROUP) {
            self.end_group()?;
            let units = self.codes.offset()? / 2;
            self.starts.push(GroupStart { units, records: lists.records().offset()? });
            self.units.push(u16::from(b' '));
        }
        for text in self.open.text.split_inclusive(' ') {
            self.encoder.encode_once(text, &mut self.units);
        }
        self.codes.append(bytemuck::cast_slice(&self.units))?;
        self.prefixes.push(&self.open.folded, (self.words / GROUP) as u32)?;
        self.write_record(lists)?;
        self.records_end = lists.records().offset()?;
        self.words += 1;

        let open = &mut self.open;
        for postings in &mut open.postings[..open.kinds.count()] {
            if postings.len() > KEPT_POSTINGS {
                *postings = Postings::default();
            }
            postings.clear();
        }
        open.text.clear();
        open.folded.clear();
        open.kinds = SpellingKinds::default();
        Ok(())
    }

    fn write_record(&mut self, lists: &mut ListWriter) -> Result<()> {
        let OpenWord { is_part, kinds, .. } = self.open;
        self.table.clear();
        self.record.clear();
        let postings = match &self.open.postings[..kinds.count()] {
            [only] => only,
            several => {
                spellings::merge(several, &mut self.merged, &mut self.table);
                &self.merged
            }
        };
        if postings.counts == [1] && !kinds.in_subject {
            record::push_single(is_part, kinds.written > 0, postings.ordinals[0], &mut self.record);
            return lists.records().append(&self.record);
        }
        let body_bytes = lists.encode(postings, self.is_ranked)?;
        record::push_header(is_part, kinds, self.table.align(), body_bytes, &mut self.record);
        lists.records().append(&self.record)?;
        lists.append_body()
    }

    fn end_group(&mut self) -> Result<()> {
        if self.starts.is_empty() { Ok(()) } else { self.codes.append(&END.to_le_bytes()) }
    }

    /// Writes its parts, whose names begin with `name`.
    pub(in crate::index) fn write(mut self, name: &str, bundle: &mut BundleWriter) -> Result<()> {
        self.end_group()?;
        self.starts.push(GroupStart { units: self.codes.offset()? / 2, records: self.records_end });
        bundle.part(format!("{name} prefixes"), &self.prefixes.finish()?)?;
        bundle.part(format!("{name} starts"), bytemuck::cast_slice(&self.starts))?;
        self.codes.write(format!("{name} codes"), bundle)
    }
}
