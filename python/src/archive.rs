//! Making and opening archives.

use std::path::PathBuf;

use boghum::Language;
use pyo3::prelude::*;

use crate::failure::Outcome;

#[pyclass(frozen, module = "boghum._native")]
pub struct Archive {
    pub archive: boghum::Archive,
    /// As it was when the archive was opened. Without, a search first builds an index in memory.
    #[pyo3(get)]
    pub has_usable_index: bool,
}

impl Archive {
    fn new(archive: boghum::Archive) -> Outcome<Archive> {
        Ok(Archive { has_usable_index: archive.has_usable_index()?, archive })
    }
}

#[pymethods]
impl Archive {
    #[staticmethod]
    fn create(py: Python, path: PathBuf, lang: &str) -> Outcome<Archive> {
        py.detach(|| Archive::new(boghum::Archive::create(path, lang.parse()?)?))
    }

    #[staticmethod]
    fn in_memory(lang: &str) -> Outcome<Archive> {
        Archive::new(boghum::Archive::in_memory(lang.parse()?)?)
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> Outcome<Archive> {
        py.detach(|| Archive::new(boghum::Archive::open(path)?))
    }

    fn with_threads(&self, threads: usize) -> Archive {
        Archive { archive: self.archive.clone().with_threads(threads), ..*self }
    }

    fn lang(&self) -> String {
        self.archive.language().to_string()
    }

    fn count(&self, py: Python) -> Outcome<u64> {
        py.detach(|| Ok(self.archive.stats()?.messages))
    }
}

/// The usual spelling of a language's tag.
#[pyfunction]
pub fn language(tag: &str) -> Outcome<String> {
    Ok(tag.parse::<Language>()?.to_string())
}

#[pyfunction]
pub fn shards(py: Python, folder: PathBuf) -> Outcome<Option<Vec<PathBuf>>> {
    py.detach(|| Ok(boghum::Archive::shards(folder)?))
}
