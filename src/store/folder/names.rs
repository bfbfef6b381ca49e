//! What the files of an archive are called, and those that a system puts beside them.

use super::Folder;

pub(super) const LOCK: &str = "boghum.lock";
pub(super) const INDEX_FOLDER: &str = "index";

/// The kinds of numbered file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Table,
    Segment,
    Index,
    Inputs,
    Imports,
    /// Stands in for [`File::Draft`] while an old one cannot be removed.
    Draft,
}

/// A file of an archive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum File {
    Manifest,
    /// The next manifest, until it is renamed.
    Draft,
    Numbered(Kind, u64),
}

impl File {
    pub(super) fn name(self) -> String {
        match self {
            File::Manifest => "boghum.manifest".into(),
            File::Draft => "boghum.draft".into(),
            File::Numbered(Kind::Table, number) => format!("{number:06}.table"),
            File::Numbered(Kind::Segment, number) => format!("{number:06}.segment"),
            File::Numbered(Kind::Inputs, number) => format!("{number:06}.inputs"),
            File::Numbered(Kind::Imports, number) => format!("{number:06}.imports"),
            File::Numbered(Kind::Draft, number) => format!("{number:06}.draft"),
            File::Numbered(Kind::Index, number) => format!("{INDEX_FOLDER}/{number:06}.index"),
        }
    }

    /// The file of this name in the subfolder `prefix`, unless it is none of ours.
    pub(super) fn parse(prefix: &str, name: &str) -> Option<File> {
        let number = name.split('.').next().and_then(|number| number.parse().ok());
        let kinds =
            [Kind::Table, Kind::Segment, Kind::Index, Kind::Inputs, Kind::Imports, Kind::Draft]
                .into_iter();
        let numbered = kinds.filter_map(|kind| Some(File::Numbered(kind, number?)));
        numbered
            .chain([File::Manifest, File::Draft])
            .find(|file| file.name().strip_prefix(prefix) == Some(name))
    }
}

impl Folder {
    /// Whether a file manager, a disk or a syncing program makes a file or folder of this name
    /// unasked. `python/boghum/dask/_folder.py` has the same list.
    pub(crate) fn is_system_file(name: &str) -> bool {
        const NAMES: &str = "\
            .ds_store|.localized|icon\r|__macosx|.appledouble|.fseventsd|.spotlight-v100|\
            .temporaryitems|.volumeicon.icns|desktop.ini|thumbs.db|ehthumbs.db|$recycle.bin|\
            system volume information|.directory|lost+found|.nomedia|@eadir|#recycle|.dropbox|\
            .stfolder|.gitkeep|.keep";
        const BEGINNINGS: [&str; 2] = ["._", ".trash"];
        let name = name.to_ascii_lowercase();
        NAMES.split('|').any(|known| name == known)
            || BEGINNINGS.iter().any(|beginning| name.starts_with(beginning))
    }
}
