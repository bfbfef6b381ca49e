//! The threads that turn batches of messages into blocks and terms, and give them back in order.

use std::collections::VecDeque;

use super::options::Budget;
use crate::codec::b16::Encoder;
use crate::index::{Analyzer, Tokens};
use crate::lang::Language;
use crate::parallel::{Helper, Task};
use crate::store::{BlockBuilder, Blocks, Coding, NumberedMessage};

/// The messages that go to a thread at one time.
pub(super) type Batch = Vec<NumberedMessage>;

/// What a batch becomes: `blocks` for the store, and `tokens` for the index.
pub(super) struct Encoded {
    pub(super) blocks: Blocks,
    pub(super) tokens: Tokens,
}

/// The words of this many short messages stay in the first-level cache until they are needed.
const WARMED_MESSAGES: usize = 24;

struct Worker {
    analyzer: Analyzer,
    blocks: BlockBuilder,
}

impl Worker {
    fn encode(&mut self, batch: &Batch) -> Encoded {
        for group in batch.chunks(WARMED_MESSAGES) {
            self.analyzer.warm(group.iter().map(|numbered| &numbered.message));
            for NumberedMessage { number, message } in group {
                self.analyzer.add(message, self.blocks.units());
                self.blocks.push(*number, message);
            }
        }
        Encoded { blocks: self.blocks.take(), tokens: self.analyzer.take() }
    }
}

struct FinishedBatch {
    encoded: Encoded,
    messages: Batch,
}

/// Batches go to the helpers in turn.
pub(super) struct Workers {
    helpers: Vec<Helper<Worker>>,
    under_way: VecDeque<Task<FinishedBatch>>,
    sent: usize,
    /// The messages of the last batch that came back, until they are freed.
    spent: Batch,
}

impl Workers {
    pub(super) fn new(
        coding: &Coding,
        encoder: &Encoder,
        language: Language,
        budget: Budget,
    ) -> Workers {
        let helper = |_| {
            let analyzer = Analyzer::new(encoder, language, budget.analyzer);
            Helper::new(
                Worker { analyzer, blocks: BlockBuilder::new(coding, encoder) },
                budget.threads > 1,
            )
        };
        let helpers = (0..budget.threads).map(helper).collect();
        Workers { helpers, under_way: VecDeque::new(), sent: 0, spent: Vec::new() }
    }

    /// Hands over a batch, and gives an earlier one's result if enough are under way. With one
    /// thread, or for an only batch, the work is done here and now.
    pub(super) fn send(&mut self, batch: Batch, is_last: bool) -> Option<Encoded> {
        let threads = self.helpers.len();
        let helper = &self.helpers[self.sent % threads];
        if threads == 1 || is_last && self.sent == 0 {
            return Some(helper.run_here(|worker| worker.encode(&batch)));
        }
        let job =
            |worker: &mut Worker| FinishedBatch { encoded: worker.encode(&batch), messages: batch };
        self.under_way.push_back(helper.start(job));
        self.sent += 1;
        if self.under_way.len() > 2 * threads { self.receive() } else { None }
    }

    /// The next result, unless all have been taken.
    pub(super) fn receive(&mut self) -> Option<Encoded> {
        let FinishedBatch { encoded, messages } = self.under_way.pop_front()?.wait();
        // A batch that is far too large, or the last, must not stay in memory.
        self.spent = if self.under_way.is_empty() { Vec::new() } else { messages };
        Some(encoded)
    }

    /// Frees the helpers' words. No batch may be sent after this.
    pub(super) fn dismiss(&mut self) {
        self.helpers.clear();
    }

    /// Frees one message that is done with. Called for each new one, on the thread that made both,
    /// this spares the allocator a lock and hands it memory that is still in the cache.
    #[inline]
    pub(super) fn free_one(&mut self) {
        self.spent.truncate(self.spent.len().saturating_sub(1));
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        // Their memory is free once this returns.
        self.under_way.drain(..).for_each(Task::discard);
    }
}
