//! The list of an archive's files. Replacing it is the one step that changes what an archive holds.

use std::collections::BTreeSet;
use std::io;

use serde::{Deserialize, Serialize};

use super::record::{damaged, read_record, record};
use super::{BitSet, File, Folder, Kind};
use crate::error::{Error, ErrorKind, Result};
use crate::lang::Language;

/// The format that is written. All earlier ones are read.
pub(crate) const FORMAT_VERSION: u32 = 2;
/// Far more than any archive's running numbers or files come to.
const NUMBER_LIMIT: u64 = 1 << 60;
const MAGIC: [u8; 8] = *b"boghumAR";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    /// The format that it was read in, which no segment's is newer than.
    #[serde(skip)]
    pub(crate) version: u32,
    /// The running numbers below this one were given while the archive had format 1, so their
    /// messages were read by the importers of that time.
    #[serde(skip)]
    pub(crate) format1_numbers: u64,
    /// The file that records the imports.
    #[serde(skip)]
    pub(crate) imports: Option<u64>,
    /// The number of the latest import, or 0. None is ever given twice.
    #[serde(skip)]
    pub(crate) last_import: u64,
    #[serde(with = "language_tag")]
    pub(crate) language: Language,
    /// The running number of the next message. None is ever given twice.
    pub(crate) next_number: u64,
    next_file: u64,
    /// Whether any message came without an id, and so shows its running number as one.
    pub(crate) has_bare_numbers: bool,
    /// Absent until the first message.
    pub(crate) table: Option<TableEntry>,
    /// The file that remembers earlier inputs.
    pub(crate) inputs: Option<u64>,
    pub(crate) segments: Vec<SegmentEntry>,
}

/// The manifest's fields that format 1 lacks. They are stored after the others.
#[derive(Serialize, Deserialize)]
struct Additions {
    format1_numbers: u64,
    imports: Option<u64>,
    last_import: u64,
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

pub(super) mod language_tag {
    use serde::{Deserialize, Deserializer, Serializer, de};

    use crate::lang::Language;

    pub(crate) fn serialize<S: Serializer>(language: &Language, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(language.tag())
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Language, D::Error> {
        <&str>::deserialize(from)?.parse().map_err(de::Error::custom)
    }
}

pub(super) fn is_segment(file: &File) -> bool {
    matches!(file, File::Numbered(Kind::Segment, _))
}

/// What every version of the manifest begins with.
#[derive(PartialEq, Serialize, Deserialize)]
struct Preamble {
    magic: [u8; 8],
    version: u32,
}

impl Manifest {
    pub(crate) fn new(language: Language) -> Manifest {
        Manifest {
            version: FORMAT_VERSION,
            format1_numbers: 1,
            imports: None,
            last_import: 0,
            language,
            next_number: 1,
            next_file: 1,
            has_bare_numbers: false,
            table: None,
            inputs: None,
            segments: Vec::new(),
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
        if let Some(Preamble { magic: MAGIC, version }) = read_record::<Preamble>(bytes)
            && version > FORMAT_VERSION
        {
            let why = format!(
                "the archive has format version {version}, and this boghum reads up to {FORMAT_VERSION}; \
                 install a newer boghum"
            );
            return Err(Error::new(ErrorKind::Version, why).at(path.display()));
        }
        let manifest = match read_record::<(Preamble, Manifest, Additions)>(bytes) {
            Some((
                Preamble { magic: MAGIC, version: version @ FORMAT_VERSION },
                rest,
                additions,
            )) => {
                let Additions { format1_numbers, imports, last_import } = additions;
                Some(Manifest { version, format1_numbers, imports, last_import, ..rest })
            }
            _ => read_record::<(Preamble, Manifest)>(bytes)
                .filter(|(preamble, _)| *preamble == Preamble { magic: MAGIC, version: 1 })
                .map(|(_, rest)| Manifest {
                    version: 1,
                    format1_numbers: rest.next_number,
                    ..rest
                }),
        };
        let why = "it cannot be read; ‹salvage› rescues the messages";
        manifest.filter(Manifest::is_sound).ok_or_else(|| damaged(path.display(), why))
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
        let Manifest { format1_numbers, imports, last_import, .. } = *self;
        let additions = Additions { format1_numbers, imports, last_import };
        let bytes = record(&(Preamble { magic: MAGIC, version: FORMAT_VERSION }, self, additions));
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
