//! The library's one error type, and the `problem` that it puts into words.

mod problem;

use std::fmt::{self, Display};
use std::io;
use std::panic::AssertUnwindSafe;

pub use problem::Problem;

/// A result whose error is boghum's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Its `Display` is a whole sentence for a person, naming the place and the cause.
#[derive(Debug)]
pub struct Error(Box<ErrorParts>);

#[derive(Debug)]
struct ErrorParts {
    kind: ErrorKind,
    problem: Problem,
    /// It is never changed, so no panic can leave it in a broken state.
    io: Option<AssertUnwindSafe<io::Error>>,
    position: Option<usize>,
    is_committed: bool,
}

/// The kinds of [`Error`] that a program may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system failed a read or a write; see [`Error::io_kind`].
    Io,
    /// An input or an option is malformed or ambiguous.
    Input,
    /// A query or a pattern cannot be parsed.
    Query,
    /// A table is malformed, unknown, or not the one that the data was written with.
    Table,
    /// Stored or compressed data is cut short or damaged.
    Damaged,
    /// The data is in a newer format than this release reads.
    Version,
    /// Another writer has the archive.
    Locked,
    /// The input is past a stated limit of size or nesting.
    Limit,
    /// The caller asked for the work to stop.
    Cancelled,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(ErrorParts {
            kind,
            problem: Problem::new(message.into()),
            io: None,
            position: None,
            is_committed: false,
        }))
    }

    /// A failed read or write of `place`, which is usually a path.
    pub(crate) fn io(place: impl Display, cause: io::Error) -> Error {
        Error::from(cause).at(place)
    }

    /// The same error with `place: ` before its message.
    pub(crate) fn at(mut self, place: impl Display) -> Error {
        self.0.problem.words = format!("{place}: {}", self.0.problem.words);
        self
    }

    /// The same error, of the input with this `name`.
    pub(crate) fn in_file(mut self, name: impl Display) -> Error {
        self.0.problem.file.get_or_insert_with(|| name.to_string());
        self.at(name)
    }

    /// The same error, of a `line` of the input with this `name`.
    pub(crate) fn in_line(mut self, name: &str, line: u64) -> Error {
        (self.0.problem.file, self.0.problem.line) = (Some(name.to_owned()), Some(line));
        self.at(format_args!("{name}:{line}"))
    }

    pub(crate) fn into_problem(self) -> Problem {
        self.0.problem
    }

    /// The input that an import could not read. See [`Problem::file`].
    pub fn file(&self) -> Option<&str> {
        self.0.problem.file()
    }

    /// The line of that input, from 1, if the fault is not of the whole file.
    pub fn line(&self) -> Option<u64> {
        self.0.problem.line()
    }

    /// The sentence, with a program's own names for the settings in it. See [`Problem::describe`].
    pub fn describe(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        self.0.problem.describe(spell)
    }

    /// The same error with `; advice` after its message.
    #[cfg(feature = "import")]
    pub(crate) fn advising(mut self, advice: &str) -> Error {
        self.0.problem.words.extend(["; ", advice]);
        self
    }

    pub(crate) fn at_position(mut self, position: usize) -> Error {
        self.0.position = Some(position);
        self
    }

    /// Where a query cannot be parsed, as an offset in its bytes.
    pub fn position(&self) -> Option<usize> {
        self.0.position
    }

    /// The kind of this error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the change to the archive took effect in spite of this error, which then came after
    /// the commit's decisive step. Otherwise the archive is as it was, and the change can be tried
    /// again.
    pub fn is_committed(&self) -> bool {
        self.0.is_committed
    }

    /// The same error, of a change that is made nonetheless. `trouble` says what is still amiss.
    pub(crate) fn after_commit(mut self, trouble: &str) -> Error {
        self.0.is_committed = true;
        self.at(format_args!("the change is made, but {trouble}"))
    }

    /// What the operating system reported, for an error of kind [`ErrorKind::Io`].
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.io.as_ref().map(|cause| cause.kind())
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.problem.fmt(f)
    }
}

impl std::error::Error for Error {
    /// The [`io::Error`] behind an error of kind [`ErrorKind::Io`].
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0.io.as_ref()?.0)
    }
}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Error {
        // One of our own errors that crossed a `Read` or a `Write` keeps its kind.
        cause.downcast::<Error>().unwrap_or_else(|cause| {
            let mut error = Error::new(ErrorKind::Io, cause.to_string());
            error.0.io = Some(AssertUnwindSafe(cause));
            error
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        io::Error::new(error.io_kind().unwrap_or(io::ErrorKind::InvalidData), error)
    }
}
