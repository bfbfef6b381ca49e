//! Which text does each code stand for? Loading, built-ins and training.

mod entries;
mod split;

pub(crate) use entries::{Code, Header, is_private_use};
pub use entries::{EntryKind, Scheme, Table};
pub(crate) use split::{Part, Splitter};
