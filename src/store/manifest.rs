//! The list of an archive's files. Replacing it is the one step that changes what an archive holds.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io;

use serde::{Deserialize, Serialize};

use super::record::damaged;
use super::sections::{self, Unreadable};
use super::{BitSet, File, Folder, Kind};
use crate::error::{Error, ErrorKind, Result};
use crate::lang::Language;

/// The format that is written. All earlier ones are read.
pub(crate) const FORMAT_VERSION: u32 = 3;
/// Raised whenever a reader begins to give another text, name or date for the same export. Versions 1
/// and 2 are the readers that came with those formats.
const READERS_VERSION: u32 = 3;
/// Far more than any archive's running numbers or files come to.
const NUMBER_LIMIT: u64 = 1 << 60;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Manifest {
    /// The format that it was read in, which no segment's is newer than.
    pub(crate) version: u32,
    /// The running numbers below this one were given while the archive had format 1, so their
    /// messages were read by the importers of that time.
    pub(crate) format1_numbers: u64,
    /// Which readers the running numbers were given under, in order. The last are today's.
    pub(super) readers: Vec<ReadersSpan>,
    /// The file that records the imports.
    pub(crate) imports: Option<u64>,
    /// The number of the latest import, or 0. None is ever given twice.
    pub(crate) last_import: u64,
    pub(crate) language: Language,
    /// The running number of the next message. None is ever given twice.
    pub(crate) next_number: u64,
    pub(super) next_file: u64,
    /// Whether any message came without an id, and so shows its running number as one.
    pub(crate) has_bare_numbers: bool,
    /// Absent until the first message.
    pub(crate) table: Option<TableEntry>,
    /// What the segments took when the table was last found to suit them.
    pub(crate) reviewed_bytes: u64,
    /// The file that remembers earlier inputs.
    pub(crate) inputs: Option<u64>,
    pub(crate) segments: Vec<SegmentEntry>,
    /// The name of a section that this release does not know, and that a writer must know.
    pub(super) unknown_for_writing: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TableEntry {
    pub(crate) file: u64,
    pub(crate) origin: TableOrigin,
    /// Ties the file to this archive, whose codes would decode to wrong text under another table.
    pub(crate) fingerprint: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum TableOrigin {
    BuiltIn,
    Given,
    Trained,
    /// Trained on messages of which some have been deleted, so it may hold their words.
    Outlived,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct SegmentEntry {
    pub(crate) file: u64,
    pub(crate) index: u64,
    /// The checksum that the segment's file ends with, which ties the file and its index to this entry.
    pub(crate) seal: u32,
    /// Its messages, deleted ones included.
    pub(crate) messages: u32,
    pub(crate) bytes: u64,
    /// Whether it took all the memory that its writer had, so that merging would not enlarge it.
    pub(crate) full: bool,
    pub(crate) deleted: BitSet,
}

/// From this running number on, imports used this version of the readers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ReadersSpan {
    version: u32,
    first_number: u64,
}

pub(super) fn is_segment(file: &File) -> bool {
    matches!(file, File::Numbered(Kind::Segment, _))
}

/// The error for a file that has `what`, which this release does not know.
pub(super) fn too_new(place: impl Display, what: impl Display) -> Error {
    let why =
        format!("the archive was made by a newer release: it has {what}; install a newer boghum");
    Error::new(ErrorKind::Version, why).at(place)
}

impl Manifest {
    pub(crate) fn new(language: Language) -> Manifest {
        Manifest {
            version: FORMAT_VERSION,
            format1_numbers: 1,
            readers: vec![ReadersSpan { version: READERS_VERSION, first_number: 1 }],
            imports: None,
            last_import: 0,
            language,
            next_number: 1,
            next_file: 1,
            has_bare_numbers: false,
            table: None,
            inputs: None,
            reviewed_bytes: 0,
            segments: Vec::new(),
            unknown_for_writing: None,
        }
    }

    /// A number that no file has had.
    pub(crate) fn new_file(&mut self) -> u64 {
        self.next_file += 1;
        self.next_file - 1
    }

    /// Sees to it that no new file gets the number of a leftover that could not be removed.
    pub(crate) fn pass_over(&mut self, files: &[File]) {
        for file in files {
            if let File::Numbered(_, number @ ..NUMBER_LIMIT) = file {
                self.next_file = self.next_file.max(number + 1);
            }
        }
    }

    /// The manifest's bytes as they are now.
    pub(crate) fn bytes(folder: &Folder) -> Result<Vec<u8>> {
        folder.read(File::Manifest).map_err(|error| {
            let path = folder.path();
            let (kind, why) = match error.io_kind() {
                Some(io::ErrorKind::NotFound) if !path.exists() => {
                    (io::ErrorKind::NotFound, "no such archive")
                }
                Some(io::ErrorKind::NotFound)
                    if folder.list().is_ok_and(|files| files.iter().any(is_segment)) =>
                {
                    let why = "it is missing; ‹salvage› rescues the messages";
                    return damaged(folder.path_of(File::Manifest).display(), why);
                }
                Some(kind @ io::ErrorKind::NotFound) => {
                    (kind, "not an archive: it has no boghum.manifest")
                }
                Some(kind @ io::ErrorKind::NotADirectory) => {
                    (kind, "not an archive, which is a folder")
                }
                _ => return error,
            };
            Error::io(path.display(), io::Error::new(kind, why))
        })
    }

    pub(crate) fn parse(folder: &Folder, bytes: &[u8]) -> Result<Manifest> {
        let path = folder.path_of(File::Manifest);
        match sections::read(bytes) {
            Ok(mut manifest) if manifest.is_sound() => {
                if manifest.readers.last().is_none_or(|last| last.version != READERS_VERSION) {
                    manifest.begin_current_readers();
                }
                Ok(manifest)
            }
            Err(Unreadable::Newer(what)) => Err(too_new(path.display(), what)),
            _ => Err(damaged(path.display(), "it cannot be read; ‹salvage› rescues the messages")),
        }
    }

    /// Makes all the messages so far count as stored by earlier readers.
    pub(crate) fn begin_current_readers(&mut self) {
        self.readers.push(ReadersSpan { version: READERS_VERSION, first_number: self.next_number });
    }

    /// Messages with a lower running number were stored by the readers of another release.
    pub(crate) fn first_number_of_current_readers(&self) -> u64 {
        self.readers.last().map_or(self.next_number, |last| last.first_number)
    }

    /// Fails if the archive has something that this release could not keep up in a write.
    pub(crate) fn check_writable(&self, folder: &Folder) -> Result<()> {
        let Some(name) = &self.unknown_for_writing else { return Ok(()) };
        let what = format!("a section {name:?} that is needed for writing");
        Err(too_new(folder.path_of(File::Manifest).display(), what))
    }

    pub(crate) fn segment_bytes(&self) -> u64 {
        self.segments.iter().map(|segment| segment.bytes).fold(0, u64::saturating_add)
    }

    fn is_sound(&self) -> bool {
        let fits = |entry: &SegmentEntry| entry.deleted.is_below(entry.messages);
        self.next_number.max(self.next_file).max(self.last_import) < 4 * NUMBER_LIMIT
            && (self.table.is_some() || self.segments.is_empty())
            && self.segments.iter().all(fits)
    }

    pub(crate) fn load(folder: &Folder) -> Result<Manifest> {
        Manifest::parse(folder, &Manifest::bytes(folder)?)
    }

    /// Makes this the archive's state. Every file that it names must be finished.
    pub(crate) fn commit(&self, folder: &Folder) -> Result<()> {
        let bytes = sections::write(self);
        let is_taken = folder.list()?.contains(&File::Draft);
        let draft =
            if is_taken { File::Numbered(Kind::Draft, self.next_file) } else { File::Draft };
        folder.write(draft, &bytes)?;
        folder.sync()?;
        let renamed = folder.rename(draft, File::Manifest);
        // A network drive may carry out a rename and then report that it failed.
        if renamed.is_err() && !folder.read(File::Manifest).is_ok_and(|now| now == bytes) {
            return renamed;
        }
        folder.sync().map_err(|error| error.after_commit("a power cut may undo it"))
    }

    pub(crate) fn files(&self) -> BTreeSet<File> {
        let pair = |entry: &SegmentEntry| [(Kind::Segment, entry.file), (Kind::Index, entry.index)];
        let numbered = self.segments.iter().flat_map(pair);
        let numbered = numbered.chain(self.table.map(|table| (Kind::Table, table.file)));
        let numbered = numbered.chain(self.inputs.map(|file| (Kind::Inputs, file)));
        let numbered = numbered.chain(self.imports.map(|file| (Kind::Imports, file)));
        numbered
            .map(|(kind, number)| File::Numbered(kind, number))
            .chain([File::Manifest])
            .collect()
    }

    /// Removes the files that the manifest on disk does not name. Only the lock's holder may.
    ///
    /// Gives those that cannot be removed yet, as on Windows while another program has them open.
    /// They are left for the next writer.
    pub(crate) fn sweep(folder: &Folder) -> Result<Vec<Leftover>> {
        let named = Manifest::load(folder)?.files();
        let mut files = folder.list()?;
        files.retain(|file| !named.contains(file));
        if files.is_empty() {
            return Ok(Vec::new());
        }
        // An older manifest that names these files must not come back after a power cut.
        folder.sync()?;
        let stays = |file| Some(Leftover { file, why: folder.remove(file).err()? });
        let leftovers = files.into_iter().filter_map(stays).collect();
        folder.sync().map(|()| leftovers)
    }

    /// Whether any file that it names may hold words of deleted messages.
    pub(crate) fn has_deleted_text(&self) -> bool {
        self.segments.iter().any(|segment| !segment.deleted.is_empty())
            || self.table.is_some_and(|table| table.origin == TableOrigin::Outlived)
    }
}

/// A file that is no part of the archive any more, and why it is still there.
pub(crate) struct Leftover {
    pub(crate) file: File,
    pub(crate) why: Error,
}
