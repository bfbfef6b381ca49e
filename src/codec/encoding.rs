//! The bytes of a file as text, and back exactly.

use std::io::Read;

use crate::error::Result;

/// The most bytes of a file that are coded at once.
pub(super) const CHUNK_BYTES: usize = 256 << 10;
/// In marked text, this character plus a byte stands for that byte.
const FIRST_MARK: u32 = 0x10_FF00;

/// How a file's bytes spell its text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The likeliest encoding of a file that begins with `head`.
    fn detect(head: &[u8]) -> Encoding {
        // In UTF-16 the high byte of most alphabets is a control code that text does not hold.
        let pairs = head[..head.len().min(4096)].as_chunks::<2>().0;
        let low = |side: usize| pairs.iter().filter(|pair| pair[side] < b'\t').count();
        let leads = |side: usize| low(side) * 2 > pairs.len() && low(side) > low(1 - side) * 2;
        match head {
            [0xFF, 0xFE, ..] => Encoding::Utf16Le,
            [0xFE, 0xFF, ..] => Encoding::Utf16Be,
            _ if leads(1) => Encoding::Utf16Le,
            _ if leads(0) => Encoding::Utf16Be,
            _ => Encoding::Utf8,
        }
    }

    fn units(self, bytes: &[u8]) -> impl DoubleEndedIterator<Item = u16> + ExactSizeIterator {
        bytes.as_chunks().0.iter().map(move |&pair| match self {
            Encoding::Utf16Be => u16::from_be_bytes(pair),
            _ => u16::from_le_bytes(pair),
        })
    }

    fn bytes(self, unit: u16) -> [u8; 2] {
        if self == Encoding::Utf16Be { unit.to_be_bytes() } else { unit.to_le_bytes() }
    }

    /// Emits each character of `bytes`, and each run of bytes that is none.
    fn scan(self, bytes: &[u8], mut emit: impl FnMut(Result<char, &[u8]>)) {
        if self == Encoding::Utf8 {
            for chunk in bytes.utf8_chunks() {
                chunk.valid().chars().for_each(|c| emit(Ok(c)));
                if !chunk.invalid().is_empty() {
                    emit(Err(chunk.invalid()));
                }
            }
            return;
        }
        for c in char::decode_utf16(self.units(bytes)) {
            match c {
                Ok(c) => emit(Ok(c)),
                Err(error) => emit(Err(&self.bytes(error.unpaired_surrogate()))),
            }
        }
        if bytes.len() % 2 == 1 {
            emit(Err(&bytes[bytes.len() - 1..]));
        }
    }

    /// The text of `bytes`, or else the number of line feeds before the first stray byte.
    pub(super) fn text<'a>(
        self,
        bytes: &'a [u8],
        buffer: &'a mut String,
    ) -> Result<&'a str, usize> {
        if self == Encoding::Utf8
            && let Ok(text) = simdutf8::basic::from_utf8(bytes)
        {
            return Ok(text);
        }
        buffer.clear();
        let mut stray = None;
        self.scan(bytes, |c| match c {
            Ok(c) => buffer.push(c),
            Err(_) => stray = stray.or(Some(buffer.len())),
        });
        stray.map_or(Ok(buffer), |at| Err(buffer[..at].matches('\n').count()))
    }

    /// Emits the characters of `bytes`, with U+FFFD for stray bytes.
    pub(super) fn lossy(self, bytes: &[u8], mut emit: impl FnMut(char)) {
        self.scan(bytes, |c| emit(c.unwrap_or(char::REPLACEMENT_CHARACTER)));
    }

    /// Appends the text of `bytes` with a mark for each stray byte. A character that looks like a
    /// mark is itself written as the marks of its bytes.
    pub(super) fn mark(self, bytes: &[u8], text: &mut String) {
        fn marks(bytes: &[u8]) -> impl Iterator<Item = char> {
            bytes.iter().filter_map(|&byte| char::from_u32(FIRST_MARK + u32::from(byte)))
        }
        let mut own = Vec::new();
        self.scan(bytes, |c| match c {
            Ok(c) if u32::from(c) < FIRST_MARK => text.push(c),
            Ok(c) => {
                own.clear();
                self.write(c.encode_utf8(&mut [0; 4]), &mut own);
                text.extend(marks(&own));
            }
            Err(stray) => text.extend(marks(stray)),
        });
    }

    /// Appends the bytes that marked text came from.
    pub(super) fn unmark(self, text: &str, bytes: &mut Vec<u8>) {
        for c in text.chars() {
            match u32::from(c).checked_sub(FIRST_MARK) {
                Some(byte) => bytes.push(byte as u8),
                None => self.write(c.encode_utf8(&mut [0; 4]), bytes),
            }
        }
    }

    /// Appends `text` in this encoding.
    pub(super) fn write(self, text: &str, bytes: &mut Vec<u8>) {
        match self {
            Encoding::Utf8 => bytes.extend(text.as_bytes()),
            _ => text.encode_utf16().for_each(|unit| bytes.extend(self.bytes(unit))),
        }
    }

    /// Where to end a full chunk: after a line or else a word if one ends in its second half, and
    /// never inside a character.
    fn cut(self, bytes: &[u8]) -> usize {
        let (half, tail) = (bytes.len() / 2, &bytes[bytes.len() / 2..]);
        let after = |byte: u8| match self {
            Encoding::Utf8 => memchr::memrchr(byte, tail).map(|at| at + 1),
            _ => self.units(tail).rposition(|unit| unit == u16::from(byte)).map(|at| 2 * at + 2),
        };
        let before_last_character = || match self {
            Encoding::Utf8 => tail.iter().rposition(|byte| !(0x80..0xC0).contains(byte)),
            _ => self.units(tail).rposition(|unit| unit & 0xFC00 != 0xDC00).map(|at| 2 * at),
        };
        half + after(b'\n').or_else(|| after(b' ')).or_else(before_last_character).unwrap_or(half)
    }
}

/// A file in chunks that can be coded one by one.
pub(super) struct Chunks<R> {
    input: R,
    buffer: Vec<u8>,
    /// How much of `buffer` was the last chunk.
    taken: usize,
    /// A terminal gives more input after its end, so the end is read only once.
    is_drained: bool,
    pub(super) encoding: Encoding,
}

impl<R: Read> Chunks<R> {
    pub(super) fn new(input: R) -> Result<Chunks<R>> {
        let encoding = Encoding::Utf8;
        let mut chunks =
            Chunks { input, buffer: Vec::new(), taken: 0, is_drained: false, encoding };
        chunks.fill()?;
        chunks.encoding = Encoding::detect(&chunks.buffer);
        Ok(chunks)
    }

    /// Takes the file for UTF-8 if it can be that, so that no string is mistaken for UTF-16.
    pub(super) fn prefer_utf8(mut self) -> Chunks<R> {
        match simdutf8::compat::from_utf8(&self.buffer) {
            Err(error) if error.error_len().is_some() || self.is_drained => {}
            _ => self.encoding = Encoding::Utf8,
        }
        self
    }

    fn fill(&mut self) -> Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        if !self.is_drained {
            let room = CHUNK_BYTES - self.buffer.len();
            let read = self.input.by_ref().take(room as u64).read_to_end(&mut self.buffer)?;
            self.is_drained = read < room;
        }
        Ok(())
    }

    pub(super) fn next(&mut self) -> Result<Option<&[u8]>> {
        self.fill()?;
        let whole = self.buffer.len();
        self.taken = if self.is_drained { whole } else { self.encoding.cut(&self.buffer) };
        Ok((whole > 0).then(|| &self.buffer[..self.taken]))
    }
}
