//! The digests of held messages by their positions, in a temporary file.

use std::collections::BTreeMap;
use std::io::{Read, Seek, SeekFrom, Write};

use tempfile::SpooledTempFile;

use super::digest::Digest;
use crate::error::Result;
use crate::store::Folder;

/// The digests that are written at a time. It is a multiple of [`PAGE`].
const BUFFERED: usize = if cfg!(test) { 128 } else { 2048 };
/// The digests that are read at a time, and how many such pages are kept.
const PAGE: usize = 32;
const KEPT_PAGES: usize = 64;

/// Digests of consecutive positions, which lie together in the log.
#[derive(Clone, Copy, Default)]
struct Extent {
    first_position: u64,
    first_index: u64,
    length: u64,
}

struct Page {
    number: u64,
    digests: [Digest; PAGE],
}

pub(super) struct DigestLog {
    folder: Folder,
    file: SpooledTempFile,
    /// How many digests the file has. The later ones are in `buffer`.
    written: u64,
    buffer: Vec<Digest>,
    /// The extent that is growing, and the others by their first positions.
    open: Extent,
    closed: BTreeMap<u64, Extent>,
    /// Each page that was read lately, under the remainder of its number.
    pages: Vec<Option<Box<Page>>>,
}

impl DigestLog {
    pub(super) fn new(folder: &Folder) -> DigestLog {
        DigestLog {
            folder: folder.clone(),
            file: folder.scratch(),
            written: 0,
            buffer: Vec::new(),
            open: Extent::default(),
            closed: BTreeMap::new(),
            pages: (0..KEPT_PAGES).map(|_| None).collect(),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, position: u64, digest: Digest) -> Result<()> {
        if position != self.open.first_position + self.open.length {
            if self.open.length > 0 {
                self.closed.insert(self.open.first_position, self.open);
            }
            let first_index = self.written + self.buffer.len() as u64;
            self.open = Extent { first_position: position, first_index, length: 0 };
        }
        self.open.length += 1;
        self.buffer.push(digest);
        if self.buffer.len() == BUFFERED {
            let bytes = bytemuck::cast_slice(&self.buffer);
            let written = self.file.seek(SeekFrom::End(0)).and_then(|_| self.file.write_all(bytes));
            written.map_err(|cause| self.folder.unnamed_error(cause))?;
            self.written += BUFFERED as u64;
            self.buffer.clear();
        }
        Ok(())
    }

    fn index_of(&self, position: u64) -> Option<u64> {
        let within = |extent: &Extent| {
            let offset = position.checked_sub(extent.first_position)?;
            (offset < extent.length).then_some(extent.first_index + offset)
        };
        within(&self.open).or_else(|| within(self.closed.range(..=position).next_back()?.1))
    }

    /// The digest at this position, if it has been pushed.
    pub(super) fn get(&mut self, position: u64) -> Result<Option<Digest>> {
        let Some(index) = self.index_of(position) else { return Ok(None) };
        if index >= self.written {
            return Ok(Some(self.buffer[(index - self.written) as usize]));
        }
        let number = index / PAGE as u64;
        let kept = &mut self.pages[number as usize % KEPT_PAGES];
        let page = match kept.take().filter(|page| page.number == number) {
            Some(page) => page,
            None => {
                let mut page = Box::new(Page { number, digests: [Digest::default(); PAGE] });
                let bytes = bytemuck::cast_slice_mut(&mut page.digests[..]);
                let start = SeekFrom::Start(number * bytes.len() as u64);
                let read = self.file.seek(start).and_then(|_| self.file.read_exact(bytes));
                read.map_err(|cause| self.folder.unnamed_error(cause))?;
                page
            }
        };
        Ok(Some(kept.insert(page).digests[index as usize % PAGE]))
    }
}
