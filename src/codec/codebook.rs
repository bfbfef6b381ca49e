//! A table or a dictionary: whichever gives codes their meaning.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::ngram::{self, Dictionary};
use crate::error::{Error, ErrorKind, Result};
use crate::table::Table;

/// What a file is compressed with, and so its scheme. Cloning is cheap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Codebook {
    /// B16 or B12.
    Table(Table),
    /// The n-gram scheme.
    Dictionary(Dictionary),
}

impl Codebook {
    /// The built-in table of this name, or else the table file or the dictionary at this path.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Codebook> {
        let path = name_or_path.as_ref();
        let unknown = match Table::builtin(&path.to_string_lossy()) {
            Ok(table) => return Ok(table.into()),
            Err(unknown) => unknown,
        };
        let is_bare = path.extension().is_none() && path.components().count() <= 1;
        let mut head = Vec::new();
        match path.metadata() {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound && is_bare => {
                return Err(Error::new(ErrorKind::Table, format!("{unknown}, or a file")));
            }
            // A pipe can be read only once, and cannot be mapped.
            Ok(metadata) if metadata.is_file() => {
                File::open(path)
                    .and_then(|file| file.take(ngram::MAGIC.len() as u64).read_to_end(&mut head))
                    .map_err(|cause| Error::io(path.display(), cause))?;
            }
            _ => {}
        }
        if head == ngram::MAGIC {
            Dictionary::open(path).map(Codebook::from)
        } else {
            Table::load(path).map(Codebook::from)
        }
    }

    /// The name of its scheme: `b16`, `b12` or `ngram`.
    pub fn scheme_name(&self) -> String {
        match self {
            Codebook::Table(table) => table.scheme().to_string(),
            Codebook::Dictionary(_) => "ngram".into(),
        }
    }

    /// The table, or an error that says that a dictionary will not do.
    pub fn table(&self) -> Result<&Table> {
        match self {
            Codebook::Table(table) => Ok(table),
            Codebook::Dictionary(_) => Err(Error::new(
                ErrorKind::Table,
                "this needs a code table, and an n-gram dictionary was given",
            )),
        }
    }
}

impl From<Table> for Codebook {
    fn from(table: Table) -> Codebook {
        Codebook::Table(table)
    }
}

impl From<Dictionary> for Codebook {
    fn from(dictionary: Dictionary) -> Codebook {
        Codebook::Dictionary(dictionary)
    }
}
