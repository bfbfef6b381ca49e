//! What a writer did.

/// What a [`Writer`](crate::Writer) did, in messages.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Added to the archive.
    pub added: u64,
    /// Deleted from it.
    pub deleted: u64,
    /// Skipped, because the archive already holds them.
    pub duplicates: u64,
    /// Blank lines skipped.
    pub blank_lines: u64,
    /// Service and system notices skipped.
    pub notices: u64,
    /// Skipped, because they have no text.
    pub without_text: u64,
    /// Files in a folder or a zip that hold no messages, such as photos.
    pub other_files: u64,
}
