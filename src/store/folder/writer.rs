//! Writing a new file from its first byte to its last.

use std::fs;
use std::io::Write;

use super::Folder;
use super::names::{File, INDEX_FOLDER, Kind};
use super::sync::sync;
use super::system::{aligned_copy, private};
use crate::error::Result;

/// Files are written in pieces of a huge page, which lets the page cache keep and map them as such.
const PIECE: usize = 2 << 20;

impl Folder {
    /// Starts a new file, which is whole and on the disk once it is finished.
    pub(crate) fn start(&self, file: File) -> Result<FileWriter> {
        let path = self.path_of(file);
        let mut disk = None;
        if self.memory.is_none() {
            if let File::Numbered(Kind::Index, _) = file {
                self.make_folder(&self.path.join(INDEX_FOLDER))?;
            }
            disk = Some(self.change(&path, || private().create_new(true).open(&path))?);
        }
        Ok(FileWriter { folder: self.clone(), file, disk, buffer: Vec::new(), length: 0 })
    }

    pub(crate) fn write(&self, file: File, bytes: &[u8]) -> Result<()> {
        let mut writer = self.start(file)?;
        writer.write(bytes)?;
        writer.finish()
    }
}

pub(crate) struct FileWriter {
    folder: Folder,
    file: File,
    disk: Option<fs::File>,
    buffer: Vec<u8>,
    length: u64,
}

impl FileWriter {
    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    pub(crate) fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        while !bytes.is_empty() {
            let room = PIECE - (self.length % PIECE as u64) as usize;
            let (head, rest) = bytes.split_at(room.min(bytes.len()));
            self.buffer.extend_from_slice(head);
            self.length += head.len() as u64;
            if head.len() == room {
                self.flush()?;
            }
            bytes = rest;
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        if let Some(disk) = &mut self.disk {
            self.folder.change(&self.folder.path_of(self.file), || disk.write_all(&self.buffer))?;
            self.buffer.clear();
        }
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.folder.change(&self.folder.path_of(self.file), || {
            if let Some(memory) = &self.folder.memory {
                memory.files().insert(self.file, aligned_copy(&self.buffer)?);
            }
            self.disk.as_ref().map_or(Ok(()), sync)
        })
    }
}
