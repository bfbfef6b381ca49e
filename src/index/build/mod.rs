//! Writing one segment's index, in bounded memory.
//!
//! Batches of numbered terms gather until they fill their share of the memory. `invert` then turns
//! them into each term's messages, and `runs` keeps those in a temporary file. At the end the runs
//! are merged, and `postings` hands each list to tantivy's serializer. `names` does the same for
//! senders and chats, which are few enough to stay in memory.

mod invert;
mod names;
mod postings;
mod runs;

use self::invert::Uninverted;
use self::names::NamesBuilder;
use self::runs::Runs;
use super::analyzer::Tokens;
use super::bundle::BundleWriter;
use super::column::ColumnBuilder;
use super::dictionary::DictionaryBuilder;
use super::names::NameField;
use super::reader::{LENGTHS, TIMES, TOTALS, Totals, WORDS};
use super::spellings::SpellingsBuilder;
use crate::codec::b16::Encoder;
use crate::error::Result;
use crate::lang::Language;
use crate::parallel::{Helper, Task};
use crate::store::{File, Folder};

/// The list of spellings is kept only if the text is this many times as long.
const TEXT_PER_SPELLING: u64 = 8;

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
        messages + self.term_bytes + self.times.bytes() + self.senders.bytes() + self.chats.bytes()
    }

    /// Writes the index of the segment with this seal, whose text takes `unit_bytes`.
    pub(crate) fn finish(
        mut self,
        file: File,
        seal: u32,
        encoder: &Encoder,
        unit_bytes: u64,
    ) -> Result<()> {
        let runs = self.take_runs()?.with(std::mem::take(&mut self.waiting))?;
        let room = usize::try_from(unit_bytes / TEXT_PER_SPELLING).unwrap_or(usize::MAX);
        let (mut spellings, mut words) =
            (SpellingsBuilder::new(encoder, room), DictionaryBuilder::new());
        let mut totals = Totals { words: self.words, terms: 0 };
        let messages = self.lengths.len() as u32;

        let bundle = BundleWriter::new(self.folder.start(file)?);
        let mut bundle = postings::write(bundle, messages, |lists| {
            let mut merged = runs.merge()?;
            while let Some(key) = merged.next_key() {
                words.insert(&key, lists.begin()?)?;
                merged.read(&key, |ordinals| lists.extend(ordinals))?;
                spellings.push(&key, lists.end()?);
                totals.terms += 1;
            }
            self.senders.write_lists(messages, lists)?;
            self.chats.write_lists(messages, lists)
        })?;
        words.write(WORDS, &mut bundle)?;
        spellings.write(&mut bundle)?;
        bundle.part(LENGTHS, &self.lengths)?;
        self.times.finish();
        self.times.column().write(TIMES, &mut bundle)?;
        self.senders.write(self.language, &mut bundle)?;
        self.chats.write(self.language, &mut bundle)?;
        bundle.value(TOTALS, &totals)?;
        bundle.finish(seal)
    }
}

impl Drop for IndexBuilder {
    fn drop(&mut self) {
        // No thread may go on writing in the folder once its writer is gone.
        self.inverting.take().into_iter().for_each(Task::discard);
    }
}
