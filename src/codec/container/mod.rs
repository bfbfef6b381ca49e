//! The file container: a header, then blocks, each closed by a checksum of the file so far.
//!
//! `docs/internals/formats.md` has the layout.
//!
//! The `header` names the table and the encoding. `write` adds the blocks, and `read` gives out
//! none before its checksum has passed.

mod header;
mod read;
mod write;

pub(super) use header::MAGIC;
pub(super) use read::ContainerReader;
pub(super) use write::write;

/// The first byte of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BlockKind {
    /// The end of the container.
    End = 0,
    /// The codes of text.
    Text = 1,
    /// The codes of text in which marks stand for stray bytes.
    Marked = 2,
    /// The file's own bytes, where codes would be no smaller.
    Stored = 3,
}

/// The most bytes in a block, before or after decoding.
const MAX_BLOCK_BYTES: usize = super::encoding::CHUNK_BYTES;
