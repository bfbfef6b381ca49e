//! Compressing and decompressing whole streams, in constant memory.

use std::io::{BufReader, BufWriter, Read, Write};

use super::compressed::{Peeked, peek};
use super::encoding::{Chunks, Encoding};
use super::units::{not_pua_text, whole_characters};
use super::{B16Decoder, B16Encoder, Codebook, DatagramEncoder, container, datagram, ngram};
use crate::error::{Error, ErrorKind, Result};
use crate::table::Table;

/// What stands around the codes of a compressed stream.
///
/// Only a container takes any bytes and restores them exactly. The others take text, in UTF-8 or
/// UTF-16, and give it back in UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Framing {
    /// A file with a header and checksums.
    #[default]
    Container,
    /// One datagram, or the bare codes of a dictionary.
    Raw,
    /// A datagram for each line. LF, CRLF and CR end a line, and all come back as LF.
    RawLines,
    /// PUA text, which needs a B16 table.
    Pua,
}

/// Compresses `input` to `output`.
///
/// ```
/// use boghum::{Framing, Table, compress, decompress};
///
/// let (file, mut packed, mut restored) = ("سالام\r\n".repeat(99), Vec::new(), Vec::new());
/// compress(file.as_bytes(), &mut packed, &Table::builtin("ug")?.into(), Framing::Container)?;
/// decompress(&packed[..], &mut restored, None, Framing::Container)?;
/// assert_eq!(restored, file.as_bytes());
/// # Ok::<(), boghum::Error>(())
/// ```
pub fn compress(
    mut input: impl Read,
    mut output: impl Write,
    codebook: &Codebook,
    framing: Framing,
) -> Result<()> {
    buffered(&mut output, |output| write_codes(&mut input, output, codebook, framing))
}

/// Decompresses `input` to `output`.
///
/// Without a `codebook`, a container or a datagram gets the built-in table that it names, and PUA
/// text the default one. A `codebook` that the data does not name is refused.
pub fn decompress(
    mut input: impl Read,
    mut output: impl Write,
    codebook: Option<&Codebook>,
    framing: Framing,
) -> Result<()> {
    buffered(&mut output, |output| write_text(&mut input, output, codebook, framing))
}

/// Runs `work` on a buffer before `output`. What is still in the buffer at an error is dropped.
fn buffered(output: &mut dyn Write, work: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut output = BufWriter::with_capacity(64 << 10, output);
    let result = work(&mut output).and_then(|()| Ok(output.flush()?));
    drop(output.into_parts());
    result
}

fn write_codes(
    input: &mut dyn Read,
    output: &mut dyn Write,
    codebook: &Codebook,
    framing: Framing,
) -> Result<()> {
    let mut codes = Vec::new();
    let mut flush = |codes: &mut Vec<u8>| -> Result<()> {
        output.write_all(codes)?;
        codes.clear();
        Ok(())
    };
    match (framing, codebook) {
        (Framing::Container, _) => container::write(input, output, codebook),
        (Framing::Pua, _) => {
            let (mut encoder, mut pua) = (B16Encoder::new(codebook.table()?)?, String::new());
            read_text(input, framing, |text| {
                pua.clear();
                encoder.encode_pua(text, &mut pua);
                Ok(output.write_all(pua.as_bytes())?)
            })
        }
        (_, Codebook::Dictionary(dictionary)) => {
            let mut encoder = ngram::NgramEncoder::new(dictionary);
            read_text(input, framing, |text| {
                encoder.push(text, &mut codes);
                flush(&mut codes)
            })
        }
        (Framing::Raw, Codebook::Table(table)) => {
            let mut encoder = DatagramEncoder::new(table);
            encoder.begin(&mut codes);
            read_text(input, framing, |text| {
                encoder.push(text, &mut codes);
                flush(&mut codes)
            })?;
            encoder.end(&mut codes);
            flush(&mut codes)
        }
        (Framing::RawLines, Codebook::Table(table)) => {
            let (mut encoder, mut is_open) = (DatagramEncoder::new(table), false);
            read_text(input, framing, |text| {
                for line in text.split_inclusive('\n') {
                    if !is_open {
                        encoder.begin(&mut codes);
                    }
                    is_open = !line.ends_with('\n');
                    encoder.push(line.trim_end_matches('\n'), &mut codes);
                    if !is_open {
                        encoder.end(&mut codes);
                    }
                }
                flush(&mut codes)
            })
        }
    }
}

