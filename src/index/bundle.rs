//! An index file: named parts end to end, with a checksum per page.
//!
//! Tantivy trusts the bytes that it reads. So each page is checked the first time that it is read,
//! and damage becomes an error, never a wrong answer.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;
use ownedbytes::OwnedBytes;
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::store::{FileWriter, checksum, damaged, read_trailer, trailer, verified};

/// Raised whenever folding or the parts change. An index of another version is rebuilt from the store.
const VERSION: u32 = 3;
const PAGE: usize = 4096;

#[derive(Serialize, Deserialize)]
struct Contents<'a> {
    version: u32,
    /// The seal of the segment that it indexes.
    seal: u32,
    parts: Vec<PartEntry>,
    checksums: &'a [u8],
}

/// A part starts a new page, and is padded to a multiple of 8.
#[derive(Serialize, Deserialize)]
struct PartEntry {
    name: String,
    length: usize,
}

/// Writes one part after another.
pub(super) struct BundleWriter {
    file: FileWriter,
    parts: Vec<PartEntry>,
    checksums: Vec<u8>,
    /// The bytes of the open part's last page, and its length so far.
    page: Vec<u8>,
    length: usize,
}

impl BundleWriter {
    pub(super) fn new(file: FileWriter) -> BundleWriter {
        let (parts, checksums, page, length) = Default::default();
        BundleWriter { file, parts, checksums, page, length }
    }

    /// Adds to the open part.
    pub(super) fn append(&mut self, mut bytes: &[u8]) -> Result<()> {
        self.length += bytes.len();
        while let Some(head) = bytes.split_off(..PAGE - self.page.len()) {
            self.page.extend_from_slice(head);
            self.close_page()?;
        }
        self.page.extend_from_slice(bytes);
        Ok(())
    }

    fn close_page(&mut self) -> Result<()> {
        self.checksums.extend(checksum(&[&self.page]).to_le_bytes());
        self.file.write(&self.page)?;
        self.page.clear();
        Ok(())
    }

    /// Ends the open part with `bytes`, and gives it its name.
    pub(super) fn part(&mut self, name: impl Into<String>, bytes: &[u8]) -> Result<()> {
        self.append(bytes)?;
        self.parts.push(PartEntry { name: name.into(), length: std::mem::take(&mut self.length) });
        self.page.resize(self.page.len().next_multiple_of(8), 0);
        if self.page.is_empty() { Ok(()) } else { self.close_page() }
    }

    /// A part that is one value.
    pub(super) fn value(&mut self, name: impl Into<String>, value: &impl Serialize) -> Result<()> {
        self.part(name, &postcard::to_stdvec(value).map_err(std::io::Error::other)?)
    }

    /// Puts the file on the disk, as the index of the segment with this seal.
    pub(super) fn finish(mut self, seal: u32) -> Result<()> {
        let contents =
            Contents { version: VERSION, seal, parts: self.parts, checksums: &self.checksums };
        self.file.write(&trailer(&contents))?;
        self.file.finish()
    }
}

pub(super) struct BundlePart {
    path: Arc<Path>,
    name: String,
    length: usize,
    padded: OwnedBytes,
    checksums: OwnedBytes,
    checked: Box<[AtomicBool]>,
    pages_left: AtomicUsize,
}

impl BundlePart {
    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Its bytes, of which only those may be used that [`BundlePart::check`] has passed.
    #[inline]
    pub(super) fn unchecked(&self) -> &[u8] {
        &self.padded[..self.length]
    }

    #[inline]
    pub(super) fn check(&self, range: Range<usize>) -> Result<()> {
        if range.start > range.end || range.end > self.length {
            return Err(self.damage());
        }
        if self.pages_left.load(Relaxed) == 0 {
            return Ok(());
        }
        let pages = range.start / PAGE..range.end.div_ceil(PAGE);
        pages.filter(|&page| !self.checked[page].load(Relaxed)).try_for_each(|p| self.check_page(p))
    }

    #[cold]
    fn check_page(&self, page: usize) -> Result<()> {
        let bytes = &self.padded[page * PAGE..self.padded.len().min((page + 1) * PAGE)];
        if !verified(&[bytes], u32::from_le_bytes(self.checksums.as_chunks().0[page])) {
            return Err(self.damage());
        }
        if !self.checked[page].swap(true, Relaxed) {
            self.pages_left.fetch_sub(1, Relaxed);
        }
        Ok(())
    }

