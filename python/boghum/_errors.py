"""The exceptions, one for each kind of the library's errors."""


class Error(Exception):
    """Anything that boghum refuses or fails to do. Its text names the place and the cause."""

    file: str | None = None
    """The input that an import could not read."""
    line: int | None = None
    """The line of that input, from 1, unless the fault is of the whole file."""
    position: int | None = None
    """The index in a query's text at which it cannot be parsed."""
    is_committed: bool = False
    """Whether a commit took effect all the same. Otherwise the archive is as it was."""


class FileError(Error, OSError):
    """The operating system failed a read or a write."""


class InputError(Error, ValueError):
    """An input or an option is malformed or ambiguous."""


class QueryError(Error, ValueError):
    """A query or a pattern cannot be parsed."""


class TableError(Error, ValueError):
    """A table of codes is malformed or unknown."""


class DamagedError(Error):
    """Stored or compressed data is cut short or damaged."""


class VersionError(Error):
    """The data is in a newer format than this release reads, or a worker has another release."""


class LockedError(Error):
    """Another writer has the archive, or another job has changed the shards."""


class LimitError(Error, ValueError):
    """An input or a query is past a stated limit of size or nesting."""


class InputWarning(UserWarning):
    """Part of an input was passed over or read by a guess, or may now be stored twice."""


class IndexWarning(UserWarning):
    """An archive's index is missing, unreadable or out of date, so searches are slow."""
