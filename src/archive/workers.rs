//! The threads that turn batches of messages into blocks and terms, and give them back in order.

use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use super::options::Budget;
use crate::codec::b16::Encoder;
use crate::error::Result;
use crate::index::{Analyzer, Tokens};
use crate::lang::Language;
use crate::message::Message;
use crate::store::{BlockBuilder, Blocks, Coding};

/// Messages with their running numbers.
pub(super) type Batch = Vec<(u64, Message)>;
pub(super) type Encoded = (Blocks, Tokens);

struct Worker {
    analyzer: Analyzer,
    blocks: BlockBuilder,
}

impl Worker {
    fn encode(&mut self, batch: &Batch) -> Encoded {
        for (number, message) in batch {
            self.analyzer.add(message, self.blocks.units());
            self.blocks.push(*number, message);
        }
        (self.blocks.take(), self.analyzer.take())
    }
}

struct Lane {
    batches: Sender<Batch>,
    /// Each batch comes back too: freeing it on the thread that made it spares the allocator a lock.
    results: Receiver<(Encoded, Batch)>,
    thread: JoinHandle<()>,
}

/// Batches go to the lanes in turn, so taking results in turn keeps their order.
pub(super) struct Workers {
    idle: Vec<Worker>,
    lanes: Vec<Lane>,
    threads: usize,
    sent: usize,
    received: usize,
}

impl Workers {
    pub(super) fn new(
        coding: &Coding,
        encoder: &Encoder,
        language: Language,
        budget: Budget,
    ) -> Workers {
        let worker = |_| Worker {
            analyzer: Analyzer::new(encoder, language, budget.analyzer),
            blocks: BlockBuilder::new(coding),
        };
        let idle = (0..budget.threads).map(worker).collect();
        Workers { idle, lanes: Vec::new(), threads: budget.threads, sent: 0, received: 0 }
    }

    /// Hands over a batch, and gives an earlier one's result if enough are under way. With one
    /// thread, or for an only batch, the work is done here and now.
    pub(super) fn send(&mut self, batch: Batch, is_last: bool) -> Result<Option<Encoded>> {
        if self.threads == 1 || is_last && self.sent == 0 {
            return Ok(Some(self.idle[0].encode(&batch)));
        }
        if let Some(mut worker) = self.idle.pop() {
            let ((batches, inbox), (outbox, results)) = (channel::<Batch>(), channel());
            let work = move || {
                for batch in inbox {
                    if outbox.send((worker.encode(&batch), batch)).is_err() {
                        break;
                    }
                }
            };
            self.lanes.push(Lane { batches, results, thread: thread::Builder::new().spawn(work)? });
        }
        // A lane that has gone is noticed when its result is due.
        let _ = self.lanes[self.sent % self.threads].batches.send(batch);
        self.sent += 1;
        Ok(if self.sent - self.received > 2 * self.threads { self.receive() } else { None })
    }

    /// The next result, unless all have been taken.
    pub(super) fn receive(&mut self) -> Option<Encoded> {
        let lane =
            self.lanes.get(self.received % self.threads).filter(|_| self.received < self.sent)?;
        self.received += 1;
        Some(lane.results.recv().expect("a worker runs until its lane is dropped").0)
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        let threads: Vec<_> = self.lanes.drain(..).map(|lane| lane.thread).collect();
        threads.into_iter().for_each(|thread| drop(thread.join()));
    }
}
