//! Making and opening archives.

use std::path::PathBuf;

use boghum::Language;
use pyo3::prelude::*;

use crate::failure::Outcome;

#[pyclass(frozen, module = "boghum._native")]
pub struct Archive(pub boghum::Archive);

#[pymethods]
impl Archive {
    #[staticmethod]
    fn create(py: Python, path: PathBuf, lang: &str) -> Outcome<Archive> {
        py.detach(|| Ok(Archive(boghum::Archive::create(path, lang.parse()?)?)))
    }

    #[staticmethod]
    fn in_memory(lang: &str) -> Outcome<Archive> {
        Ok(Archive(boghum::Archive::in_memory(lang.parse()?)?))
    }

    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> Outcome<Archive> {
        py.detach(|| Ok(Archive(boghum::Archive::open(path)?)))
    }

    fn with_threads(&self, threads: usize) -> Archive {
        Archive(self.0.clone().with_threads(threads))
    }

    fn lang(&self) -> String {
        self.0.language().to_string()
    }

    fn count(&self, py: Python) -> Outcome<u64> {
        py.detach(|| Ok(self.0.stats()?.messages))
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
