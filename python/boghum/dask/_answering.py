"""A worker's share of a query. It keeps its shards open, and nothing else between two tasks."""

from __future__ import annotations

import threading
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple, TypeVar

from .. import _native
from .._errors import InputError
from .._query import Sought, Step
from .._results import LocalGrep, LocalSearch

T = TypeVar("T")

_open: dict[str, _native.Archive] = {}
_opening = threading.Lock()


class PlacedShard(NamedTuple):
    place: int
    """Its number in the collection, from 0."""
    path: str


class FirstRound(NamedTuple):
    hits: int
    statistics: bytes
    """What a share's shards add to the scores."""


class Share(NamedTuple):
    """The shards that one worker is asked about."""

    worker: str | None
    threads: int
    shards: tuple[PlacedShard, ...]


def _archives(share: Share) -> list[tuple[int, _native.Archive]]:
    with _opening:
        if any(path not in _open for _, path in share.shards):
            # An open archive keeps its files on the disk, even when its folder has been removed.
            for path in [path for path in _open if not Path(path).exists()]:
                del _open[path]
        for _, path in share.shards:
            if path not in _open:
                _open[path] = _native.Archive.open(path)
        return [(place, _open[path].with_threads(share.threads)) for place, path in share.shards]


def listed(folder: Path) -> list[Path]:
    folder.stat()
    if (paths := _native.shards(folder)) is None:
        raise InputError(f"{folder}: this is not a folder of shards")
    return paths


def count(share: Share) -> int:
    return sum(archive.count() for _, archive in _archives(share))


def first_round(share: Share, steps: tuple[Step, ...]) -> FirstRound:
    found = _native.Search(_archives(share), steps, None)
    return FirstRound(found.count(), found.statistics())


def second_round(
    share: Share, steps: tuple[Step, ...], statistics: bytes, ask: Callable[[LocalSearch], T]
) -> T:
    return ask(LocalSearch(_native.Search(_archives(share), steps, statistics)))


def grep(
    share: Share, sought: Sought, steps: tuple[Step, ...] | None, ask: Callable[[LocalGrep], T]
) -> T:
    return ask(LocalGrep(_native.Grep(_archives(share), sought, steps)))
