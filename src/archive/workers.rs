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

struct Worker {
    analyzer: Analyzer,
    blocks: BlockBuilder,
}

impl Worker {
    fn encode(&mut self, batch: &Batch) -> Encoded {
        for NumberedMessage { number, message } in batch {
            self.analyzer.add(message, self.blocks.units());
            self.blocks.push(*number, message);
        }
        Encoded { blocks: self.blocks.take(), tokens: self.analyzer.take() }
    }
}

struct FinishedBatch {
    encoded: Encoded,
    /// Freeing the messages on the thread that made them spares the allocator a lock.
    _messages: Batch,
}

/// Batches go to the helpers in turn.
pub(super) struct Workers {
    helpers: Vec<Helper<Worker>>,
    under_way: VecDeque<Task<FinishedBatch>>,
    sent: usize,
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
        Workers { helpers, under_way: VecDeque::new(), sent: 0 }
    }

    /// Hands over a batch, and gives an earlier one's result if enough are under way. With one
    /// thread, or for an only batch, the work is done here and now.
    pub(super) fn send(&mut self, batch: Batch, is_last: bool) -> Option<Encoded> {
        let threads = self.helpers.len();
        let helper = &self.helpers[self.sent % threads];
        if threads == 1 || is_last && self.sent == 0 {
            return Some(helper.run_here(|worker| worker.encode(&batch)));
        }
        let job = |worker: &mut Worker| FinishedBatch {
            encoded: worker.encode(&batch),
            _messages: batch,
        };
        self.under_way.push_back(helper.start(job));
        self.sent += 1;
        if self.under_way.len() > 2 * threads { self.receive() } else { None }
    }

    /// The next result, unless all have been taken.
    pub(super) fn receive(&mut self) -> Option<Encoded> {
        self.under_way.pop_front().map(|task| task.wait().encoded)
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        // Their memory is free once this returns.
        self.under_way.drain(..).for_each(Task::discard);
    }
}
