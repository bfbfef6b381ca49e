//! Which text does each code stand for? Loading, built-ins and training.

mod builtin;
mod entries;
mod file;
mod split;
mod train;

pub(crate) use entries::{Code, Header, is_private_use};
pub use entries::{EntryKind, Scheme, Table};
pub(crate) use split::{Part, Splitter};
pub use train::Trainer;
#[cfg(feature = "archive")]
pub(crate) use train::train_pieces;
