//! Keeps messages compressed and searches them without decompressing.

mod bits;
mod codec;
mod error;
#[cfg(feature = "import")]
mod import;
mod lang;
mod matcher;
#[cfg(feature = "archive")]
mod message;
#[cfg(feature = "archive")]
mod query;
mod table;

pub use codec::*;
pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "import")]
pub use import::*;
pub use lang::Language;
pub use matcher::*;
#[cfg(feature = "archive")]
pub use message::{Message, Timestamp};
#[cfg(feature = "archive")]
pub use query::*;
pub use table::*;
