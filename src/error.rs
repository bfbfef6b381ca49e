//! The library's one error type.

use std::fmt::{self, Display};
use std::io;

/// A result whose error is boghum's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. Its `Display` is a whole sentence for a person, naming the place and the cause.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    io: Option<io::ErrorKind>,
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
        Error(Box::new(Details {
            kind,
            message: message.into(),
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
        self.0.message = format!("{place}: {}", self.0.message);
        self
    }

    /// The same error with `; advice` after its message.
    #[cfg(feature = "import")]
    pub(crate) fn advising(mut self, advice: &str) -> Error {
        self.0.message = format!("{}; {advice}", self.0.message);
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
        self.0.io
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Error {
        // One of our own errors that crossed a `Read` or a `Write` keeps its kind.
        cause.downcast::<Error>().unwrap_or_else(|cause| {
            let (message, io) = (cause.to_string(), Some(cause.kind()));
            Error(Box::new(Details {
                kind: ErrorKind::Io,
                message,
                io,
                position: None,
                is_committed: false,
            }))
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> io::Error {
        io::Error::new(error.io_kind().unwrap_or(io::ErrorKind::InvalidData), error)
    }
}
