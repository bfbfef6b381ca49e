//! How much memory and time the search for duplicates may take.

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// A batch is full at this many messages or bytes.
    pub(super) batch_messages: usize,
    pub(super) batch_bytes: usize,
    /// The bytes of the latest added messages that are kept at hand.
    pub(super) recent: usize,
    /// The catalog's memory.
    pub(super) catalog: usize,
    /// Scans give way to the catalog when they have taken this many nanoseconds for each message that
    /// it lacks. Entering one takes about twice that, so neither choice costs many times the other.
    pub(super) scanning: u64,
}

impl Limits {
    /// For a write that may use `memory` bytes. They come to about a tenth of that at most.
    pub(crate) fn within(memory: usize) -> Limits {
        Limits {
            batch_messages: 1024,
            batch_bytes: 512 << 10,
            recent: (memory / 32).min(8 << 20),
            catalog: (memory / 16).min(32 << 20),
            scanning: 200,
        }
    }
}
