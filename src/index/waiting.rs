//! A part of an index that waits in a temporary file while another is being written.

use std::io::{self, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::bundle::BundleWriter;
use crate::error::{Error, ErrorKind, Result};
use crate::store::Folder;

const BUFFER: usize = 32 << 10;

pub(super) struct WaitingPart {
    folder: Folder,
    file: BufWriter<SpooledTempFile>,
    length: u64,
}

impl WaitingPart {
    pub(super) fn new(folder: &Folder) -> WaitingPart {
        let file = BufWriter::with_capacity(BUFFER, folder.scratch());
        WaitingPart { folder: folder.clone(), file, length: 0 }
    }

    /// Where the next bytes will lie in the part.
    pub(super) fn offset(&self) -> Result<u32> {
        let why = "a segment's index is over 4 GiB; write with less memory (‹memory›)";
        self.length.try_into().map_err(|_| Error::new(ErrorKind::Limit, why))
    }

    #[inline]
    pub(super) fn append(&mut self, bytes: &[u8]) -> Result<()> {
        self.length += bytes.len() as u64;
        self.file.write_all(bytes).map_err(|cause| self.folder.unnamed_error(cause))
    }

    pub(super) fn write(self, name: impl Into<String>, bundle: &mut BundleWriter) -> Result<()> {
        let failure = |cause: io::Error| self.folder.unnamed_error(cause);
        let mut file = self.file.into_inner().map_err(|error| failure(error.into_error()))?;
        file.rewind().map_err(failure)?;
        let mut buffer = vec![0; BUFFER];
        let mut left = self.length;
        while left > 0 {
            let bytes = &mut buffer[..left.min(BUFFER as u64) as usize];
            file.read_exact(bytes).map_err(failure)?;
            bundle.append(bytes)?;
            left -= bytes.len() as u64;
        }
        bundle.part(name, &[])
    }
}
