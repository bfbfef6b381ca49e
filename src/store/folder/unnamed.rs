//! Temporary files, which have no name and so leave nothing behind after a crash.

use std::fs;
use std::io::{self, Write};

use ownedbytes::OwnedBytes;
use tempfile::SpooledTempFile;

use super::Folder;
use super::system::aligned_copy;
use crate::error::{Error, Result};

impl Folder {
    /// Room for passing data: memory, and past a few megabytes a file here that has no name.
    pub(crate) fn scratch(&self) -> SpooledTempFile {
        SpooledTempFile::new_in(
            if self.memory.is_some() { usize::MAX } else { 4 << 20 },
            &self.path,
        )
    }

    /// A file here that has no name, vanishes when closed, and is readable by its owner alone.
    pub(crate) fn unnamed_file(&self) -> Result<fs::File> {
        self.use_unnamed(|| {
            let file = tempfile::tempfile_in(&self.path)?;
            // On Linux a file that never had a name gets its mode from the umask. A file system
            // without modes refuses this, and nobody can open the file by name in any case.
            #[cfg(target_os = "linux")]
            let _ = file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o600));
            Ok(file)
        })
    }

    /// Does something to a file without a name, and says in the error where that is.
    pub(in crate::store) fn use_unnamed<T>(
        &self,
        step: impl FnOnce() -> io::Result<T>,
    ) -> Result<T> {
        #[cfg(test)]
        self.faults.pass().map_err(|cause| self.unnamed_error(cause))?;
        step().map_err(|cause| self.unnamed_error(cause))
    }

    pub(crate) fn unnamed_error(&self, cause: io::Error) -> Error {
        Error::io(format_args!("a temporary file in {}", self.path.display()), cause)
    }

    /// What `fill` writes, mapped from a file without a name and aligned to a page.
    pub(crate) fn map_unnamed(
        &self,
        fill: impl FnOnce(&mut io::BufWriter<&mut dyn Write>) -> io::Result<()>,
    ) -> Result<OwnedBytes> {
        let write_to = |out: &mut dyn Write| {
            let mut out = io::BufWriter::with_capacity(256 << 10, out);
            fill(&mut out).and_then(|()| out.flush())
        };
        if self.memory.is_some() {
            let mut bytes = Vec::new();
            return self.use_unnamed(|| write_to(&mut bytes).and_then(|()| aligned_copy(&bytes)));
        }
        let mut file = self.unnamed_file()?;
        self.use_unnamed(|| write_to(&mut file).and_then(|()| self.map_open(&file)))
    }
}
