"""Searching shards as one collection: one task for each worker, and their answers merged."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable
from operator import methodcaller
from pathlib import Path
from typing import Any, Literal, Unpack

import pyarrow as pa
from distributed import Client

from .. import _native
from .._arrow import table_of_hits
from .._dates import EPOCH
from .._hit import Hit
from .._query import PatternOptions, Query, Sought, Step, checked_steps_of, sought
from .._results import Grep, Search, Sort
from .._writer import Summary
from . import _answering
from ._answering import FirstRound, PlacedShard, Share
from ._release import check_workers
from ._tasks import Task, run, run_on

# Each worker's hits are in order, so a stable sort needs only the shard to settle ties.
_SORT_KEYS = {
    "relevance": [("score", "descending"), ("shard", "ascending")],
    "date": [("date", "descending"), ("shard", "descending")],
    "oldest": [("date", "ascending"), ("shard", "ascending")],
}
_HIT_KEYS: dict[Sort, Callable[[Hit], tuple[Any, ...]]] = {
    "relevance": lambda hit: (-hit.score, hit.shard),
    "date": lambda hit: (hit.date is None, EPOCH - (hit.date or EPOCH), -hit.shard),
    "oldest": lambda hit: (hit.date is None, hit.date or EPOCH, hit.shard),
}


def open(client: Client, folder: str | os.PathLike[str]) -> Shards:
    """Opens a folder that `index` made, or one that holds archives and no exports."""
    check_workers(client)
    return Shards(client, run(client, _answering.listed, Path(folder).absolute()), None)


class Shards:
    """The shards that a folder had when `index` or `open` gave this, as one collection.

    Counts, scores and order are those of one archive with the same messages.
    """

    summary: Summary | None
    """What the job did, if this came from `index`."""

    def __init__(self, client: Client, paths: list[Path], summary: Summary | None) -> None:
        self._client, self._paths = client, paths
        self.summary = summary

    @property
    def paths(self) -> list[Path]:
        """The shards in order. Each is an ordinary archive."""
        return list(self._paths)

    @property
    def count(self) -> int:
        """How many messages they hold."""
        return sum(_ask(self._client, self._shares(), _answering.count))

    def search(self, query: str | Query) -> Search:
        """Does what `Archive.search` does."""
        return _ShardSearch(self._client, self._shares(), checked_steps_of(query))

    def grep(
        self,
        pattern: str | Iterable[str],
        *,
        where: str | Query | None = None,
        **options: Unpack[PatternOptions],
    ) -> Grep:
        """Does what `Archive.grep` does."""
        wanted = sought(pattern, options)
        steps = None if where is None else checked_steps_of(where)
        _native.Grep([], wanted, steps)  # A bad pattern fails here, and not at the first question.
        return _ShardGrep(self._client, self._shares(), wanted, steps)

    def __repr__(self) -> str:
        return f"<boghum.dask.Shards of {len(self._paths)} archives>"

    def _shares(self) -> list[Share]:
        """While the workers stay the same, each shard goes to the same one, which has it open."""
        workers = sorted(self._client.nthreads().items()) or [(None, 1)]
        shards = tuple(PlacedShard(place, str(path)) for place, path in enumerate(self._paths))
        return [
            Share(worker, threads, shards[place :: len(workers)])
            for place, (worker, threads) in enumerate(workers[: len(shards)])
        ]


def _ask(
    client: Client, shares: list[Share], function: Callable[..., Any], *arguments: object
) -> list[Any]:
    return run_on(client, [(Task(function, share, *arguments), share.worker) for share in shares])


def _merged(tables: list[pa.Table], keys: list[tuple[str, str]], limit: int) -> pa.Table:
    table = pa.concat_tables([table_of_hits([]), *tables]).sort_by(keys)
    return table.slice(0, min(limit, table.num_rows))


def _summed(counts: list[dict[Any, int]]) -> dict[Any, int]:
    total: Counter[Any] = Counter()
    for part in counts:
        total.update(part)
    return total


class _ShardSearch(Search):
    def __init__(self, client: Client, shares: list[Share], steps: tuple[Step, ...]) -> None:
        found: list[FirstRound] = _ask(client, shares, _answering.first_round, steps)
        self._client, self._steps = client, steps
        self._count = sum(part.hits for part in found)
        self._statistics = _native.merge_statistics([part.statistics for part in found])
        self._shares = [share for share, part in zip(shares, found, strict=True) if part.hits]

    @property
    def count(self) -> int:
        return self._count

    def _each(self, method: str, *arguments: object) -> list[Any]:
        question = self._steps, self._statistics, methodcaller(method, *arguments)
        return _ask(self._client, self._shares, _answering.second_round, *question)

    def _hits(self, sort: Sort, limit: int) -> list[Hit]:
        hits = [hit for part in self._each("_hits", sort, limit) for hit in part]
        return sorted(hits, key=_HIT_KEYS[sort])[:limit]

    def _table(self, sort: Sort, limit: int) -> pa.Table:
        return _merged(self._each("_table", sort, limit), _SORT_KEYS[sort], limit)

    def _counts(self, by: Literal["chat", "sender"]) -> dict[str, int]:
        return _summed(self._each("_counts", by))

    def _days(self, zone: str) -> dict[int, int]:
        return _summed(self._each("_days", zone))


class _ShardGrep(Grep):
    def __init__(
        self, client: Client, shares: list[Share], wanted: Sought, steps: tuple[Step, ...] | None
    ) -> None:
        self._client, self._shares, self._wanted, self._steps = client, shares, wanted, steps

    def _each(self, method: str, *arguments: object) -> list[Any]:
        question = self._wanted, self._steps, methodcaller(method, *arguments)
        return _ask(self._client, self._shares, _answering.grep, *question)

    def _scan(self) -> int:
        return sum(self._each("_scan"))

    def _hits(self, limit: int) -> list[Hit]:
        hits = [hit for part in self._each("_hits", limit) for hit in part]
        return sorted(hits, key=lambda hit: hit.shard)[:limit]

    def _table(self, limit: int) -> pa.Table:
        return _merged(self._each("_table", limit), [("shard", "ascending")], limit)
