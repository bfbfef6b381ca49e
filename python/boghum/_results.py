"""What a search or a grep has found, wherever its archives are."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from datetime import date
from typing import TYPE_CHECKING, Literal, get_args

from . import _native
from ._dates import EPOCH
from ._errors import InputError
from ._hit import Hit

if TYPE_CHECKING:
    import pyarrow as pa

Sort = Literal["relevance", "date", "oldest"]
_SORTS = get_args(Sort)


def _at_most(limit: int | None) -> int:
    if limit is not None and limit < 0:
        raise InputError(f"the limit is {limit}; give 0 or more, or None for all")
    return sys.maxsize if limit is None else min(limit, sys.maxsize)


def _known(sort: Sort) -> Sort:
    if sort not in _SORTS:
        raise InputError(f"unknown sort {sort!r}; use one of {', '.join(_SORTS)}")
    return sort


def _largest_first(counts: Iterable[tuple[str, int]]) -> dict[str, int]:
    return dict(sorted(counts, key=lambda pair: (-pair[1], pair[0])))


class Search(ABC):
    """The hits of a query. Messages are read only when they are asked for."""

    @property
    @abstractmethod
    def count(self) -> int:
        """How many messages match."""

    def top(self, limit: int | None = 10, *, sort: Sort = "relevance") -> list[Hit]:
        """The first hits, or with a `limit` of None all.

        `sort` is "relevance", "date" for the newest first, or "oldest".
        """
        return self._hits(_known(sort), _at_most(limit))

    def to_arrow(self, limit: int | None = None, *, sort: Sort = "relevance") -> pa.Table:
        """The hits as a table, with no Python object for each.

        Its columns are id, text, sender, chat, date, fields (the others, as JSON) and score.
        """
        return self._table(_known(sort), _at_most(limit)).drop_columns("shard")

    def count_by_chat(self) -> dict[str, int]:
        """How many hits each chat has, the most first."""
        return _largest_first(self._counts("chat").items())

    def count_by_sender(self) -> dict[str, int]:
        """How many hits each sender has, the most first."""
        return _largest_first(self._counts("sender").items())

    def count_by_day(self, *, tz: str | None = None) -> dict[date, int]:
        """How many hits each day has, in order. The days are those of `tz`, or of UTC."""
        days = sorted(self._days(tz or "").items())
        return {date.fromordinal(max(EPOCH.toordinal() + day, 1)): count for day, count in days}

    def __iter__(self) -> Iterator[Hit]:
        """Reads all the hits, and goes through them from the best."""
        return iter(self.top(None))

    def __repr__(self) -> str:
        return f"<boghum.Search of {self.count} hits>"

    @abstractmethod
    def _hits(self, sort: Sort, limit: int) -> list[Hit]: ...

    @abstractmethod
    def _table(self, sort: Sort, limit: int) -> pa.Table: ...

    @abstractmethod
    def _counts(self, by: Literal["chat", "sender"]) -> dict[str, int]: ...

    @abstractmethod
    def _days(self, zone: str) -> dict[int, int]: ...


class Grep(ABC):
    """The messages that hold a pattern, in the order in which they were added."""

    _count: int | None = None

    @property
    def count(self) -> int:
        """How many messages match. Nothing is decoded for this."""
        if self._count is None:
            self._count = self._scan()
        return self._count

    def top(self, limit: int | None = 10) -> list[Hit]:
        """The first hits, or with a `limit` of None all."""
        return self._hits(_at_most(limit))

    def to_arrow(self, limit: int | None = None) -> pa.Table:
        """The hits as a table, with the columns of `Search.to_arrow` but for the score."""
        return self._table(_at_most(limit)).drop_columns(["score", "shard"])

    def __iter__(self) -> Iterator[Hit]:
        """Reads all the hits, and goes through them."""
        return iter(self.top(None))

    def __repr__(self) -> str:
        return "<boghum.Grep>"

    @abstractmethod
    def _scan(self) -> int: ...

    @abstractmethod
    def _hits(self, limit: int) -> list[Hit]: ...

    @abstractmethod
    def _table(self, limit: int) -> pa.Table: ...


class LocalSearch(Search):
    """A search of archives that this process has open."""

    def __init__(self, search: _native.Search) -> None:
        self._search = search

    @property
    def count(self) -> int:
        return self._search.count()

    def _hits(self, sort: Sort, limit: int) -> list[Hit]:
        return self._search.hits(sort, limit)

    def _table(self, sort: Sort, limit: int) -> pa.Table:
        from ._arrow import table_of_hits

        return table_of_hits(self._search.batches(sort, limit))

    def _counts(self, by: Literal["chat", "sender"]) -> dict[str, int]:
        search = self._search
        return dict(search.count_by_chat() if by == "chat" else search.count_by_sender())

    def _days(self, zone: str) -> dict[int, int]:
        return dict(self._search.count_by_day(zone))


class LocalGrep(Grep):
    """A grep of archives that this process has open."""

    def __init__(self, grep: _native.Grep) -> None:
        self._grep = grep

    def _scan(self) -> int:
        return self._grep.count()

    def _hits(self, limit: int) -> list[Hit]:
        return self._grep.hits(limit)

    def _table(self, limit: int) -> pa.Table:
        from ._arrow import table_of_hits

        return table_of_hits(self._grep.batches(limit))
