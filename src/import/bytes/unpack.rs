//! Undoes gzip, bzip2, zstd, xz and boghum's own compression, recognised by their first bytes.

use std::io::{self, BufRead, Cursor, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::FrameDecoderError;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Window;
use crate::codec::{UnitReader, is_compressed};
use crate::error::{Error, ErrorKind, Result};

/// The most compressed, zip and tar files that may lie one inside another.
pub(in crate::import) const MAX_LAYERS: usize = 4;

/// The most history that a decompressor may keep: enough for `xz -9` and `zstd --ultra -22`.
const MAX_WINDOW_BYTES: u32 = 128 << 20;

/// How the first block of bzip2 data begins, and the end of data that has none.
const BZIP2_BLOCKS: [&[u8]; 2] = [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"];

type BoxedReader<'r> = Box<dyn Read + 'r>;

pub(in crate::import) fn too_many_layers(name: &str) -> Error {
    let why = format!("compressed files are nested deeper than the limit of {MAX_LAYERS}");
    Error::new(ErrorKind::Limit, why).in_file(name)
}

pub(in crate::import) struct Unpacked<'r> {
    pub(in crate::import) window: Window<'r>,
    /// How many layers it lies inside, in all.
    pub(in crate::import) layers: usize,
}

/// Removes every layer of compression from `window`, which lies inside `layers` already. Each
/// layer's output passes through `watch`.
pub(in crate::import) fn unpack<'r>(
    mut window: Window<'r>,
    mut layers: usize,
    watch: impl Fn(BoxedReader<'r>) -> BoxedReader<'r>,
) -> Result<Unpacked<'r>> {
    loop {
        let name = window.name().to_owned();
        let (scheme, reader): (_, BoxedReader) = match window.peek(10)? {
            [b'B', b'Z', b'h', b'1'..=b'9', block @ ..] if BZIP2_BLOCKS.contains(&block) => {
                ("bzip2", Box::new(MultiBzDecoder::new(window)))
            }
            [0x1F, 0x8B, ..] => ("gzip", Box::new(Gzip(Some(GzDecoder::new(window))))),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                ("zstd", Box::new(Zstd::new(window)))
            }
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
                // The decoder counts a little more than its window.
                let kibibytes = (MAX_WINDOW_BYTES >> 10) + 1024;
                ("xz", Box::new(XzReader::new_mem_limit(window, true, kibibytes)))
            }
            head if is_compressed(head) => ("boghum", Box::new(Restored::new(window)?)),
            _ => return Ok(Unpacked { window, layers }),
        };
        layers += 1;
        if layers > MAX_LAYERS {
            return Err(too_many_layers(&name));
        }
        window = Window::new(&name, watch(Box::new(Named { name: name.clone(), scheme, reader })));
    }
}

/// The bytes that `boghum compress` was given, a block at a time.
struct Restored<'r> {
    name: String,
    reader: UnitReader<Window<'r>>,
    block: Cursor<Vec<u8>>,
}

impl<'r> Restored<'r> {
    fn new(window: Window<'r>) -> Result<Restored<'r>> {
        let name = window.name().to_owned();
        let reader = UnitReader::new(window, None).map_err(|cause| placed(cause, &name))?;
        Ok(Restored { name, reader, block: Cursor::default() })
    }
}

impl Read for Restored<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.block.fill_buf()?.is_empty() {
            self.block.set_position(0);
            let block = self.block.get_mut();
            block.clear();
            if !self.reader.restore(block).map_err(|cause| placed(cause, &self.name))? {
                break;
            }
        }
        self.block.read(out)
    }
}

/// An error from an outer layer names the file already.
fn placed(cause: Error, name: &str) -> Error {
    if cause.to_string().starts_with(&format!("{name}: ")) { cause } else { cause.in_file(name) }
}

/// A decompressor whose errors name the file and the scheme.
struct Named<'r> {
    name: String,
    scheme: &'static str,
    reader: BoxedReader<'r>,
}

impl Read for Named<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.reader.read(out).map_err(|cause| {
            let scheme = self.scheme;
            let error = cause.downcast::<Error>().unwrap_or_else(|cause| {
                let error = if cause.kind() == io::ErrorKind::OutOfMemory {
                    let limit = MAX_WINDOW_BYTES >> 20;
                    let why = format!(
                        "its {scheme} window is larger than the limit of {limit} MiB; decompress it first"
                    );
                    Error::new(ErrorKind::Limit, why)
                } else {
                    let why = format!("the {scheme} data is cut short or damaged ({cause})");
                    Error::new(ErrorKind::Damaged, why)
                };
                error.in_file(&self.name)
            });
            error.into()
        })
    }
}

/// Gzip members one after another, with any zero padding between or after them.
struct Gzip<'r>(Option<GzDecoder<Window<'r>>>);

impl Read for Gzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(out)?;
            if count > 0 || out.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while rest.peek(1)? == [0] {
                rest.advance(rest.data().iter().take_while(|&&byte| byte == 0).count());
            }
            let rest = self.0.take().map(GzDecoder::into_inner);
            self.0 = rest.filter(|rest| !rest.data().is_empty()).map(GzDecoder::new);
        }
        Ok(0)
    }
}

/// Zstandard frames one after another, each checked against its checksum.
struct Zstd<'r> {
    source: Window<'r>,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<'r> Zstd<'r> {
    fn new(source: Window<'r>) -> Zstd<'r> {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MAX_WINDOW_BYTES.into());
        Zstd { source, decoder, in_frame: false }
    }

    /// Starts the next frame that holds data, if there is one.
    fn next_frame(&mut self) -> io::Result<bool> {
        while let &[0x50..=0x5F, 0x2A, 0x4D, 0x18, a, b, c, d] = self.source.peek(8)? {
            let length = 8 + u64::from(u32::from_le_bytes([a, b, c, d]));
            if io::copy(&mut self.source.by_ref().take(length), &mut io::sink())? < length {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
        if self.source.data().is_empty() {
            return Ok(false);
        }
        match self.decoder.reset(&mut self.source) {
            Ok(()) => Ok(true),
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                Err(io::ErrorKind::OutOfMemory.into())
            }
            Err(cause) => Err(io::Error::other(cause)),
        }
    }
}

impl Read for Zstd<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                self.in_frame = self.next_frame()?;
                if !self.in_frame {
                    return Ok(0);
                }
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(out);
            } else if self.decoder.is_finished() {
                let stored = self.decoder.get_checksum_from_data();
                if stored.is_some() && stored != self.decoder.get_calculated_checksum() {
                    return Err(io::Error::other("its checksum does not match"));
                }
                self.in_frame = false;
            } else {
                let one = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder.decode_blocks(&mut self.source, one).map_err(io::Error::other)?;
            }
        }
    }
}
