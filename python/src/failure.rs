//! The library's errors as the package's exceptions.

use std::error::Error as _;
use std::io;

use boghum::ErrorKind;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyString;

pub type Outcome<T> = Result<T, Failure>;

/// An error that can be made without the GIL.
pub enum Failure {
    Library(boghum::Error),
    /// A query cannot be parsed. Python counts the position in characters.
    Syntax {
        error: boghum::Error,
        position: Option<usize>,
    },
    /// A value that the caller gave cannot be used, for this reason.
    Input(String),
    Python(PyErr),
    /// The work was given up because of a signal.
    Stopped,
}

impl Failure {
    /// The failure to parse this query.
    pub fn in_query(error: boghum::Error, query: &str) -> Failure {
        let characters = |byte| query.char_indices().take_while(|&(at, _)| at < byte).count();
        Failure::Syntax { position: error.position().map(characters), error }
    }

    pub fn is_stop(&self) -> bool {
        match self {
            Failure::Library(error) => error.kind() == ErrorKind::Cancelled,
            other => matches!(other, Failure::Stopped),
        }
    }

    /// The same failure, of the row with this number from 0.
    pub fn in_row(self, row: u64) -> Failure {
        match self {
            Failure::Input(why) => Failure::Input(format!("row {row}: {why}")),
            Failure::Library(error) if error.kind() == ErrorKind::Input => {
                Failure::Input(format!("row {row}: {error}"))
            }
            other => other,
        }
    }
}

impl From<boghum::Error> for Failure {
    fn from(error: boghum::Error) -> Failure {
        Failure::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Library(error.into())
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Failure {
        Failure::Python(error)
    }
}

/// A setting that an error advises, as a Python program gives it.
pub fn keyword(setting: &str, value: Option<&str>) -> String {
    match (setting, value) {
        ("salvage", _) => "`boghum export --salvage`".into(),
        ("compact_table", _) => "`boghum compact --table`".into(),
        ("skip_bad", _) => "`skip_bad=True`".into(),
        (_, Some(value)) => format!("`{setting}={value:?}`"),
        (_, None) => format!("`{setting}=`"),
    }
}

fn class_name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Io => "FileError",
        ErrorKind::Input => "InputError",
        ErrorKind::Query => "QueryError",
        ErrorKind::Table => "TableError",
        ErrorKind::Damaged => "DamagedError",
        ErrorKind::Version => "VersionError",
        ErrorKind::Locked => "LockedError",
        ErrorKind::Limit => "LimitError",
        _ => "Error",
    }
}

fn exception(py: Python, failure: Failure) -> PyResult<PyErr> {
    let class = |kind| py.import("boghum._errors")?.getattr(class_name(kind));
    let (position, error) = match failure {
        Failure::Python(error) => return Ok(error),
        Failure::Input(why) => {
            return Ok(PyErr::from_value(class(ErrorKind::Input)?.call1((why,))?));
        }
        Failure::Stopped => return Ok(PyKeyboardInterrupt::new_err(())),
        Failure::Library(error) => (error.position(), error),
        Failure::Syntax { error, position } => (position, error),
    };
    let (class, sentence) = (class(error.kind())?, error.describe(keyword));
    let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
    // The codes of Windows are not the numbers that Python's `errno` has.
    let value = match cause.and_then(io::Error::raw_os_error).filter(|_| cfg!(unix)) {
        Some(errno) => class.call1((errno, sentence))?,
        None => class.call1((sentence,))?,
    };
    value.setattr("file", error.file())?;
    value.setattr("line", error.line())?;
    value.setattr("position", position)?;
    value.setattr("is_committed", error.is_committed())?;
    Ok(PyErr::from_value(value))
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> PyErr {
        Python::attach(|py| exception(py, failure).unwrap_or_else(|error| error))
    }
}

/// A Python string. One that is not Unicode text is refused with the package's own exception.
pub struct Text(pub String);

impl FromPyObject<'_, '_> for Text {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Text> {
        let why = "a string has half of a surrogate pair, which is not text";
        let string = object.cast::<PyString>()?;
        Ok(Text(string.to_str().map_err(|_| Failure::Input(why.into()))?.into()))
    }
}
