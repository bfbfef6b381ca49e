//! What a reader tells about an input, which decides when two messages are the same.

use crate::message::Message;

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

    /// Whether `stored` is what an earlier reader made of the message that reads as `new` today.
    /// With `is_same_chat`, their chats are known to be one even if the names differ.
    fn made(&self, stored: &Message, new: &Message, is_same_chat: bool) -> bool;
}
