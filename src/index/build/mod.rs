//! Writing one segment's index, in bounded memory.
//!
//! Batches of numbered terms gather until they fill their share of the memory. `invert` then turns
//! them into each term's messages, and `runs` keeps those in a temporary file. At the end the runs
//! are merged, and each word goes to the dictionary with its list. `names` does the same for senders
//! and chats, which are few enough to stay in memory.

mod invert;
mod names;
mod runs;

use std::io;

use self::invert::Uninverted;
use self::names::NamesBuilder;
use self::runs::Runs;
use super::analyzer::Tokens;
use super::bundle::BundleWriter;
use super::column::ColumnBuilder;
use super::dictionary::DictionaryWriter;
use super::lengths::Lengths;
use super::names::NameField;
use super::reader::{LENGTHS, TIMES, TOTAL_WORDS, WORDS};
use super::{key, lists};
use crate::codec::b16::Encoder;
use crate::error::Result;
use crate::lang::Language;
use crate::parallel::{Helper, Task};
use crate::store::{File, Folder};

pub(crate) struct IndexBuilder {
    folder: Folder,
    language: Language,
    /// The bytes of terms that make a run. Inverting them takes up to twice as much again.
    run_bytes: usize,
    /// Inverts a run while the next one fills.
    helper: Helper<()>,
    waiting: Uninverted,
    /// Gives the runs so far, once there are any.
    inverting: Option<Task<Result<Runs>>>,
    /// The memory that the runs' terms may take at the end, as far as it is known.
    term_bytes: usize,
    lengths: Vec<u8>,
    words: u64,
    times: ColumnBuilder,
    senders: NamesBuilder,
    chats: NamesBuilder,
}

impl IndexBuilder {
    /// A builder whose temporary file, and at last its index, lie in `folder`. With
    /// `second_thread`, runs are inverted on a thread of their own.
    pub(crate) fn new(
        folder: &Folder,
        language: Language,
        run_bytes: usize,
        second_thread: bool,
    ) -> IndexBuilder {
        IndexBuilder {
            folder: folder.clone(),
            language,
            run_bytes,
            helper: Helper::new((), second_thread),
            waiting: Uninverted::default(),
            inverting: None,
            term_bytes: 0,
            lengths: Vec::new(),
            words: 0,
            times: ColumnBuilder::default(),
            senders: NamesBuilder::new(NameField::Sender),
            chats: NamesBuilder::new(NameField::Chat),
        }
    }

    pub(crate) fn push(&mut self, Tokens { rows, lexicon, facts }: Tokens) -> Result<()> {
        let first_ordinal = self.lengths.len() as u32;
        self.waiting.push(rows, lexicon, first_ordinal);
        self.lengths.extend(facts.lengths);
        self.words += facts.words;
        self.times.extend(facts.quarter_hours);
        self.senders.push(facts.senders, first_ordinal);
        self.chats.push(facts.chats, first_ordinal);
        if self.waiting.bytes() < self.run_bytes {
            return Ok(());
        }
        let (runs, waiting) = (self.take_runs()?, std::mem::take(&mut self.waiting));
        self.inverting = Some(self.helper.start(|()| runs.with(waiting)));
        Ok(())
    }

    fn take_runs(&mut self) -> Result<Runs> {
        let runs = match self.inverting.take() {
            Some(task) => task.wait()?,
            None => Runs::new(&self.folder),
        };
        self.term_bytes = runs.term_bytes();
        Ok(runs)
    }

    /// About the memory that finishing will take.
    pub(crate) fn bytes(&self) -> usize {
        // Each message has its length, and a place in the lists of one kind of name at a time.
        let messages = self.lengths.len() * 6;
        // The words wait in a file. Only their prefixes and the merge's buffers take memory.
        messages
            + self.term_bytes / 4
            + self.times.bytes()
            + self.senders.bytes()
            + self.chats.bytes()
    }

    /// Writes the index of the segment with this seal. `encoder` is for that segment's table.
    pub(crate) fn finish(mut self, file: File, seal: u32, encoder: &Encoder) -> Result<()> {
        let runs = self.take_runs()?.with(std::mem::take(&mut self.waiting))?;
        let lengths = Lengths(&self.lengths);
        let mut words = DictionaryWriter::new(&self.folder, encoder, true);
        let mut sender_words = DictionaryWriter::new(&self.folder, encoder, false);
        let mut chat_words = DictionaryWriter::new(&self.folder, encoder, false);

        let bundle = BundleWriter::new(self.folder.start(file)?);
        let mut bundle = lists::write(bundle, &self.folder, lengths, self.words, |lists| {
            let mut merged = runs.merge()?;
            while let Some(bytes) = merged.next_key() {
                let garbled = || self.folder.unnamed_error(io::ErrorKind::InvalidData.into());
                let postings = words.begin(&key::split(&bytes).ok_or_else(garbled)?, lists)?;
                merged.read(&bytes, |ordinals| {
                    ordinals.iter().for_each(|&ordinal| postings.add(ordinal, 1));
                })?;
            }
            words.end_word(lists)?;
            self.senders.write_lists(lengths.messages(), encoder, lists)?;
            self.senders.write_words(self.language, &mut sender_words, lists)?;
            self.chats.write_lists(lengths.messages(), encoder, lists)?;
            self.chats.write_words(self.language, &mut chat_words, lists)
        })?;
        words.write(WORDS, &mut bundle)?;
        bundle.part(LENGTHS, &self.lengths)?;
        self.times.finish();
        self.times.column().write(TIMES, &mut bundle)?;
        self.senders.write(lengths.messages(), sender_words, &mut bundle)?;
        self.chats.write(lengths.messages(), chat_words, &mut bundle)?;
        bundle.value(TOTAL_WORDS, &self.words)?;
        bundle.finish(seal)
    }
}

impl Drop for IndexBuilder {
    fn drop(&mut self) {
        // No thread may go on writing in the folder once its writer is gone.
        self.inverting.take().into_iter().for_each(Task::discard);
    }
}
