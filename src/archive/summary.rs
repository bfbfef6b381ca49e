//! What a writer did.

use crate::duplicates::Rename;
use crate::error::Problem;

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
    /// The first 10,000 chats and senders under whose old names some of the `duplicates` are held.
    pub renamed: Vec<Rename>,
    /// The `duplicates` that the archive holds with a date in another time zone. Either their first
    /// import or this one was given the wrong zone.
    pub in_other_zone: u64,
    /// Blank lines skipped.
    pub blank_lines: u64,
    /// Service and system notices skipped.
    pub notices: u64,
    /// Skipped, because they have no text.
    pub without_text: u64,
    /// Files in a folder, a zip or a tar file that hold no messages, such as photos.
    pub other_files: u64,
    /// Skipped, because their mailbox marks them as deleted.
    pub marked_deleted: u64,
    /// Records and files that could not be read, and were passed over because the options said so.
    pub unreadable: u64,
    /// Places that were read only in part or by a guess, such as a row whose date is no date.
    pub flaws: u64,
    /// The place and cause of each of the first 10,000 that are `unreadable` or `flaws`.
    pub problems: Vec<Problem>,
    /// Read with a time that has no zone, which was taken to be UTC.
    pub read_as_utc: u64,
    /// The files that were read, by what they were taken for.
    pub read_as: Vec<FileGroup>,
    /// The `other_files`, by what they are.
    pub passed_over: Vec<FileGroup>,
}

/// The files of one kind that an import met.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FileGroup {
    /// What each of them is, in words for a person, such as "a WhatsApp chat".
    pub what: &'static str,
    /// How many there are.
    pub count: u64,
    /// The names of the first 10,000.
    pub names: Vec<String>,
}
