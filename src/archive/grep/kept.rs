//! The hits of a few blocks, on their way from the thread that found them to the caller.

use super::block::StoredBlock;
use crate::archive::ingest::weight;
use crate::error::Result;
use crate::matcher::Hits;
use crate::message::Message;
use crate::store::NumberedMessage;

/// What one job of listing keeps of its hits.
pub(super) trait KeptHits: Default + Send + 'static {
    fn add(&mut self, block: StoredBlock, hits: &Hits) -> Result<()>;
    /// About how much memory it holds.
    fn bytes(&self) -> usize;
}

/// The texts alone, each with a line end.
#[derive(Default)]
pub(super) struct Lines {
    pub(super) text: String,
    /// Where the line end after each text is.
    pub(super) ends: Vec<usize>,
}

impl KeptHits for Lines {
    fn add(&mut self, block: StoredBlock, hits: &Hits) -> Result<()> {
        block.decode(hits, &mut self.text, |_, text| {
            self.ends.push(text.len());
            text.push('\n');
            Some(())
        })
    }

    fn bytes(&self) -> usize {
        self.text.len()
    }
}

/// Whole messages. Their texts lie end to end, since many small allocations cost more to pass from
/// one core to another than to make again.
#[derive(Default)]
pub(super) struct Messages {
    text: String,
    rows: Vec<MessageRow>,
    other_bytes: usize,
}

struct MessageRow {
    number: u64,
    text_end: usize,
    /// Its other fields, if it has any.
    rest: Option<Box<Message>>,
}

impl KeptHits for Messages {
    fn add(&mut self, block: StoredBlock, hits: &Hits) -> Result<()> {
        let details = block.segment.passing_details(block.block)?;
        block.decode(hits, &mut self.text, |row, text| {
            let rest = details.message(row, String::new())?;
            self.other_bytes += weight(&rest);
            let rest = (!rest.is_bare()).then(|| Box::new(rest));
            self.rows.push(MessageRow { number: details.number(row), text_end: text.len(), rest });
            Some(())
        })
    }

    fn bytes(&self) -> usize {
        self.text.len() + self.other_bytes
    }
}

impl Messages {
    pub(super) fn into_numbered(self) -> impl Iterator<Item = NumberedMessage> {
        // One long copy fetches it from the other core sooner than many short ones would.
        let (all, mut start) = (self.text.clone(), 0);
        self.rows.into_iter().map(move |MessageRow { number, text_end, rest }| {
            let text = all[std::mem::replace(&mut start, text_end)..text_end].to_owned();
            let message = Message { text, ..rest.map_or_else(Message::default, |rest| *rest) };
            NumberedMessage { number, message }
        })
    }
}
