//! How much memory the search for duplicates may take.

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// A batch is full at this many messages or bytes.
    pub(super) batch_messages: usize,
    pub(super) batch_bytes: usize,
    /// The catalog's memory.
    pub(super) catalog: usize,
}

impl Limits {
    /// For a write that may use `memory` bytes. They come to about a tenth of that at most.
    pub(crate) fn within(memory: usize) -> Limits {
        Limits { batch_messages: 2048, batch_bytes: 1 << 20, catalog: (memory / 16).min(32 << 20) }
    }
}