    /// Checks the pages of these bytes, which are in order.
    pub(super) fn check_each(&self, places: &[u32]) -> Result<()> {
        match places {
            [.., last] if self.pages_left.load(Relaxed) == 0 => self.check(0..*last as usize + 1),
            [first, .., last] if places.len() > (last - first) as usize / PAGE => {
                self.check(*first as usize..*last as usize + 1)
            }
            _ => places.iter().try_for_each(|&at| self.check(at as usize..at as usize + 1)),
        }
    }

    #[inline]
    pub(super) fn checked(&self, range: Range<usize>) -> Result<&[u8]> {
        self.check(range.clone()).map(|()| &self.padded[range])
    }

    /// Some of its rows, if it is an array of them.
    #[inline]
    pub(super) fn rows<T: Pod>(&self, rows: Range<usize>) -> Result<&[T]> {
        let bytes = self.checked(rows.start * size_of::<T>()..rows.end * size_of::<T>())?;
        bytemuck::try_cast_slice(bytes).map_err(|_| self.damage())
    }

    pub(super) fn read(&self, range: Range<usize>) -> Result<OwnedBytes> {
        self.check(range.clone()).map(|()| self.padded.slice(range))
    }

    /// All of it, as numbers or rows of numbers.
    pub(super) fn whole<T: Pod>(&self) -> Result<&[T]> {
        self.check(0..self.length)?;
        bytemuck::try_cast_slice(self.unchecked()).map_err(|_| self.damage())
    }

    /// The value that [`BundleWriter::value`] wrote.
    pub(super) fn value<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        postcard::from_bytes(self.whole()?).map_err(|_| self.damage())
    }

    #[cold]
    pub(super) fn damage(&self) -> Error {
        unreadable(&self.path)
    }
}

pub(super) fn unreadable(path: &Path) -> Error {
    damaged(path.display(), "the index fails its check; `compact` rebuilds it from the store")
}

impl fmt::Debug for BundlePart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Bundle {
    path: Arc<Path>,
    version: u32,
    parts: Arc<[Arc<BundlePart>]>,
}

impl Bundle {
    /// The bundle in `bytes`, of any version, unless it is damaged or for another segment.
    pub(super) fn open(path: &Path, bytes: &OwnedBytes, seal: u32) -> Result<Bundle> {
        Bundle::parse(path.into(), bytes, seal).ok_or_else(|| unreadable(path))
    }

    fn parse(path: Arc<Path>, bytes: &OwnedBytes, seal: u32) -> Option<Bundle> {
        let (contents, body) = read_trailer::<Contents>(bytes)?;
        (contents.seal == seal).then_some(())?;
        let at = contents.checksums.as_ptr() as usize - bytes.as_ptr() as usize;
        let (mut body, mut checksums) =
            (bytes.slice(0..body.len()), bytes.slice(at..at + contents.checksums.len()));
        let take = |from: &mut OwnedBytes, length: usize| {
            (length <= from.len()).then(|| {
                let head = from.slice(0..length);
                from.advance(length);
                head
            })
        };
        let parts = contents.parts.into_iter().map(|PartEntry { name, length }| {
            let padded = take(&mut body, length.checked_next_multiple_of(8)?)?;
            let pages = length.div_ceil(PAGE);
            Some(Arc::new(BundlePart {
                path: Arc::clone(&path),
                name,
                length,
                padded,
                checksums: take(&mut checksums, pages * 4)?,
                checked: (0..pages).map(|_| AtomicBool::new(false)).collect(),
                pages_left: AtomicUsize::new(pages),
            }))
        });
        let parts = parts.collect::<Option<_>>()?;
        body.is_empty().then_some(Bundle { path, version: contents.version, parts })
    }

    /// Whether its parts are those that are written today.
    pub(super) fn is_current(&self) -> bool {
        self.version == VERSION
    }

    pub(super) fn find(&self, name: &str) -> Option<Arc<BundlePart>> {
        self.parts.iter().find(|part| part.name == name).cloned()
    }

    /// A part that every index has.
    pub(super) fn part(&self, name: &str) -> Result<Arc<BundlePart>> {
        self.find(name).ok_or_else(|| self.damage())
    }

    pub(super) fn damage(&self) -> Error {
        unreadable(&self.path)
    }

    /// The error for an index that is whole, but that this release cannot read.
    pub(super) fn outdated(&self) -> Error {
        let why = "the index is of another version; `compact` brings it up to date";
        Error::new(ErrorKind::Version, why).at(self.path.display())
    }

    /// Checks every page.
    pub(super) fn verify(&self) -> Result<()> {
        self.parts.iter().try_for_each(|part| part.check(0..part.length))
    }
}
