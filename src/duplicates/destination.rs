//! What the search for duplicates needs from the writer that it works for.

use crate::error::Result;
use crate::message::Message;
use crate::store::Segment;

/// Where the new messages go.
pub(crate) trait Destination {
    /// Stores a message after all others, and gives its running number.
    fn add(&mut self, message: Message) -> Result<u64>;

    /// The archive's segments, and then segments of every message added so far. It is called only
    /// after megabytes of messages have been added since the last call.
    fn written(&mut self) -> Result<Vec<Segment>>;

    /// Called now and then during long work, which stops if it fails.
    fn go_on(&mut self) -> Result<()>;
}
