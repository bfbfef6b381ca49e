"""Changing an archive."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self, TypedDict, Unpack

from . import _native
from ._dates import to_microseconds
from ._errors import InputError, InputWarning
from ._query import Query, checked_steps_of

MAX_PROBLEMS = 10_000


class FieldNames(TypedDict, total=False):
    """The fields or columns that hold a message's parts, where they have no usual names."""

    text_field: str | None
    from_field: str | None
    date_field: str | None
    chat_field: str | None


class ImportOptions(FieldNames, total=False):
    """How to read an input, as the flags of `boghum index` say it."""

    format: str | None
    encoding: str | None
    date_order: str | None
    timezone: str | None
    skip_bad: bool


def check_options(options: Mapping[str, object], known: frozenset[str]) -> None:
    for name in options.keys() - known:
        raise TypeError(f"unexpected option {name!r}; there are {', '.join(sorted(known))}")


@dataclass(frozen=True, kw_only=True)
class Summary:
    """What a commit did, in messages."""

    added: int = 0
    deleted: int = 0
    duplicates: int = 0
    """Skipped by an import, because the archive holds them."""
    without_text: int = 0
    """Skipped, because they have no text."""
    unreadable: int = 0
    """Records and files that `skip_bad` passed over."""
    flaws: int = 0
    """Places that were read only in part, such as a record whose date is no date."""
    problems: tuple[str, ...] = ()
    """The place and cause of the first 10,000 that are `unreadable` or `flaws`."""
    renamed: tuple[tuple[str, str], ...] = ()
    """The stored and the new name of each chat or sender that an import recognised as renamed."""
    in_other_zone: int = 0
    """The `duplicates` whose stored date is in another time zone, so that one import was wrong."""


def warn_of_problems(summary: Summary, stacklevel: int) -> None:
    if summary.problems:
        others = summary.unreadable + summary.flaws - 1
        more = f" (and {others} more: see summary.problems)" if others else ""
        warnings.warn(summary.problems[0] + more, InputWarning, stacklevel=stacklevel + 1)


class Writer:
    """A change to an archive, from `Archive.writer`. Nobody sees any of it before it is committed.

    In a `with` block it commits at the end, and an exception undoes it all. If `add_arrow`,
    `import_path` or `delete` fails or is interrupted, the writer is undone at once.
    """

    summary: Summary | None
    """What it did, once it has committed."""

    def __init__(self, writer: _native.Writer) -> None:
        self._writer = writer
        self._has_ended = False
        self._without_text = 0
        self._flaws: list[str] = []
        self.summary = None

    def add(
        self,
        text: str,
        *,
        id: str | int | None = None,
        sender: str | None = None,
        chat: str | None = None,
        date: datetime | None = None,
        fields: Mapping[str, Any] | None = None,
    ) -> None:
        """Adds a message, even one that the archive holds.

        A `date` without a zone is in UTC. `fields` are any others, with values that JSON can hold.
        """
        try:
            others = [(name, to_json(value)) for name, value in (fields or {}).items()]
        except (TypeError, ValueError) as error:
            raise InputError(f"a field cannot be stored as JSON: {error}") from error
        names = (str(id) if isinstance(id, int) else id, sender, chat)
        self._writer.add(text, names, None if date is None else to_microseconds(date), others)

    def add_arrow(self, table: Any, **names: Unpack[FieldNames]) -> None:
        """Adds each row that has a text, even those that the archive holds.

        `table` is anything with Arrow's stream interface: a table or reader of pyarrow, a DataFrame
        of pandas or Polars, or a relation of DuckDB. It may also be an iterable of record batches.

        The columns are text, id, sender (or from), chat and date, unless `text_field`,
        `from_field`, `chat_field` or `date_field` names another. Only the text is needed, and the
        other columns are kept as fields. An index of pandas that has a name counts as a column.
        """
        from ._arrow import rows_of

        check_options(names, FieldNames.__optional_keys__)
        flaws: dict[str, str] = {}
        with self._undone_by_failure():
            for rows in rows_of(table, names):
                self._writer.add_rows(rows)
                self._without_text += rows.without_text
                flaws = rows.flaws | flaws
        self._flaws += [f"the table: column {name!r}: {why}" for name, why in flaws.items()]

    def import_path(self, path: str | os.PathLike[str], **options: Unpack[ImportOptions]) -> None:
        """Adds the messages of any file or folder that `boghum index` reads, but for those held.

        The options are its flags: `format`, `encoding`, `text_field`, `from_field`, `date_field`,
        `chat_field`, `date_order`, `timezone` and `skip_bad`.
        """
        check_options(options, ImportOptions.__optional_keys__)
        with self._undone_by_failure():
            self._writer.import_path(path, options)

    def delete(self, query: str | Query) -> int:
        """Deletes a query's hits among the messages from before this writer, and counts them."""
        steps = checked_steps_of(query)
        with self._undone_by_failure():
            return self._writer.delete(steps)

    def commit(self, *, compact: bool = False) -> Summary:
        """Makes the change part of the archive, whole or not at all, and ends the writer.

        With `compact` the archive is written afresh, which erases the text of deleted messages.
        """
        summary = self._commit(compact)
        warn_of_problems(summary, stacklevel=2)
        return summary

    def rollback(self) -> None:
        """Undoes all that is not committed, and ends the writer."""
        self._has_ended = True
        self._writer.rollback()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is not None:
            self.rollback()
        elif not self._has_ended:
            warn_of_problems(self._commit(compact=False), stacklevel=2)

    def _commit(self, compact: bool) -> Summary:
        self._has_ended = True
        done = self._writer.commit(compact)
        done["without_text"] += self._without_text
        done["flaws"] += len(self._flaws)
        problems = (*done.pop("problems"), *self._flaws)[:MAX_PROBLEMS]
        renamed = tuple(done.pop("renamed"))
        self.summary = Summary(problems=problems, renamed=renamed, **done)
        return self.summary

    @contextmanager
    def _undone_by_failure(self) -> Iterator[None]:
        # The writer does not count as ended, so a block that swallows the error fails at its end.
        try:
            yield
        except BaseException:
            self._writer.rollback()
            raise


def to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
