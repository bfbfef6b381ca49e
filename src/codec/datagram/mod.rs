//! Datagrams, the frame for a single message: a mark for the start (SDB), a table's ID, the codes,
//! and a mark for the end (ESD).
//!
//! This file encodes and decodes one in memory. `reader` reads a stream of them, however long each
//! is.

mod reader;

use std::fmt;

pub(super) use reader::DatagramReader;

use super::b16::{self, END, START, is_escaped};
use super::units::UnitEncoder;
use super::{b12, damaged};
use crate::codec::b12::Taken;
use crate::error::{Error, ErrorKind, Result};
use crate::table::{Scheme, Table};

/// The first bytes of every datagram.
pub(super) const MAGIC: [u8; 2] = START.to_be_bytes();
const HEADER_BYTES: usize = 3;

/// Encodes messages as datagrams: the smallest form that names its table and ends itself.
///
/// A datagram has no checksum. It is for places where each byte counts, such as an SMS.
///
/// ```
/// use boghum::{DatagramDecoder, DatagramEncoder, Table};
///
/// let (mut bytes, mut text) = (Vec::new(), String::new());
/// DatagramEncoder::new(&Table::builtin("ug-b12")?).encode("ياخشىمۇسىز؟", &mut bytes);
/// assert_eq!(bytes.len(), 12);
/// DatagramDecoder::new().decode(&bytes, &mut text)?;
/// assert_eq!(text, "ياخشىمۇسىز؟");
/// # Ok::<(), boghum::Error>(())
/// ```
pub struct DatagramEncoder {
    table: Table,
    encoder: UnitEncoder,
    packer: b12::Packer,
    units: Vec<u16>,
}

impl DatagramEncoder {
    /// An encoder for a table of either scheme. Make one for each thread, and reuse it.
    pub fn new(table: &Table) -> DatagramEncoder {
        let (encoder, packer) = (UnitEncoder::new(table), b12::Packer::default());
        DatagramEncoder { table: table.clone(), encoder, packer, units: Vec::new() }
    }

    /// Appends the datagram of `text`.
    pub fn encode(&mut self, text: &str, bytes: &mut Vec<u8>) {
        self.begin(bytes);
        self.push(text, bytes);
        self.end(bytes);
    }

    pub(super) fn begin(&self, bytes: &mut Vec<u8>) {
        bytes.extend(MAGIC);
        bytes.push(self.table.id());
    }

    pub(super) fn push(&mut self, text: &str, bytes: &mut Vec<u8>) {
        self.units.clear();
        self.encoder.encode(text, &mut self.units);
        match self.table.scheme() {
            Scheme::B16 => bytes.extend(self.units.iter().flat_map(|unit| unit.to_be_bytes())),
            Scheme::B12 => self.packer.pack(&self.units, bytes),
        }
    }

    pub(super) fn end(&mut self, bytes: &mut Vec<u8>) {
        match self.table.scheme() {
            Scheme::B16 => bytes.extend(END.to_be_bytes()),
            Scheme::B12 => self.packer.end(bytes),
        }
    }
}

/// Decodes datagrams, each with the table that it names.
#[derive(Default)]
pub struct DatagramDecoder {
    /// The tables given or met so far.
    tables: Vec<KnownTable>,
    units: Vec<u16>,
}

struct KnownTable {
    table: Table,
    decoder: b16::Decoder,
}

impl DatagramDecoder {
    /// A decoder that knows the built-in tables.
    pub fn new() -> DatagramDecoder {
        DatagramDecoder::default()
    }

    /// Makes a table of your own known too.
    #[must_use]
    pub fn with_table(mut self, table: &Table) -> DatagramDecoder {
        self.tables
            .insert(0, KnownTable { table: table.clone(), decoder: b16::Decoder::new(table) });
        self
    }

    /// Appends the text of the datagram that `bytes` begins with, and returns the datagram's
    /// length: the next one, if any, starts there. On an error `text` is as it was.
    pub fn decode(&mut self, bytes: &[u8], text: &mut String) -> Result<usize> {
        let at = self.find(table_id(bytes)?)?;
        let KnownTable { table, decoder } = &self.tables[at];
        self.units.clear();
        match Unpacker::new(table.scheme()).unpack(&bytes[HEADER_BYTES..], &mut self.units)? {
            Taken { length, ended: true } => {
                decoder.decode(&self.units, text).map(|()| HEADER_BYTES + length)
            }
            Taken { ended: false, .. } => Err(cut_short()),
        }
    }

    /// The place in `tables` of the table with this ID.
    fn find(&mut self, id: u8) -> Result<usize> {
        if let Some(at) = self.tables.iter().position(|known| known.table.id() == id) {
            return Ok(at);
        }
        let table = Table::builtin_with_id(id).ok_or_else(|| unknown_table(id))?;
        let decoder = b16::Decoder::new(&table);
        self.tables.push(KnownTable { table, decoder });
        Ok(self.tables.len() - 1)
    }
}

fn table_id(datagram: &[u8]) -> Result<u8> {
    match *datagram {
        [a, b, id, ..] if [a, b] == MAGIC => Ok(id),
        _ if MAGIC.starts_with(datagram) => Err(cut_short()),
        _ => Err(damaged("not a datagram: it does not begin with the bytes E0 00")),
    }
}

fn cut_short() -> Error {
    damaged("the datagram is cut short: it has no end mark (ESD)")
}

pub(super) fn unknown_table(id: u8) -> Error {
    let why =
        format!("unknown table ID {id}: it is not built in, so give its file with ‹codebook›");
    Error::new(ErrorKind::Table, why)
}

/// Turns a datagram's data into units, a stretch at a time.
pub(super) enum Unpacker {
    B16,
    B12(b12::B12Unpacker),
}

impl Unpacker {
    pub(super) fn new(scheme: Scheme) -> Unpacker {
        match scheme {
            Scheme::B16 => Unpacker::B16,
            Scheme::B12 => Unpacker::B12(b12::B12Unpacker::default()),
        }
    }

    /// Appends units up to ESD. An escape that ended the last stretch must still be at the end of
    /// `units`.
    pub(super) fn unpack(&mut self, bytes: &[u8], units: &mut Vec<u16>) -> Result<Taken> {
        if let Unpacker::B12(unpacker) = self {
            return unpacker.unpack(bytes, units);
        }
        let (pairs, mut taken) = (bytes.as_chunks().0, 0);
        let [high, low] = END.to_be_bytes();
        let ends =
            memchr::memchr_iter(low, bytes).filter(|&at| at % 2 == 1 && bytes[at - 1] == high);
        for end in ends.map(|at| at / 2) {
            units.extend(pairs[taken..end].iter().copied().map(u16::from_be_bytes));
            taken = end;
            if !is_escaped(units, units.len()) {
                return Ok(Taken { length: 2 * end + 2, ended: true });
            }
        }
        units.extend(pairs[taken..].iter().copied().map(u16::from_be_bytes));
        Ok(Taken { length: 2 * pairs.len(), ended: false })
    }
}

impl fmt::Debug for DatagramEncoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DatagramEncoder").field("table", &self.table).finish_non_exhaustive()
    }
}

impl fmt::Debug for DatagramDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DatagramDecoder").finish_non_exhaustive()
    }
}
