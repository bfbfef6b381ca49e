//! What a reader tells about an input, which decides when two messages are the same.

use crate::message::{Message, Timestamp};

/// Where an input comes from.
#[derive(Clone, Copy)]
pub(crate) enum Provenance {
    /// Lines, JSON or a table of the user's own, in which any field may tell two messages apart.
    Plain,
    /// What `export` wrote. It is plain too, but an id may be only a running number of that archive.
    Export,
    /// An app's export, in which names, clocks and other fields change from one export to the next.
    App(&'static dyn EarlierReaders),
}

/// How the readers of earlier releases stored an app's messages, where that differs from today.
pub(crate) trait EarlierReaders: Sync {
    /// Whether a date may be off by whole quarters of an hour.
    fn shifted_dates(&self) -> bool;

    /// The second that may have been stored in place of `date`, where no time zone explains it.
    fn misread_date(&self, date: Timestamp) -> Option<i64>;

    /// Whether `stored` is what an earlier reader made of the message that reads as `new` today.
    fn made(&self, stored: &Message, new: &Message, surroundings: Surroundings) -> bool;
}

/// What the messages around them say about a stored message and a new one.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings {
    /// Their chats are known to be one, even if the names differ.
    pub(crate) is_same_chat: bool,
    /// The stored one comes just after the last that was found to be misread.
    pub(crate) follows_misread: bool,
}