/// Emits the text of `input` in stretches. For `RawLines`, every line ends with a line feed.
fn read_text(
    input: &mut dyn Read,
    framing: Framing,
    mut emit: impl FnMut(&str) -> Result<()>,
) -> Result<()> {
    let (chunks, by_lines) = (Chunks::new(input)?, framing == Framing::RawLines);
    let mut chunks = if by_lines { chunks } else { chunks.prefer_utf8() };
    let encoding = chunks.encoding;
    let (mut buffer, mut line, mut last) = (String::new(), 1, None);
    while let Some(chunk) = chunks.next()? {
        let mut text = encoding.text(chunk, &mut buffer).map_err(|lines| {
            let why = "not text in UTF-8 or UTF-16, which ‹raw› and ‹pua› need";
            Error::new(ErrorKind::Input, why).at(format_args!("line {}", line + lines))
        })?;
        line += memchr::memchr_iter(b'\n', text.as_bytes()).count();
        // In UTF-8 a byte-order mark is kept where the text is otherwise kept exactly.
        if last.is_none() && (by_lines || encoding != Encoding::Utf8) {
            text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        }
        let ends_crlf = by_lines && last == Some('\r') && text.starts_with('\n');
        last = text.chars().next_back();
        text = &text[usize::from(ends_crlf)..];
        if by_lines && text.contains('\r') {
            emit(&text.replace("\r\n", "\n").replace('\r', "\n"))?;
        } else {
            emit(text)?;
        }
    }
    if by_lines && !matches!(last, None | Some('\n' | '\r')) {
        emit("\n")?;
    }
    Ok(())
}

fn write_text(
    input: &mut dyn Read,
    output: &mut dyn Write,
    codebook: Option<&Codebook>,
    framing: Framing,
) -> Result<()> {
    let mut text = String::new();
    let mut flush = |text: &mut String| -> Result<()> {
        output.write_all(text.as_bytes())?;
        text.clear();
        Ok(())
    };
    let Peeked { head, input } = peek(input)?;
    if framing != Framing::Container && head == container::MAGIC {
        let why = "it is a compressed file with a header: leave out ‹raw› and ‹pua›";
        return Err(Error::new(ErrorKind::Input, why));
    }
    match (framing, codebook) {
        (Framing::Container, _) => {
            let mut reader = container::ContainerReader::new(BufReader::new(input), codebook)?;
            while reader.advance()? {
                output.write_all(reader.restore()?)?;
            }
        }
        (Framing::Pua, _) => {
            let table = codebook.map(Codebook::table).transpose()?;
            let decoder = B16Decoder::new(&table.cloned().unwrap_or_else(Table::default))?;
            let mut units = Vec::new();
            read_text(&mut { input }, framing, |pua| {
                units.extend(pua.encode_utf16());
                let whole = whole_characters(&units);
                decoder.decode(&units[..whole], &mut text).map_err(|_| not_pua_text())?;
                units.drain(..whole);
                flush(&mut text)
            })?;
            if !units.is_empty() {
                return Err(not_pua_text());
            }
        }
        (_, Some(Codebook::Dictionary(dictionary))) => {
            let mut reader = ngram::NgramReader::new(input, dictionary);
            while reader.read(&mut text)? {
                flush(&mut text)?;
            }
        }
        _ => {
            if head.is_empty() && framing == Framing::Raw {
                return Err(super::damaged("not a datagram: the input is empty"));
            }
            let mut reader =
                datagram::DatagramReader::new(input, codebook.map(Codebook::table).transpose()?);
            while reader.advance()? {
                reader.decode(&mut text)?;
                if framing == Framing::RawLines && reader.ends_datagram() {
                    text.push('\n');
                }
                flush(&mut text)?;
            }
        }
    }
    Ok(())
}
