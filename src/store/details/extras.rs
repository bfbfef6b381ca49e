//! The details that fit no column: ids that are texts, and other fields. They are compressed
//! together, and unpacked when one is first asked for.

use postcard::take_from_bytes;
use rustc_hash::FxHashMap;

/// The number that stands in a name's place before an id. Fields' names count from 1.
const ID: u32 = 0;

/// Undoes `lz4_flex::compress_prepend_size`.
pub(super) fn decompress(bytes: &[u8]) -> Option<Vec<u8>> {
    let (size, packed) = lz4_flex::block::uncompressed_size(bytes).ok()?;
    // LZ4 cannot do better than 255 to 1, so a larger claim is false.
    (size / 256 <= packed.len()).then_some(())?;
    lz4_flex::decompress(packed, size).ok()
}

#[derive(Default)]
pub(super) struct ExtrasBuilder {
    names: Vec<String>,
    numbers: FxHashMap<String, u32>,
    /// The rows up to the last that has anything.
    bytes: Vec<u8>,
    rows: usize,
}

impl ExtrasBuilder {
    pub(super) fn push<'a>(
        &mut self,
        row: usize,
        id: Option<&str>,
        fields: impl Iterator<Item = (&'a str, &'a str)>,
    ) {
        let mut values = Vec::from_iter(id.map(|id| (ID, id)));
        for (name, json) in fields {
            let number = self.numbers.get(name).copied().unwrap_or_else(|| {
                self.names.push(name.into());
                self.numbers.insert(name.into(), self.names.len() as u32);
                self.names.len() as u32
            });
            values.push((number, json));
        }
        if !values.is_empty() {
            // An empty list is one zero byte.
            self.bytes.resize(self.bytes.len() + row - self.rows, 0);
            postcard::to_io(&values, &mut self.bytes).expect("a vector takes any bytes");
            self.rows = row + 1;
        }
    }

    pub(super) fn has_subject(&self) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case("subject"))
    }

    pub(super) fn finish(self) -> Vec<u8> {
        if self.rows == 0 {
            return Vec::new();
        }
        let mut plain = crate::store::record::to_bytes(&self.names);
        plain.extend(self.bytes);
        lz4_flex::compress_prepend_size(&plain)
    }
}

#[derive(Default)]
pub(super) struct Extras {
    names: Vec<String>,
    bytes: Vec<u8>,
    /// Where each row begins in `bytes`.
    starts: Vec<usize>,
}

impl Extras {
    pub(super) fn unpack(packed: &[u8], rows: u32) -> Option<Extras> {
        let bytes = decompress(packed)?;
        let (names, mut rest) = take_from_bytes(&bytes).ok()?;
        let mut starts = Vec::new();
        while !rest.is_empty() && starts.len() < rows as usize {
            starts.push(bytes.len() - rest.len());
            let count: usize;
            (count, rest) = take_from_bytes(rest).ok()?;
            for _ in 0..count {
                (_, rest) = take_from_bytes::<(u32, &[u8])>(rest).ok()?;
            }
        }
        Some(Extras { names, bytes, starts })
    }

    /// The row's id if it is a text, and its fields, each as a name and a value in JSON.
    pub(super) fn row(&self, row: u32) -> Option<ExtraValues<'_>> {
        let mut found = ExtraValues::default();
        let Some(&start) = self.starts.get(row as usize) else { return Some(found) };
        let (count, mut rest) = take_from_bytes::<usize>(&self.bytes[start..]).ok()?;
        for _ in 0..count {
            let (number, value);
            ((number, value), rest) = take_from_bytes::<(u32, &str)>(rest).ok()?;
            match number {
                ID => found.id = Some(value),
                _ => found.fields.push((self.names.get(number as usize - 1)?, value)),
            }
        }
        Some(found)
    }
}

#[derive(Default)]
pub(super) struct ExtraValues<'a> {
    pub(super) id: Option<&'a str>,
    pub(super) fields: Vec<(&'a str, &'a str)>,
}
