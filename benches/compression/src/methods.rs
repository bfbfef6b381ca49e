//! Each compression method behind one interface.

use std::io::{Read, Write};

use boghum::{DatagramDecoder, DatagramEncoder, Scheme, Table};
use zstd::zstd_safe::CParameter;

use crate::Result;

/// The size that the zstd command gives a dictionary by default.
const ZSTD_DICTIONARY_BYTES: usize = 112_640;

pub trait Method {
    fn compress(&mut self, text: &str) -> Result<Vec<u8>>;

    /// `length` is the text's length in UTF-8.
    fn decompress(&mut self, bytes: &[u8], length: usize) -> Result<Vec<u8>>;

    /// The bytes of each output that a store of messages could leave out, and that are not counted.
    fn framing(&self) -> f64 {
        0.0
    }
}

/// What the peers learn from the text that boghum's Uyghur tables are trained on.
pub struct Trained {
    zstd: Vec<u8>,
    fsst: fsst::Compressor,
}

impl Trained {
    pub fn new(text: &str) -> Result<Trained> {
        let lines: Vec<&[u8]> = text.lines().map(str::as_bytes).collect();
        let zstd = zstd::dict::from_samples(&lines, ZSTD_DICTIONARY_BYTES)?;
        Ok(Trained { zstd, fsst: fsst::Compressor::train(&lines) })
    }

    /// Every method with its name, ready to use but with nothing cached.
    pub fn methods(&self) -> Result<Vec<(&'static str, Box<dyn Method>)>> {
        let boghum = |name| Table::builtin(name).map(|table| Box::new(Boghum::new(&table)));
        Ok(vec![
            ("B16 pieces", boghum("ug")?),
            ("B12 syllables", boghum("ug-b12")?),
            ("B16 syllables", boghum("ug-syllables")?),
            ("gzip", Box::new(Gzip)),
            ("bzip2", Box::new(Bzip2)),
            ("zstd + dictionary", Box::new(Zstd::new(&self.zstd)?)),
            ("FSST", Box::new(Fsst(self.fsst.clone()))),
        ])
    }
}

pub struct Boghum(DatagramEncoder, DatagramDecoder, Scheme);

impl Boghum {
    pub fn new(table: &Table) -> Boghum {
        Boghum(
            DatagramEncoder::new(table),
            DatagramDecoder::new().with_table(table),
            table.scheme(),
        )
    }
}

impl Method for Boghum {
    fn compress(&mut self, text: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(text.len());
        self.0.encode(text, &mut bytes);
        Ok(bytes)
    }

    fn decompress(&mut self, bytes: &[u8], length: usize) -> Result<Vec<u8>> {
        let mut text = String::with_capacity(length);
        self.1.decode(bytes, &mut text)?;
        Ok(text.into_bytes())
    }

    /// The header and ESD. B12's padding is counted.
    fn framing(&self) -> f64 {
        if self.2 == Scheme::B12 { 4.5 } else { 5.0 }
    }
}

struct Gzip;

impl Method for Gzip {
    fn compress(&mut self, text: &str) -> Result<Vec<u8>> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(text.as_bytes())?;
        Ok(encoder.finish()?)
    }

    fn decompress(&mut self, bytes: &[u8], length: usize) -> Result<Vec<u8>> {
        read_all(flate2::bufread::GzDecoder::new(bytes), length)
    }
}

struct Bzip2;

impl Method for Bzip2 {
    fn compress(&mut self, text: &str) -> Result<Vec<u8>> {
        // One block of the smallest size holds any text measured here.
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::new(1));
        encoder.write_all(text.as_bytes())?;
        Ok(encoder.finish()?)
    }

    fn decompress(&mut self, bytes: &[u8], length: usize) -> Result<Vec<u8>> {
        read_all(bzip2::bufread::BzDecoder::new(bytes), length)
    }
}

fn read_all(mut reader: impl Read, length: usize) -> Result<Vec<u8>> {
    let mut text = Vec::with_capacity(length);
    reader.read_to_end(&mut text)?;
    Ok(text)
}

struct Zstd(zstd::bulk::Compressor<'static>, zstd::bulk::Decompressor<'static>);

impl Zstd {
    fn new(dictionary: &[u8]) -> Result<Zstd> {
        let mut compressor = zstd::bulk::Compressor::with_dictionary(19, dictionary)?;
        compressor.set_parameter(CParameter::DictIdFlag(false))?;
        compressor.set_parameter(CParameter::ContentSizeFlag(false))?;
        // The first call digests the dictionary, which is no part of a message's time.
        compressor.compress(b"")?;
        Ok(Zstd(compressor, zstd::bulk::Decompressor::with_dictionary(dictionary)?))
    }
}

impl Method for Zstd {
    fn compress(&mut self, text: &str) -> Result<Vec<u8>> {
        Ok(self.0.compress(text.as_bytes())?)
    }

    fn decompress(&mut self, bytes: &[u8], length: usize) -> Result<Vec<u8>> {
        Ok(self.1.decompress(bytes, length)?)
    }

    /// The magic number and the frame's header, which are the same in every message.
    fn framing(&self) -> f64 {
        6.0
    }
}

struct Fsst(fsst::Compressor);

impl Method for Fsst {
    fn compress(&mut self, text: &str) -> Result<Vec<u8>> {
        Ok(self.0.compress(text.as_bytes()))
    }

    fn decompress(&mut self, bytes: &[u8], _: usize) -> Result<Vec<u8>> {
        Ok(self.0.decompressor().decompress(bytes))
    }
}
