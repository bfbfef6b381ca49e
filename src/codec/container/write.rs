//! Writing a container.

use std::io::{Read, Write};

use super::BlockKind;
use super::header::ContainerHeader;
use crate::codec::encoding::Chunks;
use crate::codec::{Codebook, DatagramEncoder};
use crate::error::Result;

/// Compresses all of `input`, whatever its bytes are.
pub(in crate::codec) fn write(
    input: impl Read,
    output: impl Write,
    codebook: &Codebook,
) -> Result<()> {
    match codebook {
        Codebook::Table(table) => {
            let mut encoder = DatagramEncoder::new(table);
            write_blocks(input, output, codebook, |text, codes| {
                encoder.push(text, codes);
                encoder.end(codes);
            })
        }
        Codebook::Dictionary(dictionary) => {
            write_blocks(input, output, codebook, |text, codes| dictionary.encode(text, codes))
        }
    }
}

fn write_blocks(
    input: impl Read,
    mut output: impl Write,
    codebook: &Codebook,
    mut encode: impl FnMut(&str, &mut Vec<u8>),
) -> Result<()> {
    let mut checksum = crc32fast::Hasher::new();
    let mut seal = |parts: &[&[u8]]| {
        for part in parts {
            checksum.update(part);
            output.write_all(part)?;
        }
        output.write_all(&checksum.clone().finalize().to_be_bytes())
    };
    let mut chunks = Chunks::new(input)?;
    let encoding = chunks.encoding;
    seal(&[&ContainerHeader::bytes(codebook, encoding)])?;

    let (mut text, mut codes) = (String::new(), Vec::new());
    while let Some(chunk) = chunks.next()? {
        codes.clear();
        let kind = if let Ok(text) = encoding.text(chunk, &mut text) {
            encode(text, &mut codes);
            BlockKind::Text
        } else {
            text.clear();
            encoding.mark(chunk, &mut text);
            encode(&text, &mut codes);
            BlockKind::Marked
        };
        let (kind, data) =
            if codes.len() < chunk.len() { (kind, &codes[..]) } else { (BlockKind::Stored, chunk) };
        let [original, stored] = [chunk, data].map(|bytes| (bytes.len() as u32).to_be_bytes());
        seal(&[&[kind as u8], &original, &stored, data])?;
    }
    Ok(seal(&[&[BlockKind::End as u8]])?)
}
