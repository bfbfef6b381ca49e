//! Which text does each code stand for? Loading, built-ins and training.
//!
//! `entries` is a table in memory, and `file` reads and writes it as text. Some are `builtin`, and
//! `train` makes others from text. `split` finds the cheapest way to spell a text with a table:
//! training relies on it, and the quicker encoder is tested against it.

mod builtin;
mod entries;
mod file;
mod split;
mod train;

#[cfg(feature = "archive")]
pub(crate) use entries::FIRST_USER_ID;
pub(crate) use entries::{Code, TableHeader, is_private_use};
pub use entries::{EntryKind, Scheme, Table};
pub(crate) use split::{SplitStep, Splitter};
pub use train::Trainer;
