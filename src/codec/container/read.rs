//! Reading a container. Nothing of a block is given out before its checksum has passed.

use std::io::{self, Read};

use super::header::{ContainerHeader, MAGIC};
use super::{BlockKind, MAX_BLOCK_BYTES};
use crate::codec::b12::Taken;
use crate::codec::b16::{self, push_literal};
use crate::codec::datagram::{self, Unpacker};
use crate::codec::encoding::Encoding;
use crate::codec::{Codebook, damaged};
use crate::error::{Error, Result};
use crate::table::Table;

/// A reader that keeps the checksum and the length of what it has read.
struct Checked<R> {
    input: R,
    checksum: crc32fast::Hasher,
    offset: u64,
}

impl<R: Read> Checked<R> {
    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.input.read_exact(bytes).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => damaged("the compressed file is cut short"),
            _ => cause.into(),
        })?;
        self.checksum.update(bytes);
        self.offset += bytes.len() as u64;
        Ok(())
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.fill(&mut bytes).map(|()| bytes)
    }

    fn check(&mut self) -> Result<()> {
        // A sum that took in its own value would forget all that came before.
        let before = self.checksum.clone();
        let stored = u32::from_be_bytes(self.array()?);
        self.checksum = before.clone();
        if stored == before.finalize() { Ok(()) } else { Err(self.fault("its checksum fails")) }
    }

    fn fault(&self, why: &str) -> Error {
        damaged(format!("the compressed file is damaged before byte {}: {why}", self.offset))
    }

    /// Reads the header of the next container, unless the input ends here.
    fn header(&mut self) -> Result<Option<ContainerHeader>> {
        let mut magic = Vec::new();
        self.input.by_ref().take(MAGIC.len() as u64).read_to_end(&mut magic)?;
        if !MAGIC.starts_with(&magic) {
            return Err(damaged(match self.offset {
                0 if magic.starts_with(&datagram::MAGIC) => {
                    "it holds bare datagrams: use ‹raw›, and ‹lines› if each is a line".into()
                }
                0 => "not a compressed file: for bare codes use ‹raw›, for PUA text ‹pua›".into(),
                end => format!("other data follows the end of the compressed file, at byte {end}"),
            }));
        }
        if magic.is_empty() {
            return Ok(None);
        }
        self.checksum.reset();
        self.checksum.update(&magic);
        self.offset += magic.len() as u64;
        let [version] = self.array()?;
        ContainerHeader::check_version(version)?;
        let fields = self.array()?;
        self.check()?;
        ContainerHeader::parse(fields).map(Some)
    }
}

/// Reads a container, or several that follow one another, a block at a time.
pub(in crate::codec) struct ContainerReader<R> {
    input: Checked<R>,
    given: Option<Codebook>,
    codebook: Codebook,
    /// Made when the first block is decoded, which a search may never need.
    decoder: Option<b16::Decoder>,
    encoding: Encoding,
    /// The current block: its kind, its length once restored, and its data.
    kind: BlockKind,
    length: usize,
    data: Vec<u8>,
    units: Vec<u16>,
    text: String,
    restored: Vec<u8>,
}

impl<R: Read> ContainerReader<R> {
    pub(in crate::codec) fn new(input: R, given: Option<&Codebook>) -> Result<ContainerReader<R>> {
        let mut input = Checked { input, checksum: crc32fast::Hasher::new(), offset: 0 };
        let header =
            input.header()?.ok_or_else(|| damaged("not a compressed file: it is empty"))?;
        Ok(ContainerReader {
            input,
            given: given.cloned(),
            codebook: header.codebook(given)?,
            decoder: None,
            encoding: header.encoding,
            kind: BlockKind::Stored,
            length: 0,
            data: Vec::new(),
            units: Vec::new(),
            text: String::new(),
            restored: Vec::new(),
        })
    }

    /// Moves to the next block, if there is one. The end of a container is an empty block.
    pub(in crate::codec) fn advance(&mut self) -> Result<bool> {
        if self.ends_container() {
            let Some(header) = self.input.header()? else { return Ok(false) };
            self.codebook = header.codebook(self.given.as_ref())?;
            (self.decoder, self.encoding) = (None, header.encoding);
        }
        let [kind] = self.input.array()?;
        let kinds = [BlockKind::End, BlockKind::Text, BlockKind::Marked, BlockKind::Stored];
        let kind = kinds.get(usize::from(kind)).copied();
        self.kind = kind.ok_or_else(|| self.input.fault("a block is of no known kind"))?;
        let mut length = || match self.kind {
            BlockKind::End => Ok(0),
            _ => self.input.array().map(|bytes| u32::from_be_bytes(bytes) as usize),
        };
        let (original, stored) = (length()?, length()?);
        if original.max(stored) > MAX_BLOCK_BYTES {
            return Err(self.input.fault("a block is too long"));
        }
        self.length = original;
        self.data.resize(stored, 0);
        self.input.fill(&mut self.data)?;
        self.input.check().map(|()| true)
    }

    pub(in crate::codec) fn ends_container(&self) -> bool {
        self.kind == BlockKind::End
    }

    pub(in crate::codec) fn codebook(&self) -> &Codebook {
        &self.codebook
    }

    /// The bytes of the original file that the current block holds.
    pub(in crate::codec) fn restore(&mut self) -> Result<&[u8]> {
        self.restored.clear();
        match self.kind {
            BlockKind::End | BlockKind::Stored => self.restored.extend(&self.data),
            BlockKind::Text | BlockKind::Marked => {
                self.decode().map_err(|cause| self.input.fault(&cause.to_string()))?;
                let write =
                    if self.kind == BlockKind::Text { Encoding::write } else { Encoding::unmark };
                write(self.encoding, &self.text, &mut self.restored);
            }
        }
        if self.restored.len() != self.length {
            return Err(self.input.fault("a block has the wrong length"));
        }
        Ok(&self.restored)
    }

    fn decode(&mut self) -> Result<()> {
        self.text.clear();
        match &self.codebook {
            Codebook::Dictionary(dictionary) => dictionary.decode(&self.data, &mut self.text),
            Codebook::Table(table) => {
                self.units.clear();
                unpack(table, &self.data, &mut self.units)?;
                let decoder = self.decoder.get_or_insert_with(|| b16::Decoder::new(table));
                decoder.decode(&self.units, &mut self.text)
            }
        }
    }

    /// Appends the current block as units: its own codes where it has a table's, else literals.
    pub(in crate::codec) fn units(&mut self, units: &mut Vec<u16>) -> Result<()> {
        if let (BlockKind::Text, Codebook::Table(table)) = (self.kind, &self.codebook) {
            return unpack(table, &self.data, units)
                .map_err(|why| self.input.fault(&why.to_string()));
        }
        let encoding = self.encoding;
        encoding.lossy(self.restore()?, |c| push_literal(c, units));
        Ok(())
    }
}

fn unpack(table: &Table, data: &[u8], units: &mut Vec<u16>) -> Result<()> {
    match Unpacker::new(table.scheme()).unpack(data, units)? {
        Taken { length, ended: true } if length == data.len() => Ok(()),
        _ => Err(damaged("a block's codes do not end where it does")),
    }
}
