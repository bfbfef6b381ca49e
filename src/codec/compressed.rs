//! Compressed files of any kind: recognising one, checking it, and reading it as units.

use std::io::{self, BufReader, Chain, Cursor, Read};

use super::b16::push_literal;
use super::{Codebook, container, datagram, ngram};
use crate::error::{Error, ErrorKind, Result};
use crate::table::Table;

/// Whether a file that begins with `head` is a container or a stream of datagrams. Its first
/// eight bytes are enough to tell.
pub fn is_compressed(head: &[u8]) -> bool {
    // Text in UTF-16LE that begins with "à" has a datagram's first two bytes, and then small
    // bytes in every other place.
    let is_utf16 = head.len() >= 8 && [3, 5, 7].iter().all(|&at| head[at] == 0) && head[2] >= b' ';
    let is_datagram = head.starts_with(&datagram::MAGIC) && head.len() >= 5 && !is_utf16;
    is_datagram || head.starts_with(&container::MAGIC)
}

/// What [`verify_compressed`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompressedStats {
    /// The table or dictionary of the data; of its first part, if it has several.
    pub codebook: Codebook,
    /// Whether it is a container. Bare codes have no checksum, so only their form is checked.
    pub has_checksums: bool,
    /// The size of the compressed file.
    pub compressed_bytes: u64,
    /// The size of what it decompresses to.
    pub original_bytes: u64,
}

/// Checks every checksum and every code of a container or of bare codes. `codebook` is needed if
/// the data was compressed with one that is not built in.
pub fn verify_compressed(input: impl Read, codebook: Option<&Codebook>) -> Result<CompressedStats> {
    // The limit that is left tells how much was read.
    let mut input = input.take(u64::MAX);
    let mut reader = UnitReader::new(&mut input, codebook)?;
    let (mut first, mut original_bytes, mut text) = (codebook.cloned(), 0, String::new());
    loop {
        text.clear();
        original_bytes += match &mut reader.0 {
            FramedInput::Container(reader) => {
                first.get_or_insert_with(|| reader.codebook().clone());
                let true = reader.advance()? else { break };
                reader.restore()?.len()
            }
            FramedInput::Datagrams(reader) => {
                let true = reader.advance()? else { break };
                first.get_or_insert_with(|| reader.table().clone().into());
                reader.decode(&mut text).map(|()| text.len())?
            }
            FramedInput::Ngrams(reader) => {
                let true = reader.read(&mut text)? else { break };
                text.len()
            }
        } as u64;
    }
    let has_checksums = matches!(reader.0, FramedInput::Container(_));
    let codebook = first.ok_or_else(not_compressed)?;
    let compressed_bytes = u64::MAX - input.limit();
    Ok(CompressedStats { codebook, has_checksums, compressed_bytes, original_bytes })
}

fn not_compressed() -> Error {
    Error::new(ErrorKind::Input, "not a compressed file")
}

type Rewound<R> = Chain<Cursor<Vec<u8>>, R>;

pub(super) struct Peeked<R> {
    /// As many bytes as a magic number has.
    pub(super) head: Vec<u8>,
    /// All the bytes, those of the head too.
    pub(super) input: Rewound<R>,
}

pub(super) fn peek<R: Read>(mut input: R) -> io::Result<Peeked<R>> {
    let mut head = Vec::new();
    input.by_ref().take(container::MAGIC.len() as u64).read_to_end(&mut head)?;
    Ok(Peeked { head: head.clone(), input: Cursor::new(head).chain(input) })
}

/// Reads a compressed file of any kind as B16 units, a stretch of whole characters at a time.
pub(crate) struct UnitReader<R>(FramedInput<Rewound<R>>);

enum FramedInput<R> {
    Container(container::ContainerReader<BufReader<R>>),
    Datagrams(datagram::DatagramReader<R>),
    Ngrams(ngram::NgramReader<R>),
}

/// What goes with a stretch of units.
pub(crate) struct StretchInfo<'a> {
    /// The table of its codes. Without one it has only literals.
    pub(crate) table: Option<&'a Table>,
    /// Whether a container or a datagram ends with it.
    pub(crate) is_last: bool,
}

impl<R: Read> UnitReader<R> {
    pub(crate) fn new(input: R, codebook: Option<&Codebook>) -> Result<UnitReader<R>> {
        let Peeked { head, input } = peek(input)?;
        Ok(UnitReader(match codebook {
            _ if !head.is_empty() && container::MAGIC.starts_with(&head) => FramedInput::Container(
                container::ContainerReader::new(BufReader::new(input), codebook)?,
            ),
            Some(Codebook::Dictionary(dictionary)) => {
                FramedInput::Ngrams(ngram::NgramReader::new(input, dictionary))
            }
            _ if head.starts_with(&datagram::MAGIC) => {
                let table = codebook.map(Codebook::table).transpose()?;
                FramedInput::Datagrams(datagram::DatagramReader::new(input, table))
            }
            _ => return Err(not_compressed()),
        }))
    }

    /// Appends the original bytes of the next stretch, if there is one. A datagram is a line.
    #[cfg(feature = "import")]
    pub(crate) fn restore(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        let mut text = String::new();
        match &mut self.0 {
            FramedInput::Container(reader) => {
                let true = reader.advance()? else { return Ok(false) };
                bytes.extend(reader.restore()?);
            }
            FramedInput::Datagrams(reader) => {
                let true = reader.advance()? else { return Ok(false) };
                reader.decode(&mut text)?;
                text.extend(reader.ends_datagram().then_some('\n'));
            }
            FramedInput::Ngrams(reader) => {
                let true = reader.read(&mut text)? else { return Ok(false) };
            }
        }
        bytes.extend(text.as_bytes());
        Ok(true)
    }

    /// Appends the next stretch, if there is one. Its codes are not checked against the table.
    pub(crate) fn read(&mut self, units: &mut Vec<u16>) -> Result<Option<StretchInfo<'_>>> {
        Ok(Some(match &mut self.0 {
            FramedInput::Container(reader) => {
                let true = reader.advance()? else { return Ok(None) };
                reader.units(units)?;
                StretchInfo {
                    table: reader.codebook().table().ok(),
                    is_last: reader.ends_container(),
                }
            }
            FramedInput::Datagrams(reader) => {
                let true = reader.advance()? else { return Ok(None) };
                units.extend(reader.units());
                StretchInfo { table: Some(reader.table()), is_last: reader.ends_datagram() }
            }
            FramedInput::Ngrams(reader) => {
                let mut text = String::new();
                let true = reader.read(&mut text)? else { return Ok(None) };
                text.chars().for_each(|c| push_literal(c, units));
                StretchInfo { table: None, is_last: false }
            }
        }))
    }
}
