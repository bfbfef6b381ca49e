"""An archive on this machine."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from . import _native
from ._errors import IndexWarning, InputError
from ._query import PatternOptions, Query, sought, steps_of
from ._results import Grep, LocalGrep, LocalSearch, Search
from ._writer import Writer

if TYPE_CHECKING:
    import pyarrow as pa


class Archive:
    """A folder of compressed messages and their index, the same that the `boghum` command uses.

    Get one from `create`, `open` or `in_memory`. Each call sees the last finished write, whichever
    process made it. Any thread may use it, and its own work runs on `threads` threads, by default
    one for each core.
    """

    def __init__(self, archive: _native.Archive, path: Path | None, threads: int) -> None:
        self._archive = archive.with_threads(threads)
        self._path = path

    @staticmethod
    def create(path: str | os.PathLike[str], lang: str = "ug", *, threads: int = 0) -> Archive:
        """Makes an empty archive in a new or empty folder.

        `lang` is "ug", "kk", "ky", "uz", "tr", "vi", or "und" for any other language or a mix.
        """
        whole = _checked(path, threads)
        return Archive(_native.Archive.create(whole, lang), whole, threads)

    @staticmethod
    def open(path: str | os.PathLike[str], *, threads: int = 0) -> Archive:
        """Opens an archive. This writes nothing.

        It gives an `IndexWarning` if searches will be slow for want of a usable index.
        """
        whole = _checked(path, threads)
        archive = _native.Archive.open(whole)
        if not archive.has_usable_index:
            notice = (
                f"{whole}: the index is missing, unreadable or out of date, so searches are slow; "
                "`archive.writer().commit()` builds it again"
            )
            warnings.warn(notice, IndexWarning, stacklevel=2)
        return Archive(archive, whole, threads)

    @staticmethod
    def in_memory(lang: str = "ug", *, threads: int = 0) -> Archive:
        """Makes an empty archive that is never written to the disk."""
        _check_threads(threads)
        return Archive(_native.Archive.in_memory(lang), None, threads)

    @property
    def path(self) -> Path | None:
        """Its folder, unless it is in memory."""
        return self._path

    @property
    def lang(self) -> str:
        """The language by which its words are matched."""
        return self._archive.lang()

    @property
    def count(self) -> int:
        """How many messages it holds."""
        return self._archive.count()

    def writer(self, *, memory: int | None = None, keep_duplicates: bool = False) -> Writer:
        """Starts a change, or raises `LockedError` while there is another.

        It stays within `memory` bytes, by default 512 MiB. With `keep_duplicates`, importing adds
        even the messages that the archive holds.
        """
        memory = None if memory is None else max(memory, 0)
        return Writer(_native.Writer(self._archive, memory, keep_duplicates))

    def search(self, query: str | Query) -> Search:
        """Finds messages by their words, in all their forms, and by their fields.

        A string is read as `boghum search` reads it. For text that a user typed, and that should
        not be taken for syntax, give `Query.words(text)`.
        """
        return LocalSearch(_native.Search([(0, self._archive)], steps_of(query), None))

    def grep(
        self,
        pattern: str | Iterable[str],
        *,
        where: str | Query | None = None,
        **options: Unpack[PatternOptions],
    ) -> Grep:
        """Finds the messages that hold exactly this string, or any of several.

        `where` keeps to the hits of a query. The options are `regex` (in the syntax of Rust's regex
        crate), `ignore_case`, `whole_word` and `invert`.
        """
        steps = None if where is None else steps_of(where)
        return LocalGrep(_native.Grep([(0, self._archive)], sought(pattern, options), steps))

    def to_arrow(self) -> pa.Table:
        """Every message in the order of adding, as a table that `Writer.add_arrow` takes back."""
        return self.grep([], invert=True).to_arrow()

    def __repr__(self) -> str:
        return f"<boghum.Archive {'in memory' if self._path is None else repr(str(self._path))}>"


def _check_threads(threads: int) -> None:
    if threads < 0:
        raise InputError(f"threads is {threads}; give 1 or more, or 0 for one a core")


def _checked(path: str | os.PathLike[str], threads: int) -> Path:
    _check_threads(threads)
    # The program may change its working directory while the archive is open.
    return Path(path).absolute()
