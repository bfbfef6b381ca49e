//! Keeps messages compressed and searches them without decompressing.

#[cfg(feature = "archive")]
mod archive;
mod bits;
mod codec;
mod error;
#[cfg(feature = "import")]
mod import;
#[cfg(feature = "archive")]
mod index;
mod lang;
mod matcher;
#[cfg(feature = "archive")]
mod message;
#[cfg(feature = "archive")]
mod parallel;
#[cfg(feature = "archive")]
mod query;
#[cfg(feature = "archive")]
mod store;
mod table;

#[cfg(feature = "archive")]
pub use archive::*;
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
