//! Reading a stream of datagrams, however long each one is.

use std::io::Read;

use super::{DatagramDecoder, HEADER_BYTES, Unpacker, cut_short, table_id};
use crate::codec::b12::Taken;
use crate::codec::units::whole_characters;
use crate::error::{Error, ErrorKind, Result};
use crate::table::Table;

const BUFFER_BYTES: u64 = 64 << 10;

/// Reads datagrams a stretch at a time. A stretch is whole characters of one datagram.
pub(in crate::codec) struct DatagramReader<R> {
    input: R,
    buffer: Vec<u8>,
    /// How much of `buffer` is unpacked.
    taken: usize,
    /// The one table that the datagrams must name, if the caller gave one.
    required: Option<u8>,
    decoder: DatagramDecoder,
    /// The current datagram's place in the decoder's tables, and its number from 1.
    table: usize,
    number: u64,
    /// Present inside a datagram.
    unpacker: Option<Unpacker>,
    units: Vec<u16>,
    /// How many of `units` are the current stretch.
    stretch: usize,
}

impl<R: Read> DatagramReader<R> {
    pub(in crate::codec) fn new(input: R, table: Option<&Table>) -> DatagramReader<R> {
        DatagramReader {
            input,
            buffer: Vec::new(),
            taken: 0,
            required: table.map(Table::id),
            decoder: table.into_iter().fold(DatagramDecoder::new(), DatagramDecoder::with_table),
            table: 0,
            number: 0,
            unpacker: None,
            units: Vec::new(),
            stretch: 0,
        }
    }

    /// Moves to the next stretch, if there is one.
    pub(in crate::codec) fn advance(&mut self) -> Result<bool> {
        self.units.drain(..self.stretch);
        self.stretch = 0;
        if self.buffer.len() - self.taken < HEADER_BYTES {
            self.buffer.drain(..self.taken);
            self.taken = 0;
            self.input.by_ref().take(BUFFER_BYTES).read_to_end(&mut self.buffer)?;
        }
        if self.buffer.is_empty() && self.unpacker.is_none() {
            return Ok(false);
        }
        self.unpack().map_err(|error| self.place(error))?;
        Ok(true)
    }

    fn unpack(&mut self) -> Result<()> {
        let before = self.taken;
        let mut unpacker = match self.unpacker.take() {
            Some(unpacker) => unpacker,
            None => self.begin()?,
        };
        let Taken { length, ended } =
            unpacker.unpack(&self.buffer[self.taken..], &mut self.units)?;
        self.taken += length;
        if self.taken == before {
            return Err(cut_short());
        }
        self.stretch = if ended { self.units.len() } else { whole_characters(&self.units) };
        self.unpacker = (!ended).then_some(unpacker);
        Ok(())
    }

    fn begin(&mut self) -> Result<Unpacker> {
        self.number += 1;
        let id = table_id(&self.buffer[self.taken..])?;
        if let Some(required) = self.required.filter(|&required| required != id) {
            let (named, given) = (Table::label_of(id), Table::label_of(required));
            let why = format!("wrong table: it was compressed with {named}, not {given}");
            return Err(Error::new(ErrorKind::Table, why));
        }
        self.table = self.decoder.find(id)?;
        self.taken += HEADER_BYTES;
        Ok(Unpacker::new(self.table().scheme()))
    }

    fn place(&self, error: Error) -> Error {
        error.at(format_args!("datagram {}", self.number))
    }

    /// The table of the current stretch.
    pub(in crate::codec) fn table(&self) -> &Table {
        &self.decoder.tables[self.table].table
    }

    /// Whether the current stretch is the last of its datagram.
    pub(in crate::codec) fn ends_datagram(&self) -> bool {
        self.unpacker.is_none()
    }

    pub(in crate::codec) fn units(&self) -> &[u16] {
        &self.units[..self.stretch]
    }

    /// Appends the text of the current stretch.
    pub(in crate::codec) fn decode(&self, text: &mut String) -> Result<()> {
        let decoder = &self.decoder.tables[self.table].decoder;
        decoder.decode(self.units(), text).map_err(|error| self.place(error))
    }
}
