#![cfg_attr(feature = "archive", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "archive"),
    doc = "Compresses short texts, and searches them without decompressing.

A [`Table`] says which text each code stands for. [`B16Encoder`] and [`B16Decoder`] turn text into \
codes and back, and a [`Matcher`] finds a [`Pattern`] in the codes. The feature `archive` adds a \
store with an index and a query language."
)]
// Each layer has parts that only a later feature calls. The default build still finds dead code.
#![cfg_attr(not(feature = "import"), allow(dead_code, unused_imports))]

#[cfg(feature = "archive")]
mod archive;
mod bits;
mod codec;
#[cfg(feature = "archive")]
mod duplicates;
mod error;
#[cfg(feature = "import")]
mod import;
#[cfg(feature = "archive")]
mod index;
mod lang;
mod mapping;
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
pub use archive::{
    Archive, Deletions, FileGroup, Grep, Import, Stats, Summary, WriteOptions, Writer,
};
pub use codec::{
    B16Decoder, B16Encoder, Codebook, CompressedStats, DatagramDecoder, DatagramEncoder,
    Dictionary, DictionaryTrainer, Framing, compress, decompress, is_compressed, verify_compressed,
};
#[cfg(feature = "archive")]
pub use duplicates::Rename;
pub use error::{Error, ErrorKind, Problem, Result};
#[cfg(feature = "import")]
pub use import::{
    DateOrder, ExportReader, Format, ImportOptions, Preview, Sample, open_text, read_text,
};
pub use lang::Language;
pub use matcher::{CompressedGrep, CompressedLine, Matcher, Pattern, PatternOptions, pua_regex};
#[cfg(feature = "archive")]
pub use message::{Message, Timestamp, Zone};
#[cfg(feature = "archive")]
pub use query::{Cancel, Group, Hit, Order, Query, Search, SearchStatistics, Suggestion};
pub use table::{EntryKind, Scheme, Table, Trainer};
