//! How does text become codes and back?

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
