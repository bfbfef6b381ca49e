//! How does text become codes and back?
//!
//! A code stands for an entry of a table, such as a syllable. There are three schemes. `b16` is the
//! main one, which makes 16-bit units; `units` is its public face. `b12` packs those units more
//! tightly. `ngram` codes whole runs of words, from a dictionary. A `codebook` is either a table or
//! a dictionary.
//!
//! Codes are framed in one of two ways: a `datagram` holds one message, and a `container` is a file
//! with checksums. `stream` compresses and decompresses whole files, with `encoding` to bring their
//! bytes back exactly, and `compressed` recognises and checks a file of any of these kinds.
//! `docs/formats.md` gives every byte.

mod b12;
pub(crate) mod b16;
mod codebook;
mod compressed;
mod container;
mod datagram;
mod encoding;
mod ngram;
mod stream;
mod units;

pub use codebook::Codebook;
pub(crate) use compressed::UnitReader;
pub use compressed::{CompressedStats, is_compressed, verify_compressed};
pub use datagram::{DatagramDecoder, DatagramEncoder};
pub use ngram::{Dictionary, DictionaryTrainer};
pub use stream::{Framing, compress, decompress};
pub(crate) use units::require_b16;
pub use units::{B16Decoder, B16Encoder};

use crate::error::{Error, ErrorKind};

fn damaged(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::Damaged, why)
}
