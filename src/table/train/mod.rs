//! Making a table from text.
//!
//! `words` counts the text's distinct words. For a table of pieces, `merge` proposes more than will
//! fit, and `prune` drops the least useful. For the paper's kind of table, `syllables` takes the
//! most frequent ones. `size` bounds an entry's length.

mod merge;
mod prune;
mod size;
mod syllables;
mod words;

use super::entries::FIRST_USER_ID;
use super::{EntryKind, Scheme, SplitStep, Table, TableHeader};
use crate::error::{Error, ErrorKind, Result};
use crate::lang::Language;
use words::{Counted, WeightedWord, WordCounts};

/// The most characters of distinct words to learn from.
const MAX_CHARACTERS: usize = 8_000_000;
/// In how many steps the surplus of candidates is pruned.
const ROUNDS: usize = 12;

/// Makes a table from sample text. The same text always gives the same table, and memory is bounded
/// however much text there is.
///
/// ```
/// use boghum::{Language, Trainer};
///
/// let mut trainer = Trainer::new(Language::Undetermined).with_id(200);
/// trainer.add("order 17 has shipped\norder 18 has shipped");
/// assert_eq!(trainer.finish()?.id(), 200);
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Debug)]
pub struct Trainer {
    header: TableHeader,
    words: WordCounts,
}

impl Trainer {
    /// A trainer of a B16 table of pieces with the ID 128.
    pub fn new(language: Language) -> Trainer {
        let (scheme, kind) = (Scheme::B16, EntryKind::Pieces);
        let header =
            TableHeader { id: FIRST_USER_ID, scheme, language, kind, comments: Vec::new() };
        Trainer { header, words: WordCounts::default() }
    }

    /// Sets the table's scheme.
    #[must_use]
    pub fn with_scheme(mut self, scheme: Scheme) -> Trainer {
        self.header.scheme = scheme;
        self
    }

    /// Sets what the table's entries are.
    #[must_use]
    pub fn with_entry_kind(mut self, kind: EntryKind) -> Trainer {
        self.header.kind = kind;
        self
    }

    /// Sets the table's ID, from 128 to 255.
    #[must_use]
    pub fn with_id(mut self, id: u8) -> Trainer {
        self.header.id = id;
        self
    }

    /// Adds a comment to the table's file, such as a credit for the training text.
    #[must_use]
    pub fn with_comment(mut self, comment: &str) -> Trainer {
        let lines = comment.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        self.header.comments.extend(lines.map(String::from));
        self
    }

    /// Learns from a message, or from any number of whole lines.
    pub fn add(&mut self, text: &str) {
        self.words.add(text);
    }

    /// Makes the table. It is an error if the ID is below 128, or if the text gives no entry.
    pub fn finish(self) -> Result<Table> {
        if self.header.id < FIRST_USER_ID {
            let why = format!("ID {} is reserved: use one from 128 to 255", self.header.id);
            return Err(Error::new(ErrorKind::Input, why));
        }
        let table = self.train()?;
        if table.entries().all(|(code, _)| table.count(code) == 0) {
            let TableHeader { kind, language, .. } = table.header();
            let why =
                format!("the text is too short to train on: it gives no {kind} of {language}");
            return Err(Error::new(ErrorKind::Input, why));
        }
        Ok(table)
    }

    fn train(self) -> Result<Table> {
        let words = self.words.ranked();
        let TableHeader { scheme, language, kind, .. } = self.header;
        let rows = match kind {
            EntryKind::Pieces => pieces(&words, scheme),
            EntryKind::Syllables => syllables::most_frequent(&words, scheme, language),
        };
        Table::new(self.header, rows.iter().map(|row| (row.text.as_str(), row.count)))
    }
}

/// The pieces that code `words` best, sorted by text, with how often each is used.
fn pieces(words: &[Counted<&str>], scheme: Scheme) -> Vec<Counted<String>> {
    // B12 has a bit for the space after a word.
    let coded = |word: &str| match scheme {
        Scheme::B16 => word.len(),
        Scheme::B12 => word.trim_end_matches(' ').len(),
    };
    let words = || {
        words.iter().map(|word| Counted { text: &word.text[..coded(word.text)], count: word.count })
    };
    let mut room = MAX_CHARACTERS;
    let sample: Vec<WeightedWord> = words()
        .map_while(|Counted { text, count }| {
            room = room.checked_sub(text.chars().count())?;
            Some(WeightedWord::new(text, count))
        })
        .collect();

    // With a much larger surplus, pruning fits the table to the sample's accidents.
    let candidates = merge::candidates(&sample, scheme, scheme.capacity() * 7 / 5);
    let mut pieces = prune::best(&sample, candidates, scheme, ROUNDS);
    pieces.sort_unstable();

    let splitter = prune::splitter(&pieces);
    let mut counts = vec![0; pieces.len()];
    for Counted { text, count } in words() {
        splitter.split_for(scheme, text, |part| {
            if let SplitStep::Entry(code) = part {
                counts[code.index()] += count;
            }
        });
    }
    let rows = pieces.into_iter().zip(counts).map(|(text, count)| Counted { text, count });
    rows.filter(|row| row.count > 0).collect()
}
